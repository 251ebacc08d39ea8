"""Gives another solver's routes their loadings, doors and driving breaks."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..budget import Budget
from ..model import Problem
from ..plan import Plan, Route
from ..settings import Progress, Settings
from ..timing.evaluator import RouteEvaluator
from .params import PARAMS
from .routes import finish_routes
from .scheduler import DockScheduler


def schedule(problem: Problem, given: Plan, budget: Budget) -> Plan:
    """Keeps each route's stops and order. Takes the least cost, and then the least total shift.

    If no valid timing is found, the least total lateness comes first and the steps carry violations.
    """
    left_out = (replace(u, reason=u.reason or "The given solution leaves it out.") for u in given.unassigned)
    return Plan(routes=_retime(problem, given, {}, budget), unassigned=tuple(left_out))


def repair(
    problem: Problem,
    late: Plan,
    settings: Settings,
    budget: Budget,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """A valid plan close to one that `schedule` returned. Shifts still count from the given times."""
    from .. import engine

    limit = budget.seconds_left() * PARAMS.repair_share
    settings = replace(settings, time_limit=None if limit == math.inf else limit)
    tours = [route.tour for route in late.routes]
    repaired = engine.repair(problem, tours, settings, progress=progress, stop=stop)
    departures = {route.vehicle: route.steps[0].arrival - (route.shift or 0) for route in late.routes}
    routes = (
        _shifted(repaired.routes, departures)
        if budget.seconds_left() <= PARAMS.finish_seconds_per_task * len(problem.tasks)
        else _retime(problem, repaired, departures, budget)
    )
    return Plan(routes=routes, unassigned=repaired.unassigned)


def _retime(
    problem: Problem, given: Plan, departures: Mapping[int, int], budget: Budget
) -> tuple[Route, ...]:
    """Shifts count from `departures`, by vehicle, and else from the given routes."""
    scheduler = DockScheduler(RouteEvaluator(problem))
    routes = sorted((route for route in given.routes if route.tasks), key=lambda route: route.vehicle)
    planned = {route.vehicle: departures.get(route.vehicle, route.steps[0].arrival) for route in routes}
    for route in routes:
        tour = route.tour
        reloads = sorted(set(tour.reloads) - {0, len(tour.tasks)})  # a trip without a task is dropped
        scheduler.add(replace(tour, reloads=tuple(reloads)), route.steps[0].arrival, planned[route.vehicle])
    return _shifted(finish_routes(problem, scheduler.solve(budget), timed=problem.timed), planned)


def _shifted(routes: Sequence[Route], departures: Mapping[int, int]) -> tuple[Route, ...]:
    """A vehicle without a planned departure has no shift."""
    leaving = ((route, route.steps[0].arrival) for route in routes)
    return tuple(replace(route, shift=time - departures.get(route.vehicle, time)) for route, time in leaving)
