"""A population of annealed plans that trade groups of routes.

Independent runs end in plans that are each good in other places. A child takes a few neighbouring routes from
one parent into the other, and a run of a few milliseconds at a low temperature repairs it where the two meet.
"""

from functools import partial
from itertools import chain
from random import Random

from ..budget import Budget
from .annealing import Cooling, anneal, is_packed
from .crossover import exchange_routes
from .params import Recipe
from .population import Member, Population, better_of_two
from .run import Run
from .search import Search, Solution, best_of


def population_for(run: Run, plan: Solution, budget: Budget) -> int:
    """How many members the budget allows. 0 if they would be too few."""
    params, tasks = run.params, len(run.problem.tasks)
    fewest, most = params.population
    member_work = max(params.least_member_work, params.member_work_per_pair * tasks**2)
    if plan.has_reloads:
        member_work = max(member_work, params.member_work_per_triple * tasks**3)
    member_work *= _dearness(run)
    each = int(params.population_share * budget.size() / member_work)
    population = run.threads * min(each, max(1, most // run.threads))
    return population if population >= fewest else 0


def genetic_search(run: Run, plan: Solution, budget: Budget, size: int) -> Solution:
    """The best plan among `size` first members and their offspring."""
    params, tasks = run.params, len(run.problem.tasks)
    run.searches[0].restart(plan.tours)
    scale = run.searches[0].cost_per_task
    members = _first_members(run, plan, budget.take(params.population_share), size // run.threads, scale)
    population = Population([Member(member, tasks) for member in [*members, plan]], params)
    unassigned_share = params.child_unassigned_share if is_packed(params, plan) else 0
    cooling = Cooling.between(params.child_temperatures, scale, unassigned_share)
    repair = budget.with_work(_child_work(run, plan, budget))
    crossover_work = params.crossover_work[0] + params.crossover_work[1] * tasks
    budget, randoms = budget.copy(), [Random(run.random.getrandbits(63)) for _ in run.searches]
    while (done := budget.progress()) < 1:
        children = partial(_children, run, population, done, repair, cooling)
        found = run.together([partial(children, *own) for own in zip(run.searches, randoms, strict=True)])
        for child in chain.from_iterable(found):
            population.admit(child, done)
        budget.spent += params.children * (repair.work + crossover_work)
    return best_of([population.best, plan])


def _child_work(run: Run, plan: Solution, budget: Budget) -> float:
    params = run.params
    work = min(params.child_work_per_stop * plan.stops_per_route, budget.size() / params.fewest_children)
    return max(work, params.least_child_work) * _dearness(run)


def _children(
    run: Run,
    population: Population,
    done: float,
    repair: Budget,
    cooling: Cooling,
    search: Search,
    random: Random,
) -> list[Member]:
    """One thread's offspring in a generation, less those that cannot be admitted."""
    found = []
    for _ in range(run.params.children):
        host, donor = population.parents(random, done)
        tours, joined = exchange_routes(host, donor, run.drives_from_random_task(random), random, run.params)
        search.complete(tours, run.budget)
        search.focus(joined)
        child = anneal(run, search, repair, cooling)
        if child.objective != host.plan.objective and child.objective < population.worst.objective:
            found.append(Member(child, len(run.problem.tasks)))
    return found


def _dearness(run: Run) -> float:
    """How many times the usual work an iteration takes, as with breaks. At least 1."""
    return max(1, run.searches[0].work_per_iteration / run.params.usual_iteration)


def _first_members(run: Run, plan: Solution, budget: Budget, each: int, scale: float) -> list[Solution]:
    """Each recipe gets a turn, and then those of the better members get more."""

    def member(search: Search, recipe: Recipe, part: Budget) -> Solution:
        search.restart(plan.tours)
        best = anneal(run, search, part, Cooling.whole(run, plan, scale, recipe))
        return search.current() if best.objective == plan.objective else best  # no copies of the first plan

    untried, found = list(run.params.recipes), list[tuple[Solution, Recipe]]()
    for number in range(each):
        part, ranked = budget.take(1 / (each - number)), sorted(found, key=lambda entry: entry[0].objective)
        proven = [recipe for _, recipe in ranked[: len(run.params.recipes)]] or run.params.recipes
        recipes = [untried.pop(0) if untried else better_of_two(run.random, proven) for _ in run.searches]
        jobs = [partial(member, *job, part) for job in zip(run.searches, recipes, strict=True)]
        found += zip(run.together(jobs), recipes, strict=True)
    return [solution for solution, _ in found]
