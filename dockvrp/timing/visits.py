"""The kernel's visits as a route."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ..kernels._native import DockOperation, EventKind, Visit
from ..model import Problem, StepKind
from ..plan import Loading, Route, Tour
from .costs import route_cost
from .steps import StepWriter

TICKS = 100  # the kernel's clock runs in hundredths of a second


def departure_of(visits: Sequence[Visit]) -> int:
    """The second in which the first loading ends."""
    return (visits[0].arrival - visits[0].drive) // TICKS


def route_of(
    problem: Problem,
    tour: Tour,
    visits: Sequence[Visit],
    operations: Sequence[DockOperation],
    *,
    timed: bool,
    own_breaks: Iterable[int] | None = None,
) -> Route:
    """`own_breaks` are the positions of those that are taken, if they are not all in their order."""
    loads = {operation.leg: operation.loads for operation in operations if not operation.is_task}
    listed = list(_listed(problem, tour, visits, loads, iter(own_breaks or count())))
    writer, departure = StepWriter(problem, problem.vehicles[tour.vehicle], listed), departure_of(visits)
    writer.add(departure)
    for visit in visits:
        arrival, begin, end = visit.arrival // TICKS, visit.begin // TICKS, visit.end // TICKS
        writer.add(
            arrival, begin - arrival, service=end - begin if visit.kind == EventKind.driving_break else None
        )
    route = Route(
        vehicle=tour.vehicle,
        steps=tuple(writer.steps),
        cost=route_cost(problem, tour.vehicle, writer.steps, tour.start, timed),
        loading=Loading(start=tour.start, end=departure, dock=tour.dock) if departure > tour.start else None,
    )
    doors = [(tour.dock, None), *((dock, None) for _, dock in tour.slots)]
    return route.with_doors(doors, positions_of(operations, route)) if tour.slots else route


def positions_of(operations: Sequence[DockOperation], route: Route) -> list[int]:
    """The position of each operation's step."""
    stops = [at for at, step in enumerate(route.steps) if step.kind != "break"]
    return [stops[operation.leg + 1] for operation in operations]


def _listed(
    problem: Problem, tour: Tour, visits: Sequence[Visit], loads: dict[int, bool], own_breaks: Iterator[int]
) -> Iterator[tuple[StepKind, int | None]]:
    tasks, legs = iter(tour.tasks), count()
    yield "start", None
    for visit in visits[:-1]:
        if visit.kind != EventKind.stop:
            yield "break", next(own_breaks) if visit.kind == EventKind.own_break else None
        elif (leg := next(legs)) in loads:
            yield "reload" if loads[leg] else "unload", None
        else:
            yield problem.tasks[task := next(tasks)].kind, task
    yield "end", None
