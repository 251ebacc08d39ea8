"""The rounds of the search for a problem with `on_time`. The margins are in `simulation.margins`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from ..budget import Budget
from ..model import Problem
from ..plan import Plan, Tour
from ..search.annealing import Cooling, Recipe, anneal
from ..search.crossover import combine
from ..search.decomposition import is_better_in_parts
from ..search.genetic import population_size
from ..search.reasons import unassigned
from ..search.run import Run
from ..search.search import Search, Solution
from ..simulation import simulate
from ..simulation.margins import Round, reach_aim, shortfall
from .alternation import REHEATING, alternation_share
from .finish import without_reasons
from .schemes import first_plan, improve
from .start import place_locked

Settle: TypeAlias = Callable[[Run, Sequence[Tour]], Sequence[Tour]]  # gives tours their final times

_PLAIN_SHARE = 0.1  # of the budget, for a search without margins
_SERVING_SHARE = 0.55  # for that search in a repair or with tasks left out, where its speed matters most
_FRESH = 26, 40  # the weights of the searches for new routes. The first shows whether the price is right.
_LANDINGS = 1, 10, 7, 5, 3, 2, 1, 1  # those of the rounds that then fit routes and margins to each other
_HEAT = 0.01  # of a reheating, for each unit of its weight


def punctual_plan(
    run: Run, start: Sequence[Tour], budget: Budget, settle: Settle, *, cut_short: bool = False
) -> Plan:
    """Routes that were found without margins rarely change under them, so most of the work has margins."""
    problem, is_repair = run.problem, bool(run.searches[0].original_vehicles)
    first = first_plan(run, start, budget)
    share = _SERVING_SHARE if is_repair or first.objective.lost_tasks else _PLAIN_SHARE
    first = improve(run, first, budget.take(share))
    simulated = simulate(problem, without_reasons(run.evaluator, settle(run, first.tours)))
    own = _Rounds(run, settle, run.still_gaining)
    landings = [Round(partial(own.search, _HEAT * weight), weight) for weight in _LANDINGS]
    fresh = (Round(partial(own.search, None), weight, is_fresh=True) for weight in _FRESH)
    rounds = [*(each for search in fresh for each in (landings[0], search)), *landings]
    is_done = is_repair and not shortfall(problem, simulated.plan)
    plan = reach_aim(problem, simulated, [] if is_done else rounds, budget, own.move_penalties)
    run.report_plan(plan)
    tours = [route.tour for route in plan.routes]
    left_out = unassigned(run.evaluator, tours, cut_short=cut_short or budget.stopped())
    return replace(plan, unassigned=left_out, still_gaining=own.still_gaining)


@dataclass(slots=True)
class _Rounds:
    run: Run
    settle: Settle
    still_gaining: bool  # of the last search afresh

    def search(self, heat: float | None, with_margins: Problem, plan: Plan, budget: Budget) -> Plan:
        """Reheats the plan so much, or without a heat searches afresh."""
        run, tours = self.run.with_problem(with_margins), [route.tour for route in plan.routes]
        place_locked(run, tours)
        run.searches[0].restart(tours)
        best = run.searches[0].current()
        has_scheme = heat is None and (
            alternation_share(run, best, budget) or population_size(run, best, budget)
        )
        if has_scheme or is_better_in_parts(run, best, budget):
            best = improve(run, best, budget)
        else:  # with no surcharge on vehicles, which would drain routes by using up the margins
            cooling = Cooling(heat, REHEATING.cold) if heat else Cooling.whole(run, best, Recipe())
            reheat = partial(_reheated, run, best, budget, cooling)
            best = combine(run, [best, *run.on_threads(reheat)], run.budget)
        self.still_gaining = self.still_gaining if heat else run.still_gaining
        return without_reasons(run.evaluator, self.settle(run, best.tours))

    def move_penalties(self, plan: Plan) -> float:
        search = self.run.searches[0]
        served = ((task, route.vehicle) for route in plan.routes for task in route.tasks)
        return search.move_penalty * sum(search.original_vehicles.get(task, by) != by for task, by in served)


def _reheated(run: Run, plan: Solution, budget: Budget, cooling: Cooling, search: Search) -> Solution:
    search.restart(plan.tours)
    return anneal(run, search, budget, cooling)
