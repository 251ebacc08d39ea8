"""What a vehicle does at its depot: each trip's loading and unloading, and the release of its goods."""

from collections.abc import Iterator

from .fault import Fault, length
from .route_facts import RouteFacts
from .trips import TripFacts


def check(facts: RouteFacts) -> Iterator[Fault]:
    """Doors and crews are checked across routes, elsewhere."""
    yield from _first_loading(facts)
    for trip, start in zip(facts.trips, facts.trip_starts, strict=True):
        if start < trip.release_time and trip.release_time:
            job = facts.words.task(max(trip.tasks.values(), key=lambda task: task.release_time))
            early = f"{length(trip.release_time - start)} before {job} is released"
            yield facts.fault(
                "release_time", f"begins a trip at {facts.words.clock(start)}, {early}", trip.steps[0]
            )
        yield from _unloading(facts, trip, start)
    for trip in facts.trips[1:]:
        yield from facts.mistimed(
            "loading", facts.name(trip.steps[0]), trip.steps[0].service, trip.loading_time
        )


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
    loading, needed = facts.loading, facts.trips[0].loading_time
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
