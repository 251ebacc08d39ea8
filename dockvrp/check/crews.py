"""At each instant a depot's loadings number at most its crews on shift."""

from collections.abc import Iterator
from functools import partial

from dockvrp.model import CrewShift, Problem

from .fault import Fault
from .shortage import by_depot, shortages
from .trip import Trip


def check(problem: Problem, trips: list[Trip]) -> Iterator[Fault]:
    """A depot that no shift names has no limit."""
    for loadings in by_depot(trips):
        depot = trips[min(loadings)].vehicle.start
        shifts = [shift for shift in problem.crews if shift.place in (None, depot)]
        if not shifts:
            continue
        changes = [time for shift in shifts for window in shift.windows for time in window]
        for shortage in shortages(loadings, partial(_contest, shifts), changes):
            yield Fault("crew", f"Too few crews {shortage.describe(trips, 'crew')}.")


def _contest(shifts: list[CrewShift], time: int, loading: frozenset[int]) -> tuple[frozenset[int], int]:
    on_duty = (shift for shift in shifts if any(start <= time < end for start, end in shift.windows))
    # A loading assumed to start before time 0 is reported as early; it meets the crews of time 0.
    return _contest(shifts, 0, loading) if time < 0 else (loading, sum(shift.count for shift in on_duty))
