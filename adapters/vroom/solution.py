"""A solution, from dockvrp or any other solver, as a plan."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import dist
from typing import Any

from msgspec import UNSET, structs

from dockvrp.docks.doors import assign_doors, door_operations
from dockvrp.errors import InputError
from dockvrp.model import TASK_KINDS, Amount, Problem, Vehicle
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Loading, Plan, Route, Step, Unassigned
from dockvrp.timing.costs import route_cost
from dockvrp.timing.steps import StepWriter, total

from .events import record_of
from .reader import Input
from .solution_spec import RouteSpec, SolutionSpec, SolvedLoadingSpec, SolvedStepSpec
from .spec import StopSpec, VehicleSpec, coordinates, optional
from .start import from_start_to_end
from .validation import convert, shown

_Reported = list[tuple[SolvedStepSpec, int | None]]  # each step with the position of its task or break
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
    reader = _RouteReader(given)
    routes = tuple(map(reader.route, spec.routes))
    left = [(reader.task(each.type, each.id, "`unassigned`"), each.reason) for each in spec.unassigned or ()]
    if spec.unassigned is UNSET:
        served = {task for route in routes for task in route.tasks}
        left = [(task, "") for task in range(len(given.stops)) if task not in served]
    unassigned = tuple(Unassigned.of(given.problem, *entry) for entry in left)
    plan = Plan(routes=routes, unassigned=unassigned, lower_bound=optional(spec.summary.lower_bound))
    if spec.replan is UNSET:
        return plan
    record = spec.replan if given.problem.docks else structs.replace(spec.replan, closed=[])
    return replace(plan, replan=record_of(given, plan, record))


def at_doors(problem: Problem, plan: Plan) -> Plan:
    """With doors where it names none. A route that lacks its loading has it just before the departure."""
    routes, places = list(plan.routes), DockPlaces(problem)
    for at, route in enumerate(routes):
        needed = problem.vehicles[route.vehicle].loading.duration(route.steps[0].load)
        if needed and route.tasks and not route.loading:
            routes[at] = replace(route, loading=Loading(start=route.start - needed, end=route.start))
    if any(each.door is None for route in routes for each in door_operations(problem, places, route)):
        for at, (stated, assigned) in enumerate(zip(routes, assign_doors(problem, routes), strict=True)):
            pairs = ((new, stated.operation(new.step)) for new in assigned.operations)
            kept = [new if own.door is None else own for new, own in pairs]
            routes[at] = stated.with_doors(((op.dock, op.door) for op in kept), [op.step for op in kept])
    return replace(plan, routes=tuple(routes))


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
    there, here = coordinates(step.location), coordinates(stop.location)
    if there and here and dist(there, here) > _SAME_POINT:
        return f"{step.type} {stop.id} has `location` {[*there]} there and {[*here]} here"
    return None


def _looks_like(route: RouteSpec, vehicle: VehicleSpec) -> bool:
    echoed: list[tuple[object, object]] = [(route.description, vehicle.description)]
    for step in route.steps:
        if step.type == "start":
            echoed += [(step.location, vehicle.start), (step.location_index, vehicle.start_index)]
        elif step.type == "end":
            echoed += [(step.location, vehicle.end), (step.location_index, vehicle.end_index)]
    return all(UNSET in pair or pair[0] == pair[1] for pair in echoed)


class _RouteReader:
    """Finds the things that a solution names by id."""

    def __init__(self, given: Input) -> None:
        self._given, self._problem, self._timed = given, given.problem, given.problem.timed
        self._tasks = {(str(task.kind), task.id): index for index, task in enumerate(given.problem.tasks)}
        self._docks = {dock.id: index for index, dock in enumerate(given.problem.docks)}
        self._vehicles = dict(given.spec.vehicles_by_id)

    def route(self, spec: RouteSpec) -> Route:
        position, where = self._vehicle(spec), f"the route of vehicle {spec.vehicle}"
        vehicle = self._problem.vehicles[position]
        specs = from_start_to_end(spec.steps, SolvedStepSpec, f"In the solution, {where}")
        listed = [(step, self._index(step, vehicle, where)) for step in specs]
        steps = tuple(self._steps(vehicle, _with_unloadings(self._problem, vehicle, listed)))
        at_steps, first = {violation.cause for step in steps for violation in step.violations}, spec.loading
        route = Route(
            vehicle=position,
            steps=steps,
            cost=spec.cost or 0,
            loading=Loading(start=first.start, end=first.end, **self._door(first, vehicle))
            if first
            else None,
            shift=optional(spec.shift),
            violations=tuple(each for each in spec.violations if each.cause not in at_steps),
        )
        if spec.cost is UNSET and self._problem.travel:
            return replace(route, cost=route_cost(self._problem, position, steps, route.start, self._timed))
        return route

    def _vehicle(self, route: RouteSpec) -> int:
        """Vehicles may share an id. A route then goes to the first of them that it looks like."""
        if not (namesakes := self._vehicles.get(route.vehicle)):
            raise foreign(f"a route has `vehicle` {route.vehicle}, and there is no such vehicle")
        alike = (at for at in namesakes if _looks_like(route, self._given.spec.vehicles[at]))
        index = next(alike, namesakes[0])
        self._vehicles[route.vehicle] = [at for at in namesakes if at != index] or namesakes
        return index

    def task(self, kind: str, label: int, where: str) -> int:
        if (kind, label) not in self._tasks:
            raise foreign(f"{where} has {kind} {label}, and there is no such {kind}")
        return self._tasks[kind, label]

    def _index(self, step: SolvedStepSpec, vehicle: Vehicle, where: str) -> int | None:
        """The position of a step's task or own break."""
        if step.type == "break":
            return next((index for index, own in enumerate(vehicle.breaks) if own.id == step.id), None)
        if step.type not in TASK_KINDS:
            if vehicle.start is None and step.type not in ("start", "end"):
                raise foreign(f"{where} has a step of `type` {step.type}, and the vehicle has no start")
            return None
        if step.id is UNSET:
            raise InputError(f"In the solution, {where} has a {step.type} step without an `id`.")
        index = self.task(step.type, step.id, where)
        if finding := other_place(step, self._given.stops[index]):
            raise foreign(finding)
        return index

    def _door(self, spec: SolvedLoadingSpec | SolvedStepSpec, vehicle: Vehicle) -> dict[str, Any]:
        """The `dock`, by position, and the `door`. Neither means anything in a problem without docks."""
        if spec.dock is UNSET or not self._docks:
            return {}
        if spec.dock not in self._docks:
            raise foreign(f"vehicle {vehicle.id} uses `dock` {spec.dock}, and there is no such dock group")
        return {"dock": self._docks[spec.dock], "door": optional(spec.door)}

    def _steps(self, vehicle: Vehicle, listed: _Reported) -> Iterator[Step]:
        """Each figure as reported, or else worked out. A step without times follows the last at once."""
        writer = StepWriter(self._problem, vehicle, [(spec.type, index) for spec, index in listed])
        travel, first = self._problem.travel.get(vehicle.profile), listed[1][0]
        unmeasured = travel is not None and travel.distances is None  # to the model, all are 0
        for spec, _ in listed:
            arrival = optional(spec.arrival)
            if arrival is None and spec.type == "start":
                drive = writer.leg_times[0] if first.duration is UNSET else first.duration
                arrival = vehicle.window[0] if first.arrival is UNSET else first.arrival - drive
            writer.add(arrival, optional(spec.waiting_time), optional(spec.setup), optional(spec.service))
            step = writer.steps[-1]
            yield replace(
                step,
                duration=step.duration if spec.duration is UNSET else spec.duration,
                distance=step.distance if spec.distance is UNSET or unmeasured else spec.distance,
                load=step.load if spec.load is UNSET else spec.load,
                violations=spec.violations,
                **self._door(spec, vehicle) if step.use or step.task is not None else {},
            )


def _with_unloadings(problem: Problem, vehicle: Vehicle, listed: _Reported) -> _Reported:
    """Adds each `unload` step that is due and left out, unless the times given leave no room for it."""
    completed: _Reported = []
    pickups: list[Amount] = []
    unloaded = False
    for spec, index in listed:
        at_depot = spec.type == "reload" or (spec.type == "end" and vehicle.end == vehicle.start)
        if at_depot and spec.arrival is UNSET and not unloaded:
            brought = total(pickups, vehicle)
            if any(brought) and vehicle.unloading.duration(brought):
                completed.append((SolvedStepSpec(type="unload"), None))
        if spec.type == "reload":
            pickups, unloaded = [], False
        elif spec.type == "job" and index is not None:
            pickups.append(problem.tasks[index].pickup)
        unloaded |= spec.type == "unload"
        completed.append((spec, index))
    return completed
