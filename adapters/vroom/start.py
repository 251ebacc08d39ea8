"""Vehicles' `steps` as the plan to start from."""

import logging
from dataclasses import replace

from dockvrp.errors import InputError
from dockvrp.model import LoadingRule, Problem, Vehicle, reloads_in
from dockvrp.timing.evaluator import RouteEvaluator
from dockvrp.wording import listed

log = logging.getLogger(__name__)


def with_feasible_steps(problem: Problem) -> Problem:
    """Refuses the listed routes that VROOM refuses, and drops those that break only our own rules."""
    infeasible = _infeasible(problem)
    if not infeasible:
        return problem
    tasks = tuple(replace(task, release_time=0) if task.release_time else task for task in problem.tasks)
    plain = Problem(tasks=tasks, vehicles=tuple(map(_as_in_vroom, problem.vehicles)), travel=problem.travel)
    if refused := _infeasible(plain):
        from dockvrp.docks.retiming import broken_rule

        vehicle, why = plain.vehicles[refused[0]], broken_rule(plain, refused[0])
        raise InputError(
            f"Vehicle {vehicle.id}: the route in `steps` is not feasible ({why}). "
            "Change the steps, or run with -c to see all violations."
        )
    log.warning(
        "The `steps` of vehicle %s leave no time for loading, unloading, release times or driving breaks, "
        "or pass a daily limit or `max_route_time`. Their tasks are planned anew.",
        listed(problem.vehicles[index].id for index in infeasible),
    )
    fleet = (replace(v, steps=()) if index in infeasible else v for index, v in enumerate(problem.vehicles))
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
