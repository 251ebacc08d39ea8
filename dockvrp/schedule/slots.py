"""A loading slot for each vehicle, so that a solver that knows no docks cannot cause a queue."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

from ..layout import Layout
from ..model import Limits, LoadingRule, Problem, Vehicle
from ..plan import Plan
from ..timing import Timer
from .agenda import listed_tasks
from .bookings import Booking, Curve, Depot, Request, nearest_booking, options_of


def with_full_loads(problem: Problem) -> Problem:
    """The problem in which every loading lasts as long as that of a full vehicle. `steps` stay if they can."""
    vehicles = [replace(v, loading=LoadingRule(fixed=_full_load(v))) for v in problem.vehicles]
    for index in _broken_steps(replace(problem, vehicles=tuple(vehicles))):
        vehicles[index] = replace(vehicles[index], steps=())
    return replace(problem, vehicles=tuple(vehicles))


def earliest_departures(problem: Problem, plan: Plan) -> dict[int, int | None]:
    """For each vehicle that loads, the end of a slot for a full load, or None if there is no room for one.

    `plan` is a valid plan for `with_full_loads(problem)`, and its vehicles keep their loadings. The spare
    vehicles fill the gaps, each as shortly before one of those loadings as it can.
    """
    layout = Layout(problem)
    depot = Depot(layout.calendars)
    used = {route.vehicle: route.loading for route in plan.routes if route.loading}
    targets = cycle(sorted((loading.start for loading in used.values()), reverse=True) or [0])
    departures: dict[int, int | None] = {}
    for index in sorted(range(len(problem.vehicles)), key=lambda index: index not in used):
        vehicle = problem.vehicles[index]
        if not (duration := _full_load(vehicle)):
            continue
        first, last = vehicle.window[0], _latest_departure(vehicle) - duration
        options = options_of(layout.types[layout.type_of[index]])
        if first > last or not options:
            departures[index] = first + duration if first <= last else None
            continue
        if loading := used.get(index):
            target = Booking.at(loading.start, loading.dock, options)
        else:
            target = Booking(next(targets), options[0])
        booking = nearest_booking(depot, Request(duration, Curve.flat(first, last), options), target, -1)
        depot.book(duration, booking)
        departures[index] = booking.start + duration if booking else None
    return departures


def outdated_steps(problem: Problem, departures: Mapping[int, int | None]) -> list[int]:
    """The vehicles whose `steps` VROOM would refuse as a start, once they wait for their slots."""
    waiting = list(problem.vehicles)
    for index, departure in departures.items():
        vehicle = problem.vehicles[index]
        waiting[index] = replace(
            vehicle,
            window=vehicle.window if departure is None else (departure, vehicle.window[1]),
            limits=Limits(tasks=0) if departure is None else replace(vehicle.limits, route_time=None),
            loading=LoadingRule(),
            driving_rules=None,
        )
    return _broken_steps(replace(problem, vehicles=tuple(waiting)))


def _broken_steps(problem: Problem) -> list[int]:
    routes = {index: tasks for index, v in enumerate(problem.vehicles) if (tasks := listed_tasks(v))}
    if not routes:
        return []
    timer = Timer(problem)
    return [index for index, tasks in routes.items() if not timer.starts(index, tasks)]


def _full_load(vehicle: Vehicle) -> int:
    return vehicle.loading.duration(vehicle.capacity)


def _latest_departure(vehicle: Vehicle) -> int:
    """VROOM refuses a vehicle whose breaks do not fit into its window."""
    latest = vehicle.window[1]
    for own in reversed(vehicle.breaks):
        latest -= own.service
        latest = max((min(latest, closes) for opens, closes in own.windows if opens <= latest), default=-1)
    return latest
