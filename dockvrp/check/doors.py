"""The doors that a plan names: each exists, suits, is open, and holds one vehicle at a time."""

from collections.abc import Iterator

from dockvrp.model import DockGroup, Problem
from dockvrp.plan import Operation
from dockvrp.wording import counted, listed

from .fault import Fault, length
from .route_facts import OperationFacts, RouteFacts


def check(problem: Problem, routes: list[RouteFacts], bookings: list[OperationFacts]) -> Iterator[Fault]:
    """The bookings of another solver's plan name no door, and are left to `queues`."""
    yield from _needless(routes, bookings)
    holders: dict[tuple[int, int], OperationFacts] = {}  # of each door, the booking so far that ends last
    latest: dict[tuple[int, int | None], Operation] = {}  # of each vehicle at each place
    for booking in sorted(bookings, key=lambda booking: booking.period.start):
        facts, held = booking.facts, booking.period
        dock, door = held.dock, held.door
        if facts.foreign or (dock is None and not any(map(booking.is_at, problem.docks))):
            continue
        if dock is None or door is None:
            why = "none is open and free, or the plan names none"
            yield booking.fault("dock", f"has no door for its {held.use} {booking.during}: {why}")
            continue
        group, holder = problem.docks[dock], holders.get((dock, door))
        for objection in objections(booking, group):
            yield booking.fault("dock", f"{booking.verb}s at dock group {group.id}{objection}")
        yield from _handover(holder, booking, group) if holder else ()
        holders[dock, door] = holder if holder and holder.period.end >= held.end else booking
        left = latest.get((facts.route.vehicle, booking.place), held)
        if (left.dock, left.door) != (dock, door) and 0 <= (gap := held.start - left.end) < group.changeover:
            yield _hurried(booking, group, f"{length(gap)} after it leaves another door")
        latest[facts.route.vehicle, booking.place] = held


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
    trips = (trip for trip in facts.trips if trip.steps[0] is booking.step)  # the one that it loads
    goods = (job.goods for trip in trips for job in trip.tasks.values() if job.goods and any(job.delivery))
    if group.goods is not None and (refused := set(goods) - group.goods):
        yield f", which does not take {listed(sorted(refused))} goods"
    # A start before time 0 is reported as early loading, not as a closed dock.
    if not any(opens <= max(held.start, 0) and held.end <= closes for opens, closes in group.windows):
        yield f" {booking.during}, outside its opening hours"


def _handover(holder: OperationFacts, booking: OperationFacts, group: DockGroup) -> Iterator[Fault]:
    words, held = booking.facts.words, booking.period
    other, gap = words.vehicle(holder.facts.vehicle.id), held.start - holder.period.end
    if gap < 0:
        overlap = words.period(held.start, min(held.end, holder.period.end))
        yield booking.fault("dock", f"shares {words.door(group.id, held.door or 0)} with {other} {overlap}")
    elif gap < group.changeover and booking.facts is not holder.facts:
        yield _hurried(booking, group, f"{length(gap)} after {other} leaves it")


def _hurried(booking: OperationFacts, group: DockGroup, how_soon: str) -> Fault:
    words, held = booking.facts.words, booking.period
    takes = f"takes {words.door(group.id, held.door or 0)} at {words.clock(held.start)}"
    return booking.fault("changeover", f"{takes}, {how_soon}, but a changeover is {length(group.changeover)}")
