"""Why a replanned day leaves a task out."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

from ..model import Vehicle
from ..plan import Plan, Unassigned
from ..search.reasons import unassigned
from ..search.search import Search
from ..timing.evaluator import RouteEvaluator
from .fleet import after_breaks, setting_out
from .rest_of_day import RestOfDay

_WINDOW_CLOSED = "Its last time window had closed when the day was planned again."
_TOO_LATE = "Even a free vehicle that starts now cannot serve it in time, within its shift and breaks."
_NO_DOOR = "Every door or crew that could load or unload it in time is closed or busy."
_BUSY = "is full or has no time left"
_DOCKS = {"door_hours", "crew_hours", "doors", "crews"}


def with_true_reasons(plan: Plan, day: RestOfDay) -> Plan:
    """The search saw only the vehicles and doors that are left, so its reasons may blame the wrong thing.

    Each task is therefore first tried with the whole fleet, free from now on, at an empty depot.
    """
    if not plan.unassigned:
        return plan
    problem, now = day.problem, day.record.now
    tasks, could_serve = [left.task for left in plan.unassigned], {}
    free: dict[str, list[Vehicle]] = defaultdict(list)  # by state
    for index, vehicle in enumerate(problem.vehicles):
        starts = {after_breaks(vehicle, now, count) for count in range(1 + len(vehicle.breaks))}
        free[_state(day, index)] += [setting_out(vehicle, earliest) for earliest in sorted(starts)]
    for state, fleet in free.items():
        at_any_door = replace(problem, vehicles=tuple(fleet), docks=(), crews=())
        could_serve[state] = set(Search(RouteEvaluator(at_any_door), 0).insertable(tasks))

    def sentence(left: Unassigned, alone: Unassigned) -> str:
        if problem.tasks[left.task].windows[-1][1] < now:
            return _WINDOW_CLOSED
        if alone.limits:
            return _TOO_LATE if {"window", "shift"}.issuperset(alone.limits) else alone.reason
        if left.limits and _DOCKS.issuperset(left.limits):
            return _NO_DOOR
        states = [state for state, served in could_serve.items() if left.task in served]
        if states == [_BUSY] and left.reason:
            return left.reason
        doors = f" {_NO_DOOR}" if _DOCKS.intersection(left.limits) else ""
        return f"Every vehicle that could serve it {', or '.join(sorted(states))}.{doors}"

    all_free = RouteEvaluator(replace(problem, vehicles=tuple(chain(*free.values()))))
    explained = map(Unassigned, tasks, map(sentence, plan.unassigned, unassigned(all_free, (), only=tasks)))
    return replace(plan, unassigned=tuple(explained))


def _state(day: RestOfDay, vehicle: int) -> str:
    """What keeps a vehicle from a task that it could serve if it were free."""
    past = day.pasts.get(vehicle)
    if vehicle in day.record.withdrawn:
        return "is withdrawn"
    if past and past.trips >= day.problem.vehicles[vehicle].max_trips:
        return "has begun the last trip that `max_trips` allows"
    return "is late" if dict(day.record.late).get(vehicle) else _BUSY
