"""A route with the facts that follow from its stops alone, whatever figures it reports."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

from dockvrp.model import Amount, CrewShift, DockGroup, DockUse, Matrix, Problem, Task, Vehicle, Window
from dockvrp.plan import Loading, Operation, Plan, Route, Step

from .fault import IDS, Fault, Wording, length
from .trips import TripFacts, trips_of

_DEPOT_STEPS = {"unload": "unloading", "reload": "reloading"}


@dataclass(frozen=True)
class RouteFacts:
    """A *stop* is any step after the start that is no break. Leg `k` leads to stop `k`."""

    problem: Problem
    route: Route
    vehicle: Vehicle
    trips: list[TripFacts]
    words: Wording
    foreign: bool = False  # from a solver that knows no loading, so that of the route is assumed
    skipped_breaks: Container[int] = ()  # own breaks that a replanned route need not take
    has_begun: bool = False  # before a replanning, which may have changed it after its start was chosen
    settled_until: int | None = None  # a late vehicle's return from the trips that had begun
    is_broken_down: bool = False

    @property
    def departure(self) -> int:
        """When the vehicle leaves its start."""
        return self.route.steps[0].arrival

    @property
    def end(self) -> int:
        """When the route time ends."""
        return self.route.steps[-1].begin

    def first_night(self, start: int, end: int) -> Window | None:
        """The first period of night that overlaps this time."""
        return next((night for night in self.problem.night if night[0] < end and start < night[1]), None)

    @cached_property
    def trip_starts(self) -> list[int]:
        """When each trip's loading begins."""
        return [self.route.start, *(trip.steps[0].begin for trip in self.trips[1:])]

    @cached_property
    def stops(self) -> list[Step]:
        """The step at which each leg ends."""
        return [step for step in self.route.steps[1:] if step.kind != "break"]

    @cached_property
    def loads(self) -> list[tuple[Step, Amount]]:
        """Each step, with what is on board after it."""
        return [pair for trip in self.trips for pair in trip.loads]

    @cached_property
    def places(self) -> list[int | None]:
        """The start and each stop. An open end has no place."""
        depot, tasks = self.vehicle.start, self.problem.tasks
        between = (depot if step.index is None else tasks[step.index].place for step in self.stops[:-1])
        return [depot, *between, self.vehicle.end]

    def legs(self, matrix: Matrix | None) -> list[int]:
        """The matrix's cell for each leg."""
        return [
            0 if matrix is None or origin is None or target is None else int(matrix[origin, target])
            for origin, target in pairwise(self.places)
        ]

    @cached_property
    def drives(self) -> list[int]:
        """Hundredths of a second of driving on each leg: as reported without matrices, and in traffic."""
        if self.problem.traffic:
            drives = [0] * len(self.stops)
            for leg, _, driven in self.arrivals():
                drives[leg] += 100 * driven
            return drives
        if not self.problem.travel:
            return [100 * (b.duration - a.duration) for a, b in pairwise((self.route.steps[0], *self.stops))]
        pace = self.vehicle.pace
        return [pace * cell for cell in self.legs(self.problem.travel[self.vehicle.profile].durations)]

    @cached_property
    def distances(self) -> list[int]:
        """Metres on each leg, likewise."""
        if not self.problem.travel:
            return [b.distance - a.distance for a, b in pairwise((self.route.steps[0], *self.stops))]
        return self.legs(self.problem.travel[self.vehicle.profile].distances)

    def work(self) -> Iterator[tuple[Step, Task, int, int]]:
        """Each task's step, with the setup and service that it needs. Staying at a place saves the setup."""
        kind = self.vehicle.type or ""
        for before, step in zip(self.places, self.stops, strict=False):
            if step.index is not None:
                task = self.problem.tasks[step.index]
                setup = 0 if task.place == before else task.setup_per_type.get(kind, task.setup)
                yield step, task, setup, task.service_per_type.get(kind, task.service)

    def arrivals(self) -> Iterator[tuple[int, Step, int]]:
        """Each step after the start, with the leg that it lies on or ends and the driving just before it."""
        leg = 0
        for before, step in pairwise(self.route.steps):
            yield leg, step, step.arrival - before.end
            leg += step.kind != "break"

    def name(self, step: Step) -> str:
        """A step in a sentence."""
        if step.kind in _DEPOT_STEPS:
            return f"the {_DEPOT_STEPS[step.kind]} at {self.words.clock(step.begin)}"
        if step.index is None:
            return "a driving break" if step.kind == "break" else f"the {step.kind}"
        if step.kind == "break":
            return f"break {self.vehicle.breaks[step.index].id}"
        return self.words.task(self.problem.tasks[step.index])

    def fault(self, cause: str, predicate: str, step: Step | None = None) -> Fault:
        """A fault whose sentence has the vehicle as its subject."""
        message = f"{self.words.vehicle(self.vehicle.id)} {predicate}."
        return Fault(cause, message, self.vehicle.id, ((self.route.vehicle, step),))

    def mistimed(self, cause: str, work: str, spent: int, needed: int) -> Iterator[Fault]:
        """Work that is not given the time that it takes."""
        if spent != needed:
            yield self.fault(cause, f"spends {length(spent)} on {work}, but it takes {length(needed)}")

    def missed(self, step: Step, windows: Sequence[Window]) -> Iterator[Fault]:
        """A start outside all windows, measured from the nearest one."""
        if any(opens <= step.begin <= closes for opens, closes in windows):
            return
        gap = min((step.begin - edge for window in windows for edge in window), key=abs)
        cause, side = (
            ("delay", "after its window closes") if gap > 0 else ("lead_time", "before its window opens")
        )
        starts = f"starts {self.name(step)} at {self.words.clock(step.begin)}"
        yield self.fault(cause, f"{starts}, {length(abs(gap))} {side}", step)


