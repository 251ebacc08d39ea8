"""Vehicles' `steps` as the plan to start from."""

import logging
from dataclasses import replace

from dockvrp.model import LoadingRule, Problem, Vehicle, reloads_in
from dockvrp.timing.evaluator import RouteEvaluator
from dockvrp.wording import listed

log = logging.getLogger(__name__)


def with_feasible_steps(problem: Problem) -> Problem:
    """Drops the listed routes that break only our own rules. The engine refuses those that VROOM refuses."""
    infeasible = _infeasible(problem)
    if not infeasible:
        return problem
    tasks = tuple(replace(task, release_time=0) if task.release_time else task for task in problem.tasks)
    plain = Problem(tasks=tasks, vehicles=tuple(map(_as_in_vroom, problem.vehicles)), travel=problem.travel)
    dropped = sorted({*infeasible} - {*_infeasible(plain)})
    if dropped:
        log.warning(
            "The `steps` of vehicle %s leave no time for loading, unloading, release times or driving "
            "breaks, or pass a daily limit or `max_route_time`. Their tasks are planned anew.",
            listed(problem.vehicles[index].id for index in dropped),
        )
    fleet = (replace(v, steps=()) if index in dropped else v for index, v in enumerate(problem.vehicles))
    return replace(problem, vehicles=tuple(fleet))


def _infeasible(problem: Problem) -> list[int]:
    """Locked routes aside, which the engine refuses."""
    routes = {at: v.listed_tasks for at, v in enumerate(problem.vehicles) if v.listed_tasks and not v.locked}
    if not routes:
        return []
    evaluator = RouteEvaluator(problem)
    return [
        index
        for index, tasks in routes.items()
        if evaluator.starts(index, tasks, reloads_in(step.kind for step in problem.vehicles[index].steps))
        is None
    ]


def _as_in_vroom(vehicle: Vehicle) -> Vehicle:
    limits = replace(vehicle.limits, route_time=None)
    return replace(vehicle, loading=LoadingRule(), unloading=LoadingRule(), driving_rules=None, limits=limits)
