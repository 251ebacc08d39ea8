"""VROOM's plan mode with docks: each vehicle's `steps` stay as they are, and only the times are chosen."""

from ..budget import Budget
from ..model import Problem, reloads_in
from ..plan import Plan, Tour, Unassigned
from ..timing.evaluator import RouteEvaluator
from .routes import finish_routes
from .scheduler import DockScheduler


def follow_steps(problem: Problem, budget: Budget) -> Plan:
    """Keeps the forced times, and the dock limits where those allow. Every other rule may be violated.

    It takes the least total of `lead_time` and `delay`, then the shortest routes, then the earliest starts.
    """
    scheduler = DockScheduler(RouteEvaluator(problem))
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.steps:
            scheduler.add_listed(
                Tour(index, vehicle.listed_tasks, reloads=reloads_in(step.kind for step in vehicle.steps))
            )
    routes = finish_routes(problem, scheduler.solve(budget), timed=True)
    served = {task for route in routes for task in route.tasks}
    left_out = [task for task in range(len(problem.tasks)) if task not in served]
    return Plan(
        routes=routes, unassigned=tuple(Unassigned(t, "No vehicle lists it in its steps.") for t in left_out)
    )
