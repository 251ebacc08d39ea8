"""What happens if a plan that ignores the doors is carried out: vehicles queue, and pass their delays on."""

import heapq
from dataclasses import replace

from dockvrp.model import DrivingRules, Vehicle
from dockvrp.plan import Loading, Route, Step

from ..report.day import Day


def carried_out(day: Day) -> Day:
    """The day at its real times, for a depot whose doors take every vehicle and are always open.

    Doors go first come, first served, and a vehicle that has unloaded loads again without a new turn in the
    queue. Nobody is earlier than planned. Planned waiting, also as part of a break, absorbs a delay.
    """
    free_at = [0] * sum(group.count for group in day.problem.docks)
    drivers = [_Driver(route.planned, route.vehicle) for route in day.routes]
    waiting = [(wanted, n) for n, driver in enumerate(drivers) if (wanted := driver.drive_on()) is not None]
    heapq.heapify(waiting)
    queued = {}
    while waiting:
        came, number = heapq.heappop(waiting)
        driver, door = drivers[number], free_at.index(min(free_at))
        if came < free_at[door]:
            queued[driver.route.vehicle, len(driver.done)] = free_at[door] - came
        free_at[door] = driver.use_door(max(came, free_at[door]))
        while (wanted := driver.drive_on()) == free_at[door]:
            free_at[door] = driver.use_door(free_at[door])
        if wanted is not None:
            heapq.heappush(waiting, (wanted, number))
    return replace(day, plan=replace(day.plan, routes=tuple(d.result() for d in drivers)), queued=queued)


class _Driver:
    """Follows a route's steps, and keeps how far behind the plan it is."""

    def __init__(self, route: Route, vehicle: Vehicle) -> None:
        self.route, self._vehicle, self._delay = route, vehicle, 0
        self._bookings = {operation.step: operation for operation in route.operations if operation.length}
        self.done: list[Step] = []

    def drive_on(self) -> int | None:
        """Goes on until a door is needed, and tells when. None at the end of the route."""
        for step in self.route.steps[len(self.done) :]:
            arrival, late = step.arrival + self._delay, max(0, self._delay - step.waiting)
            if booking := self._bookings.get(len(self.done)):
                return booking.start + late
            saved = min(late, _spare_time(step, self._vehicle.driving_rules))
            waiting = step.begin + late - arrival
            self.done.append(replace(step, arrival=arrival, waiting=waiting, service=step.service - saved))
            self._delay = late - saved
        return None

    def use_door(self, start: int) -> int:
        """Loads or unloads from `start`, and returns the end."""
        step, booking = self.route.steps[len(self.done)], self._bookings[len(self.done)]
        arrival = step.arrival + self._delay if self.done else start + booking.length
        self.done.append(replace(step, arrival=arrival, waiting=max(0, start - arrival)))
        self._delay = start - booking.start
        return start + booking.length

    def result(self) -> Route:
        """The route as it was driven, without doors. The driver is paid for the extra time."""
        route, departure = self.route, self.done[0].arrival
        loading = route.loading and Loading(start=departure - route.operations[0].length, end=departure)
        cost = route.cost + round(self._delay * self._vehicle.costs.per_route_hour / 3600)
        driven = replace(route, steps=tuple(self.done), loading=loading, cost=cost)
        return driven.with_doors((None, None) for _ in route.operations)


def _spare_time(step: Step, rules: DrivingRules | None) -> int:
    """By how much a driving break can be cut and still count for as much."""
    if rules is None or step.kind != "break" or step.index is not None:
        return 0
    lengths = [length for length in (rules.break_time, *(rules.split or ())) if length <= step.service]
    return step.service - max(lengths, default=step.service)
