"""The cost that each route reports, with VROOM's rounding."""

import math
from collections.abc import Iterator

from dockvrp.plan import Violation

from .fault import Fault
from .route_facts import RouteFacts

_ROUNDED_TERMS = 3  # travel, task time and route time; rounding a speed factor can move 1% more


def check(facts: RouteFacts, timed: bool, exact: bool) -> Iterator[Fault]:
    """Another solver's cost is not judged, as it leaves out loading and route time."""
    if facts.foreign:
        return
    rates = facts.vehicle.costs
    task_time = sum(step.setup + step.service for step in facts.route.steps if step.index is not None)
    lasts = facts.end - facts.route.start
    hourly = [(rates.per_route_hour, lasts)]
    hourly += [(tier.per_hour, lasts - tier.after) for tier in rates.overtime]
    for step, task, _, _ in facts.work():
        if task.lateness and (delay := task.delay(step.begin)):
            hourly.append((task.lateness.per_hour, delay))
            if exact and Violation("delay", delay) not in step.violations:
                yield facts.fault("figures", f"does not report its delay at {facts.name(step)}", step)
    for_time = (sum(rate * max(0, seconds) for rate, seconds in hourly) + 1800) // 3600
    rest = rates.fixed + task_time * rates.per_task_hour // 3600 + for_time
    allowed = [rest + travel for travel in _travel_costs(facts, timed)]
    slack = 0 if exact else _ROUNDED_TERMS + (allowed[0] // 100 if facts.vehicle.speed_factor != 1 else 0)
    if all(abs(facts.route.cost - cost) > slack for cost in allowed):
        yield facts.fault("cost", f"reports a cost of {facts.route.cost}, but its route costs {allowed[0]}")


def _travel_costs(facts: RouteFacts, timed: bool) -> Iterator[int]:
    """The cost by the format's formula, then any other that VROOM itself may report."""
    vehicle, rates = facts.vehicle, facts.vehicle.costs
    travel = facts.problem.travel[vehicle.profile]
    if travel.costs is not None:
        yield sum(facts.legs(travel.costs))
        return
    metres = sum(facts.distances)
    if not timed:
        rate = math.floor(100 * rates.per_hour / vehicle.speed_factor + 0.5)
        yield (rate * sum(facts.legs(travel.durations)) + 360 * rates.per_km * metres) // 360_000
    if timed or vehicle.steps:  # plan mode always rounds as if timed
        seconds = sum(driven for _, _, driven in facts.arrivals())
        yield (5 * seconds * rates.per_hour + 18 * metres * rates.per_km + 9000) // 18_000
        # VROOM adds in floating point, which can fall just short of a half.
        yield math.floor(seconds * rates.per_hour / 3600 + metres * rates.per_km / 1000 + 0.5)
