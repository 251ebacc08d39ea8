"""Tasks that are tied to one vehicle, by their `vehicle` or by its locked `steps`."""

from dataclasses import replace
from typing import NamedTuple

from .problem import Problem
from .tasks import TASK_KINDS
from .validation import ALWAYS, Window
from .vehicles import Vehicle

NO_VEHICLE = -1  # a skill that none has. Those that tie tasks to a vehicle lie below it, and users' above.


class LockedTrip(NamedTuple):
    """The times that are forced on the `start` or `reload` that opens it, and on each of its tasks."""

    opening: Window
    tasks: list[tuple[int, Window]]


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


def locked_trips(vehicle: Vehicle) -> list[LockedTrip]:
    """A trip without tasks is left out, like one that was over when a day was planned again."""
    trips = [LockedTrip(ALWAYS, [])]
    for step in vehicle.steps:
        if step.kind in ("start", "reload"):
            trips.append(LockedTrip(step.forced, []))
        elif step.kind in TASK_KINDS and step.index is not None:
            trips[-1].tasks.append((step.index, step.forced))
    return [trip for trip in trips if trip.tasks]
