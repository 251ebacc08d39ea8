"""The doors and crews that hold a plan back: those whose lifting lets in an order or saves money."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dockvrp import engine
from dockvrp.check import require_valid
from dockvrp.model import ALWAYS, Problem
from dockvrp.model.calendar import Calendar, Period
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Plan
from dockvrp.problem_data import ProblemData
from dockvrp.search.limits import PLENTY
from dockvrp.settings import Settings
from dockvrp.simulation.margins import rank_with_aim
from dockvrp.subproblem import occupancy
from dockvrp.timing.evaluator import RouteEvaluator

from ..sheets.notation import HOUR

LEAST_SAVING = 0.005  # of the cost; less may be the luck of the search
BRIEF = Settings(effort=0, threads=1)
_PLENTY: dict[str, Any] = {"count": PLENTY, "windows": (ALWAYS,)}


@dataclass(frozen=True, slots=True)
class Bottleneck:
    """Whole hours in a row in which a better plan needs more. `dock` is an id, or None for the crews."""

    dock: int | None
    start: int
    end: int


def bottlenecks(problem: Problem, plan: Plan) -> list[Bottleneck]:
    """Each depot's group, the stores' groups and the crews are lifted in turn. If none gains, all are."""
    places, groups = DockPlaces(problem), range(len(problem.docks))
    stores = [dock for dock in groups if not places.is_at_depot(problem.docks[dock])]
    crews = [None] if problem.crews else []
    if not groups and not crews:
        return []
    *losses, cost, _ = rank_with_aim(problem, improved(problem, plan))

    def gains(docks: Sequence[int | None]) -> Iterator[Bottleneck]:
        better = improved(freer := lifted(problem, docks), plan)
        if rank_with_aim(problem, better) < (*losses, (1 - LEAST_SAVING) * cost):
            yield from _shortages(problem, freer, better)

    parts: list[Sequence[int | None]] = [*([dock] for dock in groups if dock not in stores), stores, crews]
    return [found for part in parts if part for found in gains(part)] or list(gains([*groups, *crews]))


def lifted(problem: Problem, docks: Sequence[int | None]) -> Problem:
    """With plenty of doors in these groups all day, and of crews for None."""
    groups = (replace(each, **_PLENTY) if at in docks else each for at, each in enumerate(problem.docks))
    shifts = (replace(each, **_PLENTY) if None in docks else each for each in problem.crews)
    return replace(problem, docks=tuple(groups), crews=tuple(shifts))


def improved(problem: Problem, plan: Plan) -> Plan:
    """A brief search from the plan."""
    better = engine.solve(problem, BRIEF, start=[route.tour for route in plan.routes])
    require_valid(problem, better)
    return better


def _shortages(problem: Problem, freer: Problem, plan: Plan) -> Iterator[Bottleneck]:
    """The hours in which a plan for `freer` holds more doors or crews than `problem` has."""
    evaluator, supply = RouteEvaluator(freer), ProblemData(problem).calendars
    held: dict[int, list[Period]] = defaultdict(list)
    for route in plan.routes:
        for calendar, start, end in occupancy(evaluator, route.tour):
            held[calendar].append((start, end, -1))
    short: dict[int | None, list[Period]] = defaultdict(list)
    for calendar in sorted(held):
        left = supply[calendar].plus(held[calendar]).periods
        short[problem.docks[calendar].id if calendar < len(problem.docks) else None] += (
            (start - start % HOUR, end + -end % HOUR, 1) for start, end, free in left if free < 0
        )
    for dock, periods in short.items():
        hours = Calendar.of(periods)
        for start, end, _ in Calendar(hours.times, hours.counts.clip(0, 1)).periods:
            yield Bottleneck(dock, start, end)
