"""Why no route serves a task."""

from collections.abc import Sequence

from ..kernels._native import Reason
from ..plan import Tour, Unassigned
from ..timing.evaluator import RouteEvaluator
from .search import Search

SENTENCES = {
    Reason.skills: "No vehicle has the skills that it needs.",
    Reason.capacity: "No vehicle that may serve it has the capacity.",
    Reason.time: "No vehicle can serve it in time, within its shift and breaks.",
    Reason.release_time: "Its goods are released too late (`release_time`) to be served in time.",
    Reason.max_tasks: "Serving it would pass a vehicle's limit on tasks (`max_tasks`).",
    Reason.max_travel_time: "Serving it would pass a vehicle's limit on driving (`max_travel_time`, or the "
    "daily cap of its driving rules).",
    Reason.max_distance: "Serving it would pass a vehicle's limit on distance (`max_distance`).",
    Reason.max_route_time: "Serving it would pass a vehicle's limit on route time (`max_route_time`, or the "
    "daily cap of its driving rules).",
    Reason.opening_hours: "No door or crew is on duty in time to load or unload it.",
    Reason.fleet: "Every vehicle that could serve it is full or has no time left.",
    Reason.max_trips: "A vehicle has time for it, but has made all the trips that `max_trips` allows.",
    Reason.queue: "A vehicle is free, but no door or crew is free in time to load it.",
    Reason.none: "A free vehicle could serve it, but the method ended without that route.",
}
# These depend on the other routes, which a longer search might have arranged better.
_NOT_FINAL = (Reason.fleet, Reason.max_trips, Reason.queue, Reason.none)
CUT_SHORT = " The search was cut short, and may find room for it if it gets more time."


def unassigned(
    evaluator: RouteEvaluator, tours: Sequence[Tour], *, cut_short: bool = False
) -> tuple[Unassigned, ...]:
    """The tasks that the tours leave out, each with the first obstacle that no vehicle gets past."""
    served = {task for tour in tours for task in tour.tasks}
    left_out = [task for task in range(len(evaluator.problem.tasks)) if task not in served]
    if not left_out:
        return ()
    search = Search(evaluator, 0)
    search.restart(tours)
    return tuple(
        Unassigned(task, SENTENCES[reason] + (CUT_SHORT if cut_short and reason in _NOT_FINAL else ""))
        for task, reason in zip(left_out, search.reasons(left_out), strict=True)
    )


def without_trip_limit(entry: Unassigned) -> Unassigned:
    """To a user who plans one trip for each vehicle, a vehicle that has made its trip is simply full."""
    return Unassigned(entry.task, entry.reason.replace(SENTENCES[Reason.max_trips], SENTENCES[Reason.fleet]))
