"""The plan in force, with what has happened to its running trips: delays, breakdowns and cancellations."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..model import Problem
from ..plan import Plan, Replan, Route, Unassigned
from ..timing.driving import replay
from ..timing.steps import StepWriter
from .past import Past, end_after, priced
from .reasons import BROKEN_DOWN
from .road import Position, retimed


class InForce(NamedTuple):
    """The running trips of `plan` are true up to the depot. What follows them need not be valid."""

    plan: Plan
    away: Mapping[int, int]  # when each vehicle is back whose running trip has lost all its tasks


def as_it_stands(
    problem: Problem, plan: Plan, record: Replan, delays: Mapping[int, int], cancelled: Mapping[int, int]
) -> InForce:
    """`delays` are newly reported, and `record` has the earlier ones.

    `cancelled` has, by vehicle, the planned arrival at the first stop that its running trip has lost.
    """
    now, late, away, positions = record.now, dict(record.late), {}, []
    routes = {route.vehicle: route for route in plan.routes}
    left_out = {left.task: left for left in plan.unassigned}
    for vehicle in routes.keys() & record.broken_down:
        left_out |= {task: Unassigned.of(problem, task, BROKEN_DOWN) for task in routes[vehicle].tasks}
        routes[vehicle] = _broken_down(routes[vehicle], record)
    for vehicle in cancelled.keys() - record.broken_down:
        if position := _without_stop(problem, routes[vehicle], now, cancelled[vehicle], vehicle in late):
            positions.append(position)
        else:
            routes[vehicle], away[vehicle] = _called_back(routes[vehicle], now)
            late |= {vehicle: 0} if vehicle in late else {}
    is_correction = plan.replan is not None and plan.replan.now == now
    plan = retimed(problem, Plan(routes=tuple(routes.values()), replan=record), positions)
    routes, positions = {route.vehicle: route for route in plan.routes}, []
    for vehicle in delays.keys() - away.keys() - set(record.broken_down):
        earlier = _behind(problem, routes[vehicle], now, late.get(vehicle, 0))
        late[vehicle] = delays[vehicle] + (0 if is_correction else earlier)
        routes[vehicle], position = _delayed(problem, routes[vehicle], now, late[vehicle], earlier)
        positions += [position] if position else []
    for vehicle in (
        _at_closed_doors(plan, record) - {at.vehicle for at in positions} - set(record.broken_down)
    ):
        at, step = next(
            (at, s) for at, s in enumerate(routes[vehicle].steps) if s.task is not None and s.begin >= now
        )
        positions.append(
            _arrived(
                problem,
                routes[vehicle],
                at,
                max(now - step.arrival, min(late.setdefault(vehicle, 0), step.waiting)),
            )
        )
    record = replace(record, late=tuple(sorted(late.items())))
    plan = retimed(problem, Plan(routes=tuple(routes.values()), replan=record), positions)
    kept = [r for r in plan.routes if r.start < now or (r.tasks and r.vehicle not in record.broken_down)]
    served, timed = {task for route in kept for task in route.tasks}, problem.timed
    plan = Plan(
        routes=tuple(
            priced(problem, route, record, timed) for route in sorted(kept, key=lambda r: r.vehicle)
        ),
        unassigned=tuple(left for task, left in sorted(left_out.items()) if task not in served),
        replan=record,
    )
    return InForce(plan, away)


def _broken_down(route: Route, record: Replan) -> Route:
    """It ends after the last step that began, but for a break in the middle of a leg."""
    if route.steps[-1].begin < (now := record.now) and not record.is_stranded(route):
        return route
    start, *begun = (step for step in route.steps[:-1] if step.begin < now or step.kind == "start")
    last_stop = next((step for step in reversed(begun) if step.kind != "break"), start)
    steps = (start, *(step for step in begun if step.duration <= last_stop.duration))
    return replace(route, steps=(*steps, end_after(steps[-1])))


def _without_stop(problem: Problem, route: Route, now: int, arrival: int, is_late: bool) -> Position | None:
    """From the stop before the one that was to be reached then. None if the trip has no task left."""
    trip = [trip for trip in route.trips if trip.loading.start < now][-1]
    if not trip.tasks:
        return None
    stops = [at for at, step in enumerate(trip.steps, trip.loading.step) if step.task is not None]
    before = max((at for at in stops if route.steps[at].end <= arrival), default=trip.loading.step)
    # The cancelled stop may have held a delay, so a late vehicle is not expected any sooner.
    keeps_times = is_late or problem.vehicles[route.vehicle].locked
    planned = next((route.steps[at].begin for at in stops if at > before), now)
    return Position.leaving(problem, route, before)._replace(ready=planned if keeps_times else now)


def _called_back(route: Route, now: int) -> tuple[Route, int]:
    """The route as if its running trip had not begun, and when the vehicle is back if it turns round."""
    at = max(
        each.step for each in route.operations if each.start < now and route.steps[each.step].kind != "unload"
    )
    first = route.steps[at]
    back = now + abs(now - first.end)
    steps = (*route.steps[:at], replace(first, waiting=back - first.arrival), *route.steps[at + 1 :])
    if at == 0:
        return replace(route, loading=None, steps=(replace(first, arrival=back), *steps[1:])), back
    return replace(route, steps=steps), back


def _next_step(route: Route, now: int) -> int:
    """The first after the start that has not begun, or else the end."""
    later = (at for at, step in enumerate(route.steps) if at and step.begin >= now)
    return next(later, len(route.steps) - 1)


def _behind(problem: Problem, route: Route, now: int, delay: int) -> int:
    """The part of an earlier delay that still stands as waiting on the next step."""
    step = route.steps[_next_step(route, now)]
    waits_for_window = step.task is not None and step.begin in dict(problem.tasks[step.task].windows)
    return 0 if waits_for_window else min(delay, step.waiting)


def _delayed(
    problem: Problem, route: Route, now: int, delay: int, earlier: int
) -> tuple[Route, Position | None]:
    """The route, and where its trip goes on unless it keeps its times. `delay` replaces the `earlier` one."""
    steps, at, vehicle = list(route.steps), _next_step(route, now), problem.vehicles[route.vehicle]
    stop = next(each for each in range(at, len(steps)) if steps[each].kind != "break")
    there = next(each for each in range(at, stop + 1) if steps[each].duration == steps[stop].duration)
    if there > at and (past := _after_late_break(problem, route, there - 1, delay, earlier)):
        return route, Position.of(problem, past, is_there=True)
    step = steps[there]
    if steps[stop].use or (steps[stop].kind == "end" and vehicle.end == vehicle.start):
        steps[there] = replace(step, waiting=delay if delay < earlier else max(delay, step.waiting))
        return replace(route, steps=tuple(steps)), None
    if earlier <= delay <= step.waiting:
        return route, None
    return route, _arrived(problem, route, there, delay)


def _arrived(problem: Problem, route: Route, at: int, delay: int) -> Position:
    """At the place of the next stop, before this step."""
    step, stop = route.steps[at], next(step for step in route.steps[at:] if step.kind != "break")
    here = replace(end_after(route.steps[at - 1]), arrival=step.arrival, waiting=delay)
    here = replace(here, duration=step.duration, distance=stop.distance)
    return Position.of(problem, Past(route, at, here, here.arrival), is_there=True)


def _at_closed_doors(plan: Plan, record: Replan) -> set[int]:
    """The vehicles whose running trip is still to stop at one."""
    return {
        route.vehicle
        for route in plan.routes
        for trip in route.trips
        for step in (trip.steps if trip.loading.start < record.now else ())
        if step.task is not None and step.begin >= record.now and (step.dock, step.door) in record.closed
    }


def _after_late_break(problem: Problem, route: Route, at: int, delay: int, earlier: int) -> Past | None:
    """Up to the next stop, if this break on the way is delayed. None if the driver would work too long."""
    vehicle, rest = problem.vehicles[route.vehicle], route.steps[at]
    stop = next(step for step in route.steps[at:] if step.kind != "break")
    waiting = delay if delay < earlier and rest.index is None else max(delay, rest.waiting)
    kept = (*route.steps[:at], replace(rest, waiting=waiting))
    later = [step for step in route.steps[at + 1 :] if step.kind != "break"]
    writer = StepWriter(problem, vehicle, [(step.kind, step.index) for step in (*kept, *later)])
    for step in kept:
        writer.add(step.arrival, step.waiting, step.setup, step.service)
    writer.add(None, 0, 0, 0)
    if (rules := vehicle.driving_rules) and rules.max_working:
        *_, on_break, at_stop = replay(rules, route.start, writer.steps)
        if max(on_break.worked, at_stop.worked) > rules.max_working:
            return None
    here = replace(end_after(writer.steps[-1]), load=rest.load, distance=stop.distance)
    return Past(replace(route, steps=(*kept, *route.steps[at + 1 :])), at + 1, here, here.arrival)
