"""A plain VROOM problem whose vehicle windows respect the docks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from dockvrp import engine
from dockvrp.docks.slots import needs_slot, starting_routes, windows_after_slots, with_full_loads
from dockvrp.model import Problem, Vehicle, Window
from dockvrp.model.depots import beyond_loadings
from dockvrp.plan import Route
from dockvrp.settings import Settings
from dockvrp.wording import counted, log

from ..options import Options
from ..vroom.reader import Input, read_problem
from ..vroom.start import with_feasible_steps
from ..vroom.writer import Json
from .solving import Control, time_left

_QUICK_EFFORT = 1  # of the plan that the slots are made for, unless the caller sets a limit
# The rules that VROOM cannot hold, under names that the file and the model share.
_PROBLEM_RULES = {"max_avoidable_wait", "strict_priority", "traffic", "on_time"}
_VEHICLE_RULES = {"unloading", "max_trips", "driving_rules", "locked"}
_JOB_RULES = {"release_time", "lateness", "stage", "vehicle", "outsourcing_cost"}
# All the keys that are left out.
_PROBLEM_KEYS = _PROBLEM_RULES | {"loading", "unloading", "docks", "crews", "driving_rules", "lateness"}
_PROBLEM_KEYS |= {"night", "variability", "units"}
_VEHICLE_KEYS, _JOB_KEYS = _VEHICLE_RULES | {"loading", "max_route_time"}, _JOB_RULES | {"goods"}


def stagger(problem: Mapping[str, Any], **options: Any) -> dict[str, Any]:
    """The problem for VROOM: each vehicle's window opens when its slot for a full load ends.

    A vehicle that gets no slot has `max_tasks` 0. The options are those of `solve`. The result shares the
    parts that do not change, such as the matrices, with `problem`.
    """
    return stagger_input(read_problem(problem, Options.of(**options)), problem)


def stagger_input(given: Input, document: Mapping[str, Any], **control: Unpack[Control]) -> dict[str, Any]:
    """`given` was read from `document`."""
    _warn_about_lost_rules(given.problem)
    punctual = tuple(replace(task, lateness=None) for task in given.problem.tasks)
    problem = replace(given.problem, tasks=punctual, traffic=())  # VROOM would refuse a late route
    vehicles = [
        _plain_vehicle(entry, vehicle, has_cost_matrix=problem.travel[vehicle.profile].costs is not None)
        for entry, vehicle in zip(document["vehicles"], problem.vehicles, strict=True)
    ]
    if any(map(needs_slot, problem.vehicles)):
        full = with_feasible_steps(with_full_loads(replace(problem, on_time=None)))
        plan = engine.solve(full, _quick(time_left(given)), **control)
        if plan.unserved:
            log.warning(
                "With slots for full loads, %s may stay unserved.", counted(len(plan.unserved), "task")
            )
        windows = windows_after_slots(full, plan)
        _set_windows(vehicles, windows)
        same_travel = given.travel_source == "matrices"  # else VROOM asks its server, and may refuse a route
        _set_steps(vehicles, problem, starting_routes(problem, plan, windows) if same_travel else ())
    plain = _without(document, _PROBLEM_KEYS) | {"vehicles": vehicles}
    if "jobs" in plain:
        plain["jobs"] = [_without(job, _JOB_KEYS) for job in plain["jobs"]]
    if "shipments" in plain:
        plain["shipments"] = [
            _without(shipment, _JOB_KEYS)
            | {half: _without(shipment[half], _JOB_KEYS) for half in ("pickup", "delivery")}
            for shipment in plain["shipments"]
        ]
    return plain


def _quick(settings: Settings) -> Settings:
    unbounded = settings.time_limit is None and settings.effort is None
    return replace(settings, effort=_QUICK_EFFORT) if unbounded else settings


def _set_windows(vehicles: list[Json], windows: Mapping[int, Window | None]) -> None:
    for index, window in windows.items():
        vehicles[index] |= {"time_window": list(window)} if window else {"max_tasks": 0}
    disabled = list(windows.values()).count(None)
    log.info("Slots     for %s; %d disabled", counted(len(windows) - disabled, "vehicle"), disabled)


def _set_steps(vehicles: list[Json], problem: Problem, routes: Sequence[Route]) -> None:
    """VROOM starts from the routes that the slots were made for. On its own it may waste the early slots."""
    for entry in vehicles:
        entry.pop("steps", None)
    for route in routes:
        tasks = (problem.tasks[index] for index in route.tasks)
        vehicles[route.vehicle]["steps"] = [{"type": task.kind, "id": task.id} for task in tasks]


def _plain_vehicle(entry: Mapping[str, Any], vehicle: Vehicle, *, has_cost_matrix: bool) -> Json:
    """VROOM cannot price route time, so its rate goes on driving. A cost matrix allows no rate."""
    plain, rates = _without(entry, _VEHICLE_KEYS), vehicle.costs
    if any(step.kind in ("unload", "reload") for step in vehicle.steps):
        del plain["steps"]  # VROOM would refuse them
    if vehicle.driving_rules and (daily := vehicle.driving_rules.max_daily_driving) is not None:
        plain["max_travel_time"] = min(daily, plain.get("max_travel_time", daily))
    if "costs" in plain:
        plain["costs"] = _without(plain["costs"], {"per_route_hour", "overtime"})
        if rates.per_route_hour and not has_cost_matrix:
            plain["costs"]["per_hour"] = min(rates.per_hour + rates.per_route_hour, 2**32 - 1)
    return plain


def _without(members: Mapping[str, Any], keys: set[str]) -> Json:
    return {key: value for key, value in members.items() if key not in keys}


def _in_use(items: Sequence[Any], keys: set[str]) -> set[str]:
    """The fields in which some item departs from the default."""
    return {
        key for item in items for key in keys if getattr(item, key) != item.__dataclass_fields__[key].default
    }


def _warn_about_lost_rules(problem: Problem) -> None:
    used = _in_use([problem], _PROBLEM_RULES) | _in_use(problem.tasks, _JOB_RULES)
    used |= _in_use(problem.vehicles, _VEHICLE_RULES) | _in_use(
        [v.costs for v in problem.vehicles], {"overtime"}
    )
    keys = [f"`{key}`" for key in sorted(used)]
    if lost := " or ".join(keys + beyond_loadings(problem)):
        log.warning("VROOM cannot hold %s, and plans without. Its routes may need `schedule --repair`.", lost)
