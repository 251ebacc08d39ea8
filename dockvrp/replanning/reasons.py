"""Why a replanned day leaves a task out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model import Limits
from ..plan import Plan, Unassigned
from ..search.reasons import unassigned
from ..search.search import Search
from ..timing.evaluator import RouteEvaluator
from .fleet import after_breaks, setting_out
from .rest_of_day import RestOfDay
from .running import BROKEN_DOWN

_STRANDED = "Its goods are on board a vehicle that has broken down."
_WINDOW_CLOSED = "Its last time window had closed when the day was planned again."
_TOO_LATE = "Even a free vehicle that starts now cannot serve it in time, within its shift and breaks."
_NO_DOOR = "Every door or crew that could load or unload it in time is closed or busy."
_BUSY = "is full or has no time left"
_DOCKS = {"door_hours", "crew_hours", "doors", "crews"}


def with_true_reasons(plan: Plan, day: RestOfDay, in_force: Plan) -> Plan:
    """An order that was to go with a broken-down vehicle says so first."""
    reasons = dict.fromkeys(day.stranded, _STRANDED)
    lost = {left.task for left in in_force.unassigned if left.reason.startswith(BROKEN_DOWN)}
    if left_out := [left for left in plan.unserved if left.task not in reasons]:
        for left, reason in zip(left_out, _reasons(left_out, day), strict=True):
            reasons[left.task] = f"{BROKEN_DOWN} {reason}" if left.task in lost else reason
    explained = (replace(left, reason=reasons.get(left.task, left.reason)) for left in plan.unassigned)
    return replace(plan, unassigned=tuple(explained))


def _reasons(left_out: Sequence[Unassigned], day: RestOfDay) -> Iterator[str]:
    """The search saw only the vehicles and doors that are left, so its reasons may blame the wrong thing.

    Each task is therefore first tried with the whole fleet, free from now on, at an empty depot.
    """
    problem, now, tasks = day.problem, day.record.now, [left.task for left in left_out]
    states = [_state(day, index) for index in range(len(problem.vehicles))]
    could_serve: dict[int, set[str]] = defaultdict(set)
    alone = []
    for skipped in range(1 + max(len(vehicle.breaks) for vehicle in problem.vehicles)):
        free = [
            replace(setting_out(v, after_breaks(v, now, skipped)), locked=False) for v in problem.vehicles
        ]
        alone.append(unassigned(RouteEvaluator(replace(problem, vehicles=tuple(free))), (), only=tasks))
        for state in set(states):
            fleet = (
                v if own == state else replace(v, limits=Limits(tasks=0))
                for v, own in zip(free, states, strict=True)
            )
            at_any_door = replace(problem, vehicles=tuple(fleet), docks=(), crews=())
            for task in Search(RouteEvaluator(at_any_door), 0).insertable(tasks):
                could_serve[task].add(state)

    def sentence(left: Unassigned, *tries: Unassigned) -> str:
        task, alone = problem.tasks[left.task], min(tries, key=lambda each: len(each.limits))
        if task.windows[-1][1] + (task.lateness.max if task.lateness else 0) < now:
            return _WINDOW_CLOSED
        if alone.limits:
            return _TOO_LATE if {"window", "shift"}.issuperset(alone.limits) else alone.reason
        if left.limits and _DOCKS.issuperset(left.limits):
            return _NO_DOOR
        if could_serve[left.task] <= {_BUSY} and left.reason:
            return left.reason
        doors = f" {_NO_DOOR}" if _DOCKS.intersection(left.limits) else ""
        return f"Every vehicle that could serve it {', or '.join(sorted(could_serve[left.task]))}.{doors}"

    return map(sentence, left_out, *alone)


def _state(day: RestOfDay, vehicle: int) -> str:
    """What keeps a vehicle from a task that it could serve if it were free."""
    past = day.pasts.get(vehicle)
    if vehicle in day.record.broken_down:
        return "has broken down"
    if vehicle in day.record.withdrawn:
        return "is withdrawn"
    if day.problem.vehicles[vehicle].locked:
        return "is `locked`"
    if past and past.trips >= day.problem.vehicles[vehicle].max_trips:
        return "has begun the last trip that `max_trips` allows"
    return "is late" if dict(day.record.late).get(vehicle) else _BUSY
