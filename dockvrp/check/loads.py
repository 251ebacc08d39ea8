"""What is on board: capacity, a break's `max_load`, and the loads that the route reports."""

from collections.abc import Iterator

from dockvrp.model import Amount
from dockvrp.wording import listed

from .fault import Fault
from .route_facts import RouteFacts
from .trips import TripFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """A trip's overload or a wrong figure is named where it first shows, as later steps only repeat it."""
    for trip in facts.trips:
        yield from _overload(facts, trip)
    for step, load in facts.loads:
        if step.load and step.load != load:
            reported = f"reports a load of {facts.words.amount(step.load)} at {facts.name(step)}"
            yield facts.fault("figures", f"{reported}, but it is {facts.words.amount(load)}")
            break
    for step, load in facts.loads:
        if step.kind == "break" and step.index is not None:
            limit = facts.vehicle.breaks[step.index].max_load
            if limit is not None and exceeds(load, limit):
                carried = f"carries {facts.words.amount(load)} during {facts.name(step)}"
                yield facts.fault(
                    "max_load", f"{carried}, but its max_load is {facts.words.amount(limit)}", step
                )


def _overload(facts: RouteFacts, trip: TripFacts) -> Iterator[Fault]:
    words, capacity = facts.words, facts.vehicle.capacity
    for step, load in zip(trip.steps, trip.loads, strict=True):
        if exceeds(load, capacity):
            carries = (
                f"carries {words.amount(load)} from {facts.name(step)}, but holds {words.amount(capacity)}"
            )
            tasks = listed(map(words.task, trip.tasks.values()))
            yield facts.fault("load", f"{carries}. The trip serves {tasks}", step)
            return


def exceeds(load: Amount, limit: Amount | None) -> bool:
    """Whether the load passes the limit in some dimension."""
    return limit is not None and any(held > most for held, most in zip(load, limit, strict=False))
