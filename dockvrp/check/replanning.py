"""A replanned day: closed doors, vehicles that are late or out of service, and the rules that are relaxed."""

from collections.abc import Iterator
from dataclasses import replace

from dockvrp.model import ALWAYS, Vehicle
from dockvrp.plan import Replan

from .fault import Fault, length
from .route_facts import OperationFacts, RouteFacts
from .trips import cut_short

LIMITS_OF_TIME = (
    *("delay", "max_route_time", "max_duty", "max_night_duty", "driving_rules"),
    *("max_travel_time", "max_daily_driving"),
)


def as_replanned(facts: RouteFacts, replan: Replan) -> RouteFacts:
    """A vehicle need not take a break that closed before it set out, or any once it has broken down."""
    route, vehicle = facts.route, facts.vehicle
    is_broken = route.vehicle in replan.broken_down
    skipped = {at for at, own in enumerate(vehicle.breaks) if is_broken or own.windows[-1][1] < route.start}
    if route.vehicle in replan.disrupted:
        vehicle = replace(vehicle, locked=False)
    if replan.is_stranded(route):
        *steps, last, end = route.steps
        route = replace(route, steps=(*steps, last, replace(end, distance=last.distance)))
        vehicle = replace(vehicle, end=None)
    if is_broken:
        trips = [*facts.trips[:-1], cut_short(facts.problem, vehicle, facts.trips[-1].steps)]
        facts = replace(facts, trips=trips, is_broken_down=True)
    has_begun = route.start < replan.now
    return replace(facts, route=route, vehicle=vehicle, skipped_breaks=skipped, has_begun=has_begun)


def with_excuse(facts: RouteFacts, replan: Replan) -> RouteFacts:
    """A late vehicle's begun trips may miss windows and break the driving rules, and its breaks may be late.

    If it only comes home, no limit of time holds for it, and it need not unload.
    """
    begun = sum(start < replan.now for start in facts.trip_starts)
    if facts.route.vehicle not in dict(replan.late) or not begun:
        return facts
    back = next((back for trip, back, _ in _returns(facts) if trip == begun - 1), facts.end)
    breaks = tuple(replace(own, windows=((own.windows[0][0], ALWAYS[1]),)) for own in facts.vehicle.breaks)
    facts = replace(facts, vehicle=replace(facts.vehicle, breaks=breaks), settled_until=back)
    if begun < len(facts.trips):
        return facts
    *trips, last = facts.trips
    last = last if any(step.kind == "unload" for step in last.steps) else replace(last, unloading_time=0)
    return replace(facts, vehicle=_without_limits(facts.vehicle), trips=[*trips, last])


def came_too_late(booking: OperationFacts) -> bool:
    """Whether it is a stop of a late vehicle's begun trip for which no door was left."""
    step, back = booking.step, booking.facts.settled_until
    return back is not None and step.begin <= back and step.task is not None and step.dock is None


def _without_limits(vehicle: Vehicle) -> Vehicle:
    if rules := vehicle.driving_rules:
        rules = replace(rules, max_working=None, max_daily_driving=None, max_duty=None, max_night_duty=None)
    limits = replace(vehicle.limits, route_time=None, travel_time=None)
    return replace(vehicle, window=(vehicle.window[0], ALWAYS[1]), limits=limits, driving_rules=rules)


def check_doors(bookings: list[OperationFacts], replan: Replan) -> Iterator[Fault]:
    """What began before `now` was not yet bound by the record."""
    for booking in bookings:
        words, docks, held = booking.facts.words, booking.facts.problem.docks, booking.period
        if held.dock is not None and (held.dock, held.door) in replan.closed and held.start >= replan.now:
            when, where = words.clock(held.start), words.door(docks[held.dock].id, held.door or 0)
            yield booking.fault("replan", f"{booking.verb}s at {when} at {where}, which is closed")


def check(facts: RouteFacts, replan: Replan) -> Iterator[Fault]:
    """Likewise for the vehicle."""
    if facts.route.vehicle in replan.withdrawn and (start := facts.trip_starts[-1]) >= replan.now:
        yield facts.fault("replan", f"starts a trip at {facts.words.clock(start)}, but is withdrawn")
    last = facts.route.steps[-2]
    if (
        facts.is_broken_down
        and (start := facts.route.start if last.kind == "start" else last.begin) >= replan.now
    ):
        yield facts.fault("replan", f"still works at {facts.words.clock(start)}, but has broken down", last)
    if not facts.is_broken_down and (delay := dict(replan.late).get(facts.route.vehicle)) is not None:
        yield from _delay(facts, delay, replan.now)


def _delay(facts: RouteFacts, delay: int, now: int) -> Iterator[Fault]:
    """The record may date from an earlier replanning, so the delay may show anywhere in what has begun."""
    begun = sum(start < now for start in facts.trip_starts)
    for trip, back, resumes in _returns(facts):
        steps = (step for step in facts.route.steps if step.arrival < back or step.end <= back)
        back += delay - sum(step.waiting + step.service * (step.kind == "break") for step in steps)
        if trip != begun - 1 or not now <= resumes < back:
            continue
        late = f"is {length(delay)} late and so not back before {facts.words.clock(back)}"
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
