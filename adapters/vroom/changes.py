"""What a new plan changes for each driver and door: `summary.changes` of a replanned solution."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dockvrp.model import Problem, Vehicle
from dockvrp.plan import Plan, Route

from .plan_in_force import PlanInForce, order_name
from .reader import Input
from .solution import other_coordinates
from .solution_spec import BookingSpec, ChangesSpec, DoorChangeSpec, VehicleChangeSpec


def changes_between(given: Input, force: PlanInForce, plan: Plan) -> ChangesSpec:
    """Only the vehicles and doors for which something changes."""
    vehicles, doors = _vehicles(given, force, plan), _doors(given, force.plan, plan)
    return ChangesSpec(vehicles=list(vehicles), doors=list(doors))


def _vehicles(given: Input, force: PlanInForce, plan: Plan) -> Iterator[VehicleChangeSpec]:
    before, after = ({route.vehicle: route for route in each.routes} for each in (force.plan, plan))
    cancelled, stops = defaultdict(list), given.stops
    for entry in force.cancelled:
        if entry.route is not None:
            cancelled[force.plan.routes[entry.route].vehicle].append(entry.name)

    def names(tasks: Iterator[int]) -> list[str]:
        return [order_name(given.problem.tasks[t].kind, stops[t].id, stops[t].reference) for t in tasks]

    for vehicle in sorted(before.keys() | after.keys()):
        old, new = before.get(vehicle), after.get(vehicle)
        had, has = (dict.fromkeys(route.tasks if route else ()) for route in (old, new))
        starts = {step.task: step.begin for step in old.steps if step.task is not None} if old else {}
        shifts = [step.begin - starts[step.task] for step in new.steps if step.task in starts] if new else []
        change = VehicleChangeSpec(
            vehicle=given.problem.vehicles[vehicle].id,
            added=names(task for task in has if task not in had),
            removed=names(task for task in had if task not in has),
            cancelled=cancelled[vehicle],
            edited=names(task for task in has if task in had and _is_edited(given, force, task)),
            on_board=names(_on_board(given.problem, plan, old, new)) if old and new else [],
            reordered=[task for task in has if task in had] != [task for task in had if task in has],
            shift=max(shifts, key=abs, default=0),
        )
        if change.cancelled or change.edited or change.on_board or _as_printed(old) != _as_printed(new):
            yield change


def _on_board(problem: Problem, plan: Plan, old: Route, new: Route) -> Iterator[int]:
    """The tasks whose goods stay on a vehicle that has broken down, or that has to unload and cannot."""
    vehicle, trip = problem.vehicles[new.vehicle], new.trips[-1]
    if plan.replan and new.vehicle in plan.replan.broken_down:
        for task in old.trips[len(new.trips) - 1].tasks:
            is_loaded = problem.tasks[task].partner in trip.tasks
            if task not in trip.tasks and (
                is_loaded or (problem.tasks[task].kind == "job" and any(problem.tasks[task].delivery))
            ):
                yield task
    elif not keeps_load(vehicle, new):
        return
    jobs = (task for task in trip.tasks if problem.tasks[task].kind == "job" and not trip.unloading)
    yield from (task for task in jobs if any(problem.tasks[task].pickup))


def keeps_load(vehicle: Vehicle, route: Route) -> bool:
    """Whether it ends at its depot with goods that it should have unloaded."""
    load = route.steps[-1].load
    return vehicle.end == vehicle.start and any(load) and vehicle.unloading.duration(load) > 0


def _is_edited(given: Input, force: PlanInForce, task: int) -> bool:
    """Whether its name, address or notes have changed. Another solver may not echo them."""
    stop, entry = given.stops[task], force.listed[task]
    texts = {"description": stop.description, "details": dict(stop.details)}
    compared = (key for key in texts if key in entry.echoed or not force.lacks_loadings)
    renamed = any((entry.echoed.get(key) or "") != (texts[key] or "") for key in compared)
    return renamed or other_coordinates(entry.step, stop) is not None


def _as_printed(route: Route | None) -> object:
    return route and (route.loading, [replace(step, distance=0) for step in route.steps])


def _doors(given: Input, before: Plan, after: Plan) -> Iterator[DoorChangeSpec]:
    old, new = _by_door(given, before), _by_door(given, after)
    for dock, door in sorted(old.keys() | new.keys()):
        if (had := old[dock, door]) != (has := new[dock, door]):
            added, removed = (sorted(part, key=lambda each: each.start) for part in (has - had, had - has))
            yield DoorChangeSpec(dock=given.problem.docks[dock].id, door=door, added=added, removed=removed)


def _by_door(given: Input, plan: Plan) -> dict[Any, set[BookingSpec]]:
    doors = defaultdict(set)
    for route in plan.routes:
        label = given.problem.vehicles[route.vehicle].id
        for at in (at for at in route.operations if at.dock is not None and at.door is not None):
            doors[at.dock, at.door].add(BookingSpec(vehicle=label, use=at.use, start=at.start, end=at.end))
    return doors
