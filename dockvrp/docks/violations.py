"""The rules that a timed route breaks, each on the step where VROOM's plan mode reports it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import gt
from typing import TypeAlias

from ..kernels._native import TimedRoute
from ..model import DrivingRules, Problem, Task, Vehicle
from ..model.pins import trip_steps
from ..plan import Route, Step, Tour, Violation
from ..timing.driving import longest_night_duty, replay
from ..timing.visits import positions_of

Finding: TypeAlias = tuple[int, str]  # the position of a step, and a cause


def with_violations(problem: Problem, tour: Tour, times: TimedRoute, route: Route) -> Route:
    """The route's steps are the start and then the visits. Those with a `lateness` have their delay."""
    vehicle, timing, steps = problem.vehicles[tour.vehicle], times.timing, route.steps
    served = {at: step.task for at, step in enumerate(steps) if step.task is not None}
    tasks = {at: problem.tasks[index] for at, index in served.items()}
    findings = [*_loads(vehicle, steps), *_tasks(vehicle, tasks), *_precedence(tour, served, tasks)]
    findings += _planners_rules(problem, tour, served)
    findings += _limits(problem, vehicle, tour.start, steps)
    if vehicle.driving_rules and timing.skips_rests:
        findings += _driving_rules(vehicle.driving_rules, tour.start, steps)
    if vehicle.locked and not _keeps_lock(vehicle, route):
        findings.append((0, "locked"))
    if timing.too_early:
        findings.append((0, "max_avoidable_wait"))
    findings += _at_doors(vehicle, times, route)
    found = [
        list(step.violations) or [Violation("delay" if miss > 0 else "lead_time", abs(miss))] * bool(miss)
        for step, miss in zip(steps, times.misses, strict=True)
    ]
    for position, cause in findings:
        found[position].append(Violation(cause))
    flagged = (
        replace(step, violations=tuple(own)) if own else step for step, own in zip(steps, found, strict=True)
    )
    skipped = (Violation("missing_break"),) if len(times.own_breaks) < len(vehicle.breaks) else ()
    return replace(route, steps=tuple(flagged), violations=skipped)


def _at_doors(vehicle: Vehicle, times: TimedRoute, route: Route) -> Iterator[Finding]:
    operations, trips = times.operations, 0
    for position, operation in zip(positions_of(operations, route), operations, strict=True):
        trips += operation.loads
        if operation.loads and trips > vehicle.max_trips:
            yield position, "max_trips"
        if operation.lacks_door:
            yield position, "dock"
        if operation.lacks_crew:
            yield position, "crew"


def _loads(vehicle: Vehicle, steps: Sequence[Step]) -> Iterator[Finding]:
    for position, step in enumerate(steps):
        if any(map(gt, step.load, vehicle.capacity)):
            yield position, "load"
        own = vehicle.breaks[step.index] if step.kind == "break" and step.index is not None else None
        if own and any(map(gt, step.load, own.max_load or ())):
            yield position, "max_load"


def _tasks(vehicle: Vehicle, tasks: dict[int, Task]) -> Iterator[Finding]:
    for count, (position, task) in enumerate(tasks.items(), start=1):
        if not task.skills <= vehicle.skills:
            yield position, "skills"
        if _over(count, vehicle.limits.tasks):
            yield position, "max_tasks"


def _planners_rules(problem: Problem, tour: Tour, served: dict[int, int]) -> Iterator[Finding]:
    tasks = problem.tasks
    falling = {
        task for trip in tour.trips for last, task in pairwise(trip) if tasks[task].stage < tasks[last].stage
    }
    for position, task in served.items():
        if tasks[task].vehicle not in (None, tour.vehicle):
            yield position, "vehicle"
        if task in falling:
            yield position, "stage"


def _keeps_lock(vehicle: Vehicle, route: Route) -> bool:
    given = trip_steps(vehicle)
    made = [step for step in route.steps if step.kind not in ("break", "unload", "end")]
    return len(given) == len(made) and all(
        wish.index == step.index and wish.forced[0] <= step.begin <= wish.forced[1]
        for wish, step in zip(given, made, strict=True)
    )


def _precedence(tour: Tour, served: dict[int, int], tasks: dict[int, Task]) -> Iterator[Finding]:
    positions = {index: position for position, index in served.items()}
    trips = {index: number for number, trip in enumerate(tour.trips) for index in trip}
    for position, task in tasks.items():
        if (other := task.partner) is not None and (
            trips.get(other) != trips[served[position]]
            or (positions[other] > position) != (task.kind == "pickup")
        ):
            yield position, "precedence"


def _limits(problem: Problem, vehicle: Vehicle, start: int, steps: Sequence[Step]) -> Iterator[Finding]:
    limits, rules = vehicle.limits, vehicle.driving_rules
    night_duty = longest_night_duty(rules, problem.night, start)
    for position, step in enumerate(steps):
        for cause, value, limit in (
            ("max_travel_time", step.duration, limits.travel_time),
            ("max_distance", step.distance, limits.distance),
            ("max_route_time", step.arrival - start, limits.route_time),
            ("max_daily_driving", step.duration, rules.max_daily_driving if rules else None),
            ("max_duty", step.arrival - start, rules.max_duty if rules else None),
            ("max_night_duty", step.arrival - start, night_duty),
        ):
            if _over(value, limit):
                yield position, cause


def _driving_rules(rules: DrivingRules, start: int, steps: Sequence[Step]) -> Iterator[Finding]:
    """Each step from the one that passes a limit, up to the next rest."""
    for position, counts in enumerate(replay(rules, start, steps), start=1):
        if counts.driven > rules.max_driving or _over(counts.worked, rules.max_working):
            yield position, "driving_rules"


def _over(value: int, limit: int | None) -> bool:
    return limit is not None and value > limit
