"""Vehicles' `steps` as the plan to start from."""

from dataclasses import replace

from dockvrp.errors import InputError
from dockvrp.model import GivenStep, LoadingRule, Problem, Vehicle


def require_feasible_steps(problem: Problem) -> None:
    """Refuses the listed routes that VROOM refuses. The engine mends one that fails only our own rules."""
    if not any(_listed(vehicle) for vehicle in problem.vehicles):
        return
    from dockvrp.timing import Timer

    vehicles = tuple(map(_as_in_vroom, problem.vehicles))
    plain = replace(problem, vehicles=vehicles, docks=(), crews=(), max_avoidable_wait=None)
    timer = Timer(plain)
    for index, vehicle in enumerate(vehicles):
        if (tasks := _listed(vehicle)) and timer.starts(index, tasks) is None:
            raise InputError(
                f"Vehicle {vehicle.id}: the route in `steps` is not feasible"
                f"{_first_violation(plain, vehicle)}. Change the steps, or run with -c to see all violations."
            )


def _listed(vehicle: Vehicle) -> list[int]:
    return [step.index for step in vehicle.steps if step.kind != "break" and step.index is not None]


def _as_in_vroom(vehicle: Vehicle) -> Vehicle:
    limits = replace(vehicle.limits, route_time=None)
    return replace(vehicle, loading=LoadingRule(), driving_rules=None, limits=limits)


def _first_violation(problem: Problem, vehicle: Vehicle) -> str:
    """What plan mode finds on the route. Breaks are left out, since solving places them freely."""
    from dockvrp.schedule import follow_steps

    steps = tuple(
        GivenStep(kind=step.kind, index=step.index) for step in vehicle.steps if step.kind != "break"
    )
    alone = replace(problem, vehicles=(replace(vehicle, steps=steps, breaks=()),))
    for step in follow_steps(alone).routes[0].steps:
        for violation in step.violations:
            where = (
                f"the {step.kind}" if step.index is None else f"{step.kind} {problem.tasks[step.index].id}"
            )
            return f" (`{violation.cause}` at {where})"
    return " together with its `breaks`" if vehicle.breaks else ""
