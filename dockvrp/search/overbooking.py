"""Fits a plan to doors that have become too few for it, by an annealing that may overbook them at a price.

Temperatures and prices are in move penalties.
"""

import math
from collections.abc import Sequence

from ..budget import Budget
from ..kernels._native import Acceptance, MoveParams, Phase
from ..plan import Tour
from .decomposition import LARGE_DAY
from .run import Run
from .search import Search, Solution, best_of, tours_of

_HOT, _COLD = 0.65, 0.15
_FIRST_PRICE = 1 / 300  # of a second that the doors lack
_PRICE_RISE = 150  # the factor over an annealing in which they always do; it falls as fast while they suffice
_STEPS = 200


def fit_to_doors(run: Run, tours: Sequence[Tour], budget: Budget) -> Sequence[Tour]:
    """A better start for a repair than `tours`, if the doors make those lose or move tasks."""
    first = run.searches[0]
    if not run.evaluator.data.calendars or len(run.problem.tasks) >= LARGE_DAY or budget.exhausted():
        return tours
    first.complete(tours, run.budget)
    plain, homes = first.current(), first.original_vehicles
    is_home = (homes.get(task, tour.vehicle) == tour.vehicle for tour in plain.tours for task in tour.tasks)
    if not plain.objective.lost_tasks and all(is_home):
        return tours
    run.note(plain.objective)

    def fitted(search: Search, thread: int) -> Solution:
        own = Search(run.evaluator, run.settings_for(thread).seed, MoveParams.for_overbooking())
        own.penalise_moves(tours, first.move_penalty)
        search.complete(_annealed(own, tours, budget.copy()), run.budget)
        return search.current()

    return best_of([plain, *run.on_threads(fitted, range(run.threads))]).tours


def _annealed(search: Search, tours: Sequence[Tour], budget: Budget) -> list[Tour]:
    """The tours that lack the least door time. A high price must not freeze them, so it adds heat."""
    doors, price, before = search.overbook(tours), _FIRST_PRICE, 0.0
    unit, step = max(search.move_penalty, search.cost_per_task) or 1, budget.size() / _STEPS
    is_overbooked = doors.shortage > 0
    while is_overbooked and (done := budget.progress()) < 1:
        price *= math.pow(_PRICE_RISE, done - before if doors.shortage else before - done)
        heat, before = _COLD + (1 - done) * (_HOT - _COLD + 5 * price), done
        budget.spent += search.run(
            step, Acceptance(heat * unit, Phase.minimise_cost, door_price=price * unit)
        )
    return tours_of(doors.best)
