"""A solution carried out on many days with ordinary delays, from end to end."""

from collections.abc import Mapping
from typing import Any

from dockvrp.settings import DAYS, MAX_DAYS, require_option

from ..options import Options
from ..report.day import Day
from ..vroom.reader import Input, read_problem
from ..vroom.solution import plan_of, solution_spec
from ..vroom.writer import Json, simulation_totals


def simulate(
    problem: Mapping[str, Any], solution: Mapping[str, Any], *, days: int = DAYS, **options: Any
) -> dict[str, Any]:
    """Any solver's solution, with `summary.simulation`, `summary.at_risk` and each task's `on_time`.

    The options are those of `solve`, of which `seed` chooses the days.
    """
    return simulate_input(read_problem(problem, Options.of(**options)), solution, days)[1]


def simulate_input(given: Input, solution: Mapping[str, Any], days: int) -> tuple[Day, Json]:
    """The day for a report, and the solution. All that the solution held stays as it is."""
    require_option("days", days, 1, MAX_DAYS)
    spec = solution_spec(solution)
    day = Day(given, plan_of(given, spec), spec, days=days, seed=given.options.settings.seed)
    tasks, plan = given.problem.tasks, day.risk.plan
    steps = (step for route in plan.routes for step in route.steps)
    shares: dict[object, Json] = {
        (tasks[s.task].kind, tasks[s.task].id): {"on_time": s.on_time} for s in steps if s.task is not None
    }
    routes = [
        {
            **route,
            "steps": [
                {**step, **shares.get((s.type, s.id), {})}
                for step, s in zip(route["steps"], read.steps, strict=True)
            ],
        }
        for route, read in zip(solution["routes"], spec.routes, strict=True)
    ]
    summary = {**solution.get("summary", {}), **simulation_totals(given, plan), "at_risk": day.risk.as_json()}
    return day, {**solution, "summary": summary, "routes": routes}
