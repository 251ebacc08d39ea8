"""The method of Gromicho, van Hoorn, Kok and Schutten (2012), with a dive to start its one MIP."""

import math
from functools import partial

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, ColumnPool, Dominance, Duals, GridStarts, Selection
from ..model.pins import free_tasks
from ..plan import Tour
from ..settings import PaperSettings, Settings
from ..timing.evaluator import RouteEvaluator
from .diving import Dive
from .fleets import fleet_of_each_type
from .master import GAIN, Formulation, Master
from .periods import Periods
from .pricing import MOST_WORK, enter, generate
from .simplex import SimplexLP
from .statistics import Statistics


def paper_method(evaluator: RouteEvaluator, settings: Settings, budget: Budget) -> list[Tour]:
    """A plan at its final times. It respects the docks even if the deadline cuts the method short."""
    statistics, paper, tasks = Statistics(evaluator), settings.paper, free_tasks(evaluator.problem)
    interval = statistics.interval(settings, parts=6)
    wait = evaluator.problem.max_avoidable_wait
    earlier = math.inf if wait is None else wait // interval + 1
    earlier = min(earlier, statistics.queue_intervals(interval), settings.max_intervals)
    pool = ColumnPool(evaluator.native, GridStarts(int(earlier), paper.starts - 1))
    periods, fleets = Periods(interval, whole=True), fleet_of_each_type(evaluator.data)
    formulation = Formulation(evaluator.data, periods, statistics.penalties(), fleets, periods)
    master = Master(formulation, pool, tasks, SimplexLP())
    _generate(master, paper, _part(budget))
    duals = master.duals()
    if master.columns:
        random = np.random.default_rng(settings.seed % 2**64)
        Dive(master, partial(_price, master, paper), _part(budget)).routes(random)
    plan = master.rounded()
    if plan and not budget.expired():
        final = Master(formulation, pool, tasks, SimplexLP())
        final.add(_least_reduced_cost(pool, duals, paper.keep_columns))
        plan = final.solve_in_integers(plan, budget)
    return statistics.tours(plan)


def _part(budget: Budget) -> Budget:
    """Half of the time is left for the steps that follow."""
    return budget.share(0.5).with_work(MOST_WORK)


def _generate(master: Master, paper: PaperSettings, budget: Budget) -> None:
    """Rounds of master and pricing, until they stall or find no route.

    The pool stands for all of its routes' starts, and hands the master those that can lower its value.
    """
    best, stalled, known = math.inf, 0, -1
    while master.lp.solve(budget):
        if enter(master, budget):
            continue
        stalled = 0 if master.lp.objective < best - GAIN else stalled + 1
        if stalled >= paper.stall or len(master.pool) == known:
            break
        best, known = master.lp.objective, len(master.pool)
        _price(master, paper, budget)


def _price(master: Master, paper: PaperSettings, budget: Budget) -> None:
    """The restricted dynamic programme, which sees no dock duals."""
    beam = Beam(Dominance.same_set, expansions=paper.expansions, states=paper.states, guided=False)
    generate(master.pool, master.duals(docks=False), beam, Selection(-GAIN, paper.routes), budget)


def _least_reduced_cost(pool: ColumnPool, duals: Duals, count: int) -> list[Column]:
    """Column elimination: those of the lowest reduced cost remain."""
    cheapest = pool.price(duals, [], Selection(math.inf, count))
    threshold = cheapest[-1].reduced_cost + GAIN if len(cheapest) == count else math.inf
    columns = pool.price(duals, [], Selection(threshold, count, every_start=True))
    return sorted(columns, key=lambda column: column.reduced_cost)[:count]
