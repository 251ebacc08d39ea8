"""A day's routes and their stops, under the planner's names."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

from dockvrp.check import Fault
from dockvrp.docks.doors import door_operations
from dockvrp.model import Amount
from dockvrp.plan import Operation, Route, Step, Trip, Violation
from dockvrp.timing.costs import lateness_pay, overtime_pay

from ..sheets.notation import HOUR
from ..vroom.spec import coordinates
from .names import Order, break_names
from .units import length_of_time

if TYPE_CHECKING:
    from .day import Day

_ACTIONS = {"start": "Depart", "break": "Break", "unload": "Unload", "reload": "Load", "end": "Finish"}


@dataclass(frozen=True, eq=False)
class Stop:
    """A step of a route, on the trip with this number from 1. `name` is an order's or a break's."""

    route: "NamedRoute"
    trip: int
    step: Step
    name: str

    @property
    def action(self) -> str:
        return _ACTIONS[self.step.kind]

    @property
    def trip_name(self) -> str:
        return self.route.name + (f", trip {self.trip}" if len(self.route.trips) > 1 else "")


@dataclass(frozen=True, eq=False)
class OrderStop(Stop):
    """`number` counts the route's orders from 1."""

    order: Order
    number: int

    @property
    def action(self) -> str:
        return self.order.action

    @property
    def door(self) -> str:
        return booking.door if (booking := self.route.task_doors.get(self)) else ""

    @property
    def lateness(self) -> int:
        """Seconds by which service begins after the order's last window."""
        return self.order.task.delay(self.step.begin)

    @property
    def lateness_cost(self) -> int:
        return round(float(lateness_pay(self.order.task, self.step.begin)) / HOUR)

    @property
    def warning(self) -> str:
        """Empty inside a window."""
        if self.lateness:
            return f"{length_of_time(self.lateness)} late"
        return "Outside its window" if self.outside_window else ""

    @property
    def outside_window(self) -> bool:
        return not any(opens <= self.step.begin <= closes for opens, closes in self.order.task.windows)


@dataclass(frozen=True, eq=False)
class DockStop(Stop):
    """A step that loads or unloads, or a task at a door. A route's start stands for the loading before it."""

    operation: Operation
    queued: int  # seconds in the queue for a door, where a plan has been carried out

    @property
    def loads(self) -> bool:
        return self.operation.use == "loading"

    @property
    def lacks_door(self) -> bool:
        has_doors = self.place in self.route.day.places.docks
        return bool(self.operation.length) and has_doors and self.operation.door is None

    @property
    def place(self) -> int | None:
        task = self.operation.task
        return self.route.vehicle.start if task is None else self.route.day.problem.tasks[task].place

    @property
    def door(self) -> str:
        day, dock, door = self.route.day, self.operation.dock, self.operation.door
        if dock is None or door is None:
            return "No free door" if self.lacks_door else ""
        return day.names.door(day.problem.docks[dock].id, door)

    @property
    def cargo(self) -> list[OrderStop]:
        """The trip's orders that go on board or come off here, the last stop first."""
        if self.operation.task is not None:
            return [at for at in self.route.visits if at.step is self.step]
        jobs = [at for at in self.route.visits[::-1] if at.trip == self.trip and at.order.task.kind == "job"]
        return [at for at in jobs if at.action != ("Pickup" if self.loads else "Delivery")]

    @property
    def amount(self) -> Amount:
        delivers = self.loads == (self.operation.task is None)
        amounts = (at.order.task.delivery if delivers else at.order.task.pickup for at in self.cargo)
        return tuple(map(sum, zip(*amounts, strict=True)))

    @property
    def about(self) -> list[str]:
        """The door, a task's order, the time and the amount."""
        units, at = self.route.day.units, self.operation
        when = f"{'loads' if self.loads else 'unloads'} {units.period(at.start, at.end)}" if at.length else ""
        order = "" if at.task is None else self.route.day.names.orders[at.task].label
        return list(filter(None, [self.door, order, when, units.amount(self.amount)]))


class NamedRoute:
    """A route under its vehicle's name. Each of its `trips` is a list of stops that begins with a loading."""

    def __init__(self, day: "Day", route: Route) -> None:
        described, self._numbers = day.given.spec.vehicles[route.vehicle], count(1)
        self.day, self.planned, self.vehicle = day, route, day.problem.vehicles[route.vehicle]
        self.label = described.description or str(described.id)  # for where space is short
        self.name = described.description or f"Vehicle {described.id}"
        self.origin, self.destination = coordinates(described.start), coordinates(described.end)
        if day.plan.replan and day.plan.replan.is_stranded(route):
            self.destination = None
        self._break_names = break_names(route, self.vehicle, described)
        self.trips = [list(self._stops(number, trip)) for number, trip in enumerate(route.trips, 1)]
        self.stops = [stop for trip in self.trips for stop in trip]
        self.visits = [stop for stop in self.stops if isinstance(stop, OrderStop)]
        self.dock_stops = [stop for stop in self.stops if isinstance(stop, DockStop)]
        self.task_doors = {
            self.stops[at.step]: DockStop(self, self.stops[at.step].trip, route.steps[at.step], "", at, 0)
            for at in door_operations(day.problem, day.places, route)
            if at.task is not None
        }
        self.start, self.end = route.start - self.dock_stops[0].queued, route.end
        self.distance = route.steps[-1].distance

    def _stops(self, number: int, trip: Trip) -> Iterator[Stop]:
        operations = {each.step: each for each in (trip.loading, trip.unloading) if each}
        for position, step in enumerate(trip.steps, trip.loading.step):
            if step.task is not None:
                order = self.day.names.orders[step.task]
                yield OrderStop(self, number, step, order.name, order, next(self._numbers))
            elif position in operations:
                queued = self.day.queued.get((self.planned.vehicle, position), 0)
                yield DockStop(self, number, step, "", operations[position], queued)
            else:
                yield Stop(self, number, step, self._break_names.get(position, ""))

    @property
    def faults(self) -> list[Fault]:
        return self.day.faults_of[self.planned.vehicle]

    def stated_faults(self) -> Iterator[Fault]:
        """Late starts aside, which the check judges for itself."""
        late = {stop.step: Violation("delay", stop.lateness) for stop in self.visits}
        at_steps = (each for step in self.planned.steps for each in step.violations if each != late.get(step))
        stated = (*self.planned.violations, *at_steps)
        for cause in dict.fromkeys(each.cause for each in stated):
            yield Fault(cause, f"{self.name} breaks `{cause}`.", where=((self.planned.vehicle, None),))

    @property
    def overtime(self) -> int:
        """Seconds of route time beyond the first tier."""
        return max([0, *(self.end - self.start - tier.after for tier in self.vehicle.costs.overtime)])

    @property
    def overtime_cost(self) -> int:
        return round(float(overtime_pay(self.vehicle, self.end - self.start)) / HOUR)

    @property
    def news(self) -> str:
        """What a replanning changed for its driver. Empty if the list need not be printed again."""
        return "; ".join(self.day.changes.print_again.get(self.vehicle.id, ())) if self.day.changes else ""
