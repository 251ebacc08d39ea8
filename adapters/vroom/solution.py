"""A solution, from dockvrp or any other solver, as a plan."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from math import dist
from typing import Any

from msgspec import UNSET, UnsetType, structs

from dockvrp.docks.doors import assign_doors, door_operations
from dockvrp.errors import InputError
from dockvrp.model import TASK_KINDS, Problem, Vehicle
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Loading, Plan, Route, Unassigned
from dockvrp.timing.costs import route_cost

from .events import record_of
from .given_steps import complete_steps, with_unloadings
from .reader import Input
from .solution_spec import RouteSpec, SolutionSpec, SolvedLoadingSpec, SolvedStepSpec, UnassignedSpec
from .spec import StopSpec, VehicleSpec
from .validation import convert, shown
from .values import optional
from .vehicles import from_start_to_end

_SAME_POINT = 1e-4  # degrees: some solvers round the coordinates that they echo


def read_solution(given: Input, document: Any) -> Plan:
    """The plan with the figures that the solution reports, right or wrong, and its routes in their order.

    Only a solution that belongs to another problem is refused. Broken rules are for the check to find.
    """
    return plan_of(given, solution_spec(document))


def solution_spec(document: Any) -> SolutionSpec:
    """Validates the form of a solution."""
    if isinstance(document, Mapping) and "error" in document and "routes" not in document:
        raise InputError(f"The solution is an error message, not a plan: {shown(document['error'])}.")
    return convert(document, SolutionSpec, "The solution")


def plan_of(given: Input, spec: SolutionSpec) -> Plan:
    """As `read_solution`."""
    names = _Positions(given)
    routes = tuple(_route(given, names, route) for route in spec.routes)
    plan = Plan(
        routes=routes,
        unassigned=_unassigned(given.problem, names, spec.unassigned, routes),
        lower_bound=optional(spec.summary.lower_bound),
    )
    if spec.replan is UNSET:
        return plan
    record = spec.replan if given.problem.docks else structs.replace(spec.replan, closed=[])
    return replace(plan, replan=record_of(given, plan, record))


def at_doors(problem: Problem, plan: Plan) -> Plan:
    """With doors where it names none. A route that lacks its loading has it just before the departure."""
    routes = tuple(_with_loading(problem.vehicles[route.vehicle], route) for route in plan.routes)
    places = DockPlaces(problem)
    if any(each.door is None for route in routes for each in door_operations(problem, places, route)):
        routes = tuple(map(_with_named_doors, assign_doors(problem, routes), routes))
    return replace(plan, routes=routes)


def _with_loading(vehicle: Vehicle, route: Route) -> Route:
    needed = vehicle.loading.duration(route.steps[0].load) if route.tasks and not route.loading else 0
    return replace(route, loading=Loading(start=route.start - needed, end=route.start)) if needed else route


def _with_named_doors(assigned: Route, stated: Route) -> Route:
    operations = [
        new if (own := stated.operation(new.step)).door is None else own for new in assigned.operations
    ]
    return stated.with_doors(((at.dock, at.door) for at in operations), [at.step for at in operations])


def foreign(finding: str) -> InputError:
    """The error for a solution of another problem."""
    return InputError(f"The solution does not belong to this problem: {finding}.")


def other_place(step: SolvedStepSpec, stop: StopSpec) -> str | None:
    """How the places differ. Ids are often 1, 2, 3 on every day, so only they show another day's plan."""
    there, here = step.location_index, stop.location_index
    if UNSET in (step.location, stop.location) and len({there, here} - {UNSET}) > 1:
        return f"{step.type} {stop.id} has `location_index` {there} there and {here} here"
    return other_coordinates(step, stop)


def other_coordinates(step: SolvedStepSpec, stop: StopSpec) -> str | None:
    """How the coordinates differ, if both have them."""
    if step.location is UNSET or stop.location is UNSET:
        return None
    there, here = [step.location.lon, step.location.lat], [stop.location.lon, stop.location.lat]
    differ = dist(there, here) > _SAME_POINT
    return f"{step.type} {stop.id} has `location` {there} there and {here} here" if differ else None


def _looks_like(route: RouteSpec, vehicle: VehicleSpec) -> bool:
    echoed: list[tuple[object, object]] = [(route.description, vehicle.description)]
    for step in route.steps:
        if step.type == "start":
            echoed += [(step.location, vehicle.start), (step.location_index, vehicle.start_index)]
        elif step.type == "end":
            echoed += [(step.location, vehicle.end), (step.location_index, vehicle.end_index)]
    return all(UNSET in pair or pair[0] == pair[1] for pair in echoed)


