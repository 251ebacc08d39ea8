"""At each instant a place's loadings and unloadings number at most its crews on shift."""

from collections.abc import Iterator
from functools import partial

from dockvrp.model import CrewShift, Problem

from .fault import Fault
from .route_facts import OperationFacts
from .shortage import by_place, shortages


def check(problem: Problem, bookings: list[OperationFacts]) -> Iterator[Fault]:
    """A place that no shift names has no limit."""
    for periods in by_place(bookings):
        shifts = list(filter(bookings[min(periods)].is_at, problem.crews))
        if not shifts:
            continue
        changes = [time for shift in shifts for window in shift.windows for time in window]
        for shortage in shortages(periods, partial(_competition, shifts), changes):
            yield shortage.fault("crew", "Too few crews", "crew", bookings)


def _competition(shifts: list[CrewShift], time: int, under_way: frozenset[int]) -> tuple[frozenset[int], int]:
    # A loading assumed to start before time 0 is reported as early. Here it meets the crews of time 0.
    on_duty = (shift for shift in shifts if any(start <= max(time, 0) < end for start, end in shift.windows))
    return under_way, sum(shift.count for shift in on_duty)
