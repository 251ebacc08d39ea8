"""What is left of running trips as a problem of its own, in which each vehicle starts where it is.

The stops that a trip has made stay in that problem, at the start and without taking time. So its loads,
shipments and stages need no rule of their own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

from ..budget import Budget
from ..docks.scheduler import DockScheduler
from ..model import Break, LoadingRule, Problem, Task, Vehicle, Window
from ..plan import Plan, Route, Step, Tour
from ..problem_data import VehicleInUse
from ..search.search import Search
from ..subproblem import Subproblem
from ..timing.evaluator import RouteEvaluator
from ..timing.steps import StepWriter
from .doors import after_changeover, at_open_doors, calendars_left
from .fleet import breaks_left, going_on, held_up, without_limits
from .past import Past, end_after, renumbered


class Position(NamedTuple):
    """A vehicle that is at `place` when its `past` ends, with these `tasks` ahead on its trip."""

    past: Past
    place: int | None
    tasks: tuple[int, ...]
    ready: int = 0  # the first of them starts no earlier
    is_there: bool = False  # whether it has arrived for that task, rather than finished the one before

    @classmethod
    def of(cls, problem: Problem, past: Past, *, is_there: bool) -> Self:
        """At the stop that follows `past` if it `is_there`, and else at its last one."""
        vehicle, ahead = problem.vehicles[past.route.vehicle], past.rest_of_trip
        tasks = tuple(step.task for step in ahead if step.task is not None)
        stop = ahead[-1] if not tasks else next(step for step in ahead if step.task is not None)
        stop = stop if is_there else past.last_stop
        depot = vehicle.end if stop.kind == "end" else vehicle.start
        return cls(past, depot if stop.task is None else problem.tasks[stop.task].place, tasks, 0, is_there)

    @classmethod
    def leaving(cls, problem: Problem, route: Route, stop: int) -> Self:
        """As that step ends."""
        here = end_after(route.steps[stop])
        return cls.of(problem, Past(route, stop + 1, here, here.arrival), is_there=False)

    @property
    def vehicle(self) -> int:
        return self.past.route.vehicle

    @property
    def tour(self) -> Tour:
        """The whole trip."""
        return Tour(self.vehicle, (*self.past.so_far.trips[-1].tasks, *self.tasks), self.past.here.begin)


def retimed(problem: Problem, plan: Plan, positions: Sequence[Position]) -> Plan:
    """The plan in which these trips go on from their positions, and miss their windows by the least.

    Only the arrival at the depot follows. What a vehicle does from then on must be planned again.
    """
    positions = [_setting_off(problem, at) for at in positions]
    tasks, returns = _tasks(problem, positions), dict[int, int]()
    routes, is_settled = {route.vehicle: route for route in plan.routes}, not positions
    while not is_settled:
        breaks = [_breaks(problem, at, returns.get(at.vehicle, 0)) for at in positions]
        fleet = {
            at.vehicle: _vehicle(problem, at, without_limits(problem.vehicles[at.vehicle], at.past, 0), own)
            for at, own in zip(positions, breaks, strict=True)
        }
        part = _subproblem(problem, plan, positions, _whole(problem, plan, tasks, fleet))
        scheduler = DockScheduler(RouteEvaluator(part.problem))
        for at in positions:
            scheduler.add(part.local(at.tour), at.past.here.begin)
        is_settled = True
        for at, own, rest in zip(positions, breaks, scheduler.solve(Budget(), timed=True), strict=True):
            routes[at.vehicle] = route = _joined(problem, at, rest, part)
            returns[at.vehicle] = max(returns.get(at.vehicle, 0), rest.end)
            is_settled &= own == _breaks(problem, at, returns[at.vehicle])
            for task, begin in _between_windows(tasks, route, at):
                tasks[task], is_settled = _not_before(tasks[task], begin), False
    return replace(plan, routes=tuple(routes.values()))


def with_collections(problem: Problem, plan: Plan) -> Plan | None:
    """Puts each unassigned collection at its cheapest place on a running trip. None if none fits."""
    positions = list(_open_to_collections(problem, plan))
    loaded = min((at.past.so_far.trips[-1].loading.start for at in positions), default=-1)
    left_out = {left.task for left in plan.unassigned}
    wanted = [task for task in sorted(left_out) if _is_collection(problem.tasks[task], left_out, loaded)]
    if not wanted:
        return None
    tasks = _tasks(problem, positions)
    fleet = {at.vehicle: rest for at in positions if (rest := _within_limits(problem, at))}
    whole = _whole(problem, plan, tasks, fleet)
    positions = [
        at
        for at in positions
        if at.vehicle in fleet and whole.starts(at.vehicle, at.tour.tasks) and whole.starts(at.vehicle, ())
    ]
    if not positions:
        return None
    part = _subproblem(problem, plan, positions, whole, wanted)
    search = Search(RouteEvaluator(part.problem), 0)
    search.restart(part.local(at.tour) for at in positions)
    search.fill()
    found = {tour.vehicle: tour.tasks for tour in map(part.whole, search.current().tours)}
    longer = [
        at._replace(tasks=tuple(task for task in found[at.vehicle] if task in left_out or task in at.tasks))
        for at in positions
        if set(at.tour.tasks) < set(found[at.vehicle])
    ]
    return retimed(problem, plan, longer) if longer else None


def _setting_off(problem: Problem, at: Position) -> Position:
    """Under a speed factor a stop may end up to a second after its reported time, which the next leg gets."""
    vehicle, here = problem.vehicles[at.vehicle], at.past.here
    if at.is_there:
        return at._replace(past=held_up(vehicle, at.past))
    target = problem.tasks[at.tasks[0]].place if at.tasks else _end(vehicle, at)
    if at.place is None or target is None or not vehicle.pace % 100:
        return at
    if vehicle.pace * int(problem.travel[vehicle.profile].durations[at.place, target]) % 100:
        here = replace(here, arrival=here.arrival + 1, duration=here.duration + 1)
    else:
        here = replace(here, waiting=int(bool(at.tasks)))
    return at._replace(past=replace(at.past, here=here))


def _end(vehicle: Vehicle, at: Position) -> int | None:
    """The place at which the trip ends."""
    return vehicle.end if at.past.rest_of_trip[-1].kind == "end" else vehicle.start


def _open_to_collections(problem: Problem, plan: Plan) -> Iterator[Position]:
    """Each vehicle after the stop at which it is or to which it drives, unless it is on its way home."""
    record = plan.replan
    assert record is not None
    for route in plan.routes:
        stops = (at for at, step in enumerate(route.steps) if step.kind != "break" and step.end >= record.now)
        step = route.steps[stop := next(stops, -1)]
        is_running = (
            step.task is not None
            or step.kind == "start"
            or (step.kind == "reload" and step.begin < record.now)
        )
        is_free = route.vehicle not in record.out_of_service and not problem.vehicles[route.vehicle].locked
        if route.start < record.now and is_running and is_free:
            yield Position.leaving(problem, route, stop)


def _is_collection(task: Task, left_out: set[int], loaded: int) -> bool:
    """Whether a trip that was loaded at that time can serve it."""
    needs_no_loading = task.partner in left_out or (any(task.pickup) and not any(task.delivery))
    return needs_no_loading and task.release_time <= loaded


def _tasks(problem: Problem, positions: Sequence[Position]) -> list[Task]:
    tasks = list(problem.tasks)
    for at in positions:
        start = at.past.here.begin
        for task in at.past.so_far.trips[-1].tasks:
            tasks[task] = replace(_lasting(tasks[task], 0), place=at.place or 0, windows=((start, start),))
        for task in at.tasks[:1]:
            if at.is_there:  # a vehicle that starts at a task's place would save its setup
                step = next(step for step in at.past.rest_of_trip if step.task == task)
                tasks[task] = _lasting(tasks[task], step.setup + step.service)
            if at.ready:
                tasks[task] = _not_before(tasks[task], at.ready)
        for task in at.tasks if problem.docks else ():
            if (ready := after_changeover(problem, at.past.so_far, tasks[task].place)) > start:
                tasks[task] = _not_before(tasks[task], ready)
    return tasks


def _lasting(task: Task, seconds: int) -> Task:
    return replace(task, setup=0, service=seconds, setup_per_type={}, service_per_type={})


def _not_before(task: Task, time: int) -> Task:
    windows: tuple[Window, ...] = tuple((max(a, time), b) for a, b in task.windows if b >= time)
    return replace(task, windows=windows or ((time, time),))


def _between_windows(tasks: Sequence[Task], route: Route, at: Position) -> Iterator[tuple[int, int]]:
    """The least miss may lie after an early window, but only the last one may be missed."""
    for step in route.steps:
        if step.task is not None and step.task in at.tasks:
            closes = [b for a, b in tasks[step.task].windows if a <= step.begin]
            if 0 < len(closes) < len(tasks[step.task].windows) and closes[-1] < step.begin:
                yield step.task, step.begin


def _breaks(problem: Problem, at: Position, back: int) -> tuple[Break, ...]:
    """The own breaks that are planned on the way, or that close before the vehicle is back."""
    vehicle, (*ahead, last) = problem.vehicles[at.vehicle], at.past.rest_of_trip
    left = breaks_left(vehicle, at.past)
    if last.kind == "end" and vehicle.end != vehicle.start:
        return left
    planned = [
        vehicle.breaks[step.index]
        for step in ahead
        if step.kind == "break" and step.index is not None and step.duration < last.duration
    ]
    is_due = (own in planned or (own.windows[-1][1] < back and own.max_load is None) for own in left)
    return left[: max((count for count, due in enumerate(is_due, 1) if due), default=0)]


def _vehicle(problem: Problem, at: Position, rest: VehicleInUse, breaks: tuple[Break, ...]) -> Vehicle:
    """The rest of the vehicle's day, cut down to the rest of its trip."""
    end, nothing = _end(problem.vehicles[at.vehicle], at), LoadingRule()
    rest = replace(rest, begun=replace(rest.begun, unloading=0), locked=False)
    return replace(
        rest, start=at.place, end=end, breaks=breaks, loading=nothing, unloading=nothing, max_trips=1
    )


