"""The compiled kernels. Each contract stands in the C++ header of the same name."""

import enum
from collections.abc import Sequence

from ..layout import Layout
from ..model import Problem

class Instance:
    def __init__(self, problem: Problem, layout: Layout, /) -> None: ...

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

def appraise(instance: Instance, vehicle: int, tasks: Sequence[int], /) -> Starts | None: ...
def itinerary(instance: Instance, vehicle: int, tasks: Sequence[int], start: int, /) -> list[Visit]: ...
