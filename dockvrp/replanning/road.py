"""What is left of running trips as a subproblem, in which each vehicle starts where it is.

The stops that a trip has made stay in that problem, at the start and without taking time. So its loads,
shipments and stages need no rule of their own. The dock scheduler times it, and the search inserts into it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, Self

from ..budget import Budget
from ..docks.scheduler import DockScheduler
from ..model import Break, LoadingRule, Problem, Task, Vehicle
from ..plan import Replan, Route, Step, Tour
from ..problem_data import VehicleInUse
from ..search.search import Search
from ..subproblem import Subproblem
from ..timing.evaluator import RouteEvaluator
from ..timing.steps import breaches
from .doors import after_changeover, at_open_doors, calendars_left
from .fleet import breaks_left, going_on, held_up, without_limits
from .past import Past, end_after, renumbered


class Position(NamedTuple):
    """A vehicle at the place of `stop` when its `past` ends, with these `tasks` ahead on its trip."""

    past: Past
    stop: Step
    tasks: tuple[int, ...]
    ready: int = 0  # the first of them starts no earlier
    is_there: bool = False  # whether it has arrived for that stop, rather than finished it

    @classmethod
    def leaving(cls, route: Route, at: int, ready: int = 0) -> Self:
        """As that step ends."""
        past = Past(route, at + 1, end_after(route.steps[at]), route.steps[at].end)
        return cls(past, route.steps[at], past.tasks_ahead, ready)

    @classmethod
    def arriving(cls, route: Route, at: int, delay: int) -> Self:
        """Before that step, which is the next stop or a break at its place."""
        step, stop = route.steps[at], next(step for step in route.steps[at:] if step.kind != "break")
        here = replace(end_after(route.steps[at - 1]), arrival=step.arrival, waiting=delay)
        past = Past(route, at, replace(here, duration=step.duration, distance=stop.distance), step.arrival)
        return cls(past, stop, past.tasks_ahead, is_there=True)

    @property
    def vehicle(self) -> int:
        return self.past.route.vehicle

    @property
    def tour(self) -> Tour:
        """The whole trip."""
        return Tour(self.vehicle, (*self.past.so_far.trips[-1].tasks, *self.tasks), self.past.here.begin)


class Road:
    """The running trips of some vehicles. Those of the other `routes` keep their doors and crews."""

    def __init__(
        self, problem: Problem, record: Replan, routes: Iterable[Route], positions: Iterable[Position]
    ) -> None:
        self._problem, self._record, self._routes = problem, record, list(routes)
        self._tasks = list(problem.tasks)
        self._positions = {at.vehicle: self._setting_off(at) for at in positions}
        for at in self._positions.values():
            self._adapt_tasks(at)

    def retimed(self, *, only_valid: bool = False) -> dict[int, Route]:
        """Their routes, which miss windows by the least. What follows the trip must be planned again."""
        routes, breaks = {}, {vehicle: self._breaks(at, 0) for vehicle, at in self._positions.items()}
        is_settled = not self._positions
        while not is_settled:
            fleet = {
                v: self._on_trip(at, without_limits(self._problem.vehicles[v], at.past, 0), breaks[v])
                for v, at in self._positions.items()
            }
            part = self._part(self._whole(fleet), list(fleet))
            scheduler, is_settled = DockScheduler(RouteEvaluator(part.problem)), True
            for at in self._positions.values():
                scheduler.add(part.local(at.tour), at.past.here.begin)
            for (vehicle, at), rest in zip(
                self._positions.items(), scheduler.solve(Budget(), timed=True), strict=True
            ):
                steps = renumbered(rest, part.tasks, fleet[vehicle], self._problem.vehicles[vehicle])
                routes[vehicle] = _joined(at, steps)
                if only_valid and any(breaches(part.problem, step) for step in rest.steps if not step.use):
                    del routes[vehicle]
                if len(due := self._breaks(at, rest.end)) > len(breaks[vehicle]):
                    breaks[vehicle], is_settled = due, False
                for task, begin in self._between_windows(steps):
                    self._tasks[task], is_settled = _not_before(self._tasks[task], begin), False
        return routes

    def with_tasks(self, wanted: Sequence[int]) -> Iterator[Position]:
        """The positions whose trips take some of these tasks, each at its cheapest place."""
        fleet = {}
        for index, at in self._positions.items():
            if rest := going_on(self._problem.vehicles[index], at.past, self._problem.night, 0):
                if (most := rest.limits.tasks) is not None:  # the stops that it has made count again
                    rest = replace(
                        rest, limits=replace(rest.limits, tasks=most + len(at.tour.tasks) - len(at.tasks))
                    )
                fleet[index] = self._on_trip(at, rest, self._breaks(at, 0))
        whole, tours = self._whole(fleet), (self._positions[index].tour for index in fleet)
        valid = [
            tour
            for tour in tours
            if whole.starts(tour.vehicle, tour.tasks) and whole.starts(tour.vehicle, ())
        ]
        if not valid:
            return
        part = self._part(whole, [tour.vehicle for tour in valid], wanted)
        search = Search(RouteEvaluator(part.problem), 0)
        search.restart(map(part.local, valid))
        search.fill()
        for tour in map(part.whole, search.current().tours):
            if set((at := self._positions[tour.vehicle]).tour.tasks) < set(tour.tasks):
                tasks = tuple(task for task in tour.tasks if task in wanted or task in at.tasks)
                yield Position.leaving(at.past.route, at.past.cut - 1)._replace(tasks=tasks)

    def _place(self, at: Position, step: Step) -> int | None:
        vehicle = self._problem.vehicles[at.vehicle]
        depot = vehicle.end if step.kind == "end" else vehicle.start
        return depot if step.task is None else self._problem.tasks[step.task].place

    def _setting_off(self, at: Position) -> Position:
        """Under a speed factor a stop may end a fraction of a second late, which the next leg gets."""
        vehicle, here, origin = self._problem.vehicles[at.vehicle], at.past.here, self._place(at, at.stop)
        if at.is_there:
            return at._replace(past=held_up(vehicle, at.past))
        target = self._tasks[at.tasks[0]].place if at.tasks else self._place(at, at.past.rest_of_trip[-1])
        if origin is None or target is None or not vehicle.pace % 100 or self._problem.traffic:
            return at
        if vehicle.pace * int(self._problem.travel[vehicle.profile].durations[origin, target]) % 100:
            here = replace(here, arrival=here.arrival + 1, duration=here.duration + 1)
        else:
            here = replace(here, waiting=int(bool(at.tasks)))
        return at._replace(past=replace(at.past, here=here))

    def _adapt_tasks(self, at: Position) -> None:
        tasks, start, place = self._tasks, at.past.here.begin, self._place(at, at.stop) or 0
        for task in at.past.so_far.trips[-1].tasks:
            tasks[task] = replace(_lasting(tasks[task], 0), place=place, windows=((start, start),))
        if at.is_there and at.stop.task is not None:  # a vehicle that starts there would save its setup
            tasks[at.stop.task] = _lasting(tasks[at.stop.task], at.stop.setup + at.stop.service)
        for task in at.tasks:
            ready = after_changeover(self._problem, at.past.so_far, tasks[task].place)
            if (ready := max(ready, at.ready if task == at.tasks[0] else 0)) > start:
                tasks[task] = _not_before(tasks[task], ready)

    def _between_windows(self, steps: Iterable[Step]) -> Iterator[tuple[int, int]]:
        """The least miss may lie after an early window, but only the last one may be missed."""
        for step in steps:
            windows = () if step.task is None else self._tasks[step.task].windows
            if any(first[1] < step.begin < second[0] for first, second in pairwise(windows)):
                yield step.index or 0, step.begin

    def _breaks(self, at: Position, back: int) -> tuple[Break, ...]:
        """The own breaks that are planned on the way, or that close before the vehicle is back."""
        vehicle, (*ahead, last) = self._problem.vehicles[at.vehicle], at.past.rest_of_trip
        left = breaks_left(vehicle, at.past)
        if last.kind == "end" and vehicle.end != vehicle.start:
            return left
        on_way = (step.index for step in ahead if step.kind == "break" and step.duration < last.duration)
        planned = [vehicle.breaks[index] for index in on_way if index is not None]
        is_due = (own in planned or (own.windows[-1][1] < back and own.max_load is None) for own in left)
        return left[: max((count for count, due in enumerate(is_due, 1) if due), default=0)]

    def _on_trip(self, at: Position, rest: VehicleInUse, breaks: tuple[Break, ...]) -> Vehicle:
        """The rest of the vehicle's day, cut down to the rest of its trip."""
        return replace(
            rest,
            start=self._place(at, at.stop),
            end=self._place(at, at.past.rest_of_trip[-1]),
            begun=replace(rest.begun, unloading=0),
            breaks=breaks,
            loading=LoadingRule(),
            unloading=LoadingRule(),
            max_trips=1,
            locked=False,
        )

    def _whole(self, fleet: Mapping[int, Vehicle]) -> RouteEvaluator:
        problem = replace(self._problem, tasks=tuple(self._tasks), max_avoidable_wait=None)
        return at_open_doors(problem, fleet, self._record)

    def _part(self, whole: RouteEvaluator, vehicles: Sequence[int], wanted: Sequence[int] = ()) -> Subproblem:
        problem, record = self._problem, self._record
        others = (Past.of(problem, route, record) for route in self._routes if route.vehicle not in vehicles)
        pasts = [*filter(None, others), *(self._positions[index].past for index in vehicles)]
        stops = [*(task for index in vehicles for task in self._positions[index].tour.tasks), *wanted]
        return Subproblem(
            whole, stops, vehicles, calendars_left(problem, whole, pasts, record), own_matrices=False
        )


