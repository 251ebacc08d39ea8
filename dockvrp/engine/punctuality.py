"""The rounds of the search for a problem with `on_time`. The margins are in `simulation.margins`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from ..budget import Budget
from ..model import Problem
from ..plan import Plan, Tour
from ..search.annealing import Cooling, anneal
from ..search.crossover import combine
from ..search.decomposition import is_better_in_parts
from ..search.reasons import unassigned
from ..search.run import Run
from ..search.search import Search, Solution
from ..simulation import simulate
from ..simulation.margins import Round, reach_aim, shortfall
from .alternation import REHEATING
from .finish import without_reasons
from .schemes import first_plan, improve
from .start import place_locked

Settle: TypeAlias = Callable[[Run, Sequence[Tour]], Sequence[Tour]]  # gives tours their final times

_PLAIN_SHARE = 0.1  # of the budget, for a search without margins
_SERVING_SHARE = 0.55  # for that search in a repair or with tasks left out, where its speed matters most
_TRIAL, _FRESH = 3, 66  # the weights of a round that finds the usual delay, and of the search for new routes
_LANDINGS = 1, 12, 7, 4, 3, 2, 1, 1  # those of the rounds that then fit routes and margins to each other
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
    own = _Rounds(run, settle, first.tours, run.still_gaining)
    trial, *landings = (Round(partial(own.search, _HEAT * each), each) for each in (_TRIAL, *_LANDINGS))
    rounds = [trial, Round(partial(own.search, None), _FRESH, is_fresh=True), *landings]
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
    plain: Sequence[Tour]  # found without margins
    still_gaining: bool  # of the last search afresh

    def search(self, heat: float | None, with_margins: Problem, plan: Plan, budget: Budget) -> Plan:
        """Reheats the plan so much, or without a heat searches afresh."""
        run, tours = self.run.with_problem(with_margins), [route.tour for route in plan.routes]
        place_locked(run, tours)
        run.searches[0].restart(tours)
        in_parts = is_better_in_parts(run, run.searches[0].current(), budget)
        if heat is None and not in_parts and len(self.plain) < len(tours):
            run.searches[0].complete(self.plain, budget)  # a vehicle is easier to add than to save
        best = run.searches[0].current()
        if heat is None or in_parts:
            best = improve(run, best, budget)
            self.still_gaining = run.still_gaining
        else:
            reheat = partial(_reheated, run, best, budget, Cooling(heat, REHEATING.cold))
            best = combine(run, [best, *run.on_threads(reheat)], run.budget)
        return without_reasons(run.evaluator, self.settle(run, best.tours))

    def move_penalties(self, plan: Plan) -> float:
        search = self.run.searches[0]
        served = ((task, route.vehicle) for route in plan.routes for task in route.tasks)
        return search.move_penalty * sum(search.original_vehicles.get(task, by) != by for task, by in served)


def _reheated(run: Run, plan: Solution, budget: Budget, cooling: Cooling, search: Search) -> Solution:
    search.restart(plan.tours)
    return anneal(run, search, budget, cooling)
