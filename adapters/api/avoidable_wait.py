"""`max_avoidable_wait` on routes whose compact start the independent check cannot work out by itself."""

from collections.abc import Iterator
from dataclasses import replace

from dockvrp.check.fault import Fault, Wording, length
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.timing.evaluator import RouteEvaluator


def early_starts(problem: Problem, plan: Plan, words: Wording) -> Iterator[Fault]:
    """The routes of an otherwise valid plan whose start the solver's timing allows only without the limit."""
    limit = problem.max_avoidable_wait
    if limit is None or plan.replan:
        return
    limited, free = RouteEvaluator(problem), RouteEvaluator(replace(problem, max_avoidable_wait=None))
    for route in plan.routes:
        tour, vehicle = route.tour, problem.vehicles[route.vehicle]
        possible, allowed = (each.starts(tour.vehicle, tour.tasks, tour.reloads) for each in (free, limited))
        if possible is None:
            continue
        start = tour.start if route.loading else tour.start - possible.loading
        earliest = min(part.first for part in allowed.pieces) if allowed else None
        if possible.end(start) is not None and (earliest is None or start < earliest):
            allows = "allows no start" + ("" if earliest is None else f" before {words.clock(earliest)}")
            begins = f"{words.vehicle(vehicle.id)} begins at {words.clock(start)}"
            message = f"{begins}, but max_avoidable_wait is {length(limit)} and {allows}."
            yield Fault("max_avoidable_wait", message, vehicle.id, ((route.vehicle, None),))
