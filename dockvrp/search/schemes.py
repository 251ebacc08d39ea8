"""The search on all threads: a first plan, and then the scheme that suits the budget."""

from collections.abc import Sequence
from functools import partial
from itertools import cycle

from ..budget import Budget
from ..kernels._native import Acceptance, Phase
from ..plan import Tour
from .annealing import Cooling, anneal
from .crossover import combine
from .decomposition import anneal_in_parts, is_better_in_parts, is_large
from .genetic import genetic_search, population_for
from .params import Recipe
from .run import Run
from .search import Search, Solution, best_of


def first_plan(run: Run, start: Sequence[Tour], budget: Budget) -> Solution:
    """`start` completed and roughly improved. It is a valid plan even if the budget is empty."""
    if is_large(run):
        return _inserted(run, start, budget)
    part = budget.take(run.params.warm_up_share)

    def warm_up(search: Search) -> Solution:
        search.complete(start, budget)
        run.note(search.objective)
        return anneal(run, search, part, Cooling.between(run.params.warm_up, search.cost_per_task))

    return best_of(run.together([partial(warm_up, search) for search in run.searches]))


def _inserted(run: Run, start: Sequence[Tour], budget: Budget) -> Solution:
    """Very long trips are reordered even when the time is up, since that gains much at little work."""
    search, params = run.searches[0], run.params
    run.together([partial(search.complete, start, budget)])
    if (plan := search.current()).stops_per_trip >= params.very_long_trip and not budget.stopped():
        search.run(params.reordering_work_per_task * plan.served, Acceptance(0, Phase.minimise_cost))
        plan = search.best()
    run.note(plan.objective)
    return plan


def improve(run: Run, best: Solution, budget: Budget) -> Solution:
    """Subproblems of a large plan. Else a genetic search if the work allows, or a plan for each thread."""
    if budget.size() == 0:
        return best
    if is_better_in_parts(run, best):
        return anneal_in_parts(run, best, budget)
    if population := population_for(run, best, budget):
        return genetic_search(run, best, budget, population)
    return anneal_apart(run, best, budget)


def anneal_apart(run: Run, plan: Solution, budget: Budget) -> Solution:
    """Each thread anneals its own copy of the plan, and the best parts are combined."""

    def one_run(search: Search, recipe: Recipe) -> Solution:
        search.restart(plan.tours)
        return anneal(run, search, budget, Cooling.whole(run, plan, search.cost_per_task, recipe))

    found = run.together([partial(one_run, *job) for job in zip(run.searches, cycle(run.params.recipes))])
    best = best_of([*found, plan])
    for other in found:
        best = combine(run, best, other, budget)
    return best
