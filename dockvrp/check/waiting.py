"""`max_avoidable_wait`: a route may not begin too long before its compact start.

The compact start takes two runs of one search. The first finds the earliest end. The second runs on the
route mirrored in time, where the earliest end is the latest start. Times are hundredths of a second.

The search is exact for several windows with either own breaks or driving rules. These are not judged
here, and `dockvrp check` asks the solver's timing about them:

- driving rules together with own breaks, or with a speed factor that leaves fractions of a second;
- driving rules with `split` or `stops_count`;
- traffic, lateness or a locked vehicle;
- a route that reloads or unloads, unless it has no breaks, driving rules or speed factor, and each stop of
  its first trip has one window. That trip is then judged up to its arrival at the depot.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, Self

from dockvrp.model import Window

from .fault import Fault, length
from .loading import exceeds
from .route_facts import RouteFacts

_NEVER = 2**62
_MAX_ROUNDS = 200  # of ruling out ends that break a cap on route time; past it the route is not judged


def check(facts: RouteFacts) -> Iterator[Fault]:
    """Expects a route that keeps its other rules."""
    limit = facts.problem.max_avoidable_wait
    if limit is None or facts.has_begun:
        return
    if (compact := compact_start(facts)) is None or facts.route.start >= compact - limit:
        return
    begins = f"begins at {facts.words.clock(facts.route.start)}, {length(compact - facts.route.start)}"
    early = f"{begins} before its compact start at {facts.words.clock(compact)}"
    yield facts.fault("max_avoidable_wait", f"{early}, but max_avoidable_wait is {length(limit)}")


def compact_start(facts: RouteFacts) -> int | None:
    """The latest start that gives the earliest end, or None where it cannot be known exactly."""
    if not _can_be_judged(facts):
        return None
    vehicle, rules, day = facts.vehicle, facts.vehicle.driving_rules, _Day.of(facts)
    mirror = day.mirrored()
    caps = vehicle.limits.route_time, rules.max_duty if rules else None
    opens, longest = 100 * vehicle.window[0], min((cap for cap in caps if cap is not None), default=_NEVER)
    by_night = _NEVER if rules is None or rules.max_night_duty is None else rules.max_night_duty
    for _ in range(_MAX_ROUNDS):
        end = day.earliest_end(opens)
        if end is None or (mirrored_end := mirror.earliest_end(-end)) is None:
            return None
        start, earliest = -mirrored_end // 100, end // 100 - longest
        if night := facts.first_night(start, end // 100):
            earliest = max(earliest, min(end // 100 - by_night, night[1]))
        if start >= earliest:
            return start
        opens = 100 * earliest
    return None


def _can_be_judged(facts: RouteFacts) -> bool:
    vehicle, rules = facts.vehicle, facts.vehicle.driving_rules
    tasks = facts.trips[0].tasks.values()
    if facts.problem.traffic or vehicle.locked or any(task.lateness for task in tasks):
        return False
    if any(step.kind in ("unload", "reload") for step in facts.route.steps):
        one_window = all(len(task.windows) == 1 for task in tasks)
        return one_window and not (rules or vehicle.breaks or vehicle.speed_factor != 1)
    return not rules or not (vehicle.breaks or vehicle.pace % 100 or rules.split or rules.stops_count)


@dataclass(frozen=True, slots=True)
class _Activity:
    """Something unbroken that starts inside a window. A break is possible only on its `legs`."""

    windows: Sequence[Window]
    length: int
    legs: frozenset[int] = frozenset()

    @classmethod
    def of(cls, windows: Sequence[Window], length: int, legs: frozenset[int] = frozenset()) -> Self:
        return cls([(100 * opens, 100 * closes) for opens, closes in windows], 100 * length, legs)

    def mirrored(self, last_leg: int) -> Self:
        windows = [(-closes - self.length, -opens - self.length) for opens, closes in self.windows[::-1]]
        return replace(self, windows=windows, legs=frozenset(last_leg - leg for leg in self.legs))


class _State(NamedTuple):
    """A driver's position in the day. A duty is the stretch since the start or the last driving break."""

    time: int
    own_breaks: int = 0
    driving: int = 0
    working: int = 0  # the shortest that the duty can have been so far
    latest_duty: int = _NEVER  # the latest that it can have begun

    def dominates(self, other: Self) -> bool:
        return (
            self.own_breaks == other.own_breaks
            and self.time <= other.time
            and self.driving <= other.driving
            and self.working <= other.working
            and self.latest_duty >= other.latest_duty
        )


