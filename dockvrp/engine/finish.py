"""From tours to a plan: final loading times, steps, doors, and reasons for what is left out."""

from collections.abc import Sequence

from ..docks.doors import assign_doors
from ..plan import Plan, Tour
from ..search.reasons import unassigned
from ..search.run import Run
from ..timing.evaluator import RouteEvaluator


def finish(run: Run, tours: Sequence[Tour], *, cut_short: bool = False) -> Plan:
    """The plan for valid tours, with their loading times improved."""
    solution = run.searches[0].timetabled(tours)
    run.note(solution.objective)
    run.report(last=True)
    return plan_of(run.evaluator, solution.tours, cut_short=cut_short)


def plan_of(evaluator: RouteEvaluator, tours: Sequence[Tour], *, cut_short: bool = False) -> Plan:
    """The plan for valid tours, timed as they are."""
    routes = [evaluator.route(tour) for tour in sorted(tours, key=lambda tour: tour.vehicle)]
    return Plan(
        routes=assign_doors(evaluator.problem, routes),
        unassigned=unassigned(evaluator, tours, cut_short=cut_short),
    )
