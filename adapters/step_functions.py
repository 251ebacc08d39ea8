"""How many loadings, doors or crews there are at once."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate

from dockvrp.model import ALWAYS, CrewShift, DockGroup
from dockvrp.plan import Loading

Period = tuple[int, int, int]  # start, end and count. The end is outside.


def levels(periods: Iterable[Period], times: Sequence[int]) -> list[int]:
    """At each time, the summed count of the periods that hold it.

    `times` is sorted, and has every start and end that lies between its first and its last.
    """
    change: Counter[int] = Counter()
    for start, end, count in periods:
        change[max(start, times[0])] += count
        change[max(end, times[0])] -= count
    return list(accumulate(change[time] for time in times))


def total(periods: Sequence[Period]) -> list[Period]:
    """The sum of the periods' counts, as periods in order that do not overlap. None has a count of 0."""
    times = sorted({time for period in periods for time in period[:2]})
    return [period for period in zip(times, times[1:], levels(periods, times), strict=False) if period[2]]


def peak(loadings: Iterable[Loading]) -> int:
    """The most loadings under way at one instant."""
    return max((count for _, _, count in total([(each.start, each.end, 1) for each in loadings])), default=0)


def opening_hours(resources: Iterable[DockGroup | CrewShift]) -> list[Period]:
    """When doors or crews are there. "Always" includes the time before 0, for a route that departs at 0."""
    return [
        (start if resource.windows != (ALWAYS,) else -ALWAYS[1], end, resource.count)
        for resource in resources
        for start, end in resource.windows
    ]


def area(periods: Iterable[Period], start: int, end: int) -> int:
    """Count times seconds, between two times."""
    return sum(count * max(0, min(last, end) - max(first, start)) for first, last, count in periods)
