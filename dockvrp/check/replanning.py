"""A replanned day: closed doors, withdrawn and late vehicles, and the rules that are relaxed for it."""

from collections.abc import Iterator
from dataclasses import replace

from dockvrp.plan import Replan

from .fault import Fault, length
from .route_facts import RouteFacts, bookings_of

LIMITS_OF_TIME = ("delay", "max_route_time", "max_duty", "max_night_duty", "driving_rules")


def as_replanned(facts: RouteFacts, now: int) -> RouteFacts:
    """A vehicle need not take a break whose windows closed before it set out.

    The compact start of an only trip depends on the whole day, which may have had more trips when it began.
    """
    closed = (at for at, own in enumerate(facts.vehicle.breaks) if own.windows[-1][1] < facts.start)
    may_have_lost_trips = facts.start < now and len(facts.trips) == 1 < facts.vehicle.max_trips
    return replace(facts, skipped_breaks=frozenset(closed), may_have_lost_trips=may_have_lost_trips)


def with_excuse(facts: RouteFacts, replan: Replan) -> RouteFacts:
    """A late vehicle's begun trips may break the driving rules.

    If it only comes home, it may also break its limits of time while it waits and unloads.
    """
    begun = sum(start < replan.now for start in facts.trip_starts)
    if facts.route.vehicle not in dict(replan.late) or not begun:
        return facts
    back = next((back for trip, back, _ in _returns(facts) if trip == begun - 1), _last_arrival(facts))
    return replace(facts, settled_until=back, excused_after=back if begun == len(facts.trips) else None)


def _last_arrival(facts: RouteFacts) -> int:
    """When the driving ends."""
    return max((step.arrival for _, step, driven in facts.arrivals() if driven), default=facts.end)


def with_delay_shown(facts: RouteFacts, delay: int, now: int) -> RouteFacts:
    """A late trip with nothing after it has no step that could wait, so its end is moved here."""
    *steps, last, end = facts.route.steps
    if facts.trip_starts[-1] >= now or any(s.kind == "unload" for s in facts.trips[-1].steps):
        return facts
    later = max(0, _last_arrival(facts) + delay - end.arrival)
    moved = (*steps, replace(last, setup=last.setup + later), replace(end, arrival=end.arrival + later))
    return replace(facts, route=replace(facts.route, steps=moved))


def check(facts: RouteFacts, replan: Replan) -> Iterator[Fault]:
    """What began before `now` was not yet bound by the record."""
    for booking in bookings_of([facts]):
        dock, door, start = booking.period.dock, booking.period.door, booking.period.start
        if dock is not None and (dock, door) in replan.closed and start >= replan.now:
            where = facts.words.door(facts.problem.docks[dock].id, door or 0)
            yield booking.fault(
                "replan", f"{booking.verb}s at {facts.words.clock(start)} at {where}, which is closed"
            )
    if facts.route.vehicle in replan.withdrawn and (start := facts.trip_starts[-1]) >= replan.now:
        yield facts.fault("replan", f"starts a trip at {facts.words.clock(start)}, but is withdrawn")
    if (delay := dict(replan.late).get(facts.route.vehicle)) is not None:
        yield from _delay(facts, delay, replan.now)


def _delay(facts: RouteFacts, delay: int, now: int) -> Iterator[Fault]:
    """The record may date from an earlier replanning, so the delay may show after any trip that has begun."""
    begun = sum(start < now for start in facts.trip_starts)
    returns = [(trip, back, resumes) for trip, back, resumes in _returns(facts) if trip < begun]
    if not returns or any(resumes >= back + delay for _, back, resumes in returns):
        return
    trip, back, resumes = returns[-1]
    if trip == begun - 1 and resumes >= now:
        late = f"is {length(delay)} late and so not back before {facts.words.clock(back + delay)}"
        yield facts.fault("replan", f"{late}, but is due at the docks at {facts.words.clock(resumes)}")


def _returns(facts: RouteFacts) -> Iterator[tuple[int, int, int]]:
    """Each trip that an `unload` or `reload` follows: its position, its return, and that step's start."""
    trip, back, previous, unloaded = 0, facts.departure, "start", False
    for _, step, driven in facts.arrivals():
        if driven or previous != "break":
            back = step.arrival
        if step.kind == "unload" or (step.kind == "reload" and not unloaded):
            yield trip, back, step.begin
        unloaded = step.kind == "unload" or (unloaded and step.kind != "reload")
        trip, previous = trip + (step.kind == "reload"), step.kind
