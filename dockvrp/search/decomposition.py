"""A large plan improved in parts of a few hundred tasks, one for each thread at a time.

Parts are annealed under one temperature that falls from round to round. If the work allows, later parts are
smaller, and each gets a whole scheme.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean

from ..budget import Budget
from ..kernels._native import MoveParams
from ..model import Problem
from ..plan import Tour
from ..subproblem import Subproblem
from .annealing import SMALL_FLEET, UNASSIGNED_SHARE, Cooling, anneal, is_packed
from .parts import Part, PlanInParts
from .run import Run, Scheme
from .search import Objective, Solution, best_of

LARGE_DAY = MoveParams().large_day
_LARGE_PACKED_DAY = 2000  # tasks, up to which long routes gain more from annealing the whole plan
_ANNEALED_TASKS = 500  # in a part that is annealed
_ANNEALING_WORK = 4e-4  # for each task of such a part; setting it up takes about a tenth of that
_SOLVED_TASKS = 250  # in a part that gets a whole scheme
_SOLVING_WORK = 0.011, 0.02  # the least and the most for each task of such a part
_SOLVING_SHARE = 0.62  # of the budget, for such parts


def has_parts(run: Run, plan: Solution) -> bool:
    """A plan of a few long routes has no small parts."""
    return SMALL_FLEET * plan.stops_per_route <= len(run.problem.tasks)


def is_large(run: Run, plan: Solution) -> bool:
    """Whether a search of the whole plan gains too slowly."""
    return len(run.problem.tasks) >= (_LARGE_PACKED_DAY if is_packed(plan) else LARGE_DAY)


def is_better_in_parts(run: Run, plan: Solution, budget: Budget) -> bool:
    """Whether the day is large, or has work enough to give its parts a whole scheme."""
    return has_parts(run, plan) and (is_large(run, plan) or _can_solve_parts(run, budget))


def improve_in_parts(run: Run, plan: Solution, budget: Budget, scheme: Scheme) -> Solution:
    """Anneals parts, so briefly that each task is in four at least. Then, work allowing, solves parts."""
    iterations, can_solve = run.iterations, _can_solve_parts(run, budget)

    def annealing(done: float, share: float) -> Scheme:
        cooling = _cooling((run.iterations - iterations) / done / len(run.problem.tasks) if done else 0)
        return partial(
            _anneal_part, cooling.temperature(done), cooling.temperature(done + share * (1 - done))
        )

    part = budget.take(1 - _SOLVING_SHARE * can_solve)
    work = min(_ANNEALING_WORK, _work_per_task(run, part) / 4)
    plan = _in_rounds(run, plan, part, _ANNEALED_TASKS, work, annealing)
    if not can_solve:
        return plan
    work = min(max(_work_per_task(run, budget) / 2, _SOLVING_WORK[0]), _SOLVING_WORK[1])
    return _in_rounds(run, plan, budget, _SOLVED_TASKS, work, lambda done, share: scheme)


def _can_solve_parts(run: Run, budget: Budget) -> bool:
    """Whether there are about two such parts at least, and work for every task to be in one."""
    has_several = len(run.problem.tasks) >= 1.8 * _SOLVED_TASKS
    return has_several and _SOLVING_SHARE * _work_per_task(run, budget) >= _SOLVING_WORK[0]


def _work_per_task(run: Run, budget: Budget) -> float:
    return budget.size() * run.threads / len(run.problem.tasks)


def _in_rounds(
    run: Run,
    first: Solution,
    budget: Budget,
    tasks: int,
    work_per_task: float,
    scheme_for: Callable[[float, float], Scheme],
) -> Solution:
    """The best plan that the rounds pass through. `scheme_for` is told the share done, and the round's."""
    whole, even_share = run.searches[0], len(run.problem.tasks) // max(2, run.threads)
    size = max(min(tasks, even_share), round(SMALL_FLEET / 2 * first.stops_per_route))
    plan = PlanInParts(run.evaluator, first.tours, whole.original_vehicles, run.random)
    budget, objective, best = budget.copy(), first.objective, first
    while (done := budget.progress()) < 1 and work_per_task > 0:
        share = 1 / max(1, round(budget.size() / (size * work_per_task)))
        parts = plan.take(run.threads, size)
        job = partial(_improve_part, run, scheme_for(done, share), budget.take(share))
        results = run.together([partial(job, part, run.random.getrandbits(63)) for part in parts])
        for part, (before, after, iterations) in zip(parts, results, strict=True):
            plan.put_back(part, after.tours)
            objective = objective.changed(before, after.objective)
            run.part_iterations += iterations
        if objective < best.objective:
            best = Solution(objective, list(plan.tours.values()))
            run.note(objective)
        if share == 1:
            break
    whole.restart(best.tours)
    return best_of([whole.current(), first])


def _improve_part(
    run: Run, scheme: Scheme, budget: Budget, part: Part, seed: int
) -> tuple[Objective, Solution, int]:
    """The part's objective before, its new plan with the whole problem's numbers, and the iterations."""
    subproblem, whole = Subproblem(run.evaluator, part.tasks, part.vehicles, part.calendars), run.searches[0]
    own = run.of_part(subproblem.problem, seed)
    search, vehicles, original = own.searches[0], set(part.vehicles), whole.original_vehicles
    unmoved = [Tour(original[task], (task,)) for task in part.tasks if original.get(task) in vehicles]
    search.penalise_moves(list(map(subproblem.local, unmoved)), whole.move_penalty)
    search.restart(map(subproblem.local, part.tours))
    before = search.current()
    objective, tours = scheme(own, before, budget.copy())
    return before.objective, Solution(objective, list(map(subproblem.whole, tours))), own.iterations


def _cooling(iterations_per_task: float) -> Cooling:
    """In mean legs between tasks. Few iterations could not make up for what a high temperature undoes."""
    hot = min(0.04 * math.sqrt(iterations_per_task), 1.6)
    return Cooling(hot, 0.035 * hot)


def _anneal_part(hot: float, cold: float, run: Run, plan: Solution, budget: Budget) -> Solution:
    """Returns the plan that it has reached, not the best, so that later parts go on from there."""
    search = run.searches[0]
    if plan.objective.lost_tasks:
        search.complete(plan.tours, run.budget)
        plan = search.current()
    leg = _leg_share(run.problem, plan.tours)
    unassigned_share = UNASSIGNED_SHARE if plan.objective.lost_tasks else 0
    best = anneal(run, search, budget, Cooling(hot * leg, cold * leg, unassigned_share))
    return search.current() if search.objective.losses == best.objective.losses else best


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
