"""The doors that a plan names: each exists, takes the vehicle, is open, and holds one vehicle at a time."""

from collections import defaultdict
from collections.abc import Iterator

from dockvrp.model import DockGroup, Problem
from dockvrp.plan import Operation
from dockvrp.wording import counted

from .fault import Fault
from .route_facts import OperationFacts


def is_open(group: DockGroup, loading: Operation) -> bool:
    """Whether one opening window holds the whole loading."""
    return any(opens <= loading.start and loading.end <= closes for opens, closes in group.windows)


def check(problem: Problem, bookings: list[OperationFacts]) -> Iterator[Fault]:
    """The bookings of another solver's plan name no door, and are left to `queues`."""
    by_door: dict[tuple[int, int], list[OperationFacts]] = defaultdict(list)
    for booking in bookings:
        facts, held = booking.facts, booking.period
        dock, door = held.dock, held.door
        if facts.foreign or (dock is None and not problem.docks):
            continue
        if dock is None or door is None:
            yield booking.fault(
                "dock", f"has no door for its {held.use} {facts.words.period(held.start, held.end)}"
            )
        elif not 0 <= dock < len(problem.docks):
            yield booking.fault("dock", f"{booking.verb}s at a dock group that is not in the problem")
        else:
            yield from _suitability(booking, problem.docks[dock])
            by_door[dock, door].append(booking)
    for (dock, door), booked in sorted(by_door.items()):
        yield from _clashes(booked, problem.docks[dock].id, door)


def _suitability(booking: OperationFacts, group: DockGroup) -> Iterator[Fault]:
    facts, held, uses = booking.facts, booking.period, f"{booking.verb}s at dock group {group.id}"
    if held.door not in range(1, group.count + 1):
        yield booking.fault("dock", f"{uses}, door {held.door}, but it has {counted(group.count, 'door')}")
    if group.place not in (None, facts.vehicle.start):
        yield booking.fault("dock", f"{uses}, which is at another depot")
    if group.vehicle_types is not None and facts.vehicle.type not in group.vehicle_types:
        yield booking.fault("dock", f"{uses}, which does not take its type")
    if group.use not in (booking.period.use, "both"):
        yield booking.fault("dock", f"{uses}, which is only for {group.use}")
    if not is_open(group, held):
        yield booking.fault(
            "dock", f"{uses} {facts.words.period(held.start, held.end)}, outside its opening hours"
        )


def _clashes(booked: list[OperationFacts], dock: int, door: int) -> Iterator[Fault]:
    holder, *others = sorted(booked, key=lambda booking: booking.period.start)
    words = holder.facts.words
    for booking in others:
        if booking.period.start < holder.period.end:
            shares = f"shares {words.door(dock, door)} with {words.vehicle(holder.facts.vehicle.id)}"
            overlap = words.period(booking.period.start, min(booking.period.end, holder.period.end))
            yield booking.fault("dock", f"{shares} {overlap}")
        if booking.period.end > holder.period.end:
            holder = booking
