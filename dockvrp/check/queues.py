"""The queue that a plan without doors would cause: loadings that no choice of doors can all take."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from dockvrp.model import Problem

from .doors import objections
from .fault import Fault
from .route_facts import OperationFacts
from .shortage import by_place, shortages

Choices = Sequence[frozenset[int]]  # the dock groups that could take each booking

_MAX_STATES = 2000


def check(problem: Problem, bookings: list[OperationFacts]) -> Iterator[Fault]:
    """Reports a queue only where it is certain."""
    if not problem.docks or not any(booking.facts.foreign for booking in bookings):
        return
    doors = [group.count for group in problem.docks]
    for there in (there for there in by_place(bookings) if any(map(there[0].is_at, problem.docks))):
        possible, choices = [], []
        for booking in there:
            if groups := _choices(problem, booking):
                possible.append(booking)
                choices.append(groups)
            else:
                would = f"would {booking.verb} {booking.during}"
                yield booking.fault("dock", f"{would}, when no door that takes it is open")
        _add_changeovers(problem, possible, choices)
        queues = list(shortages("queue", possible, partial(_competition, doors, choices), []))
        yield from queues or _first_without_door(doors, choices, possible)


def _choices(problem: Problem, booking: OperationFacts) -> frozenset[int]:
    groups = enumerate(problem.docks)
    return frozenset(index for index, group in groups if group.count and not any(objections(booking, group)))


def _add_changeovers(problem: Problem, bookings: list[OperationFacts], choices: Choices) -> None:
    """A door is lost for the least changeover as well, or until the same vehicle's next booking."""
    next_start: dict[int, int] = {}
    for position, booking in sorted(enumerate(bookings), key=lambda item: -item[1].period.start):
        vehicle, held = booking.facts.route.vehicle, booking.period
        end = held.end + min(problem.docks[group].changeover for group in choices[position])
        end = max(held.end, min(end, next_start.get(vehicle, end)))
        bookings[position], next_start[vehicle] = replace(booking, period=replace(held, end=end)), held.start


def _competition(
    doors: list[int], choices: Choices, _time: int, loading: frozenset[int]
) -> tuple[frozenset[int], int]:
    """The loadings that compete for too few doors, found by a maximum matching (Hall's theorem)."""
    matched: list[list[int]] = [[] for _ in doors]
    full: set[int] = set()  # groups on a failed augmenting path: no later one can free a door there

    def match(position: int, tried: set[int]) -> bool:
        for group in choices[position]:
            if len(matched[group]) < doors[group]:
                matched[group].append(position)
                return True
        for group in choices[position] - full:
            if group not in tried:
                tried.add(group)
                for door, other in enumerate(matched[group]):
                    if match(other, tried):
                        matched[group][door] = position
                        return True
        return False

    for position in loading:
        tried: set[int] = set()
        if not match(position, tried):
            full |= tried
    rivals = frozenset(position for position in loading if choices[position] <= full)
    return rivals, sum(doors[group] for group in full)


def _first_without_door(
    doors: list[int], choices: Choices, bookings: list[OperationFacts]
) -> Iterator[Fault]:
    """Enough doors at each instant can still be too few, as a vehicle cannot change doors while it loads.

    Tries every choice of groups in time order. A state holds the end and group of each loading under way.
    The question is NP-hard, so with too many states it reports no fault.
    """
    states: set[tuple[tuple[int, int], ...]] = {()}
    for booking, groups in sorted(zip(bookings, choices, strict=True), key=lambda item: item[0].period.start):
        following, loading = set(), booking.period
        for state in states:
            under_way = [held for held in state if held[0] > loading.start]
            taken = Counter(group for _, group in under_way)
            free = (group for group in groups if taken[group] < doors[group])
            following |= {tuple(sorted([*under_way, (loading.end, group)])) for group in free}
        if not following:
            would = f"would find no free door at {booking.facts.words.clock(loading.start)}"
            yield booking.fault("queue", f"{would}, however doors are given out")
        if not 0 < len(states := following) <= _MAX_STATES:
            return
