"""From the kernel's timetable to finished routes, with their doors and the rules that they break."""

from collections.abc import Sequence
from dataclasses import replace

from ..kernels._native import TimedRoute
from ..model import Problem
from ..plan import Route, Tour, Violation
from ..timing.visits import route_of
from .doors import assign_doors
from .violations import with_violations


def finish_routes(
    problem: Problem, tours: Sequence[tuple[Tour, TimedRoute]], before: Sequence[Route] = (), *, timed: bool
) -> tuple[Route, ...]:
    """Doors are those of `before` where they can be. `timed` selects the rounding of the costs."""
    without_door = {
        (tour.vehicle, operation.start)
        for tour, times in tours
        for operation in times.operations
        if operation.lacks_door
    }
    return assign_doors(
        problem,
        [_route(problem, tour, times, timed) for tour, times in tours],
        before=before,
        without=without_door,
    )


def _route(problem: Problem, tour: Tour, times: TimedRoute, timed: bool) -> Route:
    later = ((operation.leg, operation.loads) for operation in times.operations[1:])
    route = route_of(problem, tour, times.timing.visits, later, timed=timed, own_breaks=times.own_breaks)
    steps = with_violations(problem, tour, times, route.steps)
    skips_breaks = len(times.own_breaks) < len(problem.vehicles[tour.vehicle].breaks)
    return replace(route, steps=steps, violations=(Violation("missing_break"),) if skips_breaks else ())
