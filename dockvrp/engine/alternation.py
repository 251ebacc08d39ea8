"""Column generation dives for new plans, and the search improves them at a low temperature."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..budget import Budget
from ..search.annealing import Cooling, anneal, has_small_fleet
from ..search.crossover import combine
from ..search.run import Run
from ..search.search import Search, Solution, has_gained

if TYPE_CHECKING:
    from ..columns import Diver

_SHORT_TRIP = 4  # stops; with more, the search goes first for longer
_MOST_SHARE = 0.7  # of the work that is left, for the alternation, and again for one dive
_ROUND_WORK = 0.0045  # for each task, between two exchanges of plans
REHEATING = Cooling(0.06, 0.005)  # for a good plan, which is to change here and there


def alternation_share(run: Run, plan: Solution, budget: Budget) -> float:
    """The share of the work for `alternate`. It is 0 unless that is enough for a dive."""
    # With reloads a dive needs more vehicles than the search, since the master sees single trips.
    if run.settings.method != "default" or has_small_fleet(plan) or plan.has_reloads:
        return 0
    # Of a trip's uses of doors, the master books the loading and none at a task.
    unseen = max(map(len, run.evaluator.data.sites)) / max(1, len(run.problem.tasks)) * plan.stops_per_trip
    share = min(_MOST_SHARE, (_SHORT_TRIP / plan.stops_per_trip) ** 2) / (1 + unseen) ** 2
    return share if share * budget.size() >= _MOST_SHARE * _dive_work(run, plan) else 0


def alternate(run: Run, best: Solution, budget: Budget) -> Solution:
    """Dives at first and whenever the plans stall, if there is work enough, and reheats in between.

    A thread keeps a plan that is worse than the best while three rounds at its last pace would catch up.
    """
    divers, most_work = _divers(run), 1.6 * _dive_work(run, best)
    starts, dive_work = _dive(run, divers, best, budget, most_work)
    while True:
        part = budget.take(1 / max(1, round(budget.size() / (_ROUND_WORK * len(run.problem.tasks)))))
        plans = run.on_threads(partial(_reheat, run, part), starts)
        before, best = best, combine(run, [best, *plans], budget)
        if budget.size() == 0:
            return best
        starts = [
            plan if _catches_up(old, plan, best) else best for old, plan in zip(starts, plans, strict=True)
        ]
        is_moving = has_gained(before.objective, best.objective) or any(plan is not best for plan in starts)
        if not is_moving and budget.size() >= 2 * dive_work:
            starts, dive_work = _dive(run, divers, best, budget, most_work)


def dive_alone(run: Run, best: Solution, budget: Budget) -> Solution:
    """Dives again and again. The search only books the doors and inserts what the tours lack."""
    divers, dive_work = _divers(run), 0.0
    while budget.size() > dive_work:
        plans, dive_work = _dive(run, divers, best, budget, math.inf)
        best = combine(run, [best, *plans], budget)
        budget.spent += _ROUND_WORK * len(run.problem.tasks)
    return best


def _dive_work(run: Run, plan: Solution) -> float:
    """A rough guess. Longer trips make both the master and pricing slower."""
    return max(1, 5 * math.pow(len(run.problem.tasks) / 330, 2.3) * (plan.stops_per_trip / _SHORT_TRIP) ** 3)


def _divers(run: Run) -> list[Diver]:
    from ..columns import Diver

    return [Diver(run.evaluator, run.settings_for(thread)) for thread in range(run.threads)]


def _dive(
    run: Run, divers: Sequence[Diver], best: Solution, budget: Budget, most_work: float
) -> tuple[list[Solution], float]:
    """A new plan for each thread, and the work that this took. The budget is charged only that."""
    trips = run.pooled()
    parts = [budget.share(min(_MOST_SHARE, most_work / (budget.size() or 1))) for _ in divers]

    def dive(search: Search, diver: Diver, part: Budget) -> Solution:
        diver.add(trips)
        search.complete(diver.dive(best.tours, part) or best.tours, run.budget)
        return search.current()

    plans = run.on_threads(dive, divers, parts)
    work = max(part.spent for part in parts)
    budget.spent += work
    return plans, work


def _reheat(run: Run, budget: Budget, search: Search, plan: Solution) -> Solution:
    """A nearby plan. The search forgets the old one, since only differences can be combined."""
    budget = budget.copy()
    search.restart(plan.tours)
    anneal(run, search, budget.take(0.05), Cooling(REHEATING.hot, REHEATING.hot))
    search.restart(search.current().tours)
    return anneal(run, search, budget, REHEATING)


def _catches_up(old: Solution, new: Solution, best: Solution) -> bool:
    if new.objective.losses != old.objective.losses:
        return best.objective < new.objective < old.objective
    gap, pace = new.objective.cost - best.objective.cost, old.objective.cost - new.objective.cost
    return new.objective.losses == best.objective.losses and 0 < gap < 3 * pace
