"""A vehicle's goods: when they are released, their loading and unloading, and what is on board."""

from collections.abc import Iterator

from dockvrp.model import Amount
from dockvrp.wording import listed

from .fault import Fault, length
from .route_facts import RouteFacts
from .trips import TripFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """Doors and crews are checked across routes, elsewhere."""
    yield from _on_board(facts)
    yield from _first_loading(facts)
    for trip, start in zip(facts.trips, facts.trip_starts, strict=True):
        first = trip.steps[0]
        if start < trip.release_time and trip.release_time:
            job = facts.words.task(max(trip.tasks.values(), key=lambda task: task.release_time))
            early = f"{length(trip.release_time - start)} before {job} is released"
            yield facts.fault("release_time", f"begins a trip at {facts.words.clock(start)}, {early}", first)
        if first.kind == "reload":
            yield from facts.mistimed("loading", facts.name(first), first.service, trip.loading_time)
        yield from _unloading(facts, trip, start)


def _unloading(facts: RouteFacts, trip: TripFacts, start: int) -> Iterator[Fault]:
    """It comes once, after the trip's last task, and only where it takes time."""
    stops = [step for step in trip.steps if step.kind not in ("break", "end")]
    unloads = [step for step in stops if step.kind == "unload"]
    if trip.unloading_time and not unloads:
        needs = f"needs {length(trip.unloading_time)} for what it brings back"
        yield facts.fault(
            "unloading", f"does not unload after its trip of {facts.words.clock(start)}, but {needs}"
        )
    for step in unloads:
        if step is not stops[-1] or not trip.unloading_time:
            yield facts.fault("unloading", f"has {facts.name(step)}, where none is due")
        else:
            yield from facts.mistimed("unloading", facts.name(step), step.service, trip.unloading_time)


def _first_loading(facts: RouteFacts) -> Iterator[Fault]:
    """Loading too early is a cause of its own: more doors would not cure it."""
    loading, needed = facts.route.loading, facts.trips[0].loading_time
    yield from facts.mistimed("loading", "its loading", loading.end - loading.start if loading else 0, needed)
    if loading is None:
        return
    if loading.start == loading.end and not needed:
        yield facts.fault("loading", "has a loading, but its loading time is 0")
    if loading.end != facts.departure:
        leaves = f"departs at {facts.words.clock(facts.departure)}"
        yield facts.fault("loading", f"{leaves}, but its loading ends at {facts.words.clock(loading.end)}")
    opens = facts.vehicle.window[0]
    if loading.start < opens <= facts.departure:
        starts = "would have to start" if facts.foreign else "starts"
        early = f"{length(opens - loading.start)} before its window opens"
        yield facts.fault(
            "early_loading",
            f"{starts} loading at {facts.words.clock(loading.start)}, {early}",
            facts.route.steps[0],
        )


def _on_board(facts: RouteFacts) -> Iterator[Fault]:
    """A trip's overload or a wrong figure is named where it first shows, as later steps only repeat it."""
    amount, capacity = facts.words.amount, facts.vehicle.capacity
    for trip in facts.trips:
        for step, load in [(step, load) for step, load in trip.loads if exceeds(load, capacity)][:1]:
            carries = f"carries {amount(load)} from {facts.name(step)}, but holds {amount(capacity)}"
            tasks = listed(map(facts.words.task, trip.tasks.values()))
            yield facts.fault("load", f"{carries}. The trip serves {tasks}", step)
    for step, load in [(step, load) for step, load in facts.loads if step.load and step.load != load][:1]:
        reported = f"reports a load of {amount(step.load)} at {facts.name(step)}"
        yield facts.fault("figures", f"{reported}, but it is {amount(load)}")
    for step, load in facts.loads:
        if step.kind == "break" and step.index is not None:
            limit = facts.vehicle.breaks[step.index].max_load
            if limit is not None and exceeds(load, limit):
                carried = f"carries {amount(load)} during {facts.name(step)}"
                yield facts.fault("max_load", f"{carried}, but its max_load is {amount(limit)}", step)


def exceeds(load: Amount, limit: Amount | None) -> bool:
    """Whether the load passes the limit in some dimension."""
    return limit is not None and any(held > most for held, most in zip(load, limit, strict=False))
