"""A plan as a VROOM solution, with the keys in VROOM's order, and a problem with its matrices."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from msgspec import UNSET, UnsetType

from dockvrp.model import Problem
from dockvrp.model.calendar import Calendar
from dockvrp.plan import Loading, Plan, Replan, Route, Step, Unassigned
from dockvrp.simulation import simulate
from dockvrp.wording import log

from .decoding import KINDS, Given
from .profiles import require_cells
from .reader import Input
from .spec import Point, StopSpec, optional

Json: TypeAlias = dict[str, Any]


def require_geometry(given: Input) -> None:
    """With `-g`, tries each profile's routing server. Call it before the search."""
    if given.options.geometry:
        from ..travel.geometry import require_route_service

        for profile in dict.fromkeys(vehicle.profile for vehicle in given.problem.vehicles):
            require_route_service(given.options.travel, profile, list(given.places.points.values())[:2])


def write_solution(given: Input, plan: Plan, solving_seconds: float = 0.0) -> Json:
    """The solution of `given`. Geometry is fetched here if the options ask for it."""
    if (aim := given.problem.on_time) is not None:
        plan = plan if plan.simulation else simulate(given.problem, plan).plan
        if plan.simulation and (share := plan.simulation.on_time) < aim:
            log.warning(
                "The aim of %g%% on time is not reached. The plan has %.1f%%.",
                100 * aim,
                math.floor(1000 * share) / 10,
            )
    routes = [_route(given, route, plan.replan) for route in plan.routes]
    began = time.monotonic()
    if given.options.geometry:
        _add_geometry(given, plan, routes)
    seconds = {
        "loading": given.loading_seconds,
        "solving": solving_seconds,
        "routing": time.monotonic() - began,
    }
    summary = present(
        **plan_totals(given, plan),
        violations=_violations(plan.routes),
        computing_times={phase: round(1000 * spent) for phase, spent in seconds.items()},
        travel_source=given.travel_source,
        **dock_totals(given, plan),
        lower_bound=plan.lower_bound,
        **simulation_totals(given, plan),
    )
    return {
        "code": 0,
        "summary": summary,
        "unassigned": [_unassigned(given, entry) for entry in plan.unassigned],
        "routes": routes,
        **present(replan=plan.replan and _replan(given.problem, plan.replan)),
    }


def _replan(problem: Problem, replan: Replan) -> Json:
    return {
        "now": replan.now,
        "late": [{"vehicle": problem.vehicles[vehicle].id, "delay": delay} for vehicle, delay in replan.late],
        "closed": [{"dock": problem.docks[dock].id, "door": door} for dock, door in replan.closed],
        "withdrawn": [problem.vehicles[vehicle].id for vehicle in replan.withdrawn],
        "broken_down": [problem.vehicles[vehicle].id for vehicle in replan.broken_down],
    }


def plan_totals(given: Input, plan: Plan) -> Json:
    """The figures with which the summary begins."""
    counts = {"cost": plan.cost, "routes": len(plan.routes), "unassigned": len(plan.unassigned)}
    if any(task.outsourcing_cost is not None for task in given.problem.tasks):
        counts["outsourced"] = len(plan.unassigned) - len(plan.unserved)
    return counts | route_totals(given, plan.routes)


def simulation_totals(given: Input, plan: Plan) -> Json:
    """The summary's `simulation`, with the assumptions that it rests on."""
    variability = asdict(given.problem.variability)
    return {"simulation": asdict(plan.simulation), "variability": variability} if plan.simulation else {}


def dock_totals(given: Input, plan: Plan) -> Json:
    """The summary's `docks`, if the problem has any."""
    unloads = given.spec.unloading is not UNSET or any(v.unloading is not UNSET for v in given.spec.vehicles)
    bookings = [operation for route in plan.routes for operation in route.operations if operation.length]
    groups = []
    for dock, group in enumerate(given.problem.docks):
        own = [operation for operation in bookings if operation.dock == dock]
        uses = Counter(operation.use for operation in own)
        counts = present(loadings=uses["loading"], unloadings=uses.get("unloading", 0 if unloads else None))
        peak = Calendar.of((operation.start, operation.end, 1) for operation in own).peak
        groups.append({"id": group.id, **counts, "peak": peak, "busy_time": sum(each.length for each in own)})
    return present(docks=groups or None)


def route_totals(given: Input, routes: Sequence[Route]) -> Json:
    """The figures that a route and the summary share."""
    tasks = [given.problem.tasks[task] for route in routes for task in route.tasks]
    steps = [step for route in routes for step in route.steps]
    totals: Json = {}
    if dimensions := range(given.spec.dimensions):
        totals["delivery"] = [sum(task.delivery[d] for task in tasks) for d in dimensions]
        totals["amount"] = list(totals["delivery"])
        totals["pickup"] = [sum(task.pickup[d] for task in tasks) for d in dimensions]
    totals |= {
        "setup": sum(step.setup for step in steps),
        "service": sum(step.service for step in steps),
        "duration": sum(route.steps[-1].duration for route in routes),
        "waiting_time": sum(step.waiting for step in steps),
        "priority": sum(task.priority for task in tasks),
    }
    if given.reports_distance:
        totals["distance"] = sum(route.steps[-1].distance for route in routes)
    return totals


