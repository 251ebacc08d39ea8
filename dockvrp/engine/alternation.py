"""Rounds in which column generation and the search improve the best plan side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from ..budget import Budget
from ..plan import Tour
from ..search.annealing import Cooling, anneal
from ..search.crossover import combine
from ..search.run import Run
from ..search.search import Search, Solution, best_of, gain
from .params import EngineParams

if TYPE_CHECKING:
    from ..columns import Diver


@dataclass(slots=True)
class _Worker:
    """What one thread works with. Its plan may be worse than the best, while it is catching up."""

    run: Run
    params: EngineParams
    search: Search
    diver: Diver
    plan: Solution
    dive_work: float = 0

    def dive(self, budget: Budget) -> Solution:
        """A new plan from the master of the whole day."""
        params = self.params
        part = budget.take(1 - params.dive_search_share)
        tours = self.diver.dive(self.plan.tours, part)
        self.dive_work = part.spent
        work = min(budget.work_left(), params.round_search_share * params.round_work)
        return self._repair(tours, budget.with_work(work), params.after_dive)

    def reheat(self, budget: Budget) -> Solution:
        """A nearby plan by search alone. It forgets the old one, since only differences can be combined."""
        search = self.search
        search.restart(self.plan.tours)
        cooling = Cooling.between(self.params.reheating, search.cost_per_task)
        anneal(self.run, search, budget.take(0.05), Cooling(cooling.hot, cooling.hot))
        search.restart(search.current().tours)
        return anneal(self.run, search, budget, cooling)

    def _repair(
        self, tours: Sequence[Tour] | None, budget: Budget, temperatures: tuple[float, float]
    ) -> Solution:
        """The master only shares out door time, so the search times its plan to the second."""
        self.search.complete(tours or self.plan.tours, self.run.budget)
        return anneal(self.run, self.search, budget, Cooling.between(temperatures, self.search.cost_per_task))


_Method: TypeAlias = Callable[[_Worker, Budget], Solution]


def alternate(run: Run, best: Solution, budget: Budget, params: EngineParams) -> Solution:
    """Dives at first and whenever the plan stalls, if there is work enough, and improves it in between."""
    rounds = _Rounds(run, best, budget, params, [_Worker.reheat])
    dive_work = _dive_work(run, best, params)
    if budget.size() >= params.first_dive * dive_work:
        rounds.dive(dive_work)
    while budget.size() > 0:
        if rounds.stalled >= params.stall and budget.size() >= params.later_dive * dive_work:
            rounds.dive(dive_work)
        rounds.improve()
    return rounds.best


def columns_alone(run: Run, first: Solution, budget: Budget, params: EngineParams) -> Solution:
    """Dives again and again. The search only books the doors and inserts what the tours lack."""
    params = replace(params, round_search_share=0, dive_search_share=0, dive_share=params.alone_dive_share)
    rounds = _Rounds(run, first, budget, params, [])
    for _ in range(params.alone_dives):
        rounds.dive(budget.size())
    return rounds.best


def _dive_work(run: Run, plan: Solution, params: EngineParams) -> float:
    """A rough guess. Longer trips make both the master and pricing slower, and so do vehicles that reload."""
    work = 5 * math.pow(len(run.problem.tasks) / 330, 2.3) * (plan.stops_per_trip / params.short_trip) ** 3
    return max(params.round_work / 3, work * (1 + any(tour.reloads for tour in plan.tours)))


class _Rounds:
    """The threads' workers, and the best plan that they have found together."""

    def __init__(
        self, run: Run, best: Solution, budget: Budget, params: EngineParams, methods: Sequence[_Method]
    ) -> None:
        from ..columns import Diver

        self.best, self.stalled = best, 0
        self._run, self._budget, self._params, self._count = run, budget, params, 0
        divers = (Diver(run.evaluator, run.settings_for(thread)) for thread in range(run.threads))
        self._workers = [_Worker(run, params, *own, best) for own in zip(run.searches, divers, strict=True)]
        self._gains: dict[_Method, float] = {method: float(method is methods[0]) for method in methods}

    def dive(self, work: float) -> None:
        """Gives each worker a new plan. What the dives leave of their work goes back to the budget."""
        params = self._params
        part = self._budget.take(
            min(params.dive_share, params.dive_margin * work / (max(self._budget.size(), work) or 1))
        )
        self._round([_Worker.dive] * len(self._workers), part)
        needed = max(worker.dive_work for worker in self._workers)
        self._budget.spent -= max(0.0, (1 - params.dive_search_share) * part.work - needed)
        self.stalled = 0

    def improve(self) -> None:
        """One round, mostly of the method that has lately gained more."""
        params = self._params
        self._count += 1
        ranked = sorted(self._gains, key=self._gains.__getitem__, reverse=True)
        ahead, behind, work = ranked[0], ranked[-1], params.round_for(self.best.stops_per_trip)
        methods = [ahead] * (len(self._workers) - 1) + [ahead if self._count % params.probe_every else behind]
        gains = self._round(methods, self._budget.take(1 / max(1, round(self._budget.size() / work))))
        for method in dict.fromkeys(methods):
            most = max(gained for gained, used in zip(gains, methods, strict=True) if used is method)
            self._gains[method] = params.gain_memory * self._gains[method] + most
        for worker, gained in zip(self._workers, gains, strict=True):
            if gain(worker.plan, self.best) >= params.catch_up * gained:
                worker.plan = self.best

    def _round(self, methods: Sequence[_Method], part: Budget) -> list[float]:
        """Runs a method for each worker and combines their plans with the best. Returns their gains."""
        run, workers = self._run, self._workers
        routes = run.pooled(self._params.routes_per_task * len(run.problem.tasks))
        for worker in workers:
            worker.diver.add(routes)
        plans = run.together(
            [partial(m, worker, part.copy()) for m, worker in zip(methods, workers, strict=True)]
        )
        gains = [gain(worker.plan, plan) for worker, plan in zip(workers, plans, strict=True)]
        before, self.best = self.best, best_of([self.best, *plans])
        for worker, plan in zip(workers, plans, strict=True):
            worker.plan = plan
        for plan in (before, *plans):
            self.best = combine(run, self.best, plan, self._budget)
        has_gained = gain(before, self.best) > self._params.least_progress * before.objective.cost
        self.stalled = 0 if has_gained else self.stalled + 1
        run.note(self.best.objective)
        return gains
