"""The doors and crews that hold a plan back: those whose lifting lets in an order or saves money."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dockvrp import engine
from dockvrp.check import require_valid
from dockvrp.model import CrewShift, DockGroup, Problem
from dockvrp.model.calendar import Calendar
from dockvrp.plan import Plan
from dockvrp.search.limits import PLENTY
from dockvrp.settings import Settings
from dockvrp.simulation.margins import rank_with_aim

from ..sheets.notation import HOUR

LEAST_SAVING = 0.005  # of the cost; less may be the luck of the search


@dataclass(frozen=True, slots=True)
class Bottleneck:
    """Whole hours in a row in which a better plan needs more. `dock` is an id, or None for the crews."""

    dock: int | None
    start: int
    end: int


def bottlenecks(problem: Problem, plan: Plan) -> list[Bottleneck]:
    """Each dock group and the crews are lifted in turn, and all at once if none gains by itself."""
    parts = [*range(len(problem.docks)), *([None] if problem.crews else [])]
    if not parts:
        return []
    *losses, cost, _ = rank_with_aim(problem, improved(problem, plan))

    def gains(lifted: Sequence[int | None]) -> Iterator[Bottleneck]:
        better = improved(problem, plan, lifted)
        if rank_with_aim(problem, better) < (*losses, (1 - LEAST_SAVING) * cost):
            yield from (found for part in lifted for found in _shortages(problem, better, part))

    return [found for part in parts for found in gains([part])] or list(gains(parts))


def improved(problem: Problem, plan: Plan, lifted: Sequence[int | None] = ()) -> Plan:
    """A brief search from the plan, with plenty of doors in these groups, and of crews for None."""
    docks = tuple(
        DockGroup(id=each.id, count=PLENTY, vehicle_types=each.vehicle_types, place=each.place, use=each.use)
        if index in lifted
        else each
        for index, each in enumerate(problem.docks)
    )
    freer = replace(problem, docks=docks, crews=() if None in lifted else problem.crews)
    better = engine.solve(freer, Settings(effort=0, threads=1), start=[route.tour for route in plan.routes])
    require_valid(freer, better)
    return better


def _shortages(problem: Problem, plan: Plan, dock: int | None) -> Iterator[Bottleneck]:
    """The hours in which the plan uses more of a group's doors, or of a depot's crews, than there are."""
    short = []
    for place in {problem.vehicles[route.vehicle].start for route in plan.routes}:
        routes = [route for route in plan.routes if problem.vehicles[route.vehicle].start == place]
        shifts = [shift for shift in problem.crews if shift.place in (None, place)]
        supply: Sequence[DockGroup | CrewShift] = shifts if dock is None else [problem.docks[dock]]
        uses = [
            (op.start, op.end, -1)
            for route in routes
            for op in route.operations
            if (op.task is None if dock is None else op.dock == dock)
        ]
        left = Calendar.when_open(supply).plus(uses if supply else ())
        short += [
            (start - start % HOUR, end + -end % HOUR, 1) for start, end, free in left.periods if free < 0
        ]
    hours = Calendar.of(short)
    for start, end, _ in Calendar(hours.times, hours.counts.clip(0, 1)).periods:
        yield Bottleneck(None if dock is None else problem.docks[dock].id, start, end)
