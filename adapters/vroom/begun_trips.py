"""Refuses a problem that contradicts what has already happened."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from dockvrp.check import faults
from dockvrp.errors import InputError
from dockvrp.model import Problem
from dockvrp.plan import Plan, Replan
from dockvrp.replanning.past import Past

from .events import moment
from .plan_in_force import PlanInForce
from .reader import Input
from .solution import other_coordinates


def with_breaches(problem: Problem, plan: Plan, record: Replan) -> Replan:
    """A vehicle under way whose route breaks its driving rules counts as late, which excuses its past.

    An earlier release or another solver may have planned it, under laxer rules.
    """
    begun = tuple(route for route in plan.routes if route.start < record.now)
    found = faults(problem, Plan(routes=begun), exact=False)
    labels = {fault.vehicle for fault in found if fault.cause in ("driving_rules", "max_night_duty")}
    delays = {route.vehicle: 0 for route in begun if problem.vehicles[route.vehicle].id in labels}
    return replace(record, late=tuple((delays | dict(record.late)).items()))


def require_begun_trips(given: Input, force: PlanInForce, record: Replan) -> None:
    """The trips that began before `record.now` are still valid. The error names the first fault."""
    for cause in chain(
        _changed_orders(given, force, record.now), _faults_so_far(given.problem, force, record)
    ):
        raise InputError(
            f"What began before {moment(record.now, given.spec.units.local)} cannot change any more, but the "
            f"problem contradicts it. {cause} Undo that change, and check that the solution is this day's."
        )


def _changed_orders(given: Input, force: PlanInForce, now: int) -> Iterator[str]:
    trips = [route.trips for route in force.plan.routes]
    for task, entry in (*((None, entry) for entry in force.cancelled), *force.listed.items()):
        if entry.route is None or trips[entry.route][entry.trip].loading.start >= now:
            continue
        if task is None:
            label = given.problem.vehicles[force.plan.routes[entry.route].vehicle].id
            yield f"Order {entry.name} is cancelled, but is already on vehicle {label}."
        elif finding := other_coordinates(entry.step, given.stops[task]):
            yield f"Order {entry.name} has moved: {finding}."


def _faults_so_far(problem: Problem, force: PlanInForce, record: Replan) -> Iterator[str]:
    """Checks each route as if it ended after its last trip that has begun."""
    vehicles, routes, to_come = list(problem.vehicles), [], set()
    for route in force.plan.routes:
        vehicle = vehicles[route.vehicle]
        if (past := Past.of(route, vehicle, record.now)) is None:
            continue
        routes.append(replace(past.so_far, loading=None) if force.lacks_loadings else past.so_far)
        if not past.ends_elsewhere:
            vehicles[route.vehicle] = replace(vehicle, end=vehicle.start)
            to_come.add((vehicle.id, "missing_break"))
            if past.last_stop.kind != "unload":
                to_come.add((vehicle.id, "unloading"))
    so_far = Plan(routes=tuple(routes), replan=Replan(now=record.now, late=record.late))
    for fault in faults(replace(problem, vehicles=tuple(vehicles)), so_far, exact=False):
        is_open_task = fault.cause == "coverage" and fault.vehicle is None
        if not (is_open_task or fault.cause == "cost" or (fault.vehicle, fault.cause) in to_come):
            yield fault.message
