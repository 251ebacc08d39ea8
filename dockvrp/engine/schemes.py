"""A first plan, and the one table that chooses how a plan is improved."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import dropwhile

from ..budget import Budget
from ..kernels._native import Acceptance, Phase, RoutePool
from ..plan import Tour
from ..search.annealing import LEAST_HEAT, Cooling, anneal, is_mostly_fixed, smallest_fleet
from ..search.crossover import combine
from ..search.decomposition import LARGE_DAY, has_parts, improve_in_parts, is_better_in_parts, is_large
from ..search.genetic import anneal_apart, genetic_search, population_size
from ..search.run import Run, Scheme
from ..search.search import Search, Solution, best_of, has_gained
from .alternation import REHEATING, alternate, alternation_share, dive_alone
from .effort import TINY_DAY, passes, retry_work

_BRIEF_SHARE = 0.02  # of the work, for the annealing of the first plan and for that of the last
_WARM_UP = Cooling(LEAST_HEAT, REHEATING.hot)  # a plan by insertion alone is too poor to set temperatures by
_POLISH = Cooling(REHEATING.cold, 0, phase=Phase.intensify)
_FLEET_SHARE = 0.7  # of the work, if fixed costs are most of the cost
_POOLED_TRIPS = 20  # for each task, that the search passes to the master for a dive
_REORDERING_WORK = 5e-5  # for each task, in the first plan of a large day with very long routes or a carrier


def first_plan(run: Run, start: Sequence[Tour], budget: Budget) -> Solution:
    """`start` completed and roughly improved. It is a valid plan even if the budget is empty."""

    def warmed_up(part: Budget, search: Search) -> Solution:
        search.complete(start, budget)
        run.note(search.objective)
        return anneal(run, search, part, _WARM_UP)

    if len(run.problem.tasks) < LARGE_DAY:
        work = passes(run, budget)
        part = (budget.with_work(sum(work)) if work else budget).take(_BRIEF_SHARE)
        return best_of(run.on_threads(partial(warmed_up, part)))
    search = run.searches[0]
    (plan,) = run.together([partial(warmed_up, Budget(work=0), search)])
    may_outsource = any(task.outsourcing_cost is not None for task in run.problem.tasks)
    # Even if the time is up, since it gains so much.
    if (may_outsource or not has_parts(run, plan)) and not budget.stopped():
        search.run(_REORDERING_WORK * plan.served, Acceptance(0, Phase.minimise_cost))
        plan = search.best()
    return plan


def improve(run: Run, plan: Solution, budget: Budget, begin_at: str = "dives") -> Solution:
    """By the first scheme that suits, from the named one down. Most hand work on to those below them."""
    if budget.size() == 0:
        return plan
    names = dropwhile(lambda name: name != begin_at, SCHEMES)
    scheme = next(scheme for suits, scheme in map(SCHEMES.__getitem__, names) if suits(run, plan, budget))
    return scheme(run, plan, budget)


def _fleet_comes_first(run: Run, plan: Solution, budget: Budget) -> bool:
    """A small, plain problem keeps its speed, and a large one saves vehicles in its parts."""
    return is_mostly_fixed(run, plan) and not passes(run, budget) and not is_large(run, plan)


def _fleet_first(run: Run, first: Solution, budget: Budget) -> Solution:
    """Most of the work goes into saving vehicles, as long as that has a chance."""
    return best_of([improve(run, smallest_fleet(run, first, budget, _FLEET_SHARE), budget, "parts"), first])


def _with_retry(run: Run, first: Solution, budget: Budget) -> Solution:
    """Starts afresh, beyond the budget's work, if a task is left out that would fit into an empty plan."""
    search, plan = run.searches[0], improve(run, first, budget, "passes")
    served = {task for tour in plan.tours for task in tour.tasks}
    search.restart(())
    needed = (at for at, task in enumerate(run.problem.tasks) if task.outsourcing_cost is None)
    if not search.insertable([task for task in needed if task not in served]):
        return plan
    return combine(run, [plan, improve(run, first, budget.with_work(retry_work(run)), "polish")], budget)


def _in_passes(run: Run, plan: Solution, budget: Budget) -> Solution:
    """Ends once a later pass gains nothing. If tasks are unserved, only a tiny day leaves work unused."""
    for number, work in enumerate(passes(run, budget)):
        before, plan = plan, improve(run, plan, budget.with_work(work), "polish")
        budget.spent += work
        if number > 0 and not has_gained(before.objective, plan.objective) and not plan.objective.lost_tasks:
            break
    goes_on = plan.objective.lost_tasks and len(run.problem.tasks) > TINY_DAY
    return improve(run, plan, budget, "polish") if goes_on else plan


def _polished(run: Run, plan: Solution, budget: Budget) -> Solution:
    """Ends with a cold annealing, since the best plan may date from a hot moment. It keeps the timetable."""
    plan = improve(run, plan, budget.take(1 - _BRIEF_SHARE), "alternation")
    run.searches[0].restart(plan.tours)
    return best_of([anneal(run, run.searches[0], budget, _POLISH), plan])


def _searched_then_alternated(run: Run, plan: Solution, budget: Budget) -> Solution:
    """The search goes first, and fills a pool of trips for the master."""
    run.pool = RoutePool(_POOLED_TRIPS * len(run.problem.tasks))
    part = budget.take(1 - alternation_share(run, plan, budget))
    return alternate(run, improve(run, plan, part, "genetic"), budget)


# By name: a test of whether a scheme suits the run, its plan and its budget, and the scheme.
SCHEMES: dict[str, tuple[Callable[[Run, Solution, Budget], object], Scheme]] = {
    "dives": (lambda run, plan, budget: run.settings.method == "columns", dive_alone),
    "fleet": (_fleet_comes_first, _fleet_first),
    "parts": (is_better_in_parts, partial(improve_in_parts, scheme=partial(improve, begin_at="polish"))),
    "retry": (lambda run, plan, budget: retry_work(run), _with_retry),
    "passes": (lambda run, plan, budget: passes(run, budget), _in_passes),
    "polish": (lambda run, plan, budget: True, _polished),
    "alternation": (alternation_share, _searched_then_alternated),
    "genetic": (population_size, genetic_search),
    "apart": (lambda run, plan, budget: True, anneal_apart),
}
