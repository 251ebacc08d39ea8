"""A solution carried out on many days with ordinary delays, from end to end."""

from collections.abc import Mapping
from typing import Any

from dockvrp.settings import DAYS, MAX_DAYS, require_option

from ..options import Options
from ..report.day import Day
from ..vroom.reader import Input, read_problem
from ..vroom.writer import Json, simulation_totals


def simulate(
    problem: Mapping[str, Any], solution: Mapping[str, Any], *, days: int = DAYS, **options: Any
) -> dict[str, Any]:
    """Any solver's solution, with `summary.simulation`, `summary.at_risk` and each task's `on_time`.

    The options are those of `solve`, of which `seed` chooses the days.
    """
    return simulate_input(read_problem(problem, Options.of(**options)), solution, days).solution


def simulate_input(given: Input, solution: Mapping[str, Any], days: int) -> Day:
    """All that the solution held stays as it is."""
    require_option("days", days, 1, MAX_DAYS)
    day = Day.of(given, solution, days=days, seed=given.options.settings.seed)
    risk, tasks = day.risk, given.problem.tasks
    served = (step for route in risk.plan.routes for step in route.steps)
    shares: dict[object, Json] = {
        (tasks[s.task].kind, tasks[s.task].id): {"on_time": s.on_time} for s in served if s.task is not None
    }

    def with_shares(route: Json) -> Json:
        steps = [{**s, **shares.get((s["type"], s.get("id", s.get("job"))), {})} for s in route["steps"]]
        return {**route, "steps": steps}

    summary = {
        **solution.get("summary", {}),
        **simulation_totals(given, risk.plan),
        "at_risk": risk.as_json(),
    }
    day.solution.update(summary=summary, routes=list(map(with_shares, solution["routes"])))
    return day
