"""The queue that a plan without doors would cause: loadings that no choice of doors can all take."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from dockvrp.model import Problem
from dockvrp.plan import Operation

from .doors import objections
from .fault import Fault
from .route_facts import OperationFacts
from .shortage import by_place, shortages

Choices = Mapping[int, frozenset[int]]  # the dock groups that could take each booking

_MAX_STATES = 2000


def check(problem: Problem, bookings: list[OperationFacts]) -> Iterator[Fault]:
    """Reports a queue only where it is certain."""
    if not problem.docks or not any(booking.facts.foreign for booking in bookings):
        return
    doors = [group.count for group in problem.docks]
    for periods in by_place(bookings):
        if not any(map(bookings[min(periods)].is_at, problem.docks)):
            continue
        choices = {position: _choices(problem, bookings[position]) for position in periods}
        for position in [position for position, groups in choices.items() if not groups]:
            booking, held = bookings[position], periods.pop(position)
            would = f"would {booking.verb} {booking.facts.words.period(held.start, held.end)}"
            yield booking.fault("dock", f"{would}, when no door that takes it is open")
        _add_changeovers(problem, bookings, choices, periods)
        queues = list(shortages(periods, partial(_competition, doors, choices)))
        for queue in queues:
            yield queue.fault("queue", "A queue at the docks", "door", bookings)
        if not queues and (stuck := _first_without_door(doors, choices, periods)) is not None:
            would = f"would find no free door at {bookings[stuck].facts.words.clock(periods[stuck].start)}"
            yield bookings[stuck].fault("queue", f"{would}, however doors are given out")


def _choices(problem: Problem, booking: OperationFacts) -> frozenset[int]:
    groups = enumerate(problem.docks)
    return frozenset(index for index, group in groups if group.count and not any(objections(booking, group)))


def _add_changeovers(
    problem: Problem, bookings: list[OperationFacts], choices: Choices, periods: dict[int, Operation]
) -> None:
    """A door is lost for the least changeover as well, or until the same vehicle's next booking."""
    next_start: dict[int, int] = {}
    for position, held in sorted(periods.items(), key=lambda item: -item[1].start):
        vehicle = bookings[position].facts.route.vehicle
        end = held.end + min(problem.docks[group].changeover for group in choices[position])
        periods[position] = replace(held, end=max(held.end, min(end, next_start.get(vehicle, end))))
        next_start[vehicle] = held.start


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


def _first_without_door(doors: list[int], choices: Choices, loadings: Mapping[int, Operation]) -> int | None:
    """Enough doors at each instant can still be too few, as a vehicle cannot change doors while it loads.

    Tries every choice of groups in time order. A state holds the end and group of each loading under way.
    The question is NP-hard, so with too many states it reports no fault.
    """
    states: set[tuple[tuple[int, int], ...]] = {()}
    for position, loading in sorted(loadings.items(), key=lambda item: item[1].start):
        following = set()
        for state in states:
            under_way = [held for held in state if held[0] > loading.start]
            taken = Counter(group for _, group in under_way)
            free = (group for group in choices[position] if taken[group] < doors[group])
            following |= {tuple(sorted([*under_way, (loading.end, group)])) for group in free}
        if not following:
            return position
        if len(following) > _MAX_STATES:
            break
        states = following
    return None
