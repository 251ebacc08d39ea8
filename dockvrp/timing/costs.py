"""A route's reported cost, rounded as VROOM rounds it."""

import math
from collections.abc import Sequence

from ..model import Problem, Task, Vehicle
from ..plan import Step
from .steps import leg_cells
from .traffic import Times


def route_cost(problem: Problem, vehicle: int, steps: Sequence[Step], start: int, timed: bool) -> int:
    """The cost of `steps` when loading begins at `start`. `timed` selects VROOM's rounding of travel."""
    model = problem.vehicles[vehicle]
    task_time = sum(step.setup + step.service for step in steps if step.index is not None)
    route_time = steps[-1].begin - start
    by_the_hour: int = time_pay(model, route_time)
    by_the_hour += sum(lateness_pay(problem.tasks[s.task], s.begin) for s in steps if s.task is not None)
    return (
        model.costs.fixed
        + _travel_cost(problem, model, steps, timed)
        + task_time * model.costs.per_task_hour // 3600
        + (by_the_hour + 1800) // 3600
    )


def time_pay(vehicle: Vehicle, route_time: Times) -> Times:
    """For the route time, overtime included. In 3600ths of a unit of cost."""
    return vehicle.costs.per_route_hour * route_time + overtime_pay(vehicle, route_time)


def overtime_pay(vehicle: Vehicle, route_time: Times) -> Times:
    """In 3600ths of a unit of cost."""
    return sum(t.per_hour * (route_time - t.after) * (route_time > t.after) for t in vehicle.costs.overtime)


def lateness_pay(task: Task, begin: Times) -> Times:
    """In 3600ths of a unit of cost, for work that begins then."""
    delay = begin - task.windows[-1][1]
    return task.lateness.per_hour * delay * (delay > 0) if task.lateness else 0


def _travel_cost(problem: Problem, vehicle: Vehicle, steps: Sequence[Step], timed: bool) -> int:
    travel, rates, end = problem.travel[vehicle.profile], vehicle.costs, steps[-1]
    listed = [(step.kind, step.index) for step in steps]
    if travel.costs is not None:
        return sum(leg_cells(travel.costs, problem, vehicle, listed))
    if timed:
        return (5 * end.duration * rates.per_hour + 18 * end.distance * rates.per_km + 9000) // 18000
    per_second = math.floor(100 * rates.per_hour / vehicle.speed_factor + 0.5)
    seconds = sum(leg_cells(travel.durations, problem, vehicle, listed))
    return (per_second * seconds + 360 * rates.per_km * end.distance) // 360000
