"""One route on many simulated days at once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model import LARGEST, Problem, Window
from ..model.depots import DockPlaces
from ..plan import Replan, Route, Step
from ..problem_data import VehicleInUse
from ..timing.costs import lateness_pay, route_cost, time_pay
from ..timing.steps import StepWriter
from ..timing.traffic import Drive, Times
from .queues import Booking, Queues


class Outcome(NamedTuple):
    """A step's means over the days. A route's `start` step stands for the loading before it."""

    arrival: float
    begin: float
    end: float
    queued: float  # seconds that it waits for a door or a crew, beyond the planned start
    on_time: float  # the share of days
    lateness: float
    delay: float  # behind an undisturbed day: on arrival, or at the start of a booking
    spread: float  # the standard deviation of that delay


class SimulatedRoute:
    """Once `drive` has ended, it has its `outcomes` by step and by task, and its mean `cost`."""

    def __init__(self, problem: Problem, route: Route, replan: Replan | None, places: DockPlaces) -> None:
        self._problem, self.planned, self._vehicle = problem, route, problem.vehicles[route.vehicle]
        self._now = replan.now if replan else -math.inf
        self._delay = dict(replan.late).get(route.vehicle, 0) if replan else 0
        self._work = self._usual_work()
        # A plan without loadings, such as VROOM's, has each just before the departure.
        self._start = route.start - (0 if route.loading else self._work[0])
        self._trips = {trip.loading.step: trip.tasks for trip in route.trips}
        bookings = (self._booking(position, places) for position in range(len(route.steps)))
        self.bookings = {booking.planned.step: booking for booking in bookings if booking}
        self.outcomes: list[Outcome] = []
        self.tasks: dict[int, Outcome] = {}
        self.cost = 0.0

    def drive(self, queues: Queues, random: np.random.Generator, days: int) -> Iterator[int]:
        """Yields the planned start of each booking before it takes its place in the queue."""
        spreads, clock = self._problem.variability, np.full(days, float(self._start))
        pace: Times = 1.0  # of the present leg
        first, driven = clock, 0.0
        spare = 0  # by which the plan stretches the breaks on this leg
        for position, step in enumerate(steps := self.planned.steps):
            booking, begin = self.bookings.get(position), step.begin if position else self._start
            if booking:
                yield begin
            if position:
                pace = pace if steps[position - 1].kind == "break" else _factors(random, spreads.travel, days)
                left, clock = clock, self._arrival(position, clock, pace)
                driven += (clock - left).sum() / days
            seconds, (opens, closes) = self._work[position], self._window(position)
            if step.kind not in ("break", "end"):
                seconds *= _factors(random, spreads.loading if step.task is None else spreads.service, days)
            has_begun = begin < self._now
            earliest = begin if booking else opens
            start = ready = np.full(days, begin) if has_begun else np.maximum(clock, earliest)
            if booking:
                start = queues.serve(booking, ready, seconds, has_begun=has_begun)
            end = np.full(days, step.end) if step.end <= self._now else np.maximum(start + seconds, self._now)
            delay = start - begin if booking else clock - step.arrival + spare
            late = np.maximum(np.floor(start) - closes, 0)
            means = np.array([clock, start, end, start - ready, late == 0, late, delay]).sum(axis=1) / days
            spread = math.sqrt(np.dot(delay - means[-1], delay - means[-1]) / days)
            self.outcomes.append(Outcome._make([*means.tolist(), spread]))
            if step.task is not None:
                self.tasks[step.task], task = self.outcomes[-1], self._problem.tasks[step.task]
                if task.lateness:
                    self.cost += (lateness_pay(task, start).mean() - lateness_pay(task, begin)) / 3600
            spare = spare + step.end - max(step.arrival, opens) - seconds if step.kind == "break" else 0
            first, clock = first if position else start, end
        self.cost += self._cost(clock - first, driven)

    def with_shares(self) -> Route:
        """The planned route, with each task's `on_time`."""
        steps = (
            step if step.task is None else replace(step, on_time=round(outcome.on_time, 4))
            for step, outcome in zip(self.planned.steps, self.outcomes, strict=True)
        )
        return replace(self.planned, steps=tuple(steps))

    def _usual_work(self) -> list[int]:
        """The seconds that each step takes by the problem. A break that the plan stretches is cut back."""
        steps, rules = self.planned.steps, self._vehicle.driving_rules
        writer = StepWriter(self._problem, self._vehicle, [(step.kind, step.index) for step in steps])
        for step in steps:
            rests = step.kind == "break" and step.index is None
            writer.add(
                step.arrival, 0, service=min(step.service, rules.break_time) if rests and rules else None
            )
        is_loaded = self._vehicle.start is None or isinstance(self._vehicle, VehicleInUse)
        loading = (
            self._vehicle.loading.duration(writer.steps[0].load)
            if self.planned.tasks and not is_loaded
            else 0
        )
        return [loading, *(step.setup + step.service for step in writer.steps[1:])]

    def _place(self, step: Step) -> int | None:
        if step.task is not None:
            return self._problem.tasks[step.task].place
        return self._vehicle.end if step.kind == "end" else self._vehicle.start

    def _booking(self, position: int, places: DockPlaces) -> Booking | None:
        """None if the step needs no door and no crew."""
        route, tasks, step = self.planned, self._problem.tasks, self.planned.steps[position]
        use = step.use if step.task is None else places.use(tasks[step.task])
        if not self._work[position] or (position and not use):
            return None
        place, goods = self._place(step), {tasks[task].depot_goods for task in self._trips.get(position, ())}
        admitting = places.admitting(self._vehicle, place, use or "loading")
        groups = [at for at in admitting if all(map(self._problem.docks[at].handles, goods))]
        planned = replace(route.operation(position), start=step.begin if position else self._start)
        return Booking(route.vehicle, place, planned, groups, places.crews.get(place, ()))

    def _arrival(self, position: int, clock: Times, pace: Times) -> Times:
        """From the step before. A break on the way takes its share of the leg."""
        steps, step = self.planned.steps, self.planned.steps[position]
        seconds = step.duration - steps[position - 1].duration
        if step.arrival <= self._now:
            return np.full_like(clock, step.arrival)
        if not self._problem.travel or not seconds:
            return np.maximum(clock + pace * seconds, self._now)
        origin = next(each for each in steps[position - 1 :: -1] if each.kind != "break")
        goal = next(each for each in steps[position:] if each.kind != "break")
        leg = Drive(self._problem, self._vehicle, self._place(origin), self._place(goal))
        share = seconds / max(seconds, goal.duration - origin.duration)
        return np.maximum(leg.arrival(clock, pace * share), self._now)

    def _window(self, position: int) -> Window:
        """The one that the plan aims at. A vehicle that is known to be late waits at its next step."""
        step = self.planned.steps[position]
        windows: Sequence[Window] = [(step.begin if step.use else self._start, LARGEST)]
        if step.index is not None:
            items = self._vehicle.breaks if step.kind == "break" else self._problem.tasks
            windows = items[step.index].windows
        opens, closes = next((window for window in windows if step.begin <= window[1]), windows[-1])
        if self._delay and self.planned.steps[position - 1].begin < self._now:
            opens = max(opens, step.arrival + min(step.waiting, self._delay))
        return opens, closes

    def _cost(self, route_time: Times, driven: float) -> float:
        """The planned cost, and what the time on the road and on duty changes in it."""
        problem, route, vehicle = self._problem, self.planned, self._vehicle
        cost, extra = route.cost, np.mean(time_pay(vehicle, route_time))
        extra -= time_pay(vehicle, route.steps[-1].arrival - route.start)
        if problem.travel:
            cost = route_cost(problem, route.vehicle, route.steps, route.start, timed=True)
            if problem.travel[vehicle.profile].costs is None:
                extra += vehicle.costs.per_hour * (driven - route.steps[-1].duration)
        return float(cost + extra / 3600)


def _factors(random: np.random.Generator, spread: float, days: int) -> Times:
    """Log-normal, with a mean of 1."""
    sigma = math.sqrt(math.log1p(spread**2))
    return random.lognormal(-(sigma**2) / 2, sigma, days)
