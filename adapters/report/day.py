"""A plan with the names, coordinates and units that people know it by. It holds nothing of a page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from dockvrp.check import Fault, excused_faults, faults
from dockvrp.docks.doors import door_operations
from dockvrp.model import ALWAYS, Amount, Problem, Window
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Operation, Plan, Route, Step, Trip, Violation
from dockvrp.settings import DAYS
from dockvrp.timing.costs import lateness_pay, overtime_pay
from dockvrp.wording import counted

from ..sheets.notation import HOUR
from ..vroom.depots import read_depots
from ..vroom.reader import Input
from ..vroom.solution import at_doors
from ..vroom.solution_spec import SolutionSpec
from ..vroom.values import coordinates
from .changes import Changes
from .names import Order, PlannerNames, break_names
from .risk import Risk
from .units import Units, length_of_time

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
        return [fault for fault in self.day.faults if self.planned.vehicle in dict(fault.where)]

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


@dataclass(frozen=True, eq=False)
class Day:
    """Everything that is shown of a plan."""

    given: Input
    plan: Plan
    written: SolutionSpec = field(default_factory=lambda: SolutionSpec(routes=[]))  # for what `plan` lacks
    queued: Mapping[tuple[int, int], int] = field(default_factory=dict)  # seconds, by vehicle and step
    days: int = DAYS  # that are simulated for `risk`
    seed: int = 0  # of those days

    @property
    def problem(self) -> Problem:
        return self.given.problem

    def with_docks(self) -> "Day":
        """At the problem's doors and crews, if the plan was made with those ignored."""
        docks, crews = read_depots(self.given.spec, self.given.places)
        problem = replace(self.problem, docks=docks, crews=crews)
        return replace(self, given=replace(self.given, problem=problem))

    @cached_property
    def names(self) -> PlannerNames:
        return PlannerNames(self.given, self.units)

    @cached_property
    def places(self) -> DockPlaces:
        return DockPlaces(self.problem)

    @cached_property
    def units(self) -> Units:
        """The first stop names the day: loading may begin on the evening before."""
        visits = [step.begin for route in self.plan.routes for step in route.steps if step.task is not None]
        openings = (task.windows[0][0] for task in self.problem.tasks if task.windows != (ALWAYS,))
        return Units(self.given.spec, min(visits or openings, default=0))

    @cached_property
    def routes(self) -> list[NamedRoute]:
        """In the order in which they start."""
        routes = at_doors(self.problem, self.plan).routes
        return sorted((NamedRoute(self, route) for route in routes), key=lambda route: route.start)

    @cached_property
    def faults(self) -> list[Fault]:
        """Also the limits that a late vehicle breaks. Doors given out for the display count as named.

        The solution's own `violations` stand in where the check finds nothing, as it lacks the run's options.
        """
        problem, plan = replace(self.problem, max_avoidable_wait=None), self.plan
        shown = tuple(route.planned for route in self.routes)
        if sum(not route.loading for route in plan.routes) == sum(not route.loading for route in shown):
            plan = replace(plan, routes=shown)  # no loading was assumed, which the check must do for itself
        found = faults(problem, plan, exact=False, words=self.names) + excused_faults(
            problem, plan, self.names
        )
        return found or [fault for route in self.routes for fault in route.stated_faults()]

    @cached_property
    def risk(self) -> Risk:
        return Risk(self)

    @cached_property
    def changes(self) -> Changes | None:
        return Changes(self, self.plan.replan) if self.plan.replan else None

    @cached_property
    def visits(self) -> list[OrderStop]:
        return [stop for route in self.routes for stop in route.visits]

    @cached_property
    def unserved(self) -> list[tuple[Order, str]]:
        """Each with its reason."""
        served = {task for route in self.plan.routes for task in route.tasks}
        reasons = {entry.task: entry.reason for entry in self.plan.unassigned}
        left = ((n, order) for n, order in enumerate(self.names.orders) if n not in served)
        return [(order, reasons.get(n, "")) for n, order in left if order.task.outsourcing_cost is None]

    @cached_property
    def outsourced(self) -> list[tuple[Order, int]]:
        """Each with what the carrier is paid."""
        prices = ((entry.task, entry.outsourcing_cost) for entry in self.plan.unassigned)
        return [(self.names.orders[task], price) for task, price in prices if price is not None]

    @cached_property
    def late(self) -> list[OrderStop]:
        return sorted((stop for stop in self.visits if stop.lateness), key=lambda stop: stop.step.begin)

    @cached_property
    def extra_costs(self) -> list[tuple[str, str, int]]:
        """Those that the day has, each as a heading, what it is for, and its sum."""
        long = [route for route in self.routes if route.overtime]
        late = f"{counted(len(self.late), 'stop')}, by up to " + length_of_time(
            max((stop.lateness for stop in self.late), default=0)
        )
        overtime = f"{length_of_time(sum(route.overtime for route in long))} on {counted(len(long), 'route')}"
        kinds = (
            ("Lateness", late, [stop.lateness_cost for stop in self.late]),
            ("Overtime", overtime, [route.overtime_cost for route in long]),
            ("Carrier", counted(len(self.outsourced), "order"), [price for _, price in self.outsourced]),
        )
        return [(heading, words, sum(costs)) for heading, words, costs in kinds if costs]

    @cached_property
    def rush_hours(self) -> list[Window]:
        """The periods of traffic that slow the vehicles down, or give them other travel times."""
        periods = self.problem.traffic
        ends = [*(period.start for period in periods[1:]), ALWAYS[1]]
        return [
            (period.start, end)
            for period, end in zip(periods, ends, strict=False)
            if period.factor > 1 or any(own != other for own, other in period.profiles.items())
        ]

    @cached_property
    def bookings(self) -> list[DockStop]:
        """The loadings and unloadings that take time, at any place."""
        stops = (stop for route in self.routes for stop in (*route.dock_stops, *route.task_doors.values()))
        return [stop for stop in stops if stop.operation.length]

    @cached_property
    def unloads(self) -> bool:
        return not all(stop.loads for stop in self.bookings)

    @cached_property
    def trips(self) -> int:
        return sum(len(route.trips) for route in self.routes)

    @cached_property
    def distance(self) -> int:
        """0 if the solution has no distances."""
        return sum(route.distance for route in self.routes)

    @property
    def names_doors(self) -> bool:
        """Whether the plan itself says at which doors its vehicles stand."""
        return any(operation.door for route in self.plan.routes for operation in route.operations)

    @property
    def estimated(self) -> bool:
        """Whether some travel times come from straight lines."""
        return self.given.travel_source in ("haversine", "mixed")

    @property
    def outside_window(self) -> int:
        return sum(stop.outside_window for stop in self.visits)
