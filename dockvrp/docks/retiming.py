"""Loadings, doors and driving breaks for routes that must be kept: `schedule` and plan mode."""

import math
import threading
from collections.abc import Callable, Container, Sequence
from dataclasses import replace

from ..budget import FINISH_SECONDS_PER_TASK, Budget
from ..model import ALWAYS, Problem, reloads_in
from ..model.pins import trip_steps
from ..plan import Plan, Route, Tour, Unassigned
from ..settings import Progress, Settings
from ..simulation import simulate
from ..simulation.margins import Round, reach_aim, shortfall
from ..timing.evaluator import RouteEvaluator
from ..timing.steps import breaches
from .doors import assign_doors
from .scheduler import SIDE_SHARE, DockScheduler


def follow_steps(problem: Problem, budget: Budget) -> Plan:
    """Plan mode keeps the forced times, and the dock limits where those allow. Any other rule may be broken.

    It takes the least total of `lead_time` and `delay`, then the shortest routes, then the earliest starts.
    """
    unlocked = tuple(replace(vehicle, locked=False) for vehicle in problem.vehicles)  # as all steps hold here
    scheduler = DockScheduler(RouteEvaluator(replace(problem, vehicles=unlocked)))
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.steps:
            reloads = reloads_in(step.kind for step in vehicle.steps)
            scheduler.add(Tour(index, vehicle.listed_tasks, reloads=reloads), 0, steps=vehicle.steps)
    routes = scheduler.solve(budget, timed=True)
    left_out = sorted(set(range(len(problem.tasks))).difference(*(route.tasks for route in routes)))
    return Plan(
        routes=routes,
        unassigned=tuple(Unassigned.of(problem, t, "No vehicle lists it in its steps.") for t in left_out),
    )


def broken_rule(problem: Problem, index: int) -> str:
    """Why a vehicle cannot follow its `steps`, as "`load` at job 5". Plan mode finds most causes."""
    vehicle, fleet = problem.vehicles[index], [replace(other, steps=()) for other in problem.vehicles]
    steps = trip_steps(vehicle)
    fleet[index] = replace(
        vehicle, steps=tuple(replace(step, forced=ALWAYS) for step in steps[1:]), breaks=()
    )
    for step in follow_steps(replace(problem, vehicles=tuple(fleet)), Budget()).routes[0].steps:
        where = f"the {step.kind}" if step.task is None else f"{step.kind} {problem.tasks[step.task].id}"
        for violation in breaches(problem, step):
            return f"`{violation.cause}` at {where}"
    if vehicle.locked and any(step.forced != ALWAYS for step in steps):
        return "`service_at`, `service_after` or `service_before`"
    return "together with its `breaks`" if vehicle.breaks else "each trip must serve a task"


def schedule(problem: Problem, given: Plan, budget: Budget) -> Plan:
    """Keeps each route's stops and order, and the times and doors of those that still fit theirs.

    The others take the least cost, and then the least total shift. If no valid timing is found, the least
    total lateness comes first and the steps carry violations.
    """
    routes = _retimed(problem, [route for route in given.routes if route.tasks], given, budget)
    left_out = (replace(u, reason=u.reason or "The given solution leaves it out.") for u in given.unassigned)
    return Plan(routes=routes, unassigned=tuple(left_out))


def repair(
    problem: Problem,
    given: Plan,
    late: Plan,
    settings: Settings,
    budget: Budget,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """A valid plan close to `late`, which `schedule` made of `given`."""
    from .. import engine

    limit = budget.seconds_left() * (1 - SIDE_SHARE)
    settings = replace(settings, time_limit=None if limit == math.inf else limit)
    plan = engine.repair(
        replace(problem, on_time=None),
        [route.tour for route in late.routes],
        settings,
        progress=progress,
        stop=stop,
    )
    if budget.seconds_left() <= FINISH_SECONDS_PER_TASK * len(problem.tasks):
        routes = _shifted(assign_doors(problem, plan.routes, before=given.routes), given)
    else:
        routes = _retimed(problem, plan.routes, given, budget)
    return Plan(routes=routes, unassigned=plan.unassigned)


def breaks_rules(problem: Problem, plan: Plan) -> bool:
    """Whether a step has a violation that the problem does not allow."""
    return any(breaches(problem, step) for route in plan.routes for step in route.steps)


def _retimed(problem: Problem, routes: Sequence[Route], given: Plan, budget: Budget) -> tuple[Route, ...]:
    """A valid timetable that misses the aim `on_time` is made again with margins."""
    booked = {route.tour for route in given.routes if any(each.door for each in route.operations)}
    plan = Plan(
        routes=_timetabled(
            problem, routes, given, budget.share(SIDE_SHARE) if problem.on_time else budget, booked
        )
    )
    first = simulate(problem, plan) if problem.on_time and not breaks_rules(problem, plan) else None
    if not first or not shortfall(problem, first.plan):
        return plan.routes

    def again(with_margins: Problem, latest: Plan, part: Budget) -> Plan:
        found = Plan(routes=_timetabled(with_margins, latest.routes, given, part, ()))
        return latest if breaks_rules(problem, found) else found

    return reach_aim(problem, first, [Round(again)] * 6, budget).routes


def _timetabled(
    problem: Problem, routes: Sequence[Route], given: Plan, budget: Budget, booked: Container[Tour]
) -> tuple[Route, ...]:
    scheduler, departures = DockScheduler(RouteEvaluator(problem)), _departures(given)
    for route in sorted(routes, key=lambda route: route.vehicle):
        tour = route.tour
        reloads = sorted(set(tour.reloads) - {0, len(tour.tasks)})  # a trip without a task is dropped
        departure = departures.get(route.vehicle, route.steps[0].arrival)
        scheduler.add(
            replace(tour, reloads=tuple(reloads)), departure, route.operations, stays=tour in booked
        )
    timed = scheduler.solve(budget, given.routes, timed=problem.timed)
    return _shifted(timed, given)


def _departures(plan: Plan) -> dict[int, int]:
    return {route.vehicle: route.steps[0].arrival for route in plan.routes if route.tasks}


def _shifted(routes: Sequence[Route], given: Plan) -> tuple[Route, ...]:
    """A vehicle without a given route has no shift."""
    departures, leaving = _departures(given), ((route, route.steps[0].arrival) for route in routes)
    return tuple(replace(route, shift=time - departures.get(route.vehicle, time)) for route, time in leaving)
