"""Loading times for another solver's routes, from end to end."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from dockvrp import docks as scheduling
from dockvrp.budget import Budget
from dockvrp.check import require_valid
from dockvrp.docks.scheduler import SIDE_SHARE
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.settings import Progress

from ..options import Options
from ..vroom.advice import warn_about_plan
from ..vroom.reader import Input, read_problem
from ..vroom.solution import foreign, read_solution
from ..vroom.writer import require_geometry, write_solution
from .solving import Solved, time_left

log = logging.getLogger(__name__)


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
    given: Input,
    solution: Mapping[str, Any],
    *,
    repair: bool,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Solved:
    called, problem = time.monotonic(), given.problem
    original = read_solution(given, solution)
    _require_each_once(problem, original)
    require_geometry(given)
    limit = time_left(given).time_limit
    clock = Budget.of(limit, stop)
    plan = scheduling.schedule(problem, original, clock.share(SIDE_SHARE) if repair else clock)
    if repair and _has_violations(plan):
        plan = scheduling.repair(
            problem, original, plan, given.options.settings, clock, progress=progress, stop=stop
        )
    if not _has_violations(plan):
        require_valid(problem, plan)
    warn_about_plan(problem, plan)
    result = write_solution(given, plan, time.monotonic() - called)
    if repair:
        result["summary"]["moved"] = list(moves(given, original, plan, range(len(problem.tasks))))
    if violations := result["summary"]["violations"]:
        _warn_about(violations)
    return Solved(given, plan, result)


def _has_violations(plan: Plan) -> bool:
    return any(step.violations for route in plan.routes for step in route.steps)


def _require_each_once(problem: Problem, plan: Plan) -> None:
    """The check takes such a solution and lists its faults, but there is nothing to schedule."""
    tasks = Counter(task for route in plan.routes for task in route.tasks)
    tasks.update(left.task for left in plan.unassigned)
    for index, task in enumerate(problem.tasks):
        if tasks[index] != 1:
            where = f"{tasks[index]} times" if tasks[index] else "neither in a route nor in `unassigned`"
            raise foreign(f"it has {task.kind} {task.id} {where}")
    for vehicle, routes in Counter(route.vehicle for route in plan.routes).most_common(1):
        if routes > 1:
            raise foreign(f"it has {routes} routes for vehicle {problem.vehicles[vehicle].id}")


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


def _warn_about(violations: list[dict[str, Any]]) -> None:
    causes = (
        f"{v['cause']} ({v['duration']} s in all)" if "duration" in v else v["cause"] for v in violations
    )
    log.warning(
        "The result has violations: %s. With --repair, some stops move and the plan is valid.",
        ", ".join(causes),
    )
