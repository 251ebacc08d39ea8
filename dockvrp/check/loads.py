"""What is on board: capacity, a break's `max_load`, and the loads that the route reports."""

from collections.abc import Iterator

from dockvrp.model import Amount
from dockvrp.plan import Step

from .fault import Fault
from .trip import Trip


def check(trip: Trip) -> Iterator[Fault]:
    """An overload or a wrong figure is named where it first shows, as later steps only repeat it."""
    after = list(_loads_after(trip))
    for step, load in after:
        if exceeds(load, trip.vehicle.capacity):
            capacity = list(trip.vehicle.capacity)
            yield trip.fault("load", f"carries {list(load)} from {trip.name(step)}, but holds {capacity}")
            break
    for step, load in after:
        if step.load and step.load != load:
            reported = f"reports a load of {list(step.load)} at {trip.name(step)}"
            yield trip.fault("figures", f"{reported}, but it is {list(load)}")
            break
    for step, load in after:
        if step.kind == "break" and step.index is not None:
            limit = trip.vehicle.breaks[step.index].max_load
            if limit is not None and exceeds(load, limit):
                carried = f"carries {list(load)} during {trip.name(step)}"
                yield trip.fault("max_load", f"{carried}, but its max_load is {list(limit)}")


def _loads_after(trip: Trip) -> Iterator[tuple[Step, Amount]]:
    served = 0
    for step in trip.route.steps:
        served += step.kind not in ("start", "break", "end")
        yield step, trip.loads[served]


def exceeds(load: Amount, limit: Amount | None) -> bool:
    """Whether the load passes the limit in some dimension."""
    return limit is not None and any(held > most for held, most in zip(load, limit, strict=False))
