"""Reaching the aim `on_time`: a margin for each task, fitted to the simulation between rounds of planning.

A late task has one price, the same everywhere. A margin grows until one more second of it prevents no more
lateness than a second is worth. The search may use a margin up, at the price of the lateness that this
causes. So margins never keep a task out, and a stop that is dear to protect is given up.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist, fmean
from typing import TypeAlias

from ..budget import Budget
from ..model import LARGEST, Lateness, Problem, Task
from ..plan import Plan, rank
from ..timing.costs import route_cost
from . import Simulated, simulate

# Improves a plan for the problem with margins, within a budget.
Round: TypeAlias = Callable[[Problem, Plan, Budget], Plan]

_ROUND_SECONDS = 4e-4  # for each task, to set a round up and to simulate its plan
_SECOND_WORTH = 0.4  # of margin, as a share of what a second of route time costs: most slack comes free
_CAUTION = 1.15  # the least factor by which the last round, if it must reach the aim, overrates the lateness
_DAMPING = 0.6  # the factor on the price's steps after it has overshot. They grow again while it falls short.
_MOST_STEP = 3  # the factor by which a round may change the price
_NORMAL = NormalDist()


def rank_with_aim(problem: Problem, plan: Plan, surcharge: float = 0) -> tuple[float, ...]:
    """As `rank`, with the share that `on_time` lacks before the cost."""
    *losses, cost, vehicles = rank(problem, plan)
    return (*losses, shortfall(problem, plan), cost + surcharge, vehicles)


def shortfall(problem: Problem, plan: Plan) -> float:
    """By how much the plan's share on time is below the aim."""
    return max(0, problem.on_time - share_on_time(problem, plan)) if problem.on_time else 0


def share_on_time(problem: Problem, plan: Plan) -> float:
    """On simulated days."""
    return (plan.simulation or simulate(problem, plan).means).on_time


def reach_aim(
    problem: Problem,
    latest: Simulated,
    rounds: Sequence[tuple[Round, float]],
    budget: Budget,
    surcharge: Callable[[Plan], float] = lambda _: 0,
) -> Plan:
    """The best plan of the rounds, with its simulation. Rounds share the budget by their weights.

    If time is short, only the largest take place.
    """
    margins, found = _Margins(problem, latest.plan), [latest.plan]
    overhead, rounds = _ROUND_SECONDS * max(1, len(problem.tasks)), list(rounds)
    while rounds and budget.seconds_left() > overhead:
        while len(rounds) > max(1, budget.seconds_left() / overhead / 2):
            rounds.remove(min(rounds, key=lambda each: each[1]))
        is_missed = all(shortfall(problem, plan) for plan in found[-2:])
        margins.fit(latest, urgency=is_missed / len(rounds))
        start = min(found, key=lambda plan: (rank(problem, plan)[:2], margins.total(plan) + surcharge(plan)))
        part = replace(budget, deadline=budget.deadline - overhead * len(rounds))
        part = part.share(rounds[0][1] / sum(weight for _, weight in rounds))
        budget.spent += part.work if budget.work < math.inf else 0
        improved = rounds.pop(0)[0](margins.problem(start), start, part)
        latest = simulate(problem, _at_true_cost(problem, improved))
        found.append(latest.plan)
    return min(found, key=lambda plan: rank_with_aim(problem, plan, surcharge(plan)))


class _Margins:
    """Takes each task's delay to be normal. `_price` is that of a late task, in seconds of margin."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._price, self._gain, self._excess = problem, 0.0, _DAMPING, 1.0
        self._delays: dict[int, tuple[float, float]] = {}  # by task: the mean and the standard deviation
        self._waiting = max(vehicle.costs.per_route_hour for vehicle in problem.vehicles)
        seconds = sum(route.end - route.start for route in plan.routes)
        self._hourly = _SECOND_WORTH * max(1, 3600 * plan.cost / max(1, seconds))

    def fit(self, simulated: Simulated, urgency: float) -> None:
        """Learns from a plan, and moves the price towards the aim. An `urgency` of 1 doubles the step."""
        for task, own in simulated.tasks.items():  # half of the old delay stays, as the task may move back
            delay, spread = self._delays.get(task, (own.delay, own.spread))
            self._delays[task] = (delay + own.delay) / 2, max(1, (spread + own.spread) / 2)
        late = fmean([1 - each.on_time for each in simulated.tasks.values()] or [0])
        excess = late / (1 - (self._problem.on_time or 0))
        excess *= (_CAUTION * excess) ** urgency
        if self._price:
            overshot = (excess > 1) != (self._excess > 1)
            self._gain = self._gain * _DAMPING if overshot else min(2, self._gain / math.sqrt(_DAMPING))
            self._price *= min(max(excess**self._gain, 1 / _MOST_STEP), _MOST_STEP)
        elif excess > 1:  # a stop without slack is late on about a third of the days
            spread = fmean(spread for _, spread in self._delays.values())
            self._price = spread / _NORMAL.pdf(_NORMAL.inv_cdf(1 / 3 / excess))
        self._excess = excess

    def total(self, plan: Plan) -> float:
        """The plan's cost, and the price of its late tasks."""
        late = sum(
            1 - step.on_time for route in plan.routes for step in route.steps if step.on_time is not None
        )
        return plan.cost + late * self._price * self._hourly / 3600

    def problem(self, plan: Plan) -> Problem:
        """The problem in which lateness is paid for from each task's margin on."""
        if not self._price:
            return self._problem
        tasks, usual = (
            list(self._problem.tasks),
            [fmean(each) for each in zip(*self._delays.values(), strict=True)],
        )
        # A margin guards a task's last window. Fewer windows could allow more avoidable waiting.
        for step in (
            step for route in plan.routes for step in route.steps if self._problem.max_avoidable_wait is None
        ):
            if step.task is not None and len((task := tasks[step.task]).windows) > 1:
                window = next((each for each in task.windows if step.begin <= each[1]), task.windows[-1])
                tasks[step.task] = replace(
                    task, windows=(window,), lateness=task.lateness if window == task.windows[-1] else None
                )
        protected = (self._protected(task, *self._delays.get(at, usual)) for at, task in enumerate(tasks))
        return replace(self._problem, tasks=tuple(protected))

    def _protected(self, task: Task, delay: float, spread: float) -> Task:
        """The margin ends where the delay's density is one over the price."""
        density = self._price * _NORMAL.pdf(0) / spread
        margin = delay + spread * math.sqrt(2 * math.log(max(1, density)))
        if margin < 1 or task.windows[-1][1] == LARGEST:
            return task
        risk = _NORMAL.cdf((margin - delay) / spread) - _NORMAL.cdf(-delay / spread)
        own, worth = task.lateness or Lateness(max=0), self._hourly * self._price * risk
        # Below the cost of waiting, a margin would never be kept. A higher rate gets a shorter margin.
        per_hour = min(max(own.per_hour, self._waiting + 1, math.ceil(worth / margin)), LARGEST)
        return replace(
            task, lateness=replace(own, per_hour=per_hour, margin=round(min(margin, worth / per_hour)))
        )


def _at_true_cost(problem: Problem, plan: Plan) -> Plan:
    timed = problem.timed
    routes = (replace(r, cost=route_cost(problem, r.vehicle, r.steps, r.start, timed)) for r in plan.routes)
    return replace(plan, routes=tuple(routes))
