"""A day that has begun, planned again: the rest of it is repaired as a problem of its own."""

import math
from collections.abc import Callable
from dataclasses import replace
from threading import Event

from .. import engine
from ..budget import Budget
from ..docks.scheduler import SIDE_SHARE
from ..model import Problem
from ..plan import Plan, Replan, rank
from ..search.reasons import NOT_FINAL
from ..settings import MAX_EFFORT, Progress, Settings
from .fleet import after_breaks
from .reasons import with_true_reasons
from .rest_of_day import RestOfDay

__all__ = ["replan"]

_BRIEF_EFFORT = 2  # without `-l` or `-x`: about 1 s of work for 200 open tasks, and 4 s for 3,000


def replan(
    problem: Problem,
    plan: Plan,
    record: Replan,
    settings: Settings,
    *,
    move_cost: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """A plan for the whole day that keeps what began before `record.now`, and changes little else.

    The trips that began must be valid in `problem`, and name their doors. The others need not be.
    """
    clock = Budget.of(settings.time_limit, stop)

    def repaired(day: RestOfDay, settings: Settings, share: float) -> Plan:
        part = day.subproblem()
        if part is None:
            return day.joined(None, Plan(routes=()))
        limit = share * clock.seconds_left()
        settings = replace(settings, time_limit=None if limit == math.inf else limit)
        tours = [part.local(tour) for tour in day.open_tours()]
        rest = engine.repair(part.problem, tours, settings, penalty=move_cost, progress=progress, stop=stop)
        return day.joined(part, rest)

    day = RestOfDay(problem, plan, record)
    most_breaks = max(len(vehicle.breaks) for vehicle in problem.vehicles)
    is_brief = settings.effort is None and settings.time_limit is None
    first = replace(settings, effort=_BRIEF_EFFORT) if is_brief else settings
    best = repaired(day, first, 1 - SIDE_SHARE if most_breaks else 1)
    if is_brief and _more_work_may_help(plan, best):
        found = repaired(day, replace(settings, effort=MAX_EFFORT), 1)
        best = min(best, found, key=lambda candidate: rank(problem, candidate)[:2])
    # The search takes every break of a vehicle that it uses, but one that sets out late enough skips some.
    for skipped in range(1, 1 + most_breaks):
        if _skipping_may_help(problem, best, record.now, skipped):
            later = RestOfDay(problem, best, best.replan or record, skipped)
            found = repaired(later, replace(settings, effort=0), 1 - SIDE_SHARE)
            best = min(best, found, key=lambda candidate: rank(problem, candidate)[:2])
    return with_true_reasons(best, day)


def _more_work_may_help(before: Plan, after: Plan) -> bool:
    """Whether an order has lost its place, or a new one lacks only a vehicle, a door or a crew."""
    served = {task for route in before.routes for task in route.tasks}
    return any(left.task in served or NOT_FINAL.intersection(left.limits) for left in after.unassigned)


def _skipping_may_help(problem: Problem, plan: Plan, now: int, breaks: int) -> bool:
    """Whether an unserved task is still open when an unused vehicle has skipped so many more breaks."""
    used = {route.vehicle for route in plan.routes}
    idle = (vehicle for index, vehicle in enumerate(problem.vehicles) if index not in used)
    last = max((problem.tasks[left.task].windows[-1][1] for left in plan.unassigned), default=0)
    return any(now < after_breaks(vehicle, now, breaks) <= last for vehicle in idle)
