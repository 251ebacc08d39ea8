"""A plan with the names, coordinates and units that people know it by. It holds nothing of a page."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dockvrp.check import Fault, excused_faults, faults
from dockvrp.model import ALWAYS, Problem, Window
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Plan
from dockvrp.settings import DAYS
from dockvrp.wording import counted

from ..vroom.modelling import read_depots
from ..vroom.reader import Input
from ..vroom.solution import at_doors, read_solution, solution_spec
from ..vroom.solution_spec import SolutionSpec
from .changes import Changes
from .names import Order, PlannerNames
from .risk import Risk
from .routes import DockStop, NamedRoute, OrderStop
from .units import Units, length_of_time


@dataclass(frozen=True, eq=False)
class Day:
    """Everything that is shown of a plan."""

    given: Input
    plan: Plan
    solution: dict[str, Any] = field(default_factory=dict)  # the plan as JSON, once it is written
    queued: Mapping[tuple[int, int], int] = field(default_factory=dict)  # seconds, by vehicle and step
    days: int = DAYS  # that are simulated for `risk`
    seed: int = 0  # of those days

    @classmethod
    def of(cls, given: Input, solution: Mapping[str, Any], **simulated: int) -> "Day":
        """With the figures that any solver's solution reports, right or wrong."""
        return cls(given, read_solution(given, solution), dict(solution), {}, **simulated)

    @cached_property
    def written(self) -> SolutionSpec:
        """For what `plan` lacks."""
        return solution_spec(self.solution or {"routes": []})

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
        found = faults(problem, plan, exact=False, words=self.names) + self.excused
        return found or [fault for route in self.routes for fault in route.stated_faults()]

    @cached_property
    def excused(self) -> list[Fault]:
        """The limits that late vehicles break, which leave a plan valid."""
        return excused_faults(self.problem, self.plan, self.names)

    @cached_property
    def faults_of(self) -> dict[int, list[Fault]]:
        """By vehicle."""
        found = defaultdict(list)
        for fault in self.faults:
            for vehicle in dict(fault.where):
                found[vehicle].append(fault)
        return found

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
        left = (order for order in self.names.orders if order.position not in served)
        return [(own, reasons.get(own.position, "")) for own in left if own.task.outsourcing_cost is None]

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
    def bound(self) -> str:
        """The proven lower bound and the gap to it, or nothing."""
        if (bound := self.plan.lower_bound) is None:
            return ""
        gap = 1 - bound / self.plan.cost if self.plan.cost else 0
        return f"lower bound {self.units.money(bound)}, gap {gap:.2%}"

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
