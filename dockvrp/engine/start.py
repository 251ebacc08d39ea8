"""The starting plan that the vehicles' `steps` describe, and the routes that are locked."""

from collections.abc import Sequence

from ..budget import Budget
from ..docks.retiming import broken_rule
from ..docks.scheduler import DockScheduler
from ..errors import InputError
from ..model import reloads_in
from ..plan import Tour
from ..problem_data import PartOfDay
from ..search.run import Run
from ..timing.evaluator import RouteEvaluator


def place_locked(run: Run, start: Sequence[Tour]) -> None:
    """Gives every search the locked routes, in slots that fit together: those of `start` if they do."""
    if not any(vehicle.locked and vehicle.listed_tasks for vehicle in run.problem.vehicles):
        return
    first, *others = run.searches
    try:
        first.restart(start)
    except ValueError:
        try:
            first.restart(given_tours(run.evaluator, run.budget, only_locked=True))
        except ValueError as error:
            raise InputError(
                f"The `locked` routes do not fit at the docks: {error}. Unlock it, or change its times."
            ) from None
    for search in others:
        search.restart(first.current().tours)


def given_tours(evaluator: RouteEvaluator, budget: Budget, *, only_locked: bool = False) -> list[Tour]:
    """One tour for each vehicle that lists tasks, with slots that fit together if such are found.

    As in VROOM, a list that breaks a rule is an error.
    """
    scheduler = DockScheduler(evaluator)
    unlisted = set(range(len(evaluator.problem.tasks)))
    for index, vehicle in enumerate(evaluator.problem.vehicles):
        tasks = vehicle.listed_tasks
        if not tasks or (only_locked and not vehicle.locked):
            continue
        for task in tasks:
            if task not in unlisted:
                raise InputError(
                    f"Vehicle {vehicle.id} has a step with the index {task}, "
                    "which is no task or is in an earlier step."
                )
            unlisted.remove(task)
        reloads = reloads_in(step.kind for step in vehicle.steps)
        if isinstance(evaluator.problem, PartOfDay):  # whose past trips have no tasks left
            reloads = tuple(sorted(set(reloads) - {0, len(tasks)}))
        if (starts := evaluator.starts(index, tasks, reloads)) is None:
            raise InputError(
                f"Infeasible route for vehicle {vehicle.id}: its {'`locked` ' * vehicle.locked}steps break a "
                f"rule ({broken_rule(evaluator.problem, index)}). Plan mode (-c) shows all violations."
            )
        departure = starts.compact + starts.loading
        scheduler.add(Tour(index, tasks, reloads=reloads), departure)
    return scheduler.feasible_tours(budget)
