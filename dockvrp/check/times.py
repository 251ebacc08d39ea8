"""The clock along a route: travel, setup, service, windows, and the vehicle's limits."""

from collections.abc import Iterator
from itertools import accumulate

from .fault import Fault, clock, missed, span
from .trip import Trip


def check(trip: Trip) -> Iterator[Fault]:
    """The reported times add up, and keep every window and limit."""
    yield from _travel(trip)
    yield from _idle_steps(trip)
    yield from _stops(trip)
    yield from _limits(trip)
    yield from _running_totals(trip)


def _travel(trip: Trip) -> Iterator[Fault]:
    """Each leg takes its time in the matrix, however breaks cut it up.

    Under a speed factor the reported times are floors of a clock in hundredths. Each piece of a leg may
    then be off by less than a second, but `exact` keeps those fractions from adding up to a gain.
    """
    drives = trip.drives()
    tolerance = 99 if trip.vehicle.pace % 100 else 0
    exact = 100 * trip.departure
    pieces: list[int] = []
    for leg, step, driven in trip.walk():
        pieces.append(driven)
        if driven < 0:
            early = f"{span(-driven)} before the previous step ends"
            yield trip.fault("travel", f"arrives at {trip.name(step)} at {clock(step.arrival)}, {early}")
        if step.kind == "break":
            continue
        exact = exact + drives[leg] if len(pieces) == 1 else 100 * step.arrival
        if abs(100 * sum(pieces) - drives[leg]) > tolerance * len(pieces) or step.arrival < exact // 100:
            takes = span(drives[leg] // 100) if drives[leg] % 100 == 0 else f"{drives[leg] / 100} s"
            allows = f"allows {span(sum(pieces))} for the drive to {trip.name(step)}"
            yield trip.fault("travel", f"{allows}, but it takes {takes}")
            exact = 0
        exact = max(exact, 100 * (step.arrival + step.waiting)) + 100 * (step.setup + step.service)
        pieces = []


def _idle_steps(trip: Trip) -> Iterator[Fault]:
    """No time is negative, and none is spent where the format has no room for it."""
    for step in trip.route.steps:
        if min(step.waiting, step.setup, step.service) < 0:
            yield trip.fault("service", f"has a negative waiting, setup or service at {trip.name(step)}")
        elif step.kind in ("start", "end") and step.waiting + step.setup + step.service:
            yield trip.fault("service", f"has waiting, setup or service at {trip.name(step)}")
        elif step.kind == "break" and step.setup:
            yield trip.fault("service", f"has a setup at {trip.name(step)}")


def _stops(trip: Trip) -> Iterator[Fault]:
    steps = [step for step in trip.route.steps[1:-1] if step.kind != "break"]
    for step, task, (setup, service) in zip(steps, trip.tasks, trip.work(), strict=True):
        if miss := missed(step.arrival + step.waiting, task.windows):
            yield trip.fault(miss[0], f"starts {trip.name(step)} {miss[1]}")
        for key, reported, needed in (("setup", step.setup, setup), ("service", step.service, service)):
            if reported != needed:
                spends = f"spends {span(reported)} on the {key} of {trip.name(step)}"
                yield trip.fault("service", f"{spends}, but it takes {span(needed)}")


def _limits(trip: Trip) -> Iterator[Fault]:
    (opens, closes), limits = trip.vehicle.window, trip.vehicle.limits
    if trip.departure < opens:
        early = f"{span(opens - trip.departure)} before its window opens"
        yield trip.fault("lead_time", f"departs at {clock(trip.departure)}, {early}")
    if trip.end > closes:
        late = f"{span(trip.end - closes)} after its window closes"
        yield trip.fault("delay", f"ends at {clock(trip.end)}, {late}")
    if limits.route_time is not None and (lasts := trip.end - trip.start) > limits.route_time:
        limit = f"max_route_time is {span(limits.route_time)}"
        yield trip.fault("max_route_time", f"has a route time of {span(lasts)}, but {limit}")
    if limits.travel_time is not None and (driven := sum(trip.drives()) // 100) > limits.travel_time:
        limit = f"max_travel_time is {span(limits.travel_time)}"
        yield trip.fault("max_travel_time", f"drives for {span(driven)}, but {limit}")
    if limits.distance is not None and (metres := sum(trip.distances())) > limits.distance:
        yield trip.fault("max_distance", f"drives {metres} m, but max_distance is {limits.distance} m")


def _running_totals(trip: Trip) -> Iterator[Fault]:
    """The first wrong `duration` or `distance`. A route may leave out either one altogether."""
    has_durations = any(step.duration for step in trip.route.steps)
    has_distances = any(step.distance for step in trip.route.steps)
    distances = list(accumulate(trip.distances())) if any(trip.distances()) else None
    duration = 0
    for leg, step, driven in trip.walk():
        duration += driven
        if has_durations and step.duration != duration:
            reports = f"reports {step.duration} s of driving up to {trip.name(step)}"
            yield trip.fault("figures", f"{reports}, but its times give {duration} s")
            return
        if has_distances and distances and step.kind != "break" and step.distance != distances[leg]:
            reports = f"reports {step.distance} m up to {trip.name(step)}"
            yield trip.fault("figures", f"{reports}, but it is {distances[leg]} m")
            return
