"""Finds the periods in which a place has more loadings than it can take, for doors and for crews."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from dockvrp.plan import Operation
from dockvrp.wording import counted, listed

from .fault import Fault
from .route_facts import OperationFacts


@dataclass(frozen=True, slots=True)
class Shortage:
    """During `[start, end)` these bookings, by position, compete for `supply` doors or crews."""

    start: int
    end: int
    bookings: frozenset[int]
    supply: int

    def fault(self, cause: str, finding: str, noun: str, bookings: list[OperationFacts]) -> Fault:
        """Says when, how many loadings, how much supply, and whose."""
        own = [bookings[position] for position in sorted(self.bookings)]
        words, uses = own[0].facts.words, sorted({each.period.use for each in own})
        whose = listed(words.vehicle(each.facts.vehicle.id) for each in own)
        demand = f"up to {len(own)} {'s and '.join(uses)}s at once" if len(own) > 1 else f"1 {uses[0]}"
        lack = f"{words.period(self.start, self.end)}: {demand} for {counted(self.supply, noun)} ({whose})"
        return Fault(
            cause, f"{finding} {lack}.", where=tuple((at.facts.route.vehicle, at.step) for at in own)
        )


# From a time and the bookings under way: those that compete for the same supply, and that supply.
Competition = Callable[[int, frozenset[int]], tuple[frozenset[int], int]]


def by_place(bookings: list[OperationFacts]) -> list[dict[int, Operation]]:
    """The periods of each place's bookings, by their position."""
    places: dict[int | None, dict[int, Operation]] = defaultdict(dict)
    for position, booking in enumerate(bookings):
        if booking.period.start < booking.period.end:
            places[booking.place][position] = booking.period
    return list(places.values())


def shortages(
    periods: Mapping[int, Operation], competition: Competition, changes: Iterable[int] = ()
) -> Iterator[Shortage]:
    """Each unbroken period of shortage, with the figures of its worst instant.

    `changes` are the times at which the supply changes.
    """
    demands = _demands(periods, competition, changes)
    for short, run in groupby(demands, key=lambda demand: len(demand.bookings) > demand.supply):
        if short:
            parts = list(run)
            worst = max(parts, key=lambda demand: len(demand.bookings) - demand.supply)
            yield Shortage(parts[0].start, parts[-1].end, worst.bookings, worst.supply)


def _demands(
    periods: Mapping[int, Operation], competition: Competition, changes: Iterable[int]
) -> Iterator[Shortage]:
    toggles: dict[int, set[int]] = defaultdict(set)
    for position, held in periods.items():
        toggles[held.start].add(position)
        toggles[held.end].add(position)
    under_way: frozenset[int] = frozenset()
    for start, end in pairwise(sorted({*toggles, *changes})):
        under_way ^= toggles[start]
        yield Shortage(start, end, *competition(start, under_way))
