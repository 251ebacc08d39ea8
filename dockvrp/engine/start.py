"""The starting plan that the vehicles' `steps` describe."""

from ..budget import Budget
from ..docks.scheduler import DockScheduler
from ..errors import InputError
from ..model import reloads_in
from ..plan import Tour
from ..timing.evaluator import RouteEvaluator


def given_tours(evaluator: RouteEvaluator, budget: Budget) -> list[Tour]:
    """One tour for each vehicle that lists tasks, with slots that fit together if such are found.

    As in VROOM, a list that breaks a rule is an error.
    """
    scheduler = DockScheduler(evaluator)
    unlisted = set(range(len(evaluator.problem.tasks)))
    for index, vehicle in enumerate(evaluator.problem.vehicles):
        tasks = vehicle.listed_tasks
        if not tasks:
            continue
        for task in tasks:
            if task not in unlisted:
                raise InputError(
                    f"Vehicle {vehicle.id} has a step with the index {task}, "
                    "which is no task or is in an earlier step."
                )
            unlisted.remove(task)
        starts = evaluator.starts(index, tasks, reloads := reloads_in(step.kind for step in vehicle.steps))
        if starts is None:
            raise InputError(
                f"Infeasible route for vehicle {vehicle.id}: its steps break a rule. "
                "Plan mode (-c) shows which."
            )
        departure = starts.compact + starts.loading
        scheduler.add(Tour(index, tasks, reloads=reloads), departure)
    return scheduler.feasible_tours(budget)
