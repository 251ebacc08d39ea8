"""Refuses a problem that contradicts what has already happened."""

from dataclasses import replace

from msgspec import UNSET

from dockvrp.check import faults
from dockvrp.errors import InputError
from dockvrp.model import Problem
from dockvrp.plan import Plan, Replan, Trip
from dockvrp.replanning.doors import with_doors
from dockvrp.replanning.past import Past
from dockvrp.timing.steps import total

from .events import moment
from .plan_in_force import PlanInForce
from .reader import Input
from .solution import other_coordinates


def with_breaches(problem: Problem, plan: Plan, record: Replan) -> Replan:
    """A vehicle under way whose route breaks its driving rules counts as late, which excuses its past.

    An earlier release or another solver may have planned it, under laxer rules.
    """
    begun = tuple(
        route for route in plan.routes if route.start < record.now and route.vehicle not in record.broken_down
    )
    found = faults(problem, Plan(routes=begun), exact=False)
    labels = {fault.vehicle for fault in found if fault.cause in ("driving_rules", "max_night_duty")}
    delays = {route.vehicle: 0 for route in begun if problem.vehicles[route.vehicle].id in labels}
    return replace(record, late=tuple((delays | dict(record.late)).items()))


def cancelled_stops(given: Input, force: PlanInForce, record: Replan) -> dict[int, int]:
    """By vehicle, the planned arrival at the first collection that its running trip has lost.

    Any other order of a trip that has begun must still be there, and at its place.
    """
    trips, arrivals = [route.trips for route in force.plan.routes], dict[int, int]()
    for task, entry in (*((None, entry) for entry in force.cancelled), *force.listed.items()):
        if entry.route is None or (trip := trips[entry.route][entry.trip]).loading.start >= record.now:
            continue
        vehicle, step = force.plan.routes[entry.route].vehicle, entry.step
        is_ahead = step.arrival is not UNSET and step.arrival + (step.waiting_time or 0) >= record.now
        if is_ahead and vehicle in record.broken_down:
            continue
        if task is not None:
            if finding := other_coordinates(step, given.stops[task]):
                raise _contradiction(given, record, f"Order {entry.name} has moved: {finding}.")
        elif is_ahead and (step.type != "job" or _has_same_load(given.problem, vehicle, trip)):
            arrivals.setdefault(vehicle, step.arrival or 0)
        else:
            label = given.problem.vehicles[vehicle].id
            raise _contradiction(
                given, record, f"Order {entry.name} is cancelled, but is already on vehicle {label}."
            )
    return arrivals


def _has_same_load(problem: Problem, vehicle: int, trip: Trip) -> bool:
    """Whether the jobs that are left need all that was loaded."""
    jobs = (problem.tasks[task] for task in trip.tasks if problem.tasks[task].kind == "job")
    return trip.steps[0].load == total((job.delivery for job in jobs), problem.vehicles[vehicle])


def _contradiction(given: Input, record: Replan, cause: str) -> InputError:
    return InputError(
        f"What began before {moment(record.now, given.spec.units.local)} cannot change any more, but the "
        f"problem contradicts it. {cause} Undo that change, and check that the solution is this day's."
    )


def require_begun_trips(given: Input, plan: Plan, record: Replan, *, lacks_loadings: bool) -> None:
    """Checks each route as if it ended after its last trip that has begun, and names the first fault."""
    problem, routes = given.problem, []
    vehicles, to_come = [replace(vehicle, locked=False) for vehicle in problem.vehicles], set()
    for past in filter(None, (Past.of(problem, route, record) for route in plan.routes)):
        route, vehicle = past.route, vehicles[past.route.vehicle]
        routes.append(past.so_far)
        if (own := problem.vehicles[route.vehicle]).locked:
            reloads = [at for at, step in enumerate(own.steps) if step.kind == "reload"]
            vehicle = vehicles[route.vehicle] = replace(
                own, steps=own.steps[: [*reloads[past.trips - 1 :], None][0]]
            )
        if not past.is_over:
            vehicles[route.vehicle] = replace(vehicle, end=vehicle.start)
            to_come.add((vehicle.id, "missing_break"))
            if past.last_stop.kind != "unload":
                to_come.add((vehicle.id, "unloading"))
    routes = [replace(route, loading=None) for route in routes] if lacks_loadings else routes
    retimed = any(step.dock is not None and step.door is None for route in routes for step in route.steps)
    routes = list(with_doors(problem, routes, plan.routes, record)) if retimed else routes
    so_far = Plan(routes=tuple(routes), replan=replace(record, closed=(), withdrawn=()))
    for fault in faults(replace(problem, vehicles=tuple(vehicles)), so_far, exact=False):
        is_open_task = fault.cause == "coverage" and fault.vehicle is None
        if not (is_open_task or fault.cause == "cost" or (fault.vehicle, fault.cause) in to_come):
            raise _contradiction(given, record, fault.message)
