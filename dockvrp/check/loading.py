"""One vehicle's loading: its length, its end at the departure, and its start inside the vehicle's window."""

from collections.abc import Iterator

from .fault import Fault, clock, span
from .trip import Trip


def check(trip: Trip) -> Iterator[Fault]:
    """Loading too early is a cause of its own: more doors would not cure it."""
    loading, needed = trip.loading, trip.loading_time
    if loading is None:
        if needed:
            yield trip.fault("loading", f"has no loading, but needs {span(needed)} for it")
        return
    if not needed:
        yield trip.fault("loading", "has a loading, but its loading time is 0")
    elif loading.end - loading.start != needed:
        length = span(loading.end - loading.start)
        yield trip.fault("loading", f"loads for {length}, but its loading time is {span(needed)}")
    if loading.end != trip.departure:
        leaves = f"departs at {clock(trip.departure)}"
        yield trip.fault("loading", f"{leaves}, but its loading ends at {clock(loading.end)}")
    opens = trip.vehicle.window[0]
    if loading.start < opens <= trip.departure:
        starts = "would have to start" if trip.foreign else "starts"
        early = f"{span(opens - loading.start)} before its window opens"
        yield trip.fault("early_loading", f"{starts} loading at {clock(loading.start)}, {early}")
