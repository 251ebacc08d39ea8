"""A day that has begun, planned again: the rest of it is repaired as a problem of its own."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from threading import Event

from .. import engine
from ..budget import Budget
from ..docks.scheduler import SIDE_SHARE
from ..errors import InputError
from ..model import Problem
from ..plan import Plan, rank
from ..search.reasons import NOT_FINAL
from ..settings import MAX_EFFORT, Progress, Settings
from .fleet import after_breaks
from .reasons import with_true_reasons
from .rest_of_day import RestOfDay
from .running import InForce

__all__ = ["InForce", "replan"]

_BRIEF_EFFORT = 2  # without `-l` or `-x`: about 1 s of work for 200 open tasks, and 4 s for 3,000


def replan(
    problem: Problem,
    in_force: InForce,
    settings: Settings,
    *,
    move_cost: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """A plan for the whole day that keeps what has begun, and changes little else.

    The trips that began must be valid in `problem`, and name their doors. The others need not be. A vehicle
    that is out of service loses its lock, and so does a late one if the locked routes no longer fit.
    """
    clock, plan, record = Budget.of(settings.time_limit, stop), in_force.plan, in_force.record
    problem = _unlocked(problem, record.out_of_service)

    def repaired(day: RestOfDay, effort: int | None, share: float) -> Plan:
        part = day.subproblem()
        if part is None:
            return day.joined(None, Plan(routes=()))
        limit = share * clock.seconds_left()
        own = replace(settings, effort=effort, time_limit=None if limit == math.inf else limit)
        tours = [part.local(tour) for tour in day.open_tours()]
        rest = engine.repair(part.problem, tours, own, penalty=move_cost, progress=progress, stop=stop)
        return day.joined(part, rest)

    def worth(found: Plan) -> tuple[float, ...]:
        """Less is better. Without a `move_cost`, fewer moves come before the cost."""
        old, new = ({(task, r.vehicle) for r in each.routes for task in r.tasks} for each in (plan, found))
        moves, (lost, unserved, cost, _) = len(old - new), rank(problem, found)
        return lost, unserved, moves if move_cost is None else cost + move_cost * moves, cost

    day, collecting = RestOfDay(problem, plan, in_force.away), in_force.with_collections()
    most_breaks = max(len(vehicle.breaks) for vehicle in problem.vehicles)
    is_brief = settings.effort is None and settings.time_limit is None
    effort, share = _BRIEF_EFFORT if is_brief else settings.effort, 1 - SIDE_SHARE if most_breaks else 1
    try:
        best = repaired(day, effort, share / 2 if collecting else share)
    except InputError:
        if not any(problem.vehicles[vehicle].locked for vehicle in record.disrupted):
            raise
        problem = _unlocked(problem, record.disrupted)
        best = repaired(day := RestOfDay(problem, plan, in_force.away), effort, share)
    with suppress(InputError):  # a longer trip may leave its vehicle unable to end its day
        if collecting:
            found = repaired(longer := RestOfDay(problem, collecting, in_force.away), effort, share)
            if worth(found) < worth(best) and found.replan == best.replan:
                best, day = found, longer
    if is_brief and _more_work_may_help(plan, best):
        best = min(best, repaired(day, MAX_EFFORT, 1), key=worth)
    # The search takes every break of a vehicle that it uses, but one that sets out late enough skips some.
    for skipped in (n for n in range(1, 1 + most_breaks) if _skipping_may_help(problem, best, record.now, n)):
        best = min(
            best, repaired(RestOfDay(problem, best, in_force.away, skipped), 0, 1 - SIDE_SHARE), key=worth
        )
    return with_true_reasons(best, day, plan)


def _unlocked(problem: Problem, vehicles: set[int]) -> Problem:
    fleet = (replace(own, locked=False) if at in vehicles else own for at, own in enumerate(problem.vehicles))
    return replace(problem, vehicles=tuple(fleet))


def _more_work_may_help(before: Plan, after: Plan) -> bool:
    """Whether an order has lost its place, or a new one lacks only a vehicle, a door or a crew."""
    served = {task for route in before.routes for task in route.tasks}
    return any(left.task in served or NOT_FINAL.intersection(left.limits) for left in after.unserved)


def _skipping_may_help(problem: Problem, plan: Plan, now: int, breaks: int) -> bool:
    """Whether an unserved task is still open when an unused vehicle has skipped so many more breaks."""
    used = {route.vehicle for route in plan.routes}
    idle = (vehicle for index, vehicle in enumerate(problem.vehicles) if index not in used)
    last = max((problem.tasks[left.task].windows[-1][1] for left in plan.unserved), default=0)
    return any(now < after_breaks(vehicle, now, breaks) <= last for vehicle in idle)