class _Positions:
    """Finds the things that a solution names by id."""

    def __init__(self, given: Input) -> None:
        self._given = given
        self.timed = given.problem.timed
        self.tasks = {(str(task.kind), task.id): index for index, task in enumerate(given.problem.tasks)}
        self._docks = {dock.id: index for index, dock in enumerate(given.problem.docks)}
        self._vehicles: dict[int, list[int]] = defaultdict(list)
        for index, vehicle in enumerate(given.problem.vehicles):
            self._vehicles[vehicle.id].append(index)

    def vehicle(self, route: RouteSpec) -> int:
        """Vehicles may share an id. A route then goes to the first of them that it looks like."""
        namesakes = self._vehicles.get(route.vehicle)
        if not namesakes:
            raise foreign(f"a route has `vehicle` {route.vehicle}, and there is no such vehicle")
        fleet = self._given.spec.vehicles
        index = next((i for i in namesakes if _looks_like(route, fleet[i])), namesakes[0])
        if len(namesakes) > 1:
            namesakes.remove(index)
        return index

    def task(self, kind: str, label: int, where: str) -> int:
        if (kind, label) not in self.tasks:
            raise foreign(f"{where} has {kind} {label}, and there is no such {kind}")
        return self.tasks[kind, label]

    def step(self, step: SolvedStepSpec, vehicle: int) -> int | None:
        """The position of a step's task or own break."""
        model = self._given.problem.vehicles[vehicle]
        label, where = step.id, f"the route of vehicle {model.id}"
        if step.type == "break":
            return next((index for index, own in enumerate(model.breaks) if own.id == label), None)
        if step.type not in TASK_KINDS:
            if model.start is None and step.type not in ("start", "end"):
                raise foreign(f"{where} has a step of `type` {step.type}, and the vehicle has no start")
            return None
        if label is UNSET:
            raise InputError(f"In the solution, {where} has a {step.type} step without an `id`.")
        index = self.task(step.type, label, where)
        if finding := other_place(step, self._given.stops[index]):
            raise foreign(finding)
        return index

    def door(self, spec: SolvedLoadingSpec | SolvedStepSpec, vehicle: int) -> dict[str, Any]:
        """The `dock`, by position, and the `door`. Neither means anything in a problem without docks."""
        if spec.dock is UNSET or not self._docks:
            return {}
        if spec.dock not in self._docks:
            raise foreign(f"vehicle {vehicle} uses `dock` {spec.dock}, and there is no such dock group")
        return {"dock": self._docks[spec.dock], "door": optional(spec.door)}

    def loading(self, spec: SolvedLoadingSpec | UnsetType, vehicle: int) -> Loading | None:
        return None if spec is UNSET else Loading(start=spec.start, end=spec.end, **self.door(spec, vehicle))


def _route(given: Input, names: _Positions, spec: RouteSpec) -> Route:
    vehicle = names.vehicle(spec)
    specs = from_start_to_end(
        spec.steps, SolvedStepSpec, f"In the solution, the route of vehicle {spec.vehicle}"
    )
    listed = [(step, names.step(step, vehicle)) for step in specs]
    listed = with_unloadings(given.problem, given.problem.vehicles[vehicle], listed)
    completed = complete_steps(given.problem, given.problem.vehicles[vehicle], listed)
    steps = tuple(
        replace(step, **names.door(reported, spec.vehicle)) if step.use or step.task is not None else step
        for step, (reported, _) in zip(completed, listed, strict=True)
    )
    at_steps = {violation.cause for step in steps for violation in step.violations}
    route = Route(
        vehicle=vehicle,
        steps=steps,
        cost=spec.cost or 0,
        loading=names.loading(spec.loading, spec.vehicle),
        shift=optional(spec.shift),
        violations=tuple(each for each in spec.violations if each.cause not in at_steps),
    )
    if spec.cost is UNSET and given.problem.travel:
        return replace(route, cost=route_cost(given.problem, vehicle, steps, route.start, names.timed))
    return route


def _unassigned(
    problem: Problem, names: _Positions, specs: list[UnassignedSpec] | UnsetType, routes: tuple[Route, ...]
) -> tuple[Unassigned, ...]:
    if specs is UNSET:
        served = {task for route in routes for task in route.tasks}
        return tuple(Unassigned.of(problem, task) for task in names.tasks.values() if task not in served)
    return tuple(
        Unassigned.of(problem, names.task(spec.type, spec.id, "`unassigned`"), spec.reason) for spec in specs
    )