def _within_limits(problem: Problem, at: Position) -> Vehicle | None:
    """With time left to unload a full load. None if it has none."""
    vehicle = problem.vehicles[at.vehicle]
    if (rest := going_on(vehicle, at.past, problem.night, 0)) is None:
        return None
    (opens, closes), route_time = rest.window, rest.limits.route_time
    closes = closes if route_time is None else min(closes, opens + route_time)
    window = opens, max(opens, closes - vehicle.unloading.duration(vehicle.capacity))
    made = len(at.tour.tasks) - len(at.tasks)
    limits = replace(rest.limits, tasks=None if rest.limits.tasks is None else rest.limits.tasks + made)
    return _vehicle(problem, at, replace(rest, window=window, limits=limits), _breaks(problem, at, 0))


def _whole(
    problem: Problem, plan: Plan, tasks: Sequence[Task], fleet: Mapping[int, Vehicle]
) -> RouteEvaluator:
    assert plan.replan is not None
    return at_open_doors(replace(problem, tasks=tuple(tasks), max_avoidable_wait=None), fleet, plan.replan)


def _subproblem(
    problem: Problem,
    plan: Plan,
    positions: Sequence[Position],
    whole: RouteEvaluator,
    wanted: Sequence[int] = (),
) -> Subproblem:
    """Without the doors and crews that other running trips hold."""
    assert plan.replan is not None
    now, moving = plan.replan.now, {at.vehicle: at.past for at in positions}
    pasts = (moving.get(r.vehicle) or Past.of(r, problem.vehicles[r.vehicle], now) for r in plan.routes)
    calendars = calendars_left(problem, whole, [past.so_far for past in pasts if past], plan.replan)
    stops = [*(task for at in positions for task in at.tour.tasks), *wanted]
    return Subproblem(whole, stops, list(moving), calendars, own_matrices=False)


