"""Plans that are annealed apart, and then trade groups of routes.

Independent annealings end in plans that are each good in other places. A child takes a few neighbouring trips
from one parent into the other, and a few milliseconds at a low temperature repair it where the two meet.
"""

import math
from functools import partial
from itertools import chain
from random import Random

from ..budget import Budget
from .annealing import COLD, Cooling, Recipe, anneal, fleet_share, is_packed, smallest_fleet
from .crossover import combine, exchange_routes
from .population import FEWEST_MEMBERS, Member, Population, better_of_two
from .run import Run
from .search import Search, Solution, best_of

_RECIPES = (
    Recipe(surcharge=3, saves_vehicles=True),
    Recipe(heat=1.4, surcharge=8),
    Recipe(),
    Recipe(heat=0.35, saves_vehicles=True, lets_tasks_out=False),
    Recipe(surcharge=-4),
    Recipe(heat=2, surcharge=5, saves_vehicles=True),
)
_MOST_MEMBERS = 32
_RELOADING_WORK = 0.15  # the least for a member with reloads, whose children gain little
_MEMBERS_SHARE = 0.45  # of the budget, for annealing the first members
_CHILDREN = 3  # that a thread makes before the population admits them
_CHILD_HEAT = 0.18  # the first temperature of a child's repair


def anneal_apart(run: Run, plan: Solution, budget: Budget) -> Solution:
    """Each thread anneals its own copy of the plan, and the best parts are combined."""
    return combine(run, [*_first_members(run, plan, budget.copy(), 1), plan], budget)


def population_size(run: Run, plan: Solution, budget: Budget) -> int:
    """How many members the budget allows. 0 if it is so small that one longer annealing does better."""
    work = _MEMBERS_SHARE * budget.size() * run.threads
    if work < FEWEST_MEMBERS * _member_work(run, plan):
        return 0
    size = min(work / _member_work(run, plan), _MOST_MEMBERS)
    return run.threads * math.ceil(max(size, FEWEST_MEMBERS) / run.threads)


def genetic_search(run: Run, plan: Solution, budget: Budget) -> Solution:
    """The best plan among the first members and their offspring."""
    tasks, size = len(run.problem.tasks), population_size(run, plan, budget) or FEWEST_MEMBERS
    members = _first_members(run, plan, budget.take(_MEMBERS_SHARE), max(size // run.threads, 1))
    population = Population([Member(member, tasks) for member in [*members, plan]])
    repair = budget.with_work(_child_work(run, plan, budget))
    cooling = Cooling(_CHILD_HEAT, COLD / 2, unassigned_share=is_packed(plan) / 2)

    def children(done: float, search: Search, random: Random) -> list[Member]:
        """One thread's offspring in a generation, less those that cannot be admitted."""
        found = []
        for _ in range(_CHILDREN):
            host, donor = population.parents(random, done)
            tours, joined = exchange_routes(host, donor, random)
            search.complete(tours, run.budget)
            search.focus(joined)
            child = anneal(run, search, repair, cooling)
            if child.objective != host.plan.objective and child.objective < population.worst.objective:
                found.append(Member(child, tasks))
        return found

    budget, randoms = budget.copy(), [Random(run.random.getrandbits(63)) for _ in run.searches]
    while (done := budget.progress()) < 1:
        for child in chain.from_iterable(run.on_threads(partial(children, done), randoms)):
            population.admit(child, done)
        budget.spent += _CHILDREN * (repair.work + 2e-4 + 1.2e-6 * tasks)  # as measured for a crossover
    return best_of([population.best, plan])


def _member_work(run: Run, plan: Solution) -> float:
    """What an annealing needs to give a useful member. Plans with reloads need far more."""
    tasks = len(run.problem.tasks)
    if plan.has_reloads:
        return max(_RELOADING_WORK, 1.5e-7 * tasks**3 * _dearness(run))
    return max(0.002, 1.3e-6 * tasks**2) * _dearness(run)


def _child_work(run: Run, plan: Solution, budget: Budget) -> float:
    """It grows with the routes' length, as far as that leaves a thread a hundred children."""
    return max(min(2e-4 * plan.stops_per_route, budget.size() / 100), 6e-4) * _dearness(run)


def _dearness(run: Run) -> float:
    """How many times the usual 8 microseconds an iteration takes, as with breaks. At least 1."""
    return max(1, run.searches[0].work_per_iteration / 8e-6)


def _first_members(run: Run, plan: Solution, budget: Budget, each: int) -> list[Solution]:
    """So many for each thread. Each recipe gets a turn, and then those of the better members get more."""
    smallest = smallest_fleet(run, plan, budget, fleet_share(run, plan))

    def member(part: Budget, search: Search, recipe: Recipe) -> Solution:
        start = smallest if recipe.saves_vehicles else plan
        search.restart(start.tours)
        best = anneal(run, search, part, Cooling.whole(run, start, recipe))
        return search.current() if best.objective == plan.objective else best  # no copies of the first plan

    untried, found = list(_RECIPES), list[tuple[Solution, Recipe]]()
    for number in range(each):
        part, ranked = budget.take(1 / (each - number)), sorted(found, key=lambda entry: entry[0].objective)
        proven = [recipe for _, recipe in ranked[: len(_RECIPES)]] or _RECIPES
        recipes = [untried.pop(0) if untried else better_of_two(run.random, proven) for _ in run.searches]
        found += zip(run.on_threads(partial(member, part), recipes), recipes, strict=True)
    return [solution for solution, _ in found]
