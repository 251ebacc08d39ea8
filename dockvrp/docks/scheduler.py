"""Times and dock groups for routes that must be kept. The search is in `kernels/docks`."""

from collections.abc import Sequence
from dataclasses import replace

from ..budget import FINISH_SECONDS_PER_TASK, Budget
from ..errors import InputError
from ..kernels._native import TimedRoute, Timetable, WorkLimit
from ..model import GivenStep
from ..plan import Operation, Route, Tour
from ..timing.evaluator import RouteEvaluator, stops_of
from ..timing.visits import route_of
from .doors import assign_doors
from .violations import with_violations

SIDE_SHARE = 0.25  # of the time left, for a step that comes before or after the main one
_ROOM_WORK = 0.2  # for each trip, to find room for all. It ends as soon as there is room.
_COST_WORK = 0.008  # for each trip, to lower the cost
_MOST_WORK = 20  # for either, however many trips there are
_STEPS_PER_WORK = 5e8  # the kernel's unit in that of a `Budget`


class DockScheduler:
    """One timetable. Add the routes, and then call `solve`, `feasible_tours` or `in_turn`."""

    def __init__(self, evaluator: RouteEvaluator) -> None:
        self._problem, self._timetable = evaluator.problem, Timetable(evaluator.native)
        self._tours: list[Tour] = []

    def add(
        self,
        tour: Tour,
        departure: int,
        given: Sequence[Operation] = (),
        *,
        stays: bool = False,
        steps: Sequence[GivenStep] | None = None,
    ) -> None:
        """The `given` times are tried first. Among equal costs, the one nearest to `departure` is best.

        A route that `stays` leaves given times that still suit it only to make room or to avoid a miss.
        `steps` select plan mode: they also place the breaks, and may force times.
        """
        rows = [(operation.start, operation.end, operation.dock) for operation in given]
        if not self._timetable.add(
            tour.vehicle, stops_of(tour.tasks, tour.reloads), rows, stays, departure, steps
        ):
            raise self._infeasible(tour)
        self._tours.append(tour)

    def solve(
        self, budget: Budget, before: Sequence[Route] = (), *, timed: bool, reuse: bool = False
    ) -> tuple[Route, ...]:
        """As few operations without room as can be found, then the best timing. Valid starts come first.

        Doors are those of `before` where they can be. `timed` selects the rounding of the costs. With
        `reuse`, a route of `before` that keeps its stops and slots is not written out again.
        """
        finishing = FINISH_SECONDS_PER_TASK * len(self._problem.tasks)
        budget = replace(budget, deadline=budget.deadline - finishing)
        self._timetable.book()
        if not self._timetable.find_room(self._limit(budget.share(1 - SIDE_SHARE), _ROOM_WORK)):
            self._timetable.allow_misses(self._limit(budget, _MOST_WORK))
            self._timetable.find_room(self._limit(budget.share(1 - SIDE_SHARE), _ROOM_WORK))
        self._timetable.optimise(self._limit(budget, _COST_WORK))
        routes, without, known = [], set(), {route.tour: route for route in before if reuse}
        for tour, times in self._finish():
            without |= {(tour.vehicle, each.start) for each in times.operations if each.lacks_door}
            if tour in known:
                routes.append(known[tour])
                continue
            route = route_of(
                self._problem,
                tour,
                times.timing.visits,
                times.operations,
                timed=timed,
                own_breaks=times.own_breaks,
            )
            routes.append(with_violations(self._problem, tour, times, route))
        return assign_doors(self._problem, routes, before=before, without=without)

    def feasible_tours(self, budget: Budget) -> list[Tour]:
        """The tours with slots that fit together as far as that can be found, whatever they cost."""
        self._timetable.book()
        self._timetable.find_room(self._limit(budget.share(SIDE_SHARE), _ROOM_WORK))
        return [tour for tour, _ in self._finish()]

    def in_turn(self) -> list[Tour]:
        """The tours that find room if none gives way to another. Those with given times choose first."""
        self._timetable.book()
        return [
            tour
            for tour, timed in self._finish()
            if not any(operation.lacks_door or operation.lacks_crew for operation in timed.operations)
        ]

    def _limit(self, budget: Budget, work_per_trip: float) -> WorkLimit:
        work = min(work_per_trip * sum(1 + len(tour.reloads) for tour in self._tours), _MOST_WORK)
        return WorkLimit(-1 if budget.expired() else round(work * _STEPS_PER_WORK), budget.expired)

    def _finish(self) -> list[tuple[Tour, TimedRoute]]:
        timed_tours = []
        for tour, timed in zip(self._tours, self._timetable.finish(), strict=True):
            if not timed.timing.visits:
                raise self._infeasible(tour)
            (start, dock), *later = ((operation.start, operation.dock) for operation in timed.operations)
            timed_tours.append((replace(tour, start=start, dock=dock, slots=tuple(later)), timed))
        return timed_tours

    def _infeasible(self, tour: Tour) -> InputError:
        """VROOM's words for forced times that cannot hold."""
        return InputError(f"Infeasible route for vehicle {self._problem.vehicles[tour.vehicle].id}.")
