"""Refuses a problem that contradicts what has already happened."""

from collections.abc import Iterator
from dataclasses import replace

from dockvrp.check import Fault, faults
from dockvrp.errors import InputError
from dockvrp.model import Problem
from dockvrp.plan import Plan, Replan
from dockvrp.replanning.past import Past

from .events import moment, trip_starts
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
    """Each trip that began before `record.now` is still valid. The error names the first that is not."""
    starts = {v: [at for at in times if at < record.now] for v, times in trip_starts(force.plan).items()}
    for vehicle, trip, cause in _contradictions(given, force, record, starts):
        subject = "A trip that has begun"
        if vehicle is not None:
            began = f"which began at {moment(starts[vehicle][trip], given.spec.units.local)}"
            subject = f"Trip {trip + 1} of vehicle {given.problem.vehicles[vehicle].id}, {began},"
        raise InputError(
            f"{subject} cannot change any more, but the problem contradicts it. {cause} "
            "Undo that change, and make sure that the solution is this day's."
        )


def _contradictions(
    given: Input, force: PlanInForce, record: Replan, starts: dict[int, list[int]]
) -> Iterator[tuple[int | None, int, str]]:
    """Each with its vehicle and its trip."""
    vehicles = [route.vehicle for route in force.plan.routes]
    for task, entry in (*((None, entry) for entry in force.cancelled), *force.listed.items()):
        if entry.route is None or entry.trip >= len(starts[vehicle := vehicles[entry.route]]):
            continue
        if task is None:
            yield vehicle, entry.trip, f"Order {entry.name} is cancelled, but is already on that vehicle."
        elif finding := other_coordinates(entry.step, given.stops[task]):
            yield vehicle, entry.trip, f"Order {entry.name} has moved: {finding}."
    by_id = {given.problem.vehicles[vehicle].id: vehicle for vehicle in vehicles}
    for trip in range(max(map(len, starts.values()), default=0)):
        for fault in _faults_up_to(given, force, record, starts, trip):
            owner = None if fault.vehicle is None else by_id[fault.vehicle]
            yield owner, 0 if owner is None else min(trip, len(starts[owner]) - 1), fault.message


def _faults_up_to(
    given: Input, force: PlanInForce, record: Replan, starts: dict[int, list[int]], trip: int
) -> Iterator[Fault]:
    """Checks each route as if it ended after this trip, or after its last one that has begun."""
    vehicles, routes, to_come = list(given.problem.vehicles), [], set()
    for route in force.plan.routes:
        vehicle, until = vehicles[route.vehicle], [*starts[route.vehicle][trip + 1 :], record.now][0]
        if (past := Past.of(route, vehicle, until)) is None:
            continue
        routes.append(replace(past.so_far, loading=None) if force.lacks_loadings else past.so_far)
        if not past.ends_elsewhere:
            vehicles[route.vehicle] = replace(vehicle, end=vehicle.start)
            to_come.add((vehicle.id, "missing_break"))
            if past.last_stop.kind != "unload":
                to_come.add((vehicle.id, "unloading"))
    so_far = Plan(routes=tuple(routes), replan=Replan(now=record.now, late=record.late))
    for fault in faults(replace(given.problem, vehicles=tuple(vehicles)), so_far, exact=False):
        is_open_task = fault.cause == "coverage" and fault.vehicle is None
        if not (is_open_task or fault.cause == "cost" or (fault.vehicle, fault.cause) in to_come):
            yield fault
