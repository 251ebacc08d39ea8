"""The doors that a plan names: each exists, suits, is open, and holds one vehicle at a time."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from dockvrp.model import DockGroup, Problem
from dockvrp.wording import counted, listed

from .fault import Fault, length
from .route_facts import OperationFacts, RouteFacts


def check(problem: Problem, routes: list[RouteFacts], bookings: list[OperationFacts]) -> Iterator[Fault]:
    """The bookings of another solver's plan name no door, and are left to `queues`."""
    yield from _needless(routes, bookings)
    by_door: dict[tuple[int, int], list[OperationFacts]] = defaultdict(list)
    by_vehicle: dict[tuple[int, int | None], list[tuple[OperationFacts, DockGroup]]] = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.period.start):
        facts, held = booking.facts, booking.period
        dock, door = held.dock, held.door
        if facts.foreign or (dock is None and not any(map(booking.is_at, problem.docks))):
            continue
        if dock is None or door is None:
            during = facts.words.period(held.start, held.end)
            yield booking.fault("dock", f"has no door for its {held.use} {during}")
        else:
            group = problem.docks[dock]
            for objection in objections(booking, group):
                yield booking.fault("dock", f"{booking.verb}s at dock group {group.id}{objection}")
            by_door[dock, door].append(booking)
            by_vehicle[facts.route.vehicle, booking.place].append((booking, group))
    for (dock, door), booked in sorted(by_door.items()):
        yield from _clashes(booked, problem.docks[dock], door)
    for uses in by_vehicle.values():
        yield from _changes_of_door(uses)


def _needless(routes: list[RouteFacts], bookings: list[OperationFacts]) -> Iterator[Fault]:
    booked = {(booking.facts.route.vehicle, booking.period.step) for booking in bookings}
    for facts in routes:
        for position, step in enumerate(facts.route.steps):
            if step.door is not None and (facts.route.vehicle, position) not in booked:
                why = "needs none" if step.service else "takes no time"
                yield facts.fault("dock", f"takes a door for {facts.name(step)}, which {why}", step)


def objections(booking: OperationFacts, group: DockGroup) -> Iterator[str]:
    """Why the group cannot take the booking, each as the end of a sentence."""
    facts, held = booking.facts, booking.period
    if held.door is not None and held.door not in range(1, group.count + 1):
        yield f", door {held.door}, but it has {counted(group.count, 'door')}"
    if not booking.is_at(group):
        yield f", which is at another {'depot' if booking.step.task is None else 'place'}"
    if group.vehicle_types is not None and facts.vehicle.type not in group.vehicle_types:
        yield ", which does not take its type"
    if group.use not in (held.use, "both"):
        yield f", which is only for {group.use}"
    if group.goods is not None and (refused := _goods(booking) - group.goods):
        yield f", which does not take {listed(sorted(refused))} goods"
    # A start before time 0 is reported as early loading, not as a closed dock.
    if not any(opens <= max(held.start, 0) and held.end <= closes for opens, closes in group.windows):
        yield f" {facts.words.period(held.start, held.end)}, outside its opening hours"


def _goods(booking: OperationFacts) -> set[str]:
    """Those that the booking puts on board, if it begins a trip."""
    trips = (trip for trip in booking.facts.trips if trip.steps[0] is booking.step)
    return {task.goods for trip in trips for task in trip.tasks.values() if task.goods and any(task.delivery)}


def _clashes(booked: list[OperationFacts], group: DockGroup, door: int) -> Iterator[Fault]:
    holder, *others = booked
    words = holder.facts.words
    for booking in others:
        start, gap = booking.period.start, booking.period.start - holder.period.end
        other = words.vehicle(holder.facts.vehicle.id)
        if gap < 0:
            overlap = words.period(start, min(booking.period.end, holder.period.end))
            yield booking.fault("dock", f"shares {words.door(group.id, door)} with {other} {overlap}")
        elif gap < group.changeover and booking.facts is not holder.facts:
            yield _hurried(booking, group, f"{length(gap)} after {other} leaves it")
        if booking.period.end > holder.period.end:
            holder = booking


def _changes_of_door(uses: list[tuple[OperationFacts, DockGroup]]) -> Iterator[Fault]:
    for (first, left), (second, group) in pairwise(uses):
        gap = second.period.start - first.period.end
        if (left.id, first.period.door) != (group.id, second.period.door) and 0 <= gap < group.changeover:
            yield _hurried(second, group, f"{length(gap)} after it leaves another door")


def _hurried(booking: OperationFacts, group: DockGroup, how_soon: str) -> Fault:
    words, held = booking.facts.words, booking.period
    takes = f"takes {words.door(group.id, held.door or 0)} at {words.clock(held.start)}"
    return booking.fault("changeover", f"{takes}, {how_soon}, but a changeover is {length(group.changeover)}")
