"""The order in which search and column generation take their turns."""

from collections.abc import Sequence
from functools import partial

from ..plan import Plan, Tour
from ..search import Aim, Draft, Walker
from .budget import Budget, budget_for
from .finish import finish
from .run import Run


def plan_by_method(run: Run, start: Sequence[Tour]) -> Plan:
    """Runs the method that the settings name."""
    return finish(run, _search(run, [run.walker() for _ in range(run.threads)], start))


def repair_tours(run: Run, tours: Sequence[Tour]) -> list[Tour]:
    """Searches with a charge on each moved stop."""
    walkers = [run.walker() for _ in range(run.threads)]
    walkers[0].restart(tours)
    penalty = 5 * walkers[0].cost_per_task + 1
    for walker in walkers:
        walker.anchor(tours, penalty)
    return _search(run, walkers, tours)


def _search(run: Run, walkers: Sequence[Walker], start: Sequence[Tour]) -> list[Tour]:
    budget = budget_for(len(run.problem.tasks), run.settings, run.clock)
    return min(
        run.together([partial(_anneal, run, w, start, budget) for w in walkers]), key=lambda d: d.score
    ).tours


def _anneal(run: Run, walker: Walker, start: Sequence[Tour], budget: Budget) -> Draft:
    walker.restart(start)
    step, work, scale = min(0.02, budget.work / 50), 0.0, walker.cost_per_task
    while (spent := budget.spent(work)) < 1:
        if spent < 0.3:
            scale = walker.cost_per_task
        walker.walk(step, scale * 0.5 * 0.04**spent, Aim.serve if spent < 0.4 else Aim.cost)
        run.note(walker.best_score)
        work += step
    return walker.best()
