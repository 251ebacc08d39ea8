"""One route's timing: when it can start, and its steps for a given start."""

from collections.abc import Sequence
from functools import cached_property, partial

from ..errors import DockvrpError, InputError
from ..kernels import _native
from ..kernels._native import CostCurve
from ..model import Problem
from ..model.nearest import NearestTasks
from ..model.pins import with_pins_as_skills
from ..plan import Route, Tour
from ..problem_data import ProblemData
from .visits import route_of

_MOST_COMPARED = 2000  # tasks; with more, neighbours are chosen among so many near ones:
_CANDIDATES = 200


class RouteEvaluator:
    """Times the routes of one problem, and holds that problem in the form that all kernels share."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._timed = problem.timed
        try:
            self.data = ProblemData(with_skills := with_pins_as_skills(problem))
            self.native = _native.ProblemData(with_skills, self.data)
        except (ValueError, TypeError, IndexError, RuntimeError, ArithmeticError) as error:
            raise InputError(f"The problem is malformed: {error}.") from error

    @cached_property
    def neighbours(self) -> _native.Neighbours:
        """Each task's nearest tasks, for all threads."""
        is_large = len(self.problem.tasks) > _MOST_COMPARED
        return _native.Neighbours(
            self.native, partial(self.nearest.of, count=_CANDIDATES) if is_large else None
        )

    @cached_property
    def nearest(self) -> NearestTasks:
        """By the first vehicle's driving time."""
        return NearestTasks(self.problem, self.data.matrices[self.data.types[0].durations])

    def starts(self, vehicle: int, tasks: Sequence[int], reloads: Sequence[int] = ()) -> CostCurve | None:
        """The feasible loading starts, docks and crews aside. None if the sequence breaks a rule."""
        return _native.evaluate(self.native, vehicle, stops_of(tasks, reloads))

    def route(self, tour: Tour) -> Route:
        """The tour with every step as early as its start and slots allow. It has no doors yet."""
        stops, later = stops_of(tour.tasks, tour.reloads), [start for start, _ in tour.slots]
        visits, operations = _native.schedule(self.native, tour.vehicle, stops, tour.start, later)
        if not visits:
            name = self.problem.vehicles[tour.vehicle].id
            raise DockvrpError(f"The route of vehicle {name} cannot start at {tour.start}.")
        return route_of(self.problem, tour, visits, operations, timed=self._timed)


def stops_of(tasks: Sequence[int], reloads: Sequence[int]) -> list[int]:
    """A route as the kernels take it, with a mark between its trips."""
    stops = list(tasks)
    for position in reversed(reloads):
        stops.insert(position, _native.RELOAD)
    return stops
