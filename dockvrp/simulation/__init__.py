"""A plan carried out on many days with ordinary delays. All days go at once, as arrays."""

import heapq
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from ..model import Problem
from ..model.depots import DockPlaces
from ..plan import Plan, Simulation
from ..settings import DAYS
from .queues import Queues
from .routes import Outcome, SimulatedRoute


@dataclass(frozen=True, slots=True)
class Simulated:
    """`plan` has the `means` too, and each task's `on_time`. `outcomes` are by vehicle, then by step."""

    plan: Plan
    means: Simulation
    outcomes: dict[int, list[Outcome]]
    tasks: dict[int, Outcome]  # those of the tasks' steps


def simulate(problem: Problem, plan: Plan, days: int = DAYS, seed: int = 0) -> Simulated:
    """Any solver's plan, with or without doors. What began before a replanning keeps its times."""
    random, places = np.random.default_rng(seed % 2**64), DockPlaces(problem)
    routes = [SimulatedRoute(problem, route, plan.replan, places) for route in plan.routes]
    queues = Queues(problem, [booking for route in routes for booking in route.bookings.values()], days)
    # A route pauses before each booking, and goes on when all that are planned earlier have been served.
    drives = [route.drive(queues, random, days) for route in routes]
    paused = [(-np.inf, number) for number in range(len(routes))]
    while paused:
        _, number = heapq.heappop(paused)
        if (planned := next(drives[number], None)) is not None:
            heapq.heappush(paused, (planned, number))
    tasks = {task: outcome for route in routes for task, outcome in route.tasks.items()}
    carrier = plan.cost - sum(route.cost for route in plan.routes)
    means = Simulation(
        days=days,
        on_time=round(fmean([each.on_time for each in tasks.values()] or [1]), 4),
        lateness=round(fmean([each.lateness for each in tasks.values()] or [0])),
        cost=round(carrier + sum(route.cost for route in routes)),
    )
    plan = replace(plan, routes=tuple(route.with_shares() for route in routes), simulation=means)
    return Simulated(plan, means, {route.planned.vehicle: route.outcomes for route in routes}, tasks)
