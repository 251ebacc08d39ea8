"""Why a replanned day leaves a task out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..plan import Plan, Unassigned
from ..search.reasons import unassigned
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
    skips = range(1 + max(len(vehicle.breaks) for vehicle in problem.vehicles))
    free = dict.fromkeys(
        (index, after_breaks(vehicle, now, count))
        for index, vehicle in enumerate(problem.vehicles)
        for count in skips
    )
    vehicles = tuple(setting_out(problem.vehicles[index], earliest) for index, earliest in free)
    evaluator = RouteEvaluator(replace(problem, vehicles=vehicles))
    by_state: dict[str, dict[int, int]] = defaultdict(dict)  # one vehicle of each type
    for position, (index, _) in enumerate(free):
        by_state[_state(day, index)][evaluator.data.type_of[position]] = position

    def sentence(left: Unassigned, alone: Unassigned) -> str:
        if problem.tasks[left.task].windows[-1][1] < now:
            return _WINDOW_CLOSED
        if alone.limits:
            return _TOO_LATE if {"window", "shift"}.issuperset(alone.limits) else alone.reason
        if left.limits and _DOCKS.issuperset(left.limits):
            return _NO_DOOR
        stops = _stops(day, left.task)
        states = [
            s for s, fleet in by_state.items() if any(evaluator.starts(v, stops) for v in fleet.values())
        ]
        if states == [_BUSY] and left.reason:
            return left.reason
        doors = f" {_NO_DOOR}" if _DOCKS.intersection(left.limits) else ""
        return f"Every vehicle that could serve it {', or '.join(sorted(states))}.{doors}"

    alone = unassigned(evaluator, (), only=[left.task for left in plan.unassigned])
    explained = (
        Unassigned(pair[0].task, sentence(*pair)) for pair in zip(plan.unassigned, alone, strict=True)
    )
    return replace(plan, unassigned=tuple(explained))


def _state(day: RestOfDay, vehicle: int) -> str:
    """What keeps a vehicle from a task that it could serve if it were free."""
    past = day.pasts.get(vehicle)
    if vehicle in day.record.withdrawn:
        return "is withdrawn"
    if past and past.trips >= day.problem.vehicles[vehicle].max_trips:
        return "has begun the last trip that `max_trips` allows"
    return "is late" if dict(day.record.late).get(vehicle) else _BUSY


def _stops(day: RestOfDay, index: int) -> Sequence[int]:
    task = day.problem.tasks[index]
    if task.partner is None:
        return (index,)
    return (index, task.partner) if task.kind == "pickup" else (task.partner, index)