def _dock(step: Step) -> int | None:
    """None if the step has found no door or no crew."""
    return None if any(each.cause in ("dock", "crew") for each in step.violations) else step.dock


def _joined(problem: Problem, at: Position, rest: Route, part: Subproblem) -> Route:
    """The route with `rest` in place of what was left of its trip."""
    past, vehicle = at.past, problem.vehicles[at.vehicle]
    steps = renumbered(rest, part.tasks, part.problem.vehicles[rest.vehicle], vehicle)
    start = next(
        s for s in reversed(steps) if s.kind != "break" and s.task not in at.tasks and s.kind != "end"
    )
    ahead = [step for step in steps if step.kind in ("break", "end") or step.task in at.tasks]
    *steps, back = past.continued([replace(start, kind="start"), *ahead], is_there=at.is_there)
    closing, *later = past.route.steps[past.cut + len(past.rest_of_trip) - 1 :]
    steps.append(replace(closing, arrival=back.arrival, waiting=back.waiting))
    if closing.use and not at.is_there:  # a shorter trip keeps its time at the door
        steps[-1] = replace(steps[-1], waiting=max(back.waiting, closing.begin - back.arrival))
    writer = StepWriter(problem, vehicle, [(step.kind, step.index) for step in (*steps, *later)])
    for position, step in enumerate(steps):
        is_task = step.task is not None and position >= past.cut
        writer.add(step.arrival, step.waiting, *(() if is_task else (step.setup, step.service)))
    written = (
        replace(new, dock=_dock(old), door=old.door if old.use else None)
        for new, old in zip(writer.steps, steps, strict=True)
    )
    return replace(past.route, steps=(*past.steps, *list(written)[past.cut :], *later))
