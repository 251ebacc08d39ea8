"""A plain VROOM problem whose vehicle windows respect the docks."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dockvrp import engine
from dockvrp.model import Problem, Vehicle
from dockvrp.schedule import earliest_departures, outdated_steps, with_full_loads
from dockvrp.settings import Progress

from .api import time_left
from .options import Options
from .vroom.reader import Input, read_problem

log = logging.getLogger("dockvrp")

_QUICK_EFFORT = 1
_PROBLEM_KEYS = frozenset({"loading", "docks", "crews", "driving_rules", "max_avoidable_wait", "units"})
_VEHICLE_KEYS = frozenset({"loading", "driving_rules", "max_route_time"})


def stagger(problem: Mapping[str, Any], **options: Any) -> dict[str, Any]:
    """The problem for VROOM: each vehicle's window opens when its slot for a full load ends.

    A vehicle that gets no slot has `max_tasks` 0. The options are those of `solve`. The result shares the
    parts that do not change, such as the matrices, with `problem`.
    """
    began = time.monotonic()
    return stagger_input(read_problem(problem, Options.of(**options)), problem, began=began)


def stagger_input(
    given: Input,
    document: Mapping[str, Any],
    *,
    began: float,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> dict[str, Any]:
    """`given` was read from `document`. The time limit counts from `began` on the monotonic clock."""
    problem, settings = given.problem, time_left(given, began)
    _warn_about_lost_rules(problem)
    if settings.time_limit is None and settings.effort is None:
        settings = replace(settings, effort=_QUICK_EFFORT)
    plan = engine.solve(with_full_loads(problem), settings, progress=progress, stop=stop)
    if plan.unassigned:
        log.warning(
            "With a full load's slot for each vehicle, %d task(s) may stay unserved.", len(plan.unassigned)
        )
    departures = earliest_departures(problem, plan)
    vehicles = [
        _plain_vehicle(entry, vehicle, has_cost_matrix=problem.travel[vehicle.profile].costs is not None)
        for entry, vehicle in zip(document["vehicles"], problem.vehicles, strict=True)
    ]
    for index, departure in departures.items():
        window = [departure, problem.vehicles[index].window[1]]
        vehicles[index] |= {"max_tasks": 0} if departure is None else {"time_window": window}
    for index in outdated_steps(problem, departures):
        log.warning(
            "Vehicle %d: its `steps` do not fit its slot and are left out.", problem.vehicles[index].id
        )
        del vehicles[index]["steps"]
    disabled = list(departures.values()).count(None)
    log.info(
        "%d vehicle(s) got a slot, and %d got none and are disabled.", len(departures) - disabled, disabled
    )
    return _without(document, _PROBLEM_KEYS) | {"vehicles": vehicles}


def _plain_vehicle(entry: Mapping[str, Any], vehicle: Vehicle, *, has_cost_matrix: bool) -> dict[str, Any]:
    """VROOM cannot price route time, so its rate goes on driving. A cost matrix allows no rate."""
    plain, rates = _without(entry, _VEHICLE_KEYS), vehicle.costs
    if "costs" in plain:
        plain["costs"] = _without(plain["costs"], frozenset({"per_route_hour"}))
        if rates.per_route_hour and not has_cost_matrix:
            plain["costs"]["per_hour"] = min(rates.per_hour + rates.per_route_hour, 2**32 - 1)
    return plain


def _without(members: Mapping[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    return {key: value for key, value in members.items() if key not in keys}


def _warn_about_lost_rules(problem: Problem) -> None:
    present = {
        "driving_rules": any(vehicle.driving_rules for vehicle in problem.vehicles),
        "max_route_time": any(vehicle.limits.route_time is not None for vehicle in problem.vehicles),
        "max_avoidable_wait": problem.max_avoidable_wait is not None,
    }
    if lost := [f"`{key}`" for key, found in present.items() if found]:
        log.warning("VROOM cannot hold %s. Its routes may need `schedule --repair`.", " or ".join(lost))
