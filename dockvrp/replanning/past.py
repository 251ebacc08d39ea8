"""The part of a route that no longer changes, and the state in which it leaves the driver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ..model import Vehicle
from ..plan import Route, Step, Tour


@dataclass(frozen=True, slots=True)
class Past:
    """The steps of `route` up to `cut`: the trips that began, and what began at the depot after them.

    `here` is the next step as it would be without any waiting or work, so its `arrival` is when the vehicle
    is free. `returned` is when the last trip gets back. If it `ends_elsewhere`, the day is over.
    """

    route: Route
    cut: int
    here: Step
    returned: int
    ends_elsewhere: bool = False

    @classmethod
    def of(cls, route: Route, vehicle: Vehicle, now: int, delay: int = 0) -> Self | None:
        """None if no trip has begun. A last trip that does not return to the depot is kept to its end."""
        if route.start >= now:
            return None
        steps = route.steps
        later = (at for at, step in enumerate(steps) if step.kind == "reload" and step.begin >= now)
        last_task = _last_task(steps[: next(later, len(steps))])
        closing = next(at for at in range(last_task + 1, len(steps)) if steps[at].kind != "break")
        if steps[closing].kind == "end" and (vehicle.start is None or vehicle.end != vehicle.start):
            return cls(route, closing, steps[closing], steps[closing].arrival, ends_elsewhere=True)
        back = next(
            at for at in range(last_task + 1, closing + 1) if steps[at].duration == steps[closing].duration
        )
        cut = back + _begun_at_depot(steps[back:], steps[back].arrival + delay, now)
        here = _end_after(steps[cut - 1])
        if cut == back:
            here = replace(here, arrival=steps[back].arrival, duration=steps[back].duration)
        here = replace(here, distance=steps[closing].distance)  # a break may lie metres from the depot
        return cls(route, cut, here, steps[back].arrival)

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

    def at_last_task(self) -> Self:
        """Without the way back to the depot."""
        here = _end_after(self.steps[last := _last_task(self.steps)])
        return replace(self, cut=last + 1, here=here, returned=here.arrival)

    def open_tour(self, start: int) -> Tour:
        """What the route still had to do, for a vehicle whose rest of the day begins at `start`."""
        rest = Route(
            vehicle=self.route.vehicle, steps=(self.here, *self.route.steps[self.cut :]), cost=0
        ).tour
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
                waiting=0 if step.kind == "end" else step.begin - arrival,
                duration=driven,
                distance=self.here.distance + max(0, step.distance - skipped.distance),
            )
            clock, duration = step.end, driven


def _end_after(step: Step) -> Step:
    return Step(kind="end", arrival=step.end, duration=step.duration, distance=step.distance, load=step.load)


def _last_task(steps: Sequence[Step]) -> int:
    return max(at for at, step in enumerate(steps) if step.kind not in ("break", "unload", "end"))


def _begun_at_depot(steps: Sequence[Step], back: int, now: int) -> int:
    """How many of these steps stay. A rest that is still running is planned anew, so it can end sooner."""
    kept = 0
    for count, step in enumerate(steps, 1):
        if step.kind not in ("break", "unload") or step.begin >= now:
            break
        is_running_rest = step.index is None and step.end > now
        if step.kind == "unload" or not (is_running_rest or step.begin < back):
            kept = count
    return kept
