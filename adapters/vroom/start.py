"""Vehicles' `steps`: the plan to start from, or to follow."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import TASK_KINDS, GivenStep, LoadingRule, Problem, Task, Vehicle, reloads_in
from dockvrp.timing.evaluator import RouteEvaluator
from dockvrp.wording import listed, log

from .solution_spec import SolvedStepSpec
from .spec import ProblemSpec, StepSpec

_Step = TypeVar("_Step", bound=StepSpec | SolvedStepSpec)
_Free = dict[tuple[str, int], int | None]  # positions by type and id. None once a step has listed it.


def with_steps(spec: ProblemSpec, vehicles: Sequence[Vehicle], tasks: Sequence[Task]) -> tuple[Vehicle, ...]:
    """The fleet with its `steps`. A list that is not empty runs from a start to an end."""
    free: _Free = {(task.kind, task.id): at for at, task in enumerate(tasks)}
    return tuple(
        replace(vehicle, steps=_steps(given.steps, vehicle, free)) if given.steps else vehicle
        for given, vehicle in zip(spec.vehicles, vehicles, strict=True)
    )


def _steps(specs: list[StepSpec], vehicle: Vehicle, tasks: _Free) -> tuple[GivenStep, ...]:
    """Contradictory times give a reversed window, which is refused where it has to hold."""
    breaks: _Free = {("break", own.id): at for at, own in enumerate(vehicle.breaks)}
    steps, item = [], f"{vehicle.name}: `steps`"
    for spec in from_start_to_end(specs, StepSpec, vehicle.name):
        is_named = spec.type in (*TASK_KINDS, "break")
        index = _claim(spec, item, breaks if spec.type == "break" else tasks) if is_named else None
        exact = () if spec.service_at is UNSET else (spec.service_at,)
        forced = max((spec.service_after, *exact)), min((spec.service_before, *exact))
        steps.append(GivenStep(kind=spec.type, index=index, forced=forced))
    if len(reloads := reloads_in(step.kind for step in steps)) >= vehicle.max_trips:
        raise InputError(
            f"{item} has {len(reloads) + 1} trips, but `max_trips` is {vehicle.max_trips}. "
            "Raise it, or take out a `reload` step."
        )
    served = sum(step.kind in TASK_KINDS for step in steps)
    if reloads and any(first == last for first, last in pairwise((0, *reloads, served))):
        raise InputError(f"{item} has a trip without a task. A `reload` step must lie between two tasks.")
    return tuple(steps)


def from_start_to_end(steps: Sequence[_Step], kind: Callable[..., _Step], item: str) -> list[_Step]:
    """A vehicle's `steps` may leave out the start and the end, and so may an open route from VROOM."""
    first = [] if steps and steps[0].type == "start" else [kind(type="start")]
    last = [] if steps and steps[-1].type == "end" else [kind(type="end")]
    whole = [*first, *steps, *last]
    if any(step.type in ("start", "end") for step in whole[1:-1]):
        raise InputError(f"{item}: `steps` are out of order. A start must come first, and an end last.")
    return whole


def _claim(spec: StepSpec, item: str, free: _Free) -> int:
    """The position of what a step names. It is struck off `free`, since it can be listed only once."""
    if spec.id is UNSET:
        raise InputError(f"{item} has a {spec.type} without an `id`.")
    if (spec.type, spec.id) not in free:
        raise InputError(f"{item} has `id` {spec.id}, but there is no such {spec.type}.")
    index, free[spec.type, spec.id] = free[spec.type, spec.id], None
    if index is None:
        raise InputError(f"{item} lists {spec.type} {spec.id}, which an earlier step already has.")
    return index


def with_feasible_steps(problem: Problem) -> Problem:
    """Drops the listed routes that break only our own rules. The engine refuses those that VROOM refuses."""
    if not (infeasible := _infeasible(problem)):
        return problem
    tasks = tuple(replace(task, release_time=0) if task.release_time else task for task in problem.tasks)
    plain = Problem(tasks=tasks, vehicles=tuple(map(_as_in_vroom, problem.vehicles)), travel=problem.travel)
    if dropped := sorted(infeasible - _infeasible(plain)):
        log.warning(
            "The `steps` of vehicle %s leave no time for loading, unloading, release times or driving "
            "breaks, or pass a daily limit or `max_route_time`. Their tasks are planned anew.",
            listed(problem.vehicles[index].id for index in dropped),
        )
    fleet = (replace(v, steps=()) if index in dropped else v for index, v in enumerate(problem.vehicles))
    return replace(problem, vehicles=tuple(fleet))


def _infeasible(problem: Problem) -> set[int]:
    """Locked routes aside, which the engine refuses."""
    if not (given := {at: v for at, v in enumerate(problem.vehicles) if v.listed_tasks and not v.locked}):
        return set()
    starts = RouteEvaluator(problem).starts
    reloads = {at: reloads_in(step.kind for step in vehicle.steps) for at, vehicle in given.items()}
    return {at for at, vehicle in given.items() if starts(at, vehicle.listed_tasks, reloads[at]) is None}


def _as_in_vroom(vehicle: Vehicle) -> Vehicle:
    limits = replace(vehicle.limits, route_time=None)
    return replace(vehicle, loading=LoadingRule(), unloading=LoadingRule(), driving_rules=None, limits=limits)