@dataclass(frozen=True, slots=True)
class OperationFacts:
    """A loading or an unloading, at a depot or at a task. Groups and shifts without a place are at depots."""

    facts: RouteFacts
    period: Operation
    place: int | None
    at_depot: bool = True

    def is_at(self, resource: DockGroup | CrewShift) -> bool:
        return self.at_depot if resource.place is None else resource.place == self.place

    @property
    def verb(self) -> str:
        """`load` or `unload`."""
        return self.period.use.removesuffix("ing")

    @property
    def during(self) -> str:
        return self.facts.words.period(self.period.start, self.period.end)

    @property
    def step(self) -> Step:
        return self.facts.route.steps[self.period.step]

    def fault(self, cause: str, predicate: str) -> Fault:
        return self.facts.fault(cause, predicate, self.step)


def trace(problem: Problem, plan: Plan, words: Wording = IDS) -> list[RouteFacts]:
    """The facts of each route."""
    routes = [
        RouteFacts(problem, route, problem.vehicles[route.vehicle], trips_of(problem, route), words)
        for route in plan.routes
    ]
    if any(route.loading for route in plan.routes) or not any(each.trips[0].loading_time for each in routes):
        return routes
    return list(map(_with_assumed_loading, routes))


def _with_assumed_loading(facts: RouteFacts) -> RouteFacts:
    needed = facts.trips[0].loading_time
    loading = Loading(start=facts.departure - needed, end=facts.departure) if needed else None
    return replace(facts, route=replace(facts.route, loading=loading), foreign=True)


def bookings_of(problem: Problem, routes: list[RouteFacts]) -> Iterator[OperationFacts]:
    """Those of all routes: at their depots, and at the tasks that need a door."""
    depots, uses = problem.depots, {(group.place, group.use) for group in problem.docks}
    for facts in routes:
        at_depot = (each for each in facts.route.operations if each.length and each.task is None)
        yield from (OperationFacts(facts, each, facts.vehicle.start) for each in at_depot)
        for position, step in enumerate(facts.route.steps if uses else ()):
            if step.task is None or step.begin == step.end:
                continue
            task = problem.tasks[step.task]
            loads = task.kind == "pickup" or (any(task.pickup) and not any(task.delivery))
            use: DockUse = "loading" if loads else "unloading"
            is_depot = task.place in depots
            places = (task.place, None) if is_depot else (task.place,)
            came_loaded = task.kind == "job" and (is_depot or task.at_depot)
            if uses.intersection(product(places, (use, "both"))) and not came_loaded:
                held = Operation(use, position, step.begin, step.end, step.dock, step.door)
                yield OperationFacts(facts, held, task.place, is_depot)
