"""One thread's search through valid plans. The moves are in `kernels/search`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import Any, NamedTuple

from ..budget import Budget
from ..kernels import _native
from ..kernels._native import RELOAD, Acceptance, MoveParams, Overbooking, RoutePool
from ..plan import Tour
from ..timing.evaluator import RouteEvaluator, stops_of

_NO_DOCK = -1
_STEPS_PER_WORK = 8e8  # of the kernel's count, which is in about nanoseconds
_EXHAUSTIVE_WORK = 5e-4  # for each task of the problem, to try the unserved ones at every position
_LEAST_GAIN = 1e-3  # the share of the cost that a plan must save to count as progress
_REBOOKINGS = 40, 8000  # for the final timetable: for each route, and at most

_Row = tuple[int, Sequence[int], Sequence[int]]


class Objective(NamedTuple):
    """In its order, with the cost unrounded. Less is better."""

    lost_priority: int
    lost_tasks: int
    cost: float
    vehicles: int
    busy: int  # time, counted only with setups

    @property
    def losses(self) -> tuple[int, int]:
        """The part that no saving in cost makes up for."""
        return self.lost_priority, self.lost_tasks

    def changed(self, before: "Objective", after: "Objective") -> "Objective":
        """When that of a part of the plan changes."""
        figures: list[Any] = [own - old + new for own, old, new in zip(self, before, after, strict=True)]
        return Objective(*figures)


class Solution(NamedTuple):
    """The tours of a valid plan. Their loading times may still improve."""

    objective: Objective
    tours: list[Tour]

    @property
    def served(self) -> int:
        """The number of tasks."""
        return sum(len(tour.tasks) for tour in self.tours)

    @property
    def has_reloads(self) -> bool:
        """Whether any vehicle makes several trips."""
        return any(tour.reloads for tour in self.tours)

    @property
    def stops_per_route(self) -> float:
        """The mean, and at least 1."""
        return max(1, self.served / max(1, len(self.tours)))

    @property
    def stops_per_trip(self) -> float:
        """The mean, and at least 1."""
        return max(1, self.served / max(1, sum(1 + len(tour.reloads) for tour in self.tours)))


def best_of(solutions: Iterable[Solution]) -> Solution:
    """The first of the best."""
    return min(solutions, key=lambda solution: solution.objective)


def has_gained(before: Objective, after: Objective) -> bool:
    """Whether more is served, or as much at notably less cost."""
    return (after.losses, after.cost) < (before.losses, (1 - _LEAST_GAIN) * before.cost)


class Search:
    """Holds a current plan, and the best one since its last restart."""

    def __init__(self, evaluator: RouteEvaluator, seed: int, moves: MoveParams | None = None) -> None:
        self._search = _native.Search(
            evaluator.native, evaluator.neighbours, seed % 2**64, moves or MoveParams()
        )
        self._evaluator = evaluator
        self.iterations = 0  # a copy, which other threads may read while it runs
        self.original_vehicles: dict[int, int] = {}  # by task, as `penalise_moves` was told
        self.move_penalty = 0.0

    def restart(self, tours: Iterable[Tour]) -> None:
        """Goes on from these tours, less what breaks a rule. Those that repeat a vehicle find another."""
        self._search.restart(_rows(tours))

    def complete(self, tours: Iterable[Tour], budget: Budget) -> None:
        """Restarts, and inserts the tasks that the tours lack: only roughly, once the time is up."""
        self.restart(tours)
        self._search.complete(budget.expired)

    def overbook(self, tours: Iterable[Tour]) -> Overbooking:
        """As `complete` for a new search, whose doors may be overbooked from then on."""
        return self._search.overbook(_rows(tours))

    def penalise_moves(self, tours: Sequence[Tour], penalty: float) -> None:
        """Charges `penalty` for each task of these tours that is on another vehicle."""
        self._search.penalise_moves(_rows(tours), penalty)
        self.original_vehicles = {task: tour.vehicle for tour in tours for task in tour.tasks}
        self.move_penalty = penalty

    def focus(self, tasks: Sequence[int]) -> None:
        """Until the next restart, searches around these tasks."""
        self._search.focus(tasks)

    def run(self, work: float, acceptance: Acceptance, pool: RoutePool | None = None) -> float:
        """Searches for this much work, and returns what it took: the last move may need more."""
        before = self._search.work
        self._search.run(max(1, round(work * _STEPS_PER_WORK)), acceptance, pool)
        self.iterations = self._search.iterations
        return max(work, (self._search.work - before) / _STEPS_PER_WORK)

    def on_earliest_vehicles(self, tours: Sequence[Tour]) -> list[Tour]:
        """Hands tours to vehicles that are listed earlier, at no cost. One with `steps` keeps its own."""
        data, vehicles = self._evaluator.data, self._evaluator.problem.vehicles
        kept = {tour.vehicle for tour in tours if vehicles[tour.vehicle].listed_tasks}
        free = [filterfalse(kept.__contains__, kind.vehicles) for kind in data.types]
        self.restart(
            tour if tour.vehicle in kept else replace(tour, vehicle=next(free[data.type_of[tour.vehicle]]))
            for tour in sorted(tours, key=lambda tour: tour.vehicle)
        )
        self._search.use_earlier_vehicles(list(kept))  # those of other types
        return self.current().tours

    def timetabled(self, tours: Sequence[Tour]) -> Solution:
        """Restarts at the cheapest loading times found, then with least waiting, then earliest.

        Whatever still fits is inserted, and no shipment is carried further than it must be at that cost.
        Orders for one place travel together where that costs nothing.
        """
        self.restart(tours)
        self._search.join_visits()
        self._search.shorten_rides()
        operations = sum(1 + len(tour.slots) for tour in tours)
        most = _REBOOKINGS[1] * len(tours) // max(1, operations)  # a chain takes longer to book
        # Overtime bends a route's cost over its start, and only rare rebookings try such a bend.
        has_bends = any(kind.model.costs.overtime for kind in self._evaluator.data.types)
        self._search.improve_timetable(most if has_bends else min(_REBOOKINGS[0] * len(tours), most))
        return self.timetabled(self.current().tours) if self.fill() else self.current()

    def restored(self, tours: Iterable[Tour], allowance: float) -> list[Tour]:
        """Gives these tours back to the vehicles that still serve just their tasks, for `allowance` each."""
        self._search.restore(_rows(tours), allowance)
        self.fill()
        return self.current().tours

    def insertable(self, tasks: Sequence[int]) -> list[int]:
        """Those of these unserved tasks that would fit into the current plan, each by itself."""
        return list(self._fitting(tasks, keep=False))

    def fill(self) -> bool:
        """Inserts unserved tasks, the highest priorities first, until none fits or beats its carrier.

        False if none did.
        """
        tasks, before = self._evaluator.problem.tasks, self.objective
        order = [(task.outsourcing_cost is not None, -task.priority) for task in tasks]
        while list(self._fitting(sorted(range(len(tasks)), key=order.__getitem__), keep=True)):
            pass
        return self.objective < before

    def _fitting(self, tasks: Sequence[int], *, keep: bool) -> Iterator[int]:
        """Every position is timed, unless that takes too long, as for shipments on very long routes."""
        enough = self._search.work + _EXHAUSTIVE_WORK * len(self._evaluator.problem.tasks) * _STEPS_PER_WORK
        return (task for task in tasks if self._search.insert(task, keep, self._search.work < enough))

    def current(self) -> Solution:
        """The plan that the search has reached."""
        return Solution(self.objective, tours_of(self._search.current()))

    def best(self) -> Solution:
        """The best plan since the last restart."""
        return Solution(self.best_objective, tours_of(self._search.best()))

    @property
    def objective(self) -> Objective:
        """Of the current plan."""
        return Objective(*self._search.objective)

    @property
    def best_objective(self) -> Objective:
        """Of the best plan."""
        return Objective(*self._search.best_objective)

    @property
    def work_per_iteration(self) -> float:
        """The mean so far, and 0 before the first."""
        return self._search.work / _STEPS_PER_WORK / self.iterations if self.iterations else 0

    @property
    def cost_per_task(self) -> float:
        """What a task costs in the current plan, fixed costs and service aside: the scale of a move."""
        return self._search.cost_per_task


def _rows(tours: Iterable[Tour]) -> list[_Row]:
    return [(tour.vehicle, stops_of(tour.tasks, tour.reloads), _flat_slots(tour)) for tour in tours]


def _flat_slots(tour: Tour) -> list[int]:
    slots = ((tour.start, tour.dock), *tour.slots)
    return [_NO_DOCK if value is None else value for slot in slots for value in slot]


def tours_of(rows: Iterable[_Row]) -> list[Tour]:
    """Tours from the kernels' form."""
    return [_tour(*row) for row in rows]


def _tour(vehicle: int, stops: Sequence[int], slots: Sequence[int]) -> Tour:
    docks = [None if dock == _NO_DOCK else dock for dock in slots[1::2]]
    if len(docks) == 1:
        return Tour(vehicle, tuple(stops), slots[0], docks[0])
    marks = [position for position, stop in enumerate(stops) if stop == RELOAD]
    reloads = tuple(position - earlier for earlier, position in enumerate(marks))
    tasks = tuple(stop for stop in stops if stop != RELOAD)
    return Tour(vehicle, tasks, slots[0], docks[0], reloads, tuple(zip(slots[2::2], docks[1:], strict=True)))
