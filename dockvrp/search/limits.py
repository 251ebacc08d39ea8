"""The limits that can keep a task out of a plan, and the problem without some of them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from ..model import ALWAYS, LARGEST, Problem, Vehicle
from ..model.calendar import Calendar
from ..problem_data import PartOfDay, VehicleInUse
from ..timing.evaluator import RouteEvaluator

PLENTY = 10**6  # doors or crews: more than any plan can use at once


@dataclass(frozen=True, slots=True)
class Limit:
    """`changes` gives the fields that lift it on one item of that `part` of the problem."""

    need: str  # completes "It needs ..."
    part: Literal["tasks", "vehicles", "fleet", "docks", "crews", "problem"]
    changes: Callable[[Any], dict[str, Any]]


def _cap(name: str, need: str) -> Limit:
    return Limit(need, "vehicles", lambda vehicle: {"limits": replace(vehicle.limits, **{name: None})})


def _all_day(vehicle: Vehicle) -> dict[str, Any]:
    """A day that has begun cannot begin earlier."""
    return {"window": (vehicle.window[0], LARGEST) if isinstance(vehicle, VehicleInUse) else ALWAYS}


def _without_stages(problem: Problem) -> dict[str, Any]:
    return {"tasks": tuple(replace(task, stage=0) if task.stage else task for task in problem.tasks)}


def _unlocked(_: Vehicle) -> dict[str, Any]:
    return {"locked": False}


# A new rule is a row. Where several limits would do, a reason names the one that stands last.
LIMITS = {
    "window": Limit(
        "a time window that a vehicle can reach in time", "tasks", lambda _: {"windows": (ALWAYS,)}
    ),
    "release": Limit("goods that are ready earlier (`release_time`)", "tasks", lambda _: {"release_time": 0}),
    "skills": Limit("a vehicle with its skills", "tasks", lambda _: {"skills": frozenset()}),
    "vehicle": Limit("another vehicle than its own (`vehicle`)", "tasks", lambda _: {"vehicle": None}),
    "stage": Limit("another order of the stops (`stage`)", "problem", _without_stages),
    "goods": Limit(
        "a door that takes its `goods` with the rest of a trip", "tasks", lambda _: {"goods": None}
    ),
    "door_types": Limit(
        "a door that takes other `vehicle_types`", "docks", lambda _: {"vehicle_types": None}
    ),
    "changeover": Limit("a shorter `changeover`", "docks", lambda _: {"changeover": 0}),
    "capacity": Limit("more capacity", "vehicles", lambda v: {"capacity": (LARGEST,) * len(v.capacity)}),
    "shift": Limit("longer working hours of a vehicle", "vehicles", _all_day),
    "breaks": Limit("a driver without those breaks", "vehicles", lambda _: {"breaks": ()}),
    "driving_rules": Limit(
        "more than the driving rules allow", "vehicles", lambda _: {"driving_rules": None}
    ),
    "night": Limit("longer night work (`max_night_duty`)", "problem", lambda _: {"night": ()}),
    "max_tasks": _cap("tasks", "more stops on a route (`max_tasks`)"),
    "max_travel_time": _cap("travel_time", "more driving time (`max_travel_time`)"),
    "max_distance": _cap("distance", "a longer distance (`max_distance`)"),
    "max_route_time": _cap("route_time", "a longer route time (`max_route_time`)"),
    "max_trips": Limit(
        "one more trip (`max_trips`)",
        "vehicles",
        lambda v: {"max_trips": min(LARGEST, v.max_trips + (v.start is not None))},
    ),
    "locked": Limit("a vehicle that is not `locked`", "vehicles", _unlocked),
    "max_avoidable_wait": Limit(
        "an earlier loading (`max_avoidable_wait`)", "problem", lambda _: {"max_avoidable_wait": None}
    ),
    "fleet": Limit("one more vehicle", "fleet", _unlocked),
    "door_hours": Limit("longer opening hours of the doors", "docks", lambda _: {"windows": (ALWAYS,)}),
    "crew_hours": Limit("longer working hours of the crews", "crews", lambda _: {"windows": (ALWAYS,)}),
    "doors": Limit("a free door at the right time", "docks", lambda _: {"count": PLENTY}),
    "crews": Limit("a free crew at the right time", "crews", lambda _: {"count": PLENTY}),
}


class Relaxations:
    """A problem with any of its limits lifted. Tasks, vehicles and dock groups keep their positions."""

    def __init__(self, evaluator: RouteEvaluator, left_out: Collection[int]) -> None:
        """A task's own limits are lifted only for those that are `left_out`."""
        data, fleet, self._left_out = evaluator.data, evaluator.problem.vehicles, set(left_out)
        # Equal vehicles become one object, so that each type is changed once.
        vehicles = tuple(fleet[data.types[data.type_of[v]].vehicles[0]] for v in range(len(fleet)))
        self._problem = replace(evaluator.problem, vehicles=vehicles)
        self._without = cache(self._lift_first)
        self.in_use = [name for name, limit in LIMITS.items() if self._binds(limit)]

    def without(self, names: Iterable[str]) -> Problem:
        """The problem with these limits lifted."""
        return self._without(tuple(sorted(names, key=list(LIMITS).index)))

    def _lift_first(self, names: tuple[str, ...]) -> Problem:
        if not names:
            return self._problem
        problem, limit = self._without(names[1:]), LIMITS[names[0]]
        changed = {id(item): replace(item, **limit.changes(item)) for item in self._items(problem, limit)}
        if limit.part == "problem":
            return changed[id(problem)]  # type: ignore[no-any-return]
        if limit.part == "fleet":
            return replace(problem, vehicles=(*problem.vehicles, *changed.values()))
        items: Any = tuple(changed.get(id(item), item) for item in getattr(problem, limit.part))
        return _with_free_calendars(replace(problem, **{limit.part: items}), names[0])

    def _items(self, problem: Problem, limit: Limit) -> Collection[Any]:
        match limit.part:
            case "problem":
                return [problem]
            case "tasks":
                return [problem.tasks[task] for task in self._left_out]
            case "fleet":
                return {id(v): v for v in problem.vehicles if not isinstance(v, VehicleInUse)}.values()
            case "vehicles" if limit is not LIMITS["locked"]:  # which is lifted before the others
                return {id(v): v for v in problem.vehicles if not v.locked}.values()
        return {id(item): item for item in getattr(problem, limit.part)}.values()

    def _binds(self, limit: Limit) -> bool:
        """Whether the problem has this limit at all."""
        return any(
            limit.part == "fleet"
            or any(getattr(item, key) != new for key, new in limit.changes(item).items())
            for item in self._items(self._problem, limit)
        )


def _with_free_calendars(problem: Problem, lifted: str) -> Problem:
    """A part of a day has its doors and crews as calendars."""
    if not isinstance(problem, PartOfDay) or lifted not in ("doors", "crews"):
        return problem
    free = Calendar.of([(*ALWAYS, PLENTY)])
    if lifted == "doors":
        return replace(problem, doors_left=(free,) * len(problem.docks))
    return replace(problem, crews_left=dict.fromkeys(problem.crews_left, free))
