"""The one writer of a route's steps, with their loads and running totals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise, takewhile
from typing import TypeAlias

from ..model import ALWAYS, Amount, Matrix, Problem, StepKind, Task, Vehicle, Window
from ..plan import Step, Violation
from ..problem_data import VehicleInUse
from .traffic import Drive

Listed: TypeAlias = Sequence[tuple[StepKind, int | None]]  # each step with the position of its task or break


def _legs(problem: Problem, vehicle: Vehicle, listed: Listed) -> list[tuple[int | None, int | None]]:
    stops = (index for kind, index in listed if kind not in ("start", "break", "end"))
    between = (vehicle.start if index is None else problem.tasks[index].place for index in stops)
    return list(pairwise((vehicle.start, *between, vehicle.end)))


def leg_cells(matrix: Matrix | None, problem: Problem, vehicle: Vehicle, listed: Listed) -> list[int]:
    """The matrix's cell for each leg. A leg to an open end, or without a matrix, has 0."""
    legs = _legs(problem, vehicle, listed)
    return [0 if matrix is None or a is None or b is None else int(matrix[a, b]) for a, b in legs]


def total(amounts: Iterable[Amount], vehicle: Vehicle) -> Amount:
    """An empty amount stands for zeros."""
    return tuple(map(sum, zip((0,) * len(vehicle.capacity), *filter(None, amounts), strict=True)))


def breaches(problem: Problem, step: Step) -> list[Violation]:
    """The step's violations, but for a delay that its task's `lateness` allows."""
    lateness = None if step.task is None else problem.tasks[step.task].lateness
    allowed = lateness.max if lateness else 0
    return [each for each in step.violations if each.cause != "delay" or (each.duration or 0) > allowed]


class StepWriter:
    """Writes the listed steps one by one, from the start to the end, in whole seconds."""

    def __init__(self, problem: Problem, vehicle: Vehicle, listed: Listed) -> None:
        self._problem, self._vehicle, self._listed = problem, vehicle, listed
        self._travel = problem.travel.get(vehicle.profile)
        metres = leg_cells(self._travel.distances if self._travel else None, problem, vehicle, listed)
        self._distances = list(accumulate(metres, initial=0))  # at the start and at each stop
        self._place, self._leg, self._driven_on_leg = vehicle.start, 0, 0
        self._legs = _legs(problem, vehicle, listed) if problem.traffic else []
        self._covered = 0.0  # the share of the leg, under traffic
        self.steps: list[Step] = []

    @cached_property
    def leg_times(self) -> list[int]:
        """Hundredths of a second carry over from leg to leg, as in VROOM."""
        durations = self._travel.durations if self._travel else None
        sums = accumulate(leg_cells(durations, self._problem, self._vehicle, self._listed), initial=0)
        return [b - a for a, b in pairwise(self._vehicle.pace * seconds // 100 for seconds in sums)]

    def add(
        self,
        arrival: int | None,
        waiting: int | None = None,
        setup: int | None = None,
        service: int | None = None,
    ) -> None:
        """A time that is None is worked out, for a step that follows the one before it at once."""
        kind, index = self._listed[len(self.steps)]
        at_stop = kind not in ("start", "break")
        before = self.steps[-1] if self.steps else Step(kind="start", arrival=arrival or 0)
        if arrival is None:
            arrival = self._arrival(before.end) if at_stop else before.end
        load = self._load_after(kind, index, before.load)
        windows, usual_setup, usual_service = self._work(
            kind, index, before.load if kind == "unload" else load
        )
        if waiting is None:
            waiting = next((max(0, opens - arrival) for opens, closes in windows if arrival <= closes), 0)
        self._driven_on_leg += arrival - before.end
        if kind == "break" and self._problem.traffic and self._travel:
            self._covered = min(1, self._covered + self._drive().share(before.end, arrival))
        if at_stop:
            self._covered = 0
            self._place = self._vehicle.start if index is None else self._problem.tasks[index].place
            self._leg, self._driven_on_leg = self._leg + 1, 0
        step = Step(
            kind=kind,
            index=index,
            arrival=arrival,
            waiting=waiting,
            setup=usual_setup if setup is None else setup,
            service=usual_service if service is None else service,
            duration=before.duration + arrival - before.end,
            distance=self._distances[self._leg] + self._share_of_leg(),
            load=load,
            loads=at_stop and index is not None and self._problem.tasks[index].loads,
        )
        task = None if step.task is None else self._problem.tasks[step.task]
        if task and task.lateness and (delay := task.delay(step.begin)):
            step = replace(step, violations=(Violation("delay", delay),))
        self.steps.append(step)

    def _arrival(self, departure: int) -> int:
        """At the next stop."""
        if not (self._problem.traffic and self._travel):
            return departure + max(0, self.leg_times[self._leg] - self._driven_on_leg)
        return int(self._drive().arrival(departure, 1 - self._covered) + 1e-4)

    def _drive(self) -> Drive:
        return Drive(self._problem, self._vehicle, *self._legs[self._leg])

    def _jobs_ahead(self) -> list[Task]:
        """Those of the trip that begins with the next step."""
        trip = takewhile(lambda step: step[0] != "reload", self._listed[len(self.steps) + 1 :])
        return [self._problem.tasks[index] for kind, index in trip if kind == "job" and index is not None]

    def _load_after(self, kind: StepKind, index: int | None, load: Amount) -> Amount:
        if kind == "start" and isinstance(self._vehicle, VehicleInUse):
            return self._vehicle.begun.load
        if kind in ("start", "reload"):
            return total((job.delivery for job in self._jobs_ahead()), self._vehicle)
        if kind == "break" or index is None:
            return (0,) * len(load) if kind == "unload" else load
        task = self._problem.tasks[index]
        return total((load, task.pickup, tuple(-amount for amount in task.delivery)), self._vehicle)

    def _work(self, kind: StepKind, index: int | None, handled: Amount) -> tuple[Sequence[Window], int, int]:
        """The step's windows, setup and service."""
        vehicle, name = self._vehicle, self._vehicle.type or ""
        if kind == "reload":
            release = max((job.release_time for job in self._jobs_ahead()), default=0)
            return [(release, ALWAYS[1])], 0, vehicle.loading.duration(handled)
        if index is None:
            return (), 0, vehicle.unloading.duration(handled) if kind == "unload" else 0
        if kind == "break":
            return vehicle.breaks[index].windows, 0, vehicle.breaks[index].service
        task = self._problem.tasks[index]
        setup = 0 if task.place == self._place else task.setup_per_type.get(name, task.setup)
        return task.windows, setup, task.service_per_type.get(name, task.service)

    def _share_of_leg(self) -> int:
        """The metres driven before a break, in proportion to the leg's own time."""
        if not self._driven_on_leg or not (time := self.leg_times[self._leg]):
            return 0
        metres = self._distances[self._leg + 1] - self._distances[self._leg]
        if self._covered:
            return round(metres * self._covered)
        return (2 * metres * min(self._driven_on_leg, time) + time) // (2 * time)
