"""A problem and its solution as the `Day` that reports show. No travel data is needed."""

from dataclasses import replace
from typing import Any

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import Travel

from ..options import Options
from ..vroom.reader import Input, parse_problem
from ..vroom.solution import solution_spec
from ..vroom.solution_spec import RouteSpec
from .day import Day


def read_day(problem: Any, solution: Any, options: Options | None = None) -> Day:
    """Refuses a solution that belongs to another problem, or whose times cannot be known."""
    given, spec = parse_problem(problem, options), solution_spec(solution)
    given = _with_own_travel(given, any(step.distance for route in spec.routes for step in route.steps))
    day = Day.of(replace(given, travel_source=spec.summary.travel_source), solution)
    for written in () if given.problem.travel else spec.routes:
        _require_figures(written)
    return day


def _with_own_travel(given: Input, measured: bool) -> Input:
    """A problem's own matrices, if they are complete, check the solution's figures and supply the rest."""
    own = {profile: given.matrices.get(profile, {}) for profile in given.problem.profiles}
    needed = {"durations", "distances"} if measured or given.reports_distance else {"durations"}
    has_all = all(needed <= own[vehicle.profile].keys() for vehicle in given.problem.vehicles)
    if not has_all or not all("durations" in kinds for kinds in own.values()):
        return given
    travel = {profile: Travel(**kinds) for profile, kinds in own.items()}
    return replace(given, problem=replace(given.problem, travel=travel))


def _require_figures(route: RouteSpec) -> None:
    untimed = any(step.arrival is UNSET for step in route.steps if step.type not in ("start", "end"))
    if untimed or route.cost is UNSET:
        lack = "a step without `arrival`" if untimed else "no `cost`"
        raise InputError(
            f"In the solution, the route of vehicle {route.vehicle} has {lack}. "
            "`dockvrp schedule` works out times and costs: report on its result."
        )
