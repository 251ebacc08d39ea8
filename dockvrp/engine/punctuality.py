"""The rounds of the search for a problem with `on_time`. The margins are in `simulation.margins`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ..budget import Budget
from ..model import Problem
from ..plan import Plan, Tour
from ..search.annealing import Cooling, anneal, is_packed
from ..search.crossover import combine
from ..search.decomposition import is_better_in_parts
from ..search.reasons import unassigned
from ..search.run import Run, Scheme
from ..search.search import Search, Solution
from ..simulation import simulate
from ..simulation.margins import affordable_rounds, reach_aim, shortfall
from .alternation import REHEATING
from .finish import without_reasons
from .schemes import first_plan, improve
from .start import place_locked

Settle: TypeAlias = Callable[[Run, Sequence[Tour]], Sequence[Tour]]  # gives tours their final times

_MAIN_SHARE = 0.55  # of the time, for the one long search, with margins or without
_HEAT = 2 * REHEATING.hot  # of the first brief round; the last is nearly cold


def punctual_plan(
    run: Run, start: Sequence[Tour], budget: Budget, settle: Settle, *, cut_short: bool = False
) -> Plan:
    """One long search finds the routes, and ever cooler rounds fit the margins and the routes to each other.

    The long search has margins, whose price a few rounds find first. It has none in a repair, or if the plan
    is packed: serving every task with few vehicles then needs the speed of the plain search.
    """
    problem, repairing = run.problem, run.searches[0]
    first, runs = first_plan(run, start, budget), []
    if is_plain := bool(repairing.original_vehicles) or is_packed(first):
        first, runs = improve(run, first, replace(budget.share(_MAIN_SHARE), work=budget.work_left())), [run]
        budget.spent += _MAIN_SHARE * budget.work_left()
    simulated = simulate(problem, without_reasons(run.evaluator, settle(run, first.tours)))

    def search(scheme: Scheme, with_margins: Problem, plan: Plan, part: Budget) -> Plan:
        own, tours = run.with_problem(with_margins), [route.tour for route in plan.routes]
        runs.extend([own] * (scheme is improve))
        place_locked(own, tours)
        own.searches[0].restart(tours)
        return without_reasons(own.evaluator, settle(own, scheme(own, own.searches[0].current(), part).tours))

    def move_penalties(plan: Plan) -> float:
        before = repairing.original_vehicles
        return repairing.move_penalty * sum(
            before.get(t, r.vehicle) != r.vehicle for r in plan.routes for t in r.tasks
        )

    count = (
        0
        if repairing.original_vehicles and not shortfall(problem, simulated.plan)
        else affordable_rounds(problem, budget)
    )
    early = 0 if is_plain else count // 4
    heats = [1.0] * early + [1 - number / (count - early) for number in range(count - early)]
    rounds = [(partial(search, partial(_reheated, heat * _HEAT)), heat) for heat in heats]
    if rounds and not is_plain:
        rounds[early] = partial(search, improve), sum(heats) * _MAIN_SHARE / (1 - _MAIN_SHARE)
    plan = reach_aim(problem, simulated, rounds, budget, move_penalties)
    run.report_plan(plan)
    tours, cut_short = [route.tour for route in plan.routes], cut_short or budget.stopped()
    left_out = unassigned(run.evaluator, tours, cut_short=cut_short)
    return replace(plan, unassigned=left_out, still_gaining=any(each.still_gaining for each in runs))


def _reheated(heat: float, run: Run, plan: Solution, budget: Budget) -> Solution:
    def reheat(search: Search) -> Solution:
        search.restart(plan.tours)
        return anneal(run, search, budget, Cooling(heat, REHEATING.cold))

    if is_better_in_parts(run, plan, budget):
        return improve(run, plan, budget)
    return combine(run, [plan, *run.on_threads(reheat)], run.budget)
