"""The periods in which a place has more loadings and unloadings than it has crews, or doors."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, groupby, pairwise
from operator import xor
from typing import Literal, NamedTuple

from dockvrp.model import CrewShift, Problem
from dockvrp.wording import counted, listed

from .fault import Fault
from .route_facts import OperationFacts

# From a time and the bookings under way: those that compete for the same supply, and that supply.
Competition = Callable[[int, frozenset[int]], tuple[frozenset[int], int]]

_WORDS = {"crew": ("Too few crews", "crew"), "queue": ("A queue at the docks", "door")}


class _Demand(NamedTuple):
    """During `[start, end)` these bookings, by position, compete for `supply` doors or crews."""

    start: int
    end: int
    rivals: frozenset[int]
    supply: int


def check_crews(problem: Problem, bookings: list[OperationFacts]) -> Iterator[Fault]:
    """A place that no shift names has no limit."""
    for there in by_place(bookings):
        if shifts := list(filter(there[0].is_at, problem.crews)):
            changes = [time for shift in shifts for window in shift.windows for time in window]
            yield from shortages("crew", there, partial(_for_crews, shifts), changes)


def _for_crews(shifts: list[CrewShift], time: int, under_way: frozenset[int]) -> tuple[frozenset[int], int]:
    # A loading assumed to start before time 0 is reported as early. Here it meets the crews of time 0.
    on_duty = (shift for shift in shifts if any(start <= max(time, 0) < end for start, end in shift.windows))
    return under_way, sum(shift.count for shift in on_duty)


def by_place(bookings: list[OperationFacts]) -> Iterable[list[OperationFacts]]:
    """Those that take time."""
    places = defaultdict(list)
    for booking in (booking for booking in bookings if booking.period.length > 0):
        places[booking.place].append(booking)
    return places.values()


def shortages(
    cause: Literal["crew", "queue"], bookings: list[OperationFacts], rule: Competition, changes: list[int]
) -> Iterator[Fault]:
    """Each unbroken period of shortage, with its worst instant. `changes` are the times of a new supply."""
    toggles: dict[int, frozenset[int]] = defaultdict(frozenset)
    for position, booking in enumerate(bookings):
        for time in booking.period.start, booking.period.end:
            toggles[time] |= {position}
    times, (finding, noun) = sorted({*toggles, *changes}), _WORDS[cause]
    periods = zip(pairwise(times), accumulate((toggles[time] for time in times), xor), strict=False)
    demands = (_Demand(start, end, *rule(start, under_way)) for (start, end), under_way in periods)
    for run in (list(run) for short, run in groupby(demands, lambda at: len(at.rivals) > at.supply) if short):
        worst = max(run, key=lambda at: len(at.rivals) - at.supply)
        own = [bookings[position] for position in sorted(worst.rivals)]
        words, uses = own[0].facts.words, sorted({each.period.use for each in own})
        whose = listed(words.vehicle(each.facts.vehicle.id) for each in own)
        demand = f"up to {len(own)} {'s and '.join(uses)}s at once" if len(own) > 1 else f"1 {uses[0]}"
        lack = f"{words.period(run[0].start, run[-1].end)}: {demand} for {counted(worst.supply, noun)}"
        where = tuple((each.facts.route.vehicle, each.step) for each in own)
        yield Fault(cause, f"{finding} {lack} ({whose}).", where=where)
