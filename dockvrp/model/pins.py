"""Tasks that are tied to one vehicle, by their `vehicle` or by its locked `steps`."""

from dataclasses import replace
from itertools import pairwise

from .problem import Problem
from .tasks import TASK_KINDS
from .vehicles import GivenStep, Vehicle

NO_VEHICLE = -1  # a skill that none has. Those that tie tasks to a vehicle lie below it, and users' above.


def with_pins_as_skills(problem: Problem) -> Problem:
    """The same problem, in which such tasks need a skill that only their vehicle has."""
    ties = [(index, task.vehicle) for index, task in enumerate(problem.tasks) if task.vehicle is not None]
    ties += [(task, at) for at, own in enumerate(problem.vehicles) if own.locked for task in own.listed_tasks]
    if not ties:
        return problem
    tasks, vehicles = list(problem.tasks), list(problem.vehicles)
    for task, at in ties:
        skill = {NO_VEHICLE - 1 - at}
        tasks[task] = replace(tasks[task], skills=tasks[task].skills | skill)
        vehicles[at] = replace(vehicles[at], skills=vehicles[at].skills | skill)
    return replace(problem, tasks=tuple(tasks), vehicles=tuple(vehicles))


def free_tasks(problem: Problem) -> list[int]:
    """Those that are on no locked route."""
    locked = {task for vehicle in problem.vehicles if vehicle.locked for task in vehicle.listed_tasks}
    return [task for task in range(len(problem.tasks)) if task not in locked]


def trip_steps(vehicle: Vehicle) -> list[GivenStep]:
    """The `start` or `reload` that opens each listed trip, and then its tasks.

    A trip without tasks is left out, like one that was over when a day was planned again.
    """
    start = GivenStep(kind="start")
    steps = [start, *(step for step in vehicle.steps if step.kind in ("start", "reload", *TASK_KINDS)), start]
    return [step for step, after in pairwise(steps) if step.kind in TASK_KINDS or after.kind in TASK_KINDS]
