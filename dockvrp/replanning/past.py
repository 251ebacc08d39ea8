"""The part of a route that no longer changes, and the state in which it leaves the driver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ..model import Problem, Vehicle
from ..plan import Replan, Route, Step, Tour, Violation
from ..timing.costs import route_cost


@dataclass(frozen=True, slots=True)
class Past:
    """The steps of `route` up to `cut`: the trips that began, and what began at the depot after them.

    `here` is an end in place of the next step. Its `arrival` is when the vehicle is free by the plan, and its
    `waiting` a delay. `returned` is when the last trip gets back. If it `is_over`, nothing can follow.
    """

    route: Route
    cut: int
    here: Step
    returned: int
    is_over: bool = False

    @classmethod
    def of(cls, problem: Problem, route: Route, record: Replan) -> Self | None:
        """None if no trip has begun. A last trip that does not return to the depot is kept to its end.

        A delay counts as far as the route still waits for it at the depot.
        """
        vehicle, steps, now = problem.vehicles[route.vehicle], route.steps, record.now
        if route.start >= now:
            return None
        later = (at for at, step in enumerate(steps) if step.kind == "reload" and step.begin >= now)
        last_task = _last_task(steps[: next(later, len(steps))])
        closing = next(at for at in range(last_task + 1, len(steps)) if steps[at].kind != "break")
        if route.vehicle in record.broken_down or (steps[closing].kind == "end" and ends_elsewhere(vehicle)):
            return cls(route, len(steps) - 1, steps[-1], steps[-1].arrival, is_over=True)
        back = next(
            at for at in range(last_task + 1, closing + 1) if steps[at].duration == steps[closing].duration
        )
        cut = back + _begun_at_depot(steps[back:], now)
        here = end_after(steps[cut - 1])
        if cut == back:
            here = replace(here, arrival=steps[back].arrival, duration=steps[back].duration)
        here = replace(here, distance=steps[closing].distance)  # a break may lie metres from the depot
        past = cls(route, cut, here, steps[back].arrival)
        waiting = min(
            dict(record.late).get(route.vehicle, 0), sum(step.waiting for step in past.rest_of_trip)
        )
        return replace(past, here=replace(here, waiting=waiting))

    @property
    def steps(self) -> tuple[Step, ...]:
        """Those that stay."""
        return self.route.steps[: self.cut]

    @property
    def so_far(self) -> Route:
        """The route as if it ended here."""
        return replace(self.route, steps=(*self.steps, self.here))

    @property
    def trips(self) -> int:
        """How many have begun."""
        return len(self.so_far.trips)

    @property
    def last_stop(self) -> Step:
        """A task, or an unloading."""
        return next(step for step in reversed(self.steps) if step.kind != "break")

    @property
    def rest_of_trip(self) -> tuple[Step, ...]:
        """The steps that do not stay, up to and with the next one at the depot or the end."""
        steps = self.route.steps[self.cut :]
        return steps[: next(n for n, step in enumerate(steps, 1) if step.use or step.kind == "end")]

    @property
    def tasks_ahead(self) -> tuple[int, ...]:
        return tuple(step.task for step in self.rest_of_trip if step.task is not None)

    def open_tour(self, start: int) -> Tour:
        """What the route still had to do, for a vehicle whose rest of the day begins at `start`."""
        rest = replace(self.route, loading=None, steps=(self.here, *self.route.steps[self.cut :])).tour
        return replace(rest, start=start, reloads=rest.reloads[1:])

    def continued(self, rest: Sequence[Step], *, is_there: bool) -> Iterator[Step]:
        """The kept steps, then those of `rest` after its start. Any time between the two is waiting.

        With `is_there`, the kept steps already hold the way to the first stop of `rest`.
        """
        yield from self.steps
        first_stop = next(at for at, step in enumerate(rest) if step.kind not in ("start", "break"))
        skipped = rest[first_stop if is_there else 0]
        clock, duration = self.here.arrival, self.here.duration
        for at, step in enumerate(rest[1:], 1):
            driven = self.here.duration + max(0, step.duration - skipped.duration)
            arrival = clock + driven - duration if at <= first_stop else step.arrival
            yield replace(
                step,
                arrival=arrival,
                waiting=self.here.waiting * (at == 1) if step.kind == "end" else step.begin - arrival,
                duration=driven,
                distance=self.here.distance + max(0, step.distance - skipped.distance),
            )
            clock, duration = step.end, driven


def ends_elsewhere(vehicle: Vehicle) -> bool:
    return vehicle.start is None or vehicle.end != vehicle.start


def end_after(step: Step) -> Step:
    """An end at the same place."""
    return Step(kind="end", arrival=step.end, duration=step.duration, distance=step.distance, load=step.load)


def renumbered(route: Route, tasks: Sequence[int], derived: Vehicle, vehicle: Vehicle) -> list[Step]:
    """The steps of a subproblem's route, with the positions that their tasks and breaks have in the day."""
    positions = {own.id: at for at, own in enumerate(vehicle.breaks)}
    breaks = [positions[own.id] for own in derived.breaks]
    return [
        step
        if step.index is None
        else replace(step, index=(breaks if step.kind == "break" else tasks)[step.index])
        for step in route.steps
    ]


def priced(problem: Problem, routes: Sequence[Route], record: Replan) -> tuple[Route, ...]:
    """With the windows that they miss, and their costs."""

    def reported(step: Step) -> Step:
        delay = 0 if step.task is None else problem.tasks[step.task].delay(step.begin)
        return (
            replace(step, violations=(Violation("delay", delay),) * bool(delay))
            if delay or step.violations
            else step
        )

    timed, stranded = problem.timed, {route.vehicle for route in routes if record.is_stranded(route)}
    fleet = (replace(own, end=None) if at in stranded else own for at, own in enumerate(problem.vehicles))
    driven = replace(problem, vehicles=tuple(fleet))
    return tuple(
        replace(
            r,
            steps=tuple(map(reported, r.steps)),
            cost=route_cost(driven, r.vehicle, r.steps, r.start, timed),
        )
        for r in routes
    )


def _last_task(steps: Sequence[Step]) -> int:
    return max(at for at, step in enumerate(steps) if step.kind not in ("break", "unload", "end"))


def _begun_at_depot(steps: Sequence[Step], now: int) -> int:
    """How many of these steps stay. A rest that is still running is planned anew, so it can end sooner."""
    kept = 0
    for count, step in enumerate(steps, 1):
        if step.kind not in ("break", "unload") or step.begin >= now:
            break
        if step.kind == "unload" or step.index is not None or step.end <= now:
            kept = count
    return kept
