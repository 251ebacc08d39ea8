"""A count over time: of the doors or crews that are there, in use, or still free."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .docks import CrewShift, DockGroup
from .validation import ALWAYS

Period: TypeAlias = tuple[int, int, int]  # start, end and count. The end is outside.


class Calendar:
    """A step function, as a sequence of (time, count from then on).

    The count is 0 before the first time and from the last.
    """

    def __init__(self, times: NDArray[np.int64], counts: NDArray[np.int64]) -> None:
        differs = np.diff(counts, prepend=0) != 0
        self.times, self.counts = times[differs], counts[differs]

    @classmethod
    def of(cls, periods: Iterable[Period]) -> Self:
        """The sum of the periods."""
        return cls(*np.zeros((2, 0), np.int64)).plus(periods)

    @classmethod
    def when_open(cls, resources: Iterable[DockGroup | CrewShift], always_from: int = 0) -> Self:
        """The doors or crews together. Those that have no hours are there from `always_from`."""
        return cls.of(
            (always_from if resource.windows == (ALWAYS,) else opens, closes, resource.count)
            for resource in resources
            for opens, closes in resource.windows
        )

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: int) -> tuple[int, int]:
        return int(self.times[index]), int(self.counts[index])

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.times.tolist(), self.counts.tolist(), strict=True)

    def plus(self, periods: Iterable[Period]) -> Self:
        """With the periods added. A negative count takes away."""
        starts, ends, counts = np.array(list(periods), np.int64).reshape(-1, 3).T
        times = np.concatenate([self.times, starts, ends])
        changes = np.concatenate([np.diff(self.counts, prepend=0), counts, -counts])
        order = np.argsort(times, kind="stable")
        times, sums = times[order], np.cumsum(changes[order])
        is_last_then = np.diff(times, append=times[-1:] + 1) != 0
        return type(self)(times[is_last_then], sums[is_last_then])

    @property
    def periods(self) -> list[Period]:
        """In order, without those whose count is 0."""
        steps = zip(self, self.times[1:].tolist(), strict=False)
        return [(start, end, count) for (start, count), end in steps if count]

    @property
    def peak(self) -> int:
        """The highest count."""
        return int(self.counts.max(initial=0))

    def at(self, times: Sequence[int]) -> list[int]:
        """The count at each of the times."""
        return list(np.append(0, self.counts)[self.times.searchsorted(times, "right")].tolist())

    def between(self, start: int, end: int) -> list[tuple[int, int]]:
        """Each count in `[start, end)`, with the seconds for which it holds there."""
        first, last = int(self.times.searchsorted(start, "right")), self.times.searchsorted(end)
        edges = [start, *self.times[first:last].tolist(), end]
        counts = [int(self.counts[first - 1]) if first else 0, *self.counts[first:last].tolist()]
        return [(count, edges[at + 1] - edges[at]) for at, count in enumerate(counts)]

    def area(self, start: int, end: int) -> int:
        """Count times seconds, between two times."""
        return sum(count * seconds for count, seconds in self.between(start, end))

    def share(self, index: int, shares: int, most: int, most_steps: int) -> Self:
        """One of so many shares that never overlap. It counts at most `most`, in at most so many steps."""
        if not self:
            return self
        firsts = np.append(np.arange(0, len(self) - 1, len(self) // most_steps + 1), len(self) - 1)
        counts = (np.minimum.reduceat(self.counts, firsts) + index) // shares
        return type(self)(self.times[firsts], np.minimum(counts, most))
