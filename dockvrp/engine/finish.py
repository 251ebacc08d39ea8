"""From tours to a plan: final loading times, steps, doors, and reasons for what is left out."""

from collections.abc import Sequence
from dataclasses import replace

from ..docks.doors import assign_doors
from ..plan import Plan, Tour, Unassigned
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
    return replace(
        without_reasons(evaluator, tours), unassigned=unassigned(evaluator, tours, cut_short=cut_short)
    )


def without_reasons(evaluator: RouteEvaluator, tours: Sequence[Tour]) -> Plan:
    """As `plan_of`, which takes long to find out why tasks are left out."""
    problem, served = evaluator.problem, {task for tour in tours for task in tour.tasks}
    routes = [evaluator.route(tour) for tour in sorted(tours, key=lambda tour: tour.vehicle)]
    left_out = (Unassigned.of(problem, task) for task in range(len(problem.tasks)) if task not in served)
    return Plan(routes=assign_doors(problem, routes), unassigned=tuple(left_out))
