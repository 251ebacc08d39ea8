"""A loading slot for each vehicle, so that a solver that knows no docks cannot cause a queue."""

from collections.abc import Mapping
from dataclasses import replace

from ..model import Costs, Limits, LoadingRule, Problem, Task, Vehicle, Window, reloads_in
from ..plan import Plan, Route, Tour
from ..timing.evaluator import RouteEvaluator
from .scheduler import DockScheduler


def with_full_loads(problem: Problem) -> Problem:
    """The problem in which each vehicle makes one trip, and loads for as long as a full one.

    Like VROOM, it knows no lock and no carrier.
    """
    vehicles = (
        replace(
            v,
            loading=LoadingRule(fixed=v.loading.duration(v.capacity)),
            max_trips=1,
            locked=False,
            steps=() if reloads_in(step.kind for step in v.steps) else v.steps,
        )
        for v in problem.vehicles
    )
    tasks = (replace(task, outsourcing_cost=None) for task in problem.tasks)
    return replace(problem, tasks=tuple(tasks), vehicles=tuple(vehicles))


def windows_after_slots(full: Problem, plan: Plan) -> dict[int, Window | None]:
    """For each vehicle that loads or has a cap on its day, the time from the end of its slot to that cap.

    None if there is no room for a slot. `plan` is for `full`, a problem `with_full_loads`, and its vehicles
    keep their loadings. The spare ones load as near to the first of those as they can, since an early slot
    suits any route. Without doors, crews and a cap, a slot is as early as can be.
    """
    fleet = tuple(_without_route(vehicle) for vehicle in full.vehicles)
    at_depot = tuple(Task(id=index, place=vehicle.start or 0) for index, vehicle in enumerate(fleet))
    evaluator = RouteEvaluator(replace(full, tasks=at_depot, vehicles=fleet, max_avoidable_wait=None))
    used = {route.vehicle: route.operations[:1] for route in plan.routes}
    first = min((route.start for route in plan.routes), default=0)
    windows: dict[int, Window | None] = {at: None for at, vehicle in enumerate(fleet) if needs_slot(vehicle)}
    scheduler, places = DockScheduler(evaluator), evaluator.data.places
    for index in (index for index in windows if evaluator.starts(index, [index])):
        vehicle = fleet[index]
        is_limited = _cap(vehicle) or vehicle.start in places.docks or vehicle.start in places.crews
        scheduler.add(Tour(index, (index,)), *((first, used.get(index, ())) if is_limited else (0, ())))
    for tour in scheduler.in_turn():
        vehicle = fleet[tour.vehicle]
        closes, cap = vehicle.window[1], _cap(vehicle)
        windows[tour.vehicle] = (
            tour.start + vehicle.loading.fixed,
            closes if cap is None else min(closes, tour.start + cap),
        )
    return windows


def needs_slot(vehicle: Vehicle) -> bool:
    """Whether VROOM can keep the vehicle's rules only by a window that fixes when its day starts."""
    return vehicle.loading.takes_time or _cap(vehicle) is not None


def _cap(vehicle: Vehicle) -> int | None:
    caps = vehicle.limits.route_time, vehicle.driving_rules.max_duty if vehicle.driving_rules else None
    return min((cap for cap in caps if cap is not None), default=None)


def _without_route(vehicle: Vehicle) -> Vehicle:
    """For a route that stays at the depot. It keeps its breaks, which VROOM wants to fit into its window."""
    return replace(
        vehicle,
        start=vehicle.end if vehicle.start is None else vehicle.start,
        end=None,
        steps=(),
        costs=Costs(),
        limits=Limits(route_time=_cap(vehicle)),
        driving_rules=None,
    )


def starting_routes(problem: Problem, plan: Plan, windows: Mapping[int, Window | None]) -> list[Route]:
    """The plan's routes that VROOM is sure to accept as `steps`. It refuses a whole problem for a bad one.

    It places breaks by a rule of thumb. And it wants each job or shipment to be feasible on its own, which
    a detour in the matrix can prevent.
    """
    fleet = (
        replace(
            vehicle,
            window=windows.get(index) or vehicle.window,
            limits=Limits(),
            loading=LoadingRule(),
            unloading=LoadingRule(),
            driving_rules=None,
        )
        for index, vehicle in enumerate(problem.vehicles)
    )
    evaluator = RouteEvaluator(replace(problem, vehicles=tuple(fleet)))

    def within_reach(vehicle: int, index: int) -> bool:
        task = problem.tasks[index]
        errand = [index] if task.partner is None else [index, task.partner]
        return task.kind == "delivery" or evaluator.starts(vehicle, errand) is not None

    without_breaks = (route for route in plan.routes if not problem.vehicles[route.vehicle].breaks)
    return [route for route in without_breaks if all(within_reach(route.vehicle, t) for t in route.tasks)]
