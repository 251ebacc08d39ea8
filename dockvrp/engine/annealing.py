"""The search on all threads: a first plan, and then the scheme that suits the budget."""

from collections.abc import Sequence
from functools import partial

from ..plan import Tour
from ..search import Draft, Walker, best_of
from .blending import blend
from .breeding import breed, population_for
from .budget import Budget
from .cooling import Cooling, cool
from .regions import can_split, cool_by_regions
from .run import Run

_WARM_UP = 0.02  # of the budget; a plan by insertion alone is too poor to set temperatures by
_SERVING = 0.25  # of the budget, for the tasks that a plan to be split still lacks


def first_plan(run: Run, start: Sequence[Tour], budget: Budget) -> Draft:
    """`start` completed and roughly improved. It is a valid plan even if the budget is empty."""
    part = budget.take(_WARM_UP)
    return best_of(run.together([partial(_warm_up, run, walker, start, part) for walker in run.walkers]))


def anneal(run: Run, best: Draft, budget: Budget) -> Draft:
    """Breeds many plans if there is work enough for that. Else all threads cool one plan, or one each."""
    if budget.size == 0:
        return best
    if population := population_for(run, budget):
        return breed(run, best, budget, population)
    if not can_split(run, best):
        return _cool_apart(run, best, budget)
    if best.score.lost_tasks:
        best = _cool_apart(run, best, budget.take(_SERVING))
    return cool_by_regions(run, best, budget.copy())


def _warm_up(run: Run, walker: Walker, start: Sequence[Tour], budget: Budget) -> Draft:
    walker.restart(start)
    run.note(walker.score)
    return cool(run, walker, budget, Cooling(0.3 * walker.cost_per_task, 0.1 * walker.cost_per_task))


def _cool_apart(run: Run, plan: Draft, budget: Budget) -> Draft:
    def walk(walker: Walker, squeeze: bool) -> Draft:
        walker.restart(plan.tours, complete=False)
        return cool(run, walker, budget, Cooling.whole(plan, walker.cost_per_task, squeeze=squeeze))

    drafts = run.together([partial(walk, walker, index % 2 == 1) for index, walker in enumerate(run.walkers)])
    best = best_of(drafts)
    for draft in drafts:
        best = blend(run.walkers[0], run.timer.layout, best, draft, budget.clock)
    return best
