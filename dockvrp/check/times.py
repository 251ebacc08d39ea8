"""The clock along a route: travel, setup, service, windows, and the vehicle's limits."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise
from operator import attrgetter

from dockvrp.model import TrafficPeriod, Window
from dockvrp.plan import Violation

from .fault import Fault, length
from .route_facts import RouteFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """The reported times add up, and keep every window and limit."""
    yield from _travel(facts)
    yield from _idle_steps(facts)
    yield from _stops(facts)
    yield from _window(facts)
    yield from _limits(facts)
    yield from _running_totals(facts)


def _travel(facts: RouteFacts) -> Iterator[Fault]:
    """Each leg takes its time in the matrix, however breaks cut it up.

    Under a speed factor the reported times are floors of a clock in hundredths. Each piece of a leg may
    then be off by less than a second, but `exact` keeps those fractions from adding up to a gain.
    In traffic, each second of driving covers its share of the leg, and each piece may be a second off.
    """
    drives, exact = facts.drives, 100 * facts.departure
    tolerance = 99 if facts.vehicle.pace % 100 else 0
    pieces: list[Window] = []
    for leg, step, driven in facts.arrivals():
        pieces.append((step.arrival - driven, step.arrival))
        if driven < 0:
            arrives = f"arrives at {facts.name(step)} at {facts.words.clock(step.arrival)}"
            yield facts.fault("travel", f"{arrives}, {length(-driven)} before the previous step ends")
        if step.kind == "break":
            continue
        allowed, takes = sum(end - start for start, end in pieces), ""
        exact = exact + drives[leg] if len(pieces) == 1 else 100 * step.arrival
        if facts.problem.traffic:
            if facts.problem.travel and abs(spare := _spare_time(facts, leg, pieces)) > 1 + len(pieces):
                takes = f"in traffic it takes {length(round(allowed - spare))}"
        elif abs(100 * allowed - drives[leg]) > tolerance * len(pieces) or step.arrival < exact // 100:
            time = length(drives[leg] // 100) if drives[leg] % 100 == 0 else f"{drives[leg] / 100} s"
            takes, exact = f"it takes {time}", 0
        if takes:
            allows = f"allows {length(allowed)} for the drive to {facts.name(step)}"
            yield facts.fault("travel", f"{allows}, but {takes}", step)
        exact, pieces = max(exact, 100 * step.begin) + 100 * (step.setup + step.service), []


def _spare_time(facts: RouteFacts, leg: int, pieces: list[Window]) -> float:
    """The seconds of these periods of driving that the leg does not need, at its last speed."""
    problem, vehicle, (origin, target) = facts.problem, facts.vehicle, facts.places[leg : leg + 2]
    covered = whole = 0.0
    for start, end in pieces if origin is not None and target is not None else ():
        first, last = (bisect_right(problem.traffic, at, key=attrgetter("start")) for at in (start, end))
        edges = [start, *(period.start for period in problem.traffic[first:last]), end]
        for begun, (since, until) in enumerate(pairwise(edges), first):
            period = problem.traffic[begun - 1] if begun else TrafficPeriod(start=0)
            matrix = problem.travel[period.profiles.get(vehicle.profile, vehicle.profile)].durations
            whole = int(matrix[origin, target]) * period.factor * vehicle.pace / 100
            covered = covered + (until - since) / whole if whole else 1
    return (covered - 1) * whole if whole else sum(end - start for start, end in pieces)


def _idle_steps(facts: RouteFacts) -> Iterator[Fault]:
    """No time is negative, and none is spent where the format has no room for it."""
    for step in facts.route.steps:
        is_delayed = step.kind == "end" and facts.settled_until is not None
        if min(step.waiting, step.setup, step.service) < 0:
            yield facts.fault("service", f"has a negative waiting, setup or service at {facts.name(step)}")
        elif step.kind in ("start", "end") and step.waiting * (not is_delayed) + step.setup + step.service:
            yield facts.fault("service", f"has waiting, setup or service at {facts.name(step)}")
        elif step.kind in ("break", "unload", "reload") and step.setup:
            yield facts.fault("service", f"has a setup at {facts.name(step)}")


def _stops(facts: RouteFacts) -> Iterator[Fault]:
    for step, task, setup, service in facts.work():
        delay = task.delay(step.begin)
        is_reported = (
            step.begin <= (facts.settled_until or -1) and Violation("delay", delay) in step.violations
        )
        if not (delay and (is_reported or (task.lateness and delay <= task.lateness.max))):
            yield from facts.missed(step, task.windows)
        if (step.setup, step.service) != (setup, service):
            yield from facts.mistimed("service", f"the setup of {facts.name(step)}", step.setup, setup)
            yield from facts.mistimed("service", f"the service of {facts.name(step)}", step.service, service)


def _window(facts: RouteFacts) -> Iterator[Fault]:
    opens, closes = facts.vehicle.window
    if facts.departure < opens:
        early = f"{length(opens - facts.departure)} before its window opens"
        yield facts.fault("lead_time", f"departs at {facts.words.clock(facts.departure)}, {early}")
    if facts.end > closes:
        late = f"{length(facts.end - closes)} after its window closes"
        yield facts.fault("delay", f"ends at {facts.words.clock(facts.end)}, {late}", facts.route.steps[-1])


def _limits(facts: RouteFacts) -> Iterator[Fault]:
    limits, rules = facts.vehicle.limits, facts.vehicle.driving_rules
    lasts, driven = facts.end - facts.route.start, sum(facts.drives) // 100
    night_cap = rules.max_night_duty if rules and facts.first_night(facts.route.start, facts.end) else None
    for key, limit, used, words in (
        ("max_route_time", limits.route_time, lasts, "has a route time of"),
        ("max_duty", rules.max_duty if rules else None, lasts, "has a route time of"),
        ("max_night_duty", night_cap, lasts, "works at night and has a route time of"),
        ("max_travel_time", limits.travel_time, driven, "drives for"),
        ("max_daily_driving", rules.max_daily_driving if rules else None, driven, "drives for"),
    ):
        if limit is not None and used > limit:
            yield facts.fault(key, f"{words} {length(used)}, but {key} is {length(limit)}")
    if limits.distance is not None and (metres := sum(facts.distances)) > limits.distance:
        yield facts.fault("max_distance", f"drives {metres} m, but max_distance is {limits.distance} m")


def _running_totals(facts: RouteFacts) -> Iterator[Fault]:
    """The first wrong `duration` or `distance`. A route may leave out either one altogether."""
    has_durations = any(step.duration for step in facts.route.steps)
    has_distances = any(step.distance for step in facts.route.steps)
    distances = list(accumulate(facts.distances)) if any(facts.distances) else None
    duration = 0
    for leg, step, driven in facts.arrivals():
        duration += driven
        if has_durations and step.duration != duration:
            reports = f"reports {step.duration} s of driving up to {facts.name(step)}"
            yield facts.fault("figures", f"{reports}, but its times give {duration} s")
            return
        if has_distances and distances and step.kind != "break" and step.distance != distances[leg]:
            reports = f"reports {step.distance} m up to {facts.name(step)}"
            yield facts.fault("figures", f"{reports}, but it is {distances[leg]} m")
            return
