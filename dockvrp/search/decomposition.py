"""A large plan annealed in subproblems of a few hundred tasks, one for each thread at a time.

The temperature falls over the whole run, and each subproblem goes on from where others left its routes.
"""

import math
from collections.abc import Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

from ..budget import Budget
from ..model import Problem
from ..plan import Tour
from ..subproblem import Subproblem
from ..timing.evaluator import RouteEvaluator
from .annealing import Cooling, anneal
from .parts import Part, PlanInParts
from .run import Run
from .search import Objective, Search, Solution, best_of


class _Result(NamedTuple):
    before: Objective
    after: Objective
    tours: list[Tour]
    iterations: int


def is_large(run: Run) -> bool:
    """Whether subproblems do better than a search of the whole plan."""
    return len(run.problem.tasks) >= run.params.decomposition.least_tasks


def can_split(run: Run, plan: Solution) -> bool:
    """A plan of a few long routes has no small subproblems."""
    return is_large(run) and 2 * _part_size(run, plan) <= len(run.problem.tasks)


def _part_size(run: Run, plan: Solution) -> int:
    params = run.params.decomposition
    even_share = len(run.problem.tasks) // run.threads
    return max(min(params.tasks, even_share), round(params.least_routes * plan.stops_per_route))


def anneal_in_parts(run: Run, first: Solution, budget: Budget) -> Solution:
    """The best plan that the rounds of subproblems pass through."""
    params, whole, size = run.params.decomposition, run.searches[0], _part_size(run, first)
    plan = PlanInParts(run.evaluator, first.tours, whole.original_vehicles, run.random, params)
    budget, iterations = budget.copy(), run.iterations
    work_per_task = budget.size() * run.threads / len(run.problem.tasks)
    round_work = size * min(params.work_per_task, work_per_task / params.least_visits)
    objective, best = first.objective, first
    while (done := budget.progress()) < 1 and round_work > 0:
        share = round_work / max(budget.size(), round_work)
        cooling = _cooling(run, (run.iterations - iterations) / done if done else 0)
        temperatures = cooling.at(done)[0], cooling.at(done + share * (1 - done))[0]
        parts = plan.take(run.threads, size)
        job = partial(_anneal_part, run, budget.take(share), temperatures)
        results = run.together([partial(job, part, run.random.getrandbits(63)) for part in parts])
        for part, result in zip(parts, results, strict=True):
            plan.put_back(part, result.tours)
            objective = objective.changed(result.before, result.after)
            run.iterations += result.iterations
        if objective < best.objective:
            best = Solution(objective, list(plan.tours.values()))
            run.note(objective)
    whole.restart(best.tours)
    return best_of([whole.current(), first])


def _cooling(run: Run, expected_iterations: float) -> Cooling:
    """A run with few iterations for each task could not make up for what a high temperature undoes."""
    params = run.params.decomposition
    hot = min(params.heat * math.sqrt(expected_iterations / len(run.problem.tasks)), params.most_hot)
    return Cooling(hot, params.cold_share * hot)


def _anneal_part(
    run: Run, budget: Budget, temperatures: tuple[float, float], part: Part, seed: int
) -> _Result:
    subproblem, whole = Subproblem(run.evaluator, part.tasks, part.vehicles, part.calendars), run.searches[0]
    search = Search(RouteEvaluator(subproblem.problem), seed, run.params)
    vehicles, original = set(part.vehicles), whole.original_vehicles
    unmoved = [Tour(original[task], (task,)) for task in part.tasks if original.get(task) in vehicles]
    search.penalise_moves(list(map(subproblem.local, unmoved)), whole.move_penalty)
    start = list(map(subproblem.local, part.tours))
    search.restart(start)
    before = search.objective
    if before.lost_tasks:
        search.complete(start, run.budget)
    plan = search.current()
    scale = search.cost_per_task * _leg_share(subproblem.problem, plan.tours)
    unassigned_share = run.params.unassigned_share if plan.objective.lost_tasks else 0
    best = anneal(run, search, budget, Cooling.between(temperatures, scale, unassigned_share), note=False)
    plan = search.current() if search.objective.losses == best.objective.losses else best
    return _Result(before, plan.objective, list(map(subproblem.whole, plan.tours)), search.iterations)


def _leg_share(problem: Problem, tours: Sequence[Tour]) -> float:
    """A mean leg between two tasks, as a share of the driving for each task.

    Far from the depot, most of a task's cost is the way there and back, which few moves change.
    """
    between: list[int] = []
    depot_legs = tasks = 0
    for tour in tours:
        vehicle = problem.vehicles[tour.vehicle]
        durations = problem.travel[vehicle.profile].durations
        for trip in tour.trips:
            places = [problem.tasks[task].place for task in trip]
            between += durations[places[:-1], places[1:]].tolist()
            legs = (vehicle.start, places[0]), (places[-1], vehicle.end)
            depot_legs += sum(int(durations[leg]) for leg in legs if None not in leg)
            tasks += len(trip)
    return fmean(between) * tasks / (sum(between) + depot_legs) if any(between) else 1
