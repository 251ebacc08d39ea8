"""A planner's changes to a plan. The dock scheduler times them. Whether they are valid is for the check."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, chain, combinations_with_replacement, islice
from typing import NamedTuple, TypeAlias

from dockvrp.budget import FINISH_SECONDS_PER_TASK, Budget
from dockvrp.check import faults
from dockvrp.docks.doors import assign_doors
from dockvrp.docks.scheduler import DockScheduler
from dockvrp.errors import InputError
from dockvrp.model import ALWAYS, GivenStep, Window
from dockvrp.plan import Plan, Replan, Route, Tour, Unassigned
from dockvrp.subproblem import Subproblem
from dockvrp.timing.evaluator import RouteEvaluator

from ..report.day import Day
from ..report.docks import closings

Trips: TypeAlias = list[list[int]]  # a vehicle's orders, trip by trip
Forced: TypeAlias = Mapping[int, Window]  # when steps may begin, by their positions

_SECONDS = 0.05  # in which the scheduler may look for room at the doors
_FITS_SHOWN, _FITS_TRIED = 3, 8  # the cheapest place on a route may find no door


class Place(NamedTuple):
    """`trip` counts from 0. The order goes `before` another, or last, or `alone` on a new trip there."""

    vehicle: int
    trip: int | None = None  # None: wherever it fits best
    before: int | None = None
    alone: bool = False


class Editor:
    """Other vehicles give way at the doors only where they must, and those `locked` or `held` never."""

    def __init__(self, day: Day, locked: frozenset[int], held: frozenset[int], faults: int) -> None:
        """A plan is sound if it has no more `faults` than the present one."""
        self._day, self._problem, self._locked, self._held = day, day.problem, locked, held
        self._routes = {route.vehicle: route for route in day.plan.routes}
        self._record, self._faults = day.plan.replan or Replan(now=0), faults

    def move(self, task: int, place: Place | None) -> Plan:
        """Without a place the order leaves the plan. The other half of a shipment goes with it."""
        rest = self._without(task)
        if place is None:
            return self._retimed(rest)
        self._require_open(place.vehicle, place.trip)
        best = self._cheapest(task, place.vehicle, rest) if place.trip is None else None
        return self._retimed(rest | {place.vehicle: best[1] if best else self._placed(task, place)})

    def shift(self, vehicle: int, step: int, start: int) -> Plan:
        """Sets the start of a loading or unloading. The vehicle's others move only if that pushes them."""
        route, clock = self._routes[vehicle], self._day.units.clock(start)
        self._require_open(vehicle, sum(trip.loading.step <= step for trip in route.trips) - 1)
        if start < self._record.now:
            raise InputError(f"{clock} has passed.")
        times, later = at_doors(route), start - next(at.start for at in route.operations if at.step == step)
        forced = {at: (0, time) if at < step else (time, ALWAYS[1]) for at, (time, _) in times.items()}
        try:
            return self._retimed(
                {vehicle: self.trips(vehicle)}, forced | {step: (times[step][0] + later,) * 2}
            )
        except InputError:
            raise InputError(f"{self.name(vehicle)} cannot be at the door at {clock}.") from None

    def best_fits(self, task: int) -> list[Plan]:
        """With the order at its cheapest places that break no further rule, each on another vehicle."""
        rest, kinds = self._without(task), self._evaluator.data.type_of
        free = [vehicle for vehicle in range(len(kinds)) if not self.obstacle(vehicle)]
        idle = {kinds[vehicle]: vehicle for vehicle in reversed(free) if vehicle not in self._routes}
        vehicles = [*filter(self._routes.__contains__, free), *idle.values()]
        ranked = sorted((*best, at) for at in vehicles if (best := self._cheapest(task, at, rest)))
        changes = (rest | {vehicle: trips} for _, trips, vehicle in ranked[:_FITS_TRIED])
        plans = (self._scheduled(changed, None, self._held | self._locked) for changed in changes)
        return sorted(islice(filter(self._is_sound, plans), _FITS_SHOWN), key=lambda plan: plan.cost)

    def name(self, vehicle: int) -> str:
        return self._day.names.vehicle(self._problem.vehicles[vehicle].id)

    def trips(self, vehicle: int) -> Trips:
        return [list(trip.tasks) for trip in self._routes[vehicle].trips] if vehicle in self._routes else []

    def begun(self, vehicle: int) -> int:
        """How many of its trips can no longer change."""
        route, now = self._routes.get(vehicle), self._record.now
        return sum(trip.loading.start < now for trip in route.trips) if route and now else 0

    def obstacle(self, vehicle: int, trip: int | None = None) -> str:
        """Why nothing on the vehicle, or on this trip, may change. Empty if it may."""
        if vehicle in self._locked or self._problem.vehicles[vehicle].locked:
            return "is locked"
        if vehicle in (*self._record.withdrawn, *self._record.broken_down):
            return "starts no more trips"
        return "has begun that trip" if trip is not None and trip < self.begun(vehicle) else ""

    def _require_open(self, vehicle: int, trip: int | None) -> None:
        if obstacle := self.obstacle(vehicle, trip):
            raise InputError(f"{self.name(vehicle)} {obstacle}.")

    def _errand(self, task: int) -> list[int]:
        """The order, or both halves of its shipment in their order."""
        if (other := self._problem.tasks[task].partner) is None:
            return [task]
        return [task, other] if self._problem.tasks[task].kind == "pickup" else [other, task]

    def _without(self, task: int) -> dict[int, Trips]:
        """The trips of the vehicle that has the order, if any, without it."""
        for vehicle in (vehicle for vehicle, route in self._routes.items() if task in route.tasks):
            trips = self.trips(vehicle)
            self._require_open(vehicle, next(number for number, trip in enumerate(trips) if task in trip))
            return {vehicle: list(filter(None, _less(trips, self._errand(task))))}
        return {}

    def _placed(self, task: int, place: Place) -> Trips:
        """Within its trip, half a shipment moves by itself. Without a trip, an order goes last."""
        trips, number = self.trips(place.vehicle), place.trip
        number = max(len(trips) - 1, self.begun(place.vehicle)) if number is None else min(number, len(trips))
        if place.alone or number == len(trips):
            trips.insert(number, [])
        moving, target = [task] if task in trips[number] else self._errand(task), trips[number]
        head = target[: target.index(place.before)] if place.before in target else target
        trips, position = _less(trips, moving), len({*head} - {*moving})
        trips[number][position:position] = moving
        return list(filter(None, trips))

    def _cheapest(self, task: int, vehicle: int, rest: Mapping[int, Trips]) -> tuple[float, Trips] | None:
        """The order's least extra cost on the vehicle, doors aside. None if each place breaks a rule."""
        trips = rest.get(vehicle, self.trips(vehicle))
        options = _insertions(self._errand(task), trips, self.begun(vehicle))
        best = min(
            ((own, each) for each in options if (own := self._cost(vehicle, each)) is not None), default=None
        )
        return best and (best[0] - (self._cost(vehicle, trips) or 0), best[1])

    def _cost(self, vehicle: int, trips: Trips) -> float | None:
        """With the doors to itself. None if the route breaks a rule."""
        tour = _tour(vehicle, trips)
        starts = self._evaluator.starts(vehicle, tour.tasks, tour.reloads)
        return starts.least_cost if starts else None if trips else 0

    @cached_property
    def _evaluator(self) -> RouteEvaluator:
        """In a day that has begun, nothing more is loaded before now, or at a closed door."""
        problem, now = self._problem, self._record.now
        loaded = {task for at in self._routes for trip in self.trips(at)[: self.begun(at)] for task in trip}
        tasks = tuple(
            task if at in loaded or task.release_time >= now else replace(task, release_time=now)
            for at, task in enumerate(problem.tasks)
        )
        whole = RouteEvaluator(replace(problem, tasks=tasks))
        if not self._record.closed:
            return whole
        calendars = list(whole.data.calendars)
        for dock, group in enumerate(problem.docks):  # the last changeover still holds the door
            shut = ((a + group.changeover, b, n) for a, b, n in closings(self._day, [dock]))
            calendars[dock] = calendars[dock].plus(shut)
        everything = range(len(tasks)), range(len(problem.vehicles))
        return RouteEvaluator(Subproblem(whole, *everything, calendars, own_matrices=False).problem)

    def _retimed(self, changed: Mapping[int, Trips], forced: Forced | None = None) -> Plan:
        """`forced` is for the one changed route. Nobody gives way for a change that still breaks a rule."""
        if all(self._cost(vehicle, trips) is not None for vehicle, trips in changed.items()):
            plan = self._scheduled(changed, forced, self._held | self._locked)
            others = (route for route in plan.routes if route.vehicle not in changed)
            if all(route == self._routes[route.vehicle] for route in others) or self._is_sound(plan):
                return plan
        return self._scheduled(changed, forced, self._routes)

    def _is_sound(self, plan: Plan) -> bool:
        return len(faults(self._problem, plan)) <= self._faults

    def _scheduled(self, changed: Mapping[int, Trips], forced: Forced | None, held: Container[int]) -> Plan:
        problem, scheduler, record = self._problem, DockScheduler(self._evaluator), self._day.plan.replan
        routes = {at: route for at, route in self._routes.items() if at in self._record.broken_down}
        for vehicle in sorted({*self._routes, *changed} - {*routes}):
            route, trips = self._routes.get(vehicle), changed.get(vehicle, self.trips(vehicle))
            own = forced if forced and vehicle in changed else {}
            if route and vehicle not in changed and vehicle in held:
                own = at_doors(route)
            given = (route.steps[0].arrival, route.operations) if route else (self._record.now, [])
            if trips:
                scheduler.add(
                    _tour(vehicle, trips), *given, stays=True, steps=self._steps(vehicle, trips, own)
                )
        budget = Budget.of(_SECONDS + FINISH_SECONDS_PER_TASK * len(problem.tasks))
        timed = scheduler.solve(budget, self._day.plan.routes, timed=problem.timed, reuse=True)
        routes |= {route.vehicle: self._settled(route, route.vehicle in changed) for route in timed}
        doorless = {(at, own.start) for at in routes for own in routes[at].operations if own.door is None}
        ordered = assign_doors(
            problem, [routes[at] for at in sorted(routes)], replan=record, without=doorless
        )
        out = sorted(set(range(len(problem.tasks))).difference(*(route.tasks for route in ordered)))
        known = {left.task: left for left in self._day.plan.unassigned}
        left = (known.get(task) or Unassigned.of(problem, task, "The planner took it out.") for task in out)
        return Plan(routes=ordered, unassigned=tuple(left), replan=record)

    def _steps(self, vehicle: int, trips: Trips, forced: Forced) -> list[GivenStep] | None:
        """For plan mode, if some times are forced or have passed. Breaks keep their positions."""
        route, begun, breaks = (
            self._routes.get(vehicle),
            self.begun(vehicle),
            self._problem.vehicles[vehicle].breaks,
        )
        due = [at for at, own in enumerate(breaks) if own.windows[-1][1] >= self._record.now]
        if not (forced or begun or len(due) < len(breaks)):
            return None
        past, rest = [GivenStep(kind="start")], [GivenStep(kind="break", index=at) for at in due]
        if route:
            cut = [*(trip.loading.step for trip in route.trips), len(route.steps) - 1][begun]
            forced = {**forced, **{at: (step.begin, step.begin) for at, step in enumerate(route.steps[:cut])}}
            steps = given_steps(route, forced)
            if trips == self.trips(vehicle):
                return steps
            past = given_steps(replace(route, steps=route.steps[: cut or 1]), forced)
            rest = [step for step in steps[len(past) :] if step.kind != "unload"]
        new = []
        for trip in trips[begun:]:
            new += [
                GivenStep(kind="reload", forced=(self._record.now, ALWAYS[1])),
                *(GivenStep(kind=self._problem.tasks[at].kind, index=at) for at in trip),
            ]
        new = new if begun else new[1:]
        for position, step in enumerate(rest):
            new[position:position] = [step] if step.kind == "break" else []
        return [*past, *new]

    def _settled(self, route: Route, is_changed: bool) -> Route:
        """In a day that has begun, a route keeps the doors it has used, and its steps if nothing moved."""
        old, now = self._routes.get(route.vehicle), self._record.now
        if not now:
            return route
        used = {at.start: (at.dock, at.door) for at in old.operations if at.start < now} if old else {}
        if any(at.start < now and at.start not in used for at in route.operations):
            raise InputError(f"{self.name(route.vehicle)} would have to load at a time that has passed.")
        route = route.with_doors(used.get(at.start, (at.dock, at.door)) for at in route.operations)
        return old if old and not is_changed and route.operations == old.operations else route


