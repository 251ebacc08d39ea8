"""The doors and crews of a day that has begun: those that are closed, and those that begun trips hold."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..docks.doors import assign_doors
from ..model import Problem, Vehicle
from ..model.calendar import Calendar
from ..plan import Operation, Replan, Route
from ..timing.evaluator import RouteEvaluator
from .past import Past


def at_open_doors(problem: Problem, fleet: Mapping[int, Vehicle], record: Replan) -> RouteEvaluator:
    """With these vehicles in place of their originals. A spare one for each depot keeps that a depot."""
    closed = Counter(dock for dock, _ in record.closed)
    docks = tuple(replace(group, count=group.count - closed[at]) for at, group in enumerate(problem.docks))
    spare = {vehicle.start: vehicle for vehicle in problem.vehicles if vehicle.dock_uses}
    vehicles = [fleet.get(index, vehicle) for index, vehicle in enumerate(problem.vehicles)]
    vehicles += [replace(vehicle, locked=False) for vehicle in spare.values()]
    return RouteEvaluator(replace(problem, vehicles=tuple(vehicles), docks=docks))


def calendars_left(
    problem: Problem, whole: RouteEvaluator, pasts: Iterable[Past], record: Replan
) -> list[Calendar]:
    """Less what the begun trips hold from now on. A vehicle's next use ends its changeover."""
    busy = defaultdict(list)
    for route in (past.so_far for past in pasts):
        next_use: dict[int | None, int] = {}
        for use in (each for each in reversed(route.operations) if each.length):
            end = use.end + (0 if use.dock is None else problem.docks[use.dock].changeover)
            end, next_use[use.dock] = min(end, next_use.get(use.dock, end)), use.start
            if use.end > record.now:
                busy[whole.data.crews.get(_place(problem, route, use))].append((use.start, use.end, -1))
            if end > record.now and (use.dock, use.door) not in record.closed:
                busy[use.dock].append((use.start, end, -1))
    return [calendar.plus(busy[position]) for position, calendar in enumerate(whole.data.calendars)]


def after_changeover(problem: Problem, route: Route, place: int | None) -> int:
    """From when the vehicle may take any door there, after the last one that it took there on this route."""
    uses = [use for use in route.operations if use.dock is not None and _place(problem, route, use) == place]
    groups = (group for group in problem.docks if group.place in (place, None))
    return uses[-1].end + max(group.changeover for group in groups) if uses else 0


def with_doors(
    problem: Problem, routes: Sequence[Route], before: Iterable[Route], record: Replan
) -> tuple[Route, ...]:
    """A late vehicle's stop for which no door was left stays without one."""
    late = [route for route in routes if route.vehicle in dict(record.late)]
    stops = ((route.vehicle, step) for route in late for step in route.steps if step.task is not None)
    without = {
        (vehicle, step.begin) for vehicle, step in stops if step.dock is None and step.end > step.begin
    }
    return assign_doors(problem, routes, before=before, replan=record, without=without)


def _place(problem: Problem, route: Route, use: Operation) -> int | None:
    return problem.vehicles[route.vehicle].start if use.task is None else problem.tasks[use.task].place