def _lasting(task: Task, seconds: int) -> Task:
    return replace(task, setup=0, service=seconds, setup_per_type={}, service_per_type={})


def _not_before(task: Task, time: int) -> Task:
    windows = tuple((max(opens, time), closes) for opens, closes in task.windows if closes >= time)
    return replace(task, windows=windows or ((time, time),))


def _joined(at: Position, rest: Sequence[Step]) -> Route:
    """The route with `rest` in place of what was left of its trip."""
    start = next(step for step in rest[-2::-1] if step.kind != "break" and step.task not in at.tasks)
    steps = [replace(start, kind="start")]
    for step in (step for step in rest if step.kind in ("break", "end") or step.task in at.tasks):
        if step.task is not None and step.task == at.stop.task:
            step = replace(step, setup=at.stop.setup, service=at.stop.service)
        elif step.kind == "break":
            step = replace(step, load=steps[-1].load)
        has_room = all(each.cause not in ("dock", "crew") for each in step.violations)
        steps.append(replace(step, dock=step.dock if has_room else None, door=None, violations=()))
    *steps, back = at.past.continued(steps, is_there=at.is_there)
    closing, *later = at.past.route.steps[at.past.cut + len(at.past.rest_of_trip) - 1 :]
    if closing.use and not at.is_there:  # a shorter trip keeps its time at the door
        back = replace(back, waiting=max(0, closing.begin - back.arrival))
    back = replace(back, kind=closing.kind, service=closing.service, dock=closing.dock, door=closing.door)
    return replace(at.past.route, steps=(*steps, back, *later))
