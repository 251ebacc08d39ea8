"""Finds the periods in which a depot has more loadings than it can take, for doors and for crews."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from dockvrp.plan import Loading
from dockvrp.wording import counted, listed

from .fault import period
from .trip import Trip


@dataclass(frozen=True, slots=True)
class Shortage:
    """During `[start, end)` these trips, by position, compete for `supply` doors or crews."""

    start: int
    end: int
    trips: frozenset[int]
    supply: int

    def describe(self, trips: list[Trip], noun: str) -> str:
        """When, how many loadings, how much supply, and whose."""
        ids = [trips[position].vehicle.id for position in self.trips]
        whose = f"vehicle{'s' if len(ids) > 1 else ''} {listed(ids)}"
        demand = f"up to {len(ids)} loadings at once" if len(ids) > 1 else "1 loading"
        return f"{period(self.start, self.end)}: {demand} for {counted(self.supply, noun)} ({whose})"


# Of the trips that load at an instant: those that compete for too little, and how much there is for them.
Contest = Callable[[int, frozenset[int]], tuple[frozenset[int], int]]


def by_depot(trips: list[Trip]) -> list[dict[int, Loading]]:
    """The loadings of each depot, by the position of their trip."""
    depots: dict[int | None, dict[int, Loading]] = defaultdict(dict)
    for position, trip in enumerate(trips):
        if trip.loading is not None and trip.loading.start < trip.loading.end:
            depots[trip.vehicle.start][position] = trip.loading
    return list(depots.values())


def shortages(
    loadings: Mapping[int, Loading], contest: Contest, changes: Iterable[int] = ()
) -> Iterator[Shortage]:
    """Each unbroken period of shortage, with the figures of its worst instant.

    `changes` are the times at which the supply changes.
    """
    moments = _moments(loadings, contest, changes)
    for short, run in groupby(moments, key=lambda moment: len(moment.trips) > moment.supply):
        if short:
            parts = list(run)
            worst = max(parts, key=lambda moment: len(moment.trips) - moment.supply)
            yield Shortage(parts[0].start, parts[-1].end, worst.trips, worst.supply)


def _moments(loadings: Mapping[int, Loading], contest: Contest, changes: Iterable[int]) -> Iterator[Shortage]:
    toggles: dict[int, set[int]] = defaultdict(set)
    for position, loading in loadings.items():
        toggles[loading.start].add(position)
        toggles[loading.end].add(position)
    loading_now: frozenset[int] = frozenset()
    for start, end in pairwise(sorted({*toggles, *changes})):
        loading_now ^= toggles[start]
        yield Shortage(start, end, *contest(start, loading_now))