def _route(given: Input, route: Route, replan: Replan | None) -> Json:
    vehicle, first = given.spec.vehicles[route.vehicle], route.loading
    names = {own.id: own.description for own in vehicle.breaks}
    spare_ids = (label for label in count(1) if label not in names)
    steps = []
    for step in route.steps:
        if step.kind != "break":
            identity = _stop(given, route, step)
        elif step.index is None:
            identity = {"description": "Driving break", "id": next(spare_ids)}
        else:
            label = given.problem.vehicles[route.vehicle].breaks[step.index].id
            identity = present(description=names[label] or None, id=label)
        steps.append(_step(given, step, identity))
    if replan and replan.is_stranded(route):
        last = next(step for step in reversed(steps[:-1]) if step["type"] != "break")
        steps[-1] |= {key: last[key] for key in ("location", "location_index") if key in last}
    return present(
        vehicle=vehicle.id,
        cost=route.cost,
        description=vehicle.description or None,
        **route_totals(given, [route]),
        loading=first and {"start": first.start, "end": first.end, **_door(given.problem, first)},
        shift=route.shift,
        steps=steps,
        violations=_violations([route]),
    )


def _door(problem: Problem, user: Loading | Step) -> Json:
    return present(dock=None if user.dock is None else problem.docks[user.dock].id, door=user.door)


def _step(given: Input, step: Step, identity: Json) -> Json:
    return present(
        type=step.kind,
        **identity,
        **_door(given.problem, step),
        setup=step.setup,
        service=step.service,
        waiting_time=step.waiting,
        job=None if step.kind == "break" else identity.get("id"),
        load=list(step.load) or None,
        arrival=step.arrival,
        duration=step.duration,
        violations=_violations([step]),
        distance=step.distance if given.reports_distance else None,
        on_time=step.on_time,
    )


def _stop(given: Input, route: Route, step: Step) -> Json:
    """Where a step is, and whose. An open end borrows the place of the step next to it."""
    if step.index is not None:
        stop = given.stops[step.index]
        return {**_names(stop), **_place(stop.location, stop.location_index), "id": stop.id}
    vehicle = given.spec.vehicles[route.vehicle]
    outermost = (given.stops[task] for task in route.tasks[:1] + route.tasks[-1:])
    places = [
        _place(vehicle.start, vehicle.start_index),
        *(_place(stop.location, stop.location_index) for stop in outermost),
        _place(vehicle.end, vehicle.end_index),
    ]
    return next(filter(None, places if step.kind != "end" else reversed(places)))


def _unassigned(given: Input, entry: Unassigned) -> Json:
    stop = given.stops[entry.task]
    return present(
        id=stop.id,
        **_place(stop.location, stop.location_index),
        type=given.problem.tasks[entry.task].kind,
        **_names(stop),
        reason=entry.reason or None,
        outsourcing_cost=given.problem.tasks[entry.task].outsourcing_cost,
    )


def _names(stop: StopSpec) -> Json:
    names = {"description": stop.description, "reference": stop.reference, "details": dict(stop.details)}
    return {key: text for key, text in names.items() if text}


def _place(point: Point | UnsetType, index: int | UnsetType) -> Json:
    return present(
        location=None if point is UNSET else [point.lon, point.lat], location_index=optional(index)
    )


def _violations(owners: Iterable[Step | Route]) -> list[Json]:
    """Each cause once, with its durations added up."""
    durations: dict[str, int] = {}
    for owner in owners:
        steps = owner.steps if isinstance(owner, Route) else ()
        for violation in (*(each for step in steps for each in step.violations), *owner.violations):
            durations[violation.cause] = durations.get(violation.cause, 0) + (violation.duration or 0)
    return [present(duration=duration or None, cause=cause) for cause, duration in durations.items()]


def _add_geometry(given: Input, plan: Plan, routes: list[Json]) -> None:
    from ..travel.geometry import fetch_geometry

    profiles = [given.problem.vehicles[route.vehicle].profile for route in plan.routes]
    for profile in dict.fromkeys(profiles):
        group = [written for written, own in zip(routes, profiles, strict=True) if own == profile]
        ways = [[tuple(s["location"]) for s in written["steps"] if "location" in s] for written in group]
        for written, line in zip(group, fetch_geometry(given.options.travel, profile, ways), strict=True):
            written |= present(geometry=line)


def with_matrices(given: Input, document: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the `document` behind `given`, with an index at every location. The matrices are arrays."""
    problem = given.problem
    result = deepcopy({key: value for key, value in document.items() if key not in ("matrix", "matrices")})
    halves = (order[half] for order in result.get("shipments", ()) for half in ("pickup", "delivery"))
    located = [*result.get("jobs", ()), *halves, *result.get("docks", ()), *result.get("crews", ())]
    places = [model.place for models in (problem.tasks, problem.docks, problem.crews) for model in models]
    for entry, place in zip(located, places, strict=False):
        entry |= present(location_index=place)
    for entry, vehicle in zip(result["vehicles"], problem.vehicles, strict=True):
        entry |= present(start_index=vehicle.start, end_index=vehicle.end)
    require_cells(given.places, len(given.problem.travel.keys() - given.matrices.keys()), given.options)
    matrices: Given = {
        profile: {kind: np.asarray(cells) for kind in KINDS if (cells := getattr(travel, kind)) is not None}
        for profile, travel in given.problem.travel.items()
    }
    # Either every vehicle's profile has distances or none. A profile without them counts each as 0.
    if any("distances" in kinds for kinds in matrices.values()):
        for kinds in map(matrices.__getitem__, {vehicle.profile for vehicle in given.problem.vehicles}):
            kinds.setdefault("distances", np.zeros(kinds["durations"].shape, np.uint32))
    return result | {"matrices": given.matrices | matrices}


def present(**members: Any) -> Json:
    """An object without the members that are None."""
    return {key: value for key, value in members.items() if value is not None}
