"""A large plan improved in subproblems of a few hundred tasks, one for each thread at a time."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple, TypeAlias

from ..budget import Budget
from ..model import Problem
from ..plan import Tour
from ..subproblem import Subproblem
from ..timing.evaluator import RouteEvaluator
from .annealing import Cooling, anneal, is_packed
from .parts import Part, PlanInParts
from .run import Run
from .search import Objective, Search, Solution, best_of


class _Result(NamedTuple):
    before: Objective
    after: Objective
    tours: list[Tour]
    iterations: int


Solver: TypeAlias = Callable[[Run, Solution, Budget], Solution]
_Job: TypeAlias = Callable[[Budget, Part, int], _Result]  # the number is a seed


def is_large(run: Run) -> bool:
    """Whether a search of the whole plan is slow to get going."""
    return len(run.problem.tasks) >= run.params.decomposition.least_tasks


def is_better_in_parts(run: Run, plan: Solution) -> bool:
    """With little work, long routes gain more from the phases of a whole run, unless there are very many."""
    params = run.params.decomposition
    is_whole_better = is_packed(run.params, plan) and len(run.problem.tasks) < params.least_packed_tasks
    return is_large(run) and not is_whole_better and _has_parts(run, plan)


def _has_parts(run: Run, plan: Solution) -> bool:
    """A plan of a few long routes has no small subproblems."""
    return 2 * run.params.decomposition.least_routes * plan.stops_per_route <= len(run.problem.tasks)


def _part_size(run: Run, plan: Solution, wanted: int) -> int:
    even_share = len(run.problem.tasks) // max(2, run.threads)
    return max(min(wanted, even_share), round(run.params.decomposition.least_routes * plan.stops_per_route))


def anneal_in_parts(run: Run, first: Solution, budget: Budget) -> Solution:
    """The temperature falls over the whole run, and each subproblem goes on where others left its routes."""
    params, iterations = run.params.decomposition, run.iterations

    def job_for(done: float, share: float) -> _Job:
        cooling = _cooling(run, (run.iterations - iterations) / done if done else 0)
        return partial(
            _anneal_part, run, (cooling.temperature(done), cooling.temperature(done + share * (1 - done)))
        )

    work_per_task = min(params.work_per_task, _work_per_task(run, budget) / params.least_visits)
    return _in_rounds(run, first, budget, params.tasks, work_per_task, job_for)


def solving_share(run: Run, plan: Solution, budget: Budget) -> float:
    """The share of the budget for `solve_in_parts`. It is 0 unless each task can get work enough."""
    params = run.params.decomposition
    if len(run.problem.tasks) < params.least_solved_tasks or not _has_parts(run, plan):
        return 0
    is_enough = params.solving_share * _work_per_task(run, budget) >= params.solving_work_per_task[0]
    return params.solving_share if is_enough else 0


def solve_in_parts(run: Run, first: Solution, budget: Budget, solver: Solver) -> Solution:
    """Gives each subproblem to `solver` as a problem of its own, with its present plan to beat."""
    params = run.params.decomposition
    least, most = params.solving_work_per_task
    work_per_task = min(max(_work_per_task(run, budget) / params.solving_visits, least), most)
    job = partial(_solve_part, run, solver)
    return _in_rounds(run, first, budget, params.solved_tasks, work_per_task, lambda done, share: job)


def _work_per_task(run: Run, budget: Budget) -> float:
    return budget.size() * run.threads / len(run.problem.tasks)


def _in_rounds(
    run: Run,
    first: Solution,
    budget: Budget,
    tasks: int,
    work_per_task: float,
    job_for: Callable[[float, float], _Job],
) -> Solution:
    """The best plan that the rounds pass through. `job_for` is told what share is done, and the round's."""
    whole, size = run.searches[0], _part_size(run, first, tasks)
    plan = PlanInParts(
        run.evaluator, first.tours, whole.original_vehicles, run.random, run.params.decomposition
    )
    budget, objective, best = budget.copy(), first.objective, first
    while (done := budget.progress()) < 1 and work_per_task > 0:
        share = 1 / max(1, round(budget.size() / (size * work_per_task)))
        parts = plan.take(run.threads, size)
        job = partial(job_for(done, share), budget.take(share))
        results = run.together([partial(job, part, run.random.getrandbits(63)) for part in parts])
        for part, result in zip(parts, results, strict=True):
            plan.put_back(part, result.tours)
            objective = objective.changed(result.before, result.after)
            run.iterations += result.iterations
        if objective < best.objective:
            best = Solution(objective, list(plan.tours.values()))
            run.note(objective)
        if share == 1:
            break
    whole.restart(best.tours)
    return best_of([whole.current(), first])


def _cooling(run: Run, expected_iterations: float) -> Cooling:
    """A run with few iterations for each task could not make up for what a high temperature undoes."""
    params = run.params.decomposition
    hot = min(params.heat * math.sqrt(expected_iterations / len(run.problem.tasks)), params.most_hot)
    return Cooling(hot, params.cold_share * hot)


def _anneal_part(
    run: Run, temperatures: tuple[float, float], budget: Budget, part: Part, seed: int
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


def _solve_part(run: Run, solver: Solver, budget: Budget, part: Part, seed: int) -> _Result:
    subproblem = Subproblem(run.evaluator, part.tasks, part.vehicles, part.calendars)
    own = run.of_part(subproblem.problem, seed)
    search = own.searches[0]
    search.restart(map(subproblem.local, part.tours))
    before = search.current()
    plan = solver(own, before, budget.copy())
    return _Result(
        before.objective, plan.objective, list(map(subproblem.whole, plan.tours)), search.iterations
    )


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
