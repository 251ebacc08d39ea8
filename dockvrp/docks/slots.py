"""A loading slot for each vehicle, so that a solver that knows no docks cannot cause a queue."""

from collections.abc import Mapping
from dataclasses import replace

from ..kernels._native import reserve_slots
from ..model import Limits, LoadingRule, Problem, Vehicle, reloads_in
from ..plan import Plan, Route
from ..timing.evaluator import RouteEvaluator


def with_full_loads(problem: Problem) -> Problem:
    """The problem in which each vehicle makes one trip, and loads for as long as a full one."""
    vehicles = (
        replace(
            v,
            loading=LoadingRule(fixed=_full_load(v)),
            max_trips=1,
            steps=() if reloads_in(step.kind for step in v.steps) else v.steps,
        )
        for v in problem.vehicles
    )
    return replace(problem, vehicles=tuple(vehicles))


def earliest_departures(problem: Problem, plan: Plan) -> dict[int, int | None]:
    """For each vehicle that loads, the end of a slot for a full load, or None if there is no room for one.

    `plan` is a valid plan for `with_full_loads(problem)`, and its vehicles keep their loadings. The spare
    vehicles load shortly before the first of them if they can, since an early slot suits any route.
    """
    used = {route.vehicle: route.loading for route in plan.routes if route.loading}
    spare_wish = min((loading.start for loading in used.values()), default=0), None
    departures: dict[int, int | None] = {}
    requests = []
    for index in sorted(range(len(problem.vehicles)), key=lambda index: index not in used):
        vehicle = problem.vehicles[index]
        if duration := _full_load(vehicle):
            departures[index] = None
            first, last = vehicle.window[0], _latest_departure(vehicle) - duration
            wish = (used[index].start, used[index].dock) if index in used else spare_wish
            if first <= last:
                limited = problem.docks or any(shift.serves(vehicle) for shift in problem.crews)
                requests.append((index, duration, first, last, wish if limited else (first, None)))
    starts = reserve_slots(RouteEvaluator(problem).native, requests)
    for (index, duration, *_), start in zip(requests, starts, strict=True):
        departures[index] = None if start is None else start + duration
    return departures


def starting_routes(problem: Problem, plan: Plan, departures: Mapping[int, int | None]) -> list[Route]:
    """The plan's routes that VROOM is sure to accept as `steps`. It refuses a whole problem for a bad one.

    It places breaks by a rule of thumb. And it wants each job or shipment to be feasible on its own, which
    a detour in the matrix can prevent.
    """
    fleet = (
        replace(
            vehicle,
            window=(departures.get(index) or vehicle.window[0], vehicle.window[1]),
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


def _full_load(vehicle: Vehicle) -> int:
    return vehicle.loading.duration(vehicle.capacity)


def _latest_departure(vehicle: Vehicle) -> int:
    """VROOM refuses a vehicle whose breaks do not fit into its window."""
    latest = vehicle.window[1]
    for own in reversed(vehicle.breaks):
        latest -= own.service
        latest = max((min(latest, closes) for opens, closes in own.windows if opens <= latest), default=-1)
    return latest