def given_steps(route: Route, forced: Forced) -> list[GivenStep]:
    """The route as a vehicle's `steps`, which list no driving breaks."""
    own = ((at, step) for at, step in enumerate(route.steps) if (step.kind, step.index) != ("break", None))
    return [GivenStep(kind=step.kind, index=step.index, forced=forced.get(at, ALWAYS)) for at, step in own]


def at_doors(route: Route) -> Forced:
    """The times that keep a route's loadings and unloadings where they are."""
    return {at.step: (route.steps[at.step].begin,) * 2 for at in route.operations}


def _tour(vehicle: int, trips: Trips) -> Tour:
    return Tour(vehicle, tuple(chain(*trips)), reloads=tuple(accumulate(map(len, trips[:-1]))))


def _less(trips: Trips, tasks: list[int]) -> Trips:
    return [[task for task in trip if task not in tasks] for trip in trips]


def _insertions(errand: list[int], trips: Trips, begun: int) -> Iterator[Trips]:
    """Every way to put an errand into a trip that has not begun, or on a new one."""
    for number in range(begun, len(trips) + 1):
        yield [*trips[:number], errand, *trips[number:]]
    for number, trip in list(enumerate(trips))[begun:]:
        for positions in combinations_with_replacement(range(len(trip) + 1), len(errand)):
            longer = list(trip)
            for position, task in zip(positions[::-1], errand[::-1], strict=True):
                longer.insert(position, task)
            yield [*trips[:number], longer, *trips[number + 1 :]]
