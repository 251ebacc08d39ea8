"""The compiled kernels. Each contract stands in the C++ header of the same name."""

import enum
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import problem_data
from ..model import GivenStep, Problem
from ..model.estimates import EstimatedMatrix

class Feature(enum.Enum):
    setups = 0
    several_windows = 1
    pickups = 3
    shipments = 4
    speed_factor = 8

class ProblemData:
    def __init__(self, problem: Problem, data: problem_data.ProblemData, /) -> None: ...
    def uses_only(self, features: Sequence[Feature], /) -> bool: ...

def estimate_one(matrix: object, origin: int, destination: int, /) -> int: ...
def estimate(
    matrix: EstimatedMatrix, origins: NDArray[np.int32], destinations: NDArray[np.int32], /
) -> NDArray[np.uint32]: ...

# timing.hpp

class StartRange:
    first: int
    last: int
    duration: int
    earliest_end: int
    ideal: int

class Starts:
    ranges: list[StartRange]
    loading: int
    compact: int
    least_cost: float
    def end(self, start: int, /) -> int | None: ...
    def cost(self, start: int, /) -> float: ...

class EventKind(enum.Enum):
    stop = 0
    own_break = 1
    driving_break = 2

class Visit:
    kind: EventKind
    drive: int
    arrival: int
    begin: int
    end: int

RELOAD: int

def evaluate(instance: ProblemData, vehicle: int, tasks: Sequence[int], /) -> Starts | None: ...
def schedule(
    data: ProblemData, vehicle: int, stops: Sequence[int], start: int, later: Sequence[int], /
) -> tuple[list[Visit], list[tuple[int, bool]]]: ...

# docks/timetable.hpp

class TimedOperation:
    start: int
    dock: int | None
    leg: int
    loads: bool
    lacks_door: bool
    lacks_crew: bool

class Timing:
    visits: list[Visit]
    skips_rests: bool
    too_early: bool

class TimedRoute:
    operations: list[TimedOperation]
    timing: Timing
    misses: list[int]
    own_breaks: list[int]

class Timetable:
    def __init__(self, data: ProblemData, /) -> None: ...
    def add(
        self,
        vehicle: int,
        stops: Sequence[int],
        given: Sequence[tuple[int, int, int | None]],  # the start, end and dock group of each operation
        stays: bool,
        preferred_departure: int,
        steps: Sequence[GivenStep] | None,
        /,
    ) -> bool: ...
    def book(self) -> None: ...
    def find_room(self, limit: WorkLimit, /) -> bool: ...
    def allow_misses(self, limit: WorkLimit, /) -> None: ...
    def optimise(self, limit: WorkLimit, /) -> None: ...
    def finish(self) -> list[TimedRoute]: ...

# pricing/*.hpp

class Dominance(enum.Enum):
    any = 0
    subset = 1
    same_set = 2
    none = 3

class Beam:
    def __init__(
        self,
        dominance: Dominance,
        expansions: int = ...,
        per_task: int = ...,
        states: int = ...,
        guided: bool = True,
    ) -> None: ...

class NgSearch:
    legs: list[tuple[int, int]]
    def __init__(
        self,
        memory: Sequence[tuple[int, int, int]],
        arcs: int = ...,
        load_classes: int = ...,
        tolerance: float = 0,
    ) -> None: ...

class Selection:
    def __init__(
        self, threshold: float, routes: int = ..., per_task: int = ..., every_start: bool = False
    ) -> None: ...

class GridStarts:
    def __init__(self, earlier: int, later: int) -> None: ...

class Duals:
    def __init__(
        self,
        tasks: Sequence[float],
        types: Sequence[float],
        open: Sequence[int],
        interval: int,
        periods: Sequence[tuple[int, int, float]],
        cuts: Sequence[tuple[Sequence[int], float]],
        use_interval: int = 1,
        in_use: Sequence[tuple[int, int, float]] = (),
        sets: Sequence[tuple[Sequence[int], float]] = (),
        overload: tuple[int, float] = (0, 0),
    ) -> None: ...

class WorkLimit:
    spent: int
    def __init__(self, limit: int, expired: Callable[[], bool], /) -> None: ...

class Column:
    route: int
    type: int
    tasks: list[int]
    start: int
    loading: int
    end: int
    dock: int
    cost: float
    reduced_cost: float

class ColumnPool:
    def __init__(
        self, instance: ProblemData, grid: GridStarts | None = None, relaxed: bool = False
    ) -> None: ...
    def __len__(self) -> int: ...
    def add(self, type: int, tasks: Sequence[int], /) -> int: ...
    def overload(self, column: Column, dimension: int) -> int: ...
    def emptied(self) -> ColumnPool: ...
    def copy_routes(self, other: ColumnPool, /) -> None: ...
    def price(self, duals: Duals, fixed: Sequence[int], selection: Selection, /) -> list[Column]: ...
    def generate(
        self, duals: Duals, beam: Beam | NgSearch, selection: Selection, work: WorkLimit, /
    ) -> list[float] | None: ...

def can_price(instance: ProblemData, /) -> bool: ...
def least_task_costs(instance: ProblemData, duals: Duals, work: WorkLimit, /) -> list[float] | None: ...

# search/search.hpp

_Row = tuple[int, Sequence[int], Sequence[int]]  # vehicle, stops, and each slot's start and dock (or -1)
_Objective = tuple[int, int, float, int, int]

class Phase(enum.Enum):
    minimise_cost = 0
    allow_unassigned = 1
    minimise_fleet = 2
    intensify = 3

class Acceptance:
    def __init__(
        self, temperature: float, phase: Phase, /, surcharge: float = 0, prize_factor: float = 1
    ) -> None: ...

class MoveParams:
    least_for_savings: int
    long_route: int
    most_list_scheduled: int
    @staticmethod
    def for_small_changes() -> MoveParams: ...

class Neighbours:
    def __init__(self, data: ProblemData, candidates: Callable[[int], list[int]] | None, /) -> None: ...

class RoutePool:
    def drain(self, count: int, /) -> list[_Row]: ...

class Search:
    objective: _Objective
    best_objective: _Objective
    iterations: int
    work: int
    cost_per_task: float
    def __init__(
        self, data: ProblemData, neighbours: Neighbours, seed: int, params: MoveParams, /
    ) -> None: ...
    def restart(self, tours: Sequence[_Row], /) -> None: ...
    def complete(self, expired: Callable[[], bool], /) -> None: ...
    def penalise_moves(self, tours: Sequence[_Row], penalty: float, /) -> None: ...
    def restore(self, tours: Sequence[_Row], allowance: float, /) -> None: ...
    def use_earlier_vehicles(self, kept: Sequence[int], /) -> None: ...
    def shorten_rides(self) -> None: ...
    def focus(self, tasks: Sequence[int], /) -> None: ...
    def run(self, work: int, acceptance: Acceptance, pool: RoutePool | None, /) -> None: ...
    def improve_timetable(self, rounds: int, /) -> None: ...
    def insert(self, task: int, keep: bool, /) -> bool: ...
    def current(self) -> list[_Row]: ...
    def best(self) -> list[_Row]: ...
