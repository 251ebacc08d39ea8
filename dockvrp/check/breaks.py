"""Breaks: the vehicle's own, and those that driving rules call for."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from dockvrp.model import DrivingRules, Window

from .fault import Fault, length
from .route_facts import RouteFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """Only driving rules can add a break."""
    yield from _own_breaks(facts)
    if rules := facts.vehicle.driving_rules:
        yield from _driving_rules(facts, rules)
        return
    for step in facts.route.steps:
        if step.kind == "break" and step.index is None:
            takes = f"takes a break at {facts.words.clock(step.arrival)} that is not one of its own"
            yield facts.fault("break", f"{takes}, and it has no driving rules")


def _own_breaks(facts: RouteFacts) -> Iterator[Fault]:
    """Each is taken once, at its length, inside a window and in the order of the first windows."""
    own = facts.vehicle.breaks
    taken = [
        (step.index, step) for step in facts.route.steps if step.kind == "break" and step.index is not None
    ]
    counts = Counter(index for index, _ in taken)
    for index, rest in enumerate(own):
        if counts[index] == 0 and index not in facts.skipped_breaks:
            yield facts.fault("missing_break", f"never takes break {rest.id}")
        elif counts[index] > 1:
            yield facts.fault("break", f"takes break {rest.id} {counts[index]} times")
    for index, step in taken:
        yield from facts.missed(step, own[index].windows)
        yield from facts.mistimed("break", facts.name(step), step.service, own[index].service)
    for first, second in pairwise(own[index] for index, _ in taken):
        if first.windows[0] > second.windows[0]:
            yield facts.fault("break", f"takes break {first.id} before break {second.id}, which is due first")


def _driving_rules(facts: RouteFacts, rules: DrivingRules) -> Iterator[Fault]:
    """An added break has to be long enough to count for something. Under `stops_count`, any is."""
    # When the counts of work and of driving began, and the last standstill.
    duty = stint = stopped = facts.route.start
    needed, driving = rules.break_time, 0
    for _, step, driven in facts.arrivals():
        leaves = step.arrival - driven
        if driven and driving and rules.stops_count and leaves - stopped >= rules.break_time:
            yield from _too_long(facts, rules, "max_driving", driving, (stint, stopped))
            stint, driving = leaves, 0
        driving, stopped = driving + driven, step.arrival if driven else stopped
        if step.kind == "end" or (step.kind == "break" and step.service >= needed):
            overdriven = list(_too_long(facts, rules, "max_driving", driving, (stint, stopped)))
            yield from overdriven
            if not overdriven or stint != duty:  # one missing break is one fault
                yield from _too_long(facts, rules, "max_working", step.begin - duty, (duty, step.begin))
            duty, stint, needed, driving = step.end, step.end, rules.break_time, 0
        elif step.kind == "break" and rules.split and step.service >= rules.split[0]:
            needed = min(needed, rules.split[1]) if driving else needed  # a first part follows some driving
        elif step.kind == "break" and step.index is None and not rules.stops_count:
            takes = f"takes a break of {length(step.service)} at {facts.words.clock(step.begin)}"
            yield facts.fault("break", f"{takes} that is not its own, and too short for its driving rules")


def _too_long(facts: RouteFacts, rules: DrivingRules, key: str, time: int, during: Window) -> Iterator[Fault]:
    verb, limit = ("drives", rules.max_driving) if key == "max_driving" else ("works", rules.max_working)
    is_settled = facts.settled_until is not None and during[1] <= facts.settled_until
    if limit is not None and time > limit and not is_settled:
        spends = f"{verb} for {length(time)} without a break of {length(rules.break_time)}"
        yield facts.fault(
            "driving_rules", f"{spends}, {facts.words.period(*during)}, but {key} is {length(limit)}"
        )
