"""Reaching the aim `on_time`: a margin for each task, fitted to the simulation between rounds of planning.

A late task has one price, the same everywhere. A margin grows until one more second of it prevents no more
lateness than a second is worth. The search may use a margin up, at the price of the lateness that this
causes. So margins never keep a task out, and a stop that is dear to protect is given up.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist, fmean, median
from typing import NamedTuple

from ..budget import Budget
from ..model import LARGEST, Lateness, Problem, Task
from ..plan import Plan, rank
from ..timing.costs import route_cost
from . import Simulated, simulate

_ROUND_SECONDS = 4e-4  # for each task, to set a round up and to simulate its plan
_LEAST_WORK = 0.5  # of a round, as a share of that. With less, a low effort would not reach the aim.
# What a second of margin costs, as a share of a mean second of route time. Before an appointment a vehicle
# waits through it. In a wide window it mostly comes free, by another order of the stops.
_WORTH_AT_APPOINTMENT, _WORTH_IN_WINDOW = 1, 0.3
_CAUTION = 1.15  # the least factor by which the last round, if it must reach the aim, overrates the lateness
_DAMPING = 0.6  # the factor on the price's steps after it has overshot. They grow again while it falls short.
_MOST_STEP = 1.5  # the factor by which a round may change the price. Its cube holds for a last chance.
_NORMAL = NormalDist()


class Round(NamedTuple):
    """Improves a plan for the problem with margins, in a part of the budget that goes by its `weight`."""

    improve: Callable[[Problem, Plan, Budget], Plan]
    weight: float = 1
    is_fresh: bool = False  # whether it makes all routes anew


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
    first: Simulated,
    rounds: Sequence[Round],
    budget: Budget,
    surcharge: Callable[[Plan], float] = lambda _: 0,
) -> Plan:
    """The best plan of the rounds, with its simulation. If time is short, only the last ones take place.

    The price stays at its first guess until a fresh plan has had its own margins.
    """
    margins, found, was_fresh = _Margins(problem, first), [first], False
    overhead = _ROUND_SECONDS * max(1, len(problem.tasks))
    while rounds and budget.seconds_left() > overhead:
        rounds = rounds[-int(min(len(rounds), max(1, budget.seconds_left() / overhead / 2))) :]
        is_early = rounds[0].is_fresh and len(found) == 2
        if not (margins.price and (was_fresh or is_early)):
            is_missed = all(shortfall(problem, each.plan) for each in found[-2:])
            margins.reprice(found[-1], urgency=is_missed / len(rounds))
        start = min(
            found[-1:] if was_fresh else found,  # a fresh plan is judged once it has had its own margins
            key=lambda each: (rank(problem, each.plan)[:2], margins.total(each) + surcharge(each.plan)),
        )
        part = replace(budget, deadline=budget.deadline - overhead * len(rounds))
        part = part.share(rounds[0].weight / sum(each.weight for each in rounds))
        budget.spent += part.work if budget.work < math.inf else 0
        part.work = max(part.work, _LEAST_WORK * overhead)
        (improve, _, was_fresh), *rounds = rounds
        improved = improve(margins.fitted_to(start, is_fresh=was_fresh), start.plan, part)
        found.append(simulate(problem, _at_true_cost(problem, improved)))
    return min((each.plan for each in found), key=lambda plan: rank_with_aim(problem, plan, surcharge(plan)))


class _Margins:
    """Takes each task's delay to be normal. `price` is that of a late task."""

    def __init__(self, problem: Problem, first: Simulated) -> None:
        self._problem, self.price, self._gain, self._excess = problem, 0.0, _DAMPING, 1.0
        self._delays: dict[int, tuple[float, float]] = {}  # by task: the mean and the standard deviation
        self._waiting = max(vehicle.costs.per_route_hour for vehicle in problem.vehicles)
        seconds = sum(route.end - route.start for route in first.plan.routes)
        windows = [(problem.tasks[task].windows[-1], own.spread) for task, own in first.tasks.items()]
        worths = [
            _WORTH_AT_APPOINTMENT if b - a < 2 * spread else _WORTH_IN_WINDOW for (a, b), spread in windows
        ]
        self._second = fmean(worths or [1]) * max(1 / 3600, first.plan.cost / max(1, seconds))

    def reprice(self, simulated: Simulated, urgency: float) -> None:
        """Moves the price towards the aim. An `urgency` of 1 is for a last chance to reach it."""
        late = fmean([1 - each.on_time for each in simulated.tasks.values()] or [0])
        excess = late / (1 - (self._problem.on_time or 0))
        most = _MOST_STEP ** (1 + 2 * urgency)  # a leap would add vehicles that no cool round saves again
        if self.price:
            overshot = (excess > 1) != (self._excess > 1)
            self._gain = self._gain * _DAMPING if overshot else min(2, self._gain / math.sqrt(_DAMPING))
            step = (excess * _CAUTION**urgency) ** (self._gain + urgency)
            self.price *= min(max(step, 1 / most), most)
        elif excess > 1:  # a stop without slack is late on about a third of the days
            spread = max(1, fmean(own.spread for own in simulated.tasks.values()))
            density = _NORMAL.pdf(_NORMAL.inv_cdf(1 / 3 / excess)) / spread
            self.price = self._second / density * (most if urgency == 1 else 1)
        self._excess = excess

    def total(self, simulated: Simulated) -> float:
        """The mean cost, and the price of the late tasks."""
        return simulated.means.cost + self.price * sum(1 - own.on_time for own in simulated.tasks.values())

    def fitted_to(self, simulated: Simulated, *, is_fresh: bool) -> Problem:
        """The problem in which lateness is paid for from each task's margin on.

        A task's delay comes from its place in its route. For fresh routes, all tasks get the usual delay of a
        later stop. Else the search would gain by putting those with short margins first.
        """
        if not self.price or not simulated.tasks:
            return self._problem
        for at, own in simulated.tasks.items():  # half of the old delay stays, as the task may move back
            delay, spread = self._delays.get(at, (own.delay, own.spread))
            self._delays[at] = (delay + own.delay) / 2, max(1, (spread + own.spread) / 2)
        tasks, plan = list(self._problem.tasks), simulated.plan
        later = [simulated.tasks[task] for route in plan.routes for task in route.tasks[1:] or route.tasks]
        usual = median(own.delay for own in later), max(1, median(own.spread for own in later))
        if is_fresh:
            self._delays.clear()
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
        """The margin ends where one more second costs as much as the lateness that it prevents."""
        density = self.price / self._second * _NORMAL.pdf(0) / spread
        margin = delay + spread * math.sqrt(2 * math.log(max(1, density)))
        if margin < 1 or task.windows[-1][1] == LARGEST:
            return task
        risk = _NORMAL.cdf((margin - delay) / spread) - _NORMAL.cdf(-delay / spread)
        own, worth = task.lateness or Lateness(max=0), 3600 * self.price * risk
        # Below the cost of waiting, a margin would never be kept. A higher rate gets a shorter margin.
        per_hour = min(max(own.per_hour, self._waiting + 1, math.ceil(worth / margin)), LARGEST)
        return replace(
            task, lateness=replace(own, per_hour=per_hour, margin=round(min(margin, worth / per_hour)))
        )


def _at_true_cost(problem: Problem, plan: Plan) -> Plan:
    timed = problem.timed
    routes = (replace(r, cost=route_cost(problem, r.vehicle, r.steps, r.start, timed)) for r in plan.routes)
    return replace(plan, routes=tuple(routes))
