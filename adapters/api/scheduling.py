"""Loading times for another solver's routes, from end to end."""

import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Unpack

from dockvrp import docks as scheduling
from dockvrp.budget import Budget
from dockvrp.check import require_valid
from dockvrp.check.tasks import check_coverage
from dockvrp.docks.scheduler import SIDE_SHARE
from dockvrp.plan import Plan
from dockvrp.wording import log

from ..options import Options
from ..report.day import Day
from ..vroom.advice import warn_about_plan
from ..vroom.reader import Input, read_problem
from ..vroom.solution import foreign, read_solution
from ..vroom.writer import require_geometry, write_solution
from .solving import Control, time_left


def schedule(
    problem: Mapping[str, Any], solution: Mapping[str, Any], *, repair: bool = False, **options: Any
) -> dict[str, Any]:
    """Keeps the routes of a solution, and adds loadings, doors and driving breaks at least cost.

    If the routes have no valid timing, the result has violations. With `repair` it is valid instead, and
    `summary.moved` lists the tasks that changed vehicle. The options are those of `solve`.
    """
    given = read_problem(problem, Options.of(**options))
    return schedule_input(given, solution, repair=repair).solution


def schedule_input(
    given: Input, solution: Mapping[str, Any], *, repair: bool, **control: Unpack[Control]
) -> Day:
    called, problem = time.monotonic(), given.problem
    original = read_solution(given, solution)
    for fault in check_coverage(problem, original):
        raise foreign(fault.message[0].lower() + fault.message[1:-1])
    require_geometry(given)
    clock = Budget.of(time_left(given).time_limit, control.get("stop"))
    plan = scheduling.schedule(problem, original, clock.share(SIDE_SHARE) if repair else clock)
    if repair and scheduling.breaks_rules(problem, plan):
        plan = scheduling.repair(problem, original, plan, given.options.settings, clock, **control)
    if is_valid := not scheduling.breaks_rules(problem, plan):
        require_valid(problem, plan)
    warn_about_plan(problem, plan)
    result = write_solution(given, plan, time.monotonic() - called)
    if repair:
        result["summary"]["moved"] = list(moves(given, original, plan, range(len(problem.tasks))))
    if not is_valid:
        violations = result["summary"]["violations"]
        causes = (
            v["cause"] + (f" ({v['duration']} s in all)" if "duration" in v else "") for v in violations
        )
        log.warning(
            "The result has violations: %s. With --repair, some stops move and the plan is valid.",
            ", ".join(causes),
        )
    return Day(given, plan, result)


def moves(given: Input, before: Plan, after: Plan, tasks: Iterable[int]) -> Iterator[dict[str, Any]]:
    """Those of the tasks that changed vehicle. One that is unassigned has None for its vehicle."""
    problem = given.problem
    old, new = ({task: route.vehicle for route in p.routes for task in route.tasks} for p in (before, after))
    for index in tasks:
        if old.get(index) != new.get(index):
            task = problem.tasks[index]
            source, target = (problem.vehicles[by[index]].id if index in by else None for by in (old, new))
            names = {"reference": reference} if (reference := given.stops[index].reference) else {}
            yield {"type": task.kind, "id": task.id, **names, "from": source, "to": target}
