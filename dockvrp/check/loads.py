"""What is on board: capacity, a break's `max_load`, and the loads that the route reports."""

from collections.abc import Iterator

from dockvrp.model import Amount

from .fault import Fault, named
from .route_facts import RouteFacts
from .trips import TripFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """A trip's overload or a wrong figure is named where it first shows, as later steps only repeat it."""
    for trip in facts.trips:
        yield from _overload(facts, trip)
    for step, load in facts.loads:
        if step.load and step.load != load:
            reported = f"reports a load of {list(step.load)} at {facts.name(step)}"
            yield facts.fault("figures", f"{reported}, but it is {list(load)}")
            break
    for step, load in facts.loads:
        if step.kind == "break" and step.index is not None:
            limit = facts.vehicle.breaks[step.index].max_load
            if limit is not None and exceeds(load, limit):
                carried = f"carries {list(load)} during {facts.name(step)}"
                yield facts.fault("max_load", f"{carried}, but its max_load is {list(limit)}")


def _overload(facts: RouteFacts, trip: TripFacts) -> Iterator[Fault]:
    for step, load in zip(trip.steps, trip.loads, strict=True):
        if exceeds(load, facts.vehicle.capacity):
            carries = (
                f"carries {list(load)} from {facts.name(step)}, but holds {list(facts.vehicle.capacity)}"
            )
            yield facts.fault(
                "load", f"{carries}. The trip serves {', '.join(map(named, trip.tasks.values()))}"
            )
            return


def exceeds(load: Amount, limit: Amount | None) -> bool:
    """Whether the load passes the limit in some dimension."""
    return limit is not None and any(held > most for held, most in zip(load, limit, strict=False))