@dataclass(frozen=True, slots=True)
class _Day:
    """The first trip: its loading, tasks and end as `stops`, with a drive between each two."""

    stops: Sequence[_Activity]
    drives: Sequence[int]
    own_breaks: Sequence[_Activity]
    max_driving: int = _NEVER
    max_working: int = _NEVER
    break_time: int = 0  # without driving rules

    @classmethod
    def of(cls, facts: RouteFacts) -> Self:
        vehicle, rules, trip = facts.vehicle, facts.vehicle.driving_rules, facts.trips[0]
        work = islice(facts.work(), len(trip.tasks))
        stops = [
            _Activity.of([(max(vehicle.window[0], trip.release_time), vehicle.window[1])], trip.loading_time),
            *(_Activity.of(task.windows, setup + service) for _, task, setup, service in work),
            _Activity.of([vehicle.window], 0),
        ]
        loads = [load for step, load in facts.loads if step.kind != "break"][: len(stops) - 1]
        own_breaks = []
        for index, rest in enumerate(vehicle.breaks):
            if index not in facts.skipped_breaks:
                legs = (leg for leg, load in enumerate(loads) if not exceeds(load, rest.max_load))
                own_breaks.append(_Activity.of(rest.windows, rest.service, frozenset(legs)))
        limits = (rules.max_driving, rules.max_working or 2**32, rules.break_time) if rules else ()
        return cls(stops, facts.drives[: len(loads)], own_breaks, *(100 * seconds for seconds in limits))

    def mirrored(self) -> Self:
        last_leg = len(self.drives) - 1
        return replace(
            self,
            stops=[stop.mirrored(last_leg) for stop in self.stops[::-1]],
            drives=self.drives[::-1],
            own_breaks=[rest.mirrored(last_leg) for rest in self.own_breaks[::-1]],
        )

    def earliest_end(self, opens: int) -> int | None:
        """Over all starts from `opens` onwards."""
        states = list(self._serve(_State(opens), self.stops[0]))
        drive = self._drive_by_the_rules if self.break_time else self._drive_with_own_breaks
        for leg, stop in enumerate(self.stops[1:]):
            arrivals = (arrival for state in states for arrival in drive(state, leg))
            states = _undominated([served for arrival in arrivals for served in self._serve(arrival, stop)])
        return min((state.time for state in states if state.own_breaks == len(self.own_breaks)), default=None)

    def _serve(self, state: _State, stop: _Activity) -> Iterator[_State]:
        """Waiting counts as work only as far as the duty cannot begin later."""
        for opens, closes in stop.windows:
            start = max(state.time, opens)
            working = max(state.working, start - state.latest_duty)
            if start <= closes and working + stop.length <= self.max_working:
                end, latest_duty = start + stop.length, min(state.latest_duty, closes - working)
                yield _State(end, state.own_breaks, state.driving, working + stop.length, latest_duty)
                if not self.break_time:  # a later window can only serve to shorten a duty
                    return

    def _drive_with_own_breaks(self, state: _State, leg: int) -> Iterator[_State]:
        """The arrival after each number of breaks on the leg. Driving fills the time until one opens."""
        time, left = state.time, self.drives[leg]
        yield _State(time + left, state.own_breaks)
        for taken, rest in enumerate(self.own_breaks[state.own_breaks :], start=state.own_breaks + 1):
            start = next((max(time, opens) for opens, closes in rest.windows if time <= closes), None)
            if start is None or leg not in rest.legs:
                return
            time, left = start + rest.length, max(0, left - (start - time))
            yield _State(time + left, taken)

    def _drive_by_the_rules(self, state: _State, leg: int) -> Iterator[_State]:
        """Breaks come as late as they may, and one more may come on arrival."""
        drive, break_time = self.drives[leg], self.break_time
        excess = drive - min(self.max_driving - state.driving, self.max_working - state.working)
        if excess <= 0:
            time, driving, working = state.time + drive, state.driving + drive, state.working + drive
            yield _State(time, 0, driving, working, state.latest_duty)
        elif stint := min(self.max_driving, self.max_working):
            more_breaks, last_stint = divmod(excess - 1, stint)
            time = state.time + drive + (1 + more_breaks) * break_time
            yield _State(time, 0, last_stint + 1, last_stint + 1)
        else:
            return
        yield _State(time + break_time)


def _undominated(states: list[_State]) -> list[_State]:
    kept: list[_State] = []
    for state in sorted(states, key=lambda state: (*state[:4], -state.latest_duty)):
        if not any(other.dominates(state) for other in kept):
            kept.append(state)
    return kept
