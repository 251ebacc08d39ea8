"""A population of annealed plans that trade groups of routes.

Independent runs end in plans that are each good in other places. A child takes a few neighbouring routes from
one parent into the other, and a short run at a low temperature repairs it where the two meet.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TypeVar

from ..budget import Budget
from ..plan import Tour
from .annealing import Cooling, anneal, is_packed
from .crossover import without
from .params import Recipe
from .run import Run
from .search import Search, Solution, best_of

_T = TypeVar("_T")


def population_for(run: Run, plan: Solution, budget: Budget) -> int:
    """How many members the budget allows. 0 if they would be too few."""
    params, tasks = run.params, len(run.problem.tasks)
    fewest, most = params.population
    member_work = max(params.member_work_per_task * tasks, params.member_work_per_pair * tasks**2)
    if plan.has_reloads:
        member_work = max(member_work, params.member_work_per_triple * tasks**3)
    member_work *= max(1, run.searches[0].work_per_iteration / params.usual_iteration) ** 1.5
    each = int(params.population_share * budget.size() / member_work)
    population = run.threads * min(each, max(1, most // run.threads))
    return population if population >= fewest else 0


def genetic_search(run: Run, plan: Solution, budget: Budget, size: int) -> Solution:
    """The best plan among `size` first members and their offspring."""
    params = run.params
    run.searches[0].restart(plan.tours)
    scale = run.searches[0].cost_per_task
    members = _first_members(run, plan, budget.take(params.population_share), size // run.threads, scale)
    population = _Population(members)
    unassigned_share = params.child_unassigned_share if is_packed(params, plan) else 0
    cooling = Cooling.between(params.child_temperatures, scale, unassigned_share)
    child_work = max(params.least_child_work, params.child_work_per_stop * plan.stops_per_route)
    generations = max(1, round(budget.size() / child_work))
    for generation in range(generations):
        if budget.size() == 0:
            break
        done, part = generation / generations, budget.take(1 / (generations - generation))
        crossed = [(search, *_cross(run, *population.parents(run, done))) for search in run.searches]
        for child in run.together([partial(_repair, run, part, cooling, *job) for job in crossed]):
            population.admit(child, params.diversity * (1 - done))
    return best_of([population.best, plan])


def _first_members(run: Run, plan: Solution, budget: Budget, each: int, scale: float) -> list[Solution]:
    """Each recipe gets a turn, and then those of the better members get more."""

    def member(search: Search, recipe: Recipe, part: Budget) -> Solution:
        search.restart(plan.tours)
        return anneal(run, search, part, Cooling.whole(run, plan, scale, recipe))

    untried, found = list(run.params.recipes), list[tuple[Solution, Recipe]]()
    for number in range(each):
        part, ranked = budget.take(1 / (each - number)), sorted(found, key=lambda entry: entry[0].objective)
        proven = [recipe for _, recipe in ranked[: len(run.params.recipes)]] or run.params.recipes
        recipes = [untried.pop(0) if untried else _better_of_two(run, proven) for _ in run.searches]
        jobs = [partial(member, *job, part) for job in zip(run.searches, recipes, strict=True)]
        found += zip(run.together(jobs), recipes, strict=True)
    return [solution for solution, _ in found]


def _better_of_two(run: Run, ranked: Sequence[_T]) -> _T:
    return ranked[min(run.random.choices(range(len(ranked)), k=2))]


def _cross(run: Run, host: Solution, donor: Solution) -> tuple[list[Tour], list[int]]:
    """The child's tours, and the tasks to repair it around. Those that change hands count thrice."""
    drives = run.drives_from_random_task()
    ours, theirs = _trips(host), _trips(donor)
    shared = {trip.tasks for trip in ours}
    novel = [trip for trip in theirs if trip.tasks not in shared] or theirs
    novel.sort(key=lambda trip: sum(drives[task] for task in trip.tasks) / len(trip.tasks))
    donated = novel[: run.random.randint(1, min(len(novel) // 2 + 1, run.params.most_donated))]
    gained = {task for trip in donated for task in trip.tasks}
    ours.sort(key=lambda trip: -len(gained.intersection(trip.tasks)) / len(trip.tasks))
    lost = {task for trip in ours[: len(donated)] for task in trip.tasks}
    if len(ours) > len(host.tours):  # the trips then go to vehicles in use, between their other trips
        donated = [replace(trip, vehicle=old.vehicle) for trip, old in zip(donated, ours, strict=False)]
    return [*without(host.tours, gained | lost), *donated], sorted(gained | lost) + 2 * sorted(gained ^ lost)


def _trips(plan: Solution) -> list[Tour]:
    return [
        Tour(tour.vehicle, trip, tour.start, tour.dock) if tour.reloads else tour
        for tour in plan.tours
        for trip in tour.trips
        if trip
    ]


def _repair(
    run: Run, budget: Budget, cooling: Cooling, search: Search, tours: Sequence[Tour], tasks: Sequence[int]
) -> Solution:
    search.complete(tours, run.budget)
    search.focus(tasks)
    return anneal(run, search, budget, cooling)


class _Population:
    """Plans from best to worst, each with the set of its arcs."""

    def __init__(self, plans: Sequence[Solution]) -> None:
        self._members = sorted(((plan, _arcs(plan)) for plan in plans), key=lambda entry: entry[0].objective)

    @property
    def best(self) -> Solution:
        return self._members[0][0]

    def parents(self, run: Run, done: float) -> tuple[Solution, Solution]:
        """A host and a donor. As the work runs out, fewer of the worse plans take part."""
        size = len(self._members)
        hosts = max(min(3, size), round(size * (1 - done)))
        host = _better_of_two(run, range(hosts))
        donors = range(max(hosts, run.params.population[0]))
        return self._members[host][0], self._members[run.random.choice([d for d in donors if d != host])][0]

    def admit(self, child: Solution, diversity: float) -> None:
        """The child must beat all similar members, and replaces the closest. With none, the worst."""
        arcs = _arcs(child)
        distances = [len(arcs - other) for _, other in self._members]
        alike = [rank for rank, distance in enumerate(distances) if distance <= diversity * len(arcs)]
        if child.objective < self._members[alike[0] if alike else -1][0].objective:
            self._members[min(alike, key=distances.__getitem__, default=-1)] = child, arcs
            self._members.sort(key=lambda entry: entry[0].objective)


def _arcs(plan: Solution) -> set[tuple[int | None, int | None]]:
    return {arc for tour in plan.tours for trip in tour.trips for arc in pairwise((None, *trip, None))}
