"""The steps of a given route: each figure as reported, or worked out where the solution leaves it out."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import TypeVar

from msgspec import UNSET, UnsetType

from dockvrp.model import ALWAYS, Amount, Matrix, Problem, Vehicle, Window
from dockvrp.plan import Step, Violation
from dockvrp.timing.steps import initial_load, load_after

from .solution_spec import SolvedStepSpec
from .values import optional

T = TypeVar("T")
Listed = list[tuple[SolvedStepSpec, int | None]]  # each step with the position of its task or break


def with_unloadings(problem: Problem, vehicle: Vehicle, listed: Listed) -> Listed:
    """Adds each `unload` step that is due and left out, unless the times given leave no room for it."""
    completed: Listed = []
    for trip, following in zip(_trips(listed), [*_trips(listed)[1:], None], strict=True):
        closing = trip[-1][0] if following is None else following[0][0]
        jobs = _jobs(trip)
        brought = reduce(
            load_after, (problem.tasks[job] for job in jobs), initial_load(problem, vehicle, jobs)
        )
        due = (
            (following or vehicle.end == vehicle.start)
            and any(brought)
            and vehicle.unloading.duration(brought)
        )
        completed += trip
        if due and closing.arrival is UNSET and all(spec.type != "unload" for spec, _ in trip):
            completed.insert(len(completed) - (following is None), (SolvedStepSpec(type="unload"), None))
    return completed


def complete_steps(problem: Problem, vehicle: Vehicle, listed: Listed) -> tuple[Step, ...]:
    """`listed` runs from a start to an end. A step without times follows the one before it at once."""
    progress = _Progress(problem, vehicle, listed)
    return tuple(progress.step(spec, index) for spec, index in listed)


def _trips(listed: Listed) -> list[Listed]:
    """The steps of each trip, from its `start` or `reload` on."""
    trips: list[Listed] = []
    for spec, index in listed:
        if spec.type in ("start", "reload"):
            trips.append([])
        trips[-1].append((spec, index))
    return trips


def _jobs(trip: Listed) -> list[int]:
    return [index for spec, index in trip if spec.type == "job" and index is not None]


def _places(problem: Problem, vehicle: Vehicle, listed: Listed) -> Iterator[int | None]:
    """Where each leg ends."""
    for spec, index in listed[1:]:
        if spec.type != "break":
            own = vehicle.end if spec.type == "end" else vehicle.start
            yield own if index is None else problem.tasks[index].place


def _or(reported: T | UnsetType, derived: T) -> T:
    return derived if reported is UNSET else reported


class _Progress:
    """The state of the vehicle as it goes from step to step."""

    def __init__(self, problem: Problem, vehicle: Vehicle, listed: Listed) -> None:
        self._tasks, self._vehicle, travel = problem.tasks, vehicle, problem.travel.get(vehicle.profile)
        self._durations = travel.durations if travel else None
        self._distances = travel.distances if travel else None
        self._unmeasured = travel is not None and travel.distances is None  # to the model, all are 0
        self._trips = map(_jobs, _trips(listed))
        self._problem = problem
        self._load: Amount = ()
        self._ahead = list(_places(problem, vehicle, listed))[::-1]
        self._leave(vehicle.start)
        self._hundredths = self._driven = self._driven_at_stop = self._distance = 0
        self._clock = _or(listed[0][0].arrival, self._departure(listed[1][0]))

    def _departure(self, first: SolvedStepSpec) -> int:
        if first.arrival is UNSET:
            return self._vehicle.window[0]
        return first.arrival - _or(first.duration, self._leg_time())

    def _leave(self, place: int | None) -> None:
        """Looks up the leg ahead, once: an estimated matrix works a cell out each time."""
        self._place = place
        self._leg_seconds, self._leg_metres = self._leg(self._durations), self._leg(self._distances)

    def _leg(self, matrix: Matrix | None) -> int:
        origin, target = self._place, self._ahead[-1] if self._ahead else None
        return 0 if matrix is None or origin is None or target is None else int(matrix[origin, target])

    def _leg_time(self) -> int:
        """Whole seconds for the leg ahead. Hundredths carry over from leg to leg, as in VROOM."""
        return (self._hundredths % 100 + self._vehicle.pace * self._leg_seconds) // 100

    def step(self, spec: SolvedStepSpec, index: int | None) -> Step:
        at_stop = spec.type not in ("start", "break")
        rest_of_leg = self._leg_time() - (self._driven - self._driven_at_stop)
        arrival = _or(spec.arrival, self._clock + (max(0, rest_of_leg) if at_stop else 0))
        self._driven += arrival - self._clock
        waiting, setup, service = self._work(spec, index, arrival)
        distance = self._reach_stop(index) if at_stop else self._distance + self._share_of_leg()
        self._clock = arrival + waiting + setup + service
        return Step(
            kind=spec.type,
            index=index,
            arrival=arrival,
            waiting=waiting,
            setup=setup,
            service=service,
            duration=_or(spec.duration, self._driven),
            distance=0 if self._unmeasured else _or(spec.distance, distance),
            load=_or(spec.load, self._load),
            violations=tuple(Violation(v.cause, optional(v.duration)) for v in spec.violations),
        )

    def _work(self, spec: SolvedStepSpec, index: int | None, arrival: int) -> tuple[int, int, int]:
        """Waiting, setup and service. At the depot, the load changes too."""
        windows: tuple[Window, ...] = (ALWAYS,)
        setup, service, kind = 0, 0, self._vehicle.type or ""
        if spec.type in ("start", "reload"):
            jobs = next(self._trips)
            self._load = initial_load(self._problem, self._vehicle, jobs)
            if spec.type == "reload":
                windows = ((max((self._tasks[job].release_time for job in jobs), default=0), ALWAYS[1]),)
                service = self._vehicle.loading.duration(self._load)
        elif spec.type == "unload":
            service, self._load = self._vehicle.unloading.duration(self._load), (0,) * len(self._load)
        elif index is not None and spec.type == "break":
            own = self._vehicle.breaks[index]
            windows, service = own.windows, own.service
        elif index is not None:
            task = self._tasks[index]
            windows, service = task.windows, task.service_per_type.get(kind, task.service)
            setup = 0 if task.place == self._place else task.setup_per_type.get(kind, task.setup)
        waiting = next((max(0, opens - arrival) for opens, closes in windows if arrival <= closes), 0)
        return _or(spec.waiting_time, waiting), _or(spec.setup, setup), _or(spec.service, service)

    def _share_of_leg(self) -> int:
        """The metres driven before a break, in proportion to time."""
        total, driven = self._leg_time(), self._driven - self._driven_at_stop
        return (2 * self._leg_metres * driven + total) // (2 * total) if total else 0

    def _reach_stop(self, index: int | None) -> int:
        """Moves to the next task or the end, and returns the distance so far."""
        self._hundredths += self._vehicle.pace * self._leg_seconds
        self._distance += self._leg_metres
        self._leave(self._ahead.pop())
        self._driven_at_stop = self._driven
        if index is not None:
            self._load = load_after(self._load, self._tasks[index])
        return self._distance
