"""The method of Gromicho, van Hoorn, Kok and Schutten (2012), with a dive to start its one MIP."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, ColumnPool, Dominance, Duals, GridStarts, Selection
from ..plan import Tour
from ..settings import PaperSettings, Settings
from ..timing.evaluator import RouteEvaluator
from .fleets import fleet_of_each_type
from .generation import converge, dive, generate
from .gradual import GradualDiving
from .master import GAIN, Formulation, Master
from .params import PARAMS
from .periods import Period, Periods
from .statistics import Statistics

if TYPE_CHECKING:
    from .proximal import ProximalLP

_ELIMINATION_SECONDS = 1e-4  # for each route of the pool; that step cannot be cut short
_PROGRESS = 1e-5  # a smaller relative gain counts towards the stall limit


def paper_method(
    evaluator: RouteEvaluator, settings: Settings, budget: Budget, first: Sequence[Tour] = ()
) -> list[Tour]:
    """A plan at its final times. It respects the docks even if the deadline cuts the method short.

    If the routes of a `first` plan are long, they become the first columns.
    """
    method = _Method(evaluator, settings)
    if PARAMS.has_long_routes(sum(len(tour.tasks) for tour in first), len(first)):
        plan, duals = method.from_routes(first, budget)
    else:
        plan, duals = method.from_dummies(budget)
    if plan and budget.seconds_left() > _ELIMINATION_SECONDS * len(method.pool):
        final = method.master()
        final.add(_least_reduced_cost(final.pool, duals, settings.paper.keep_columns))
        plan = final.solve_in_integers(plan, PARAMS.paper_nodes, budget)
    return method.statistics.tours(plan)


class _Method:
    """The steps before the MIP. Both ways fill the pool, and give its first plan and the last duals."""

    def __init__(self, evaluator: RouteEvaluator, settings: Settings) -> None:
        self.statistics = statistics = Statistics(evaluator)
        interval = statistics.interval(settings, PARAMS.paper_intervals_per_loading)
        periods, fleets = Periods(interval, whole=True), fleet_of_each_type(evaluator.data)
        self._formulation = Formulation(evaluator.data, periods, statistics.penalties(), fleets)
        wait = evaluator.problem.max_avoidable_wait
        earlier = min(
            statistics.queue_intervals(interval), math.inf if wait is None else wait // interval + 1
        )
        self._paper, self._tasks = settings.paper, range(len(evaluator.problem.tasks))
        starts = GridStarts(int(earlier), self._paper.starts - 1, every_range=False)
        self.pool = ColumnPool(evaluator.native, starts)
        self._random = np.random.default_rng(settings.seed % 2**64)

    def master(self, lp: "ProximalLP | None" = None) -> Master:
        """One without columns."""
        return Master(self._formulation, self.pool, self._tasks, lp=lp)

    def from_dummies(self, budget: Budget) -> tuple[list[Column], Duals]:
        """As published."""
        master, pricing = self.master(), _part(budget, PARAMS.paper_pricing_share)
        _generate(master, self._paper, self._paper.stall, pricing)
        duals = master.duals()
        return self._dive(master, budget) if master.columns else [], duals

    def from_routes(self, first: Sequence[Tour], budget: Budget) -> tuple[list[Column], Duals]:
        """For long routes, on which the simplex method's duals swing and the master stays full of dummies."""
        from .proximal import ProximalLP

        columns, paper = self.statistics.columns(self.pool, first), self._paper
        plan = self._dive(self._around(columns), budget, generates=False)
        master = self.master(ProximalLP(self.statistics.first_duals(columns, [0] * len(self._tasks))))
        master.add(plan)
        # The tasks share a stage's places, or near copies of a few paths would take them all.
        per_task = math.ceil(paper.states / len(self._tasks))
        beam = Beam(
            Dominance.any, expansions=paper.expansions, per_task=per_task, states=paper.states, guided=False
        )
        part = _part(budget, PARAMS.paper_dive_share)
        diving = GradualDiving(master, [beam], part, routes=paper.routes, docks=False)
        diving.root()
        duals = master.duals()
        rest = self._around(diving.dive(math.inf, self._random))
        _generate(rest, paper, paper.stall, _part(budget, PARAMS.paper_pricing_share))
        return min(plan, self._dive(rest, budget), key=self._value), duals

    def _around(self, routes: Sequence[Column]) -> Master:
        """A master that only chooses starts for these routes, and routes for the tasks that they leave."""
        left = sorted(set(self._tasks).difference(*(column.tasks for column in routes)))
        return Master(self._formulation, self.pool, left, routes)

    def _dive(self, master: Master, budget: Budget, *, generates: bool = True) -> list[Column]:
        part = _part(budget, PARAMS.paper_dive_share)
        resolve = (
            partial(_generate, master, self._paper, 1, part)
            if generates
            else partial(converge, master, [], part)
        )
        if converge(master, [], part):
            dive(master, resolve, self._random)
        return _rounded(master)

    def _value(self, plan: Sequence[Column]) -> float:
        penalties = self._formulation.penalties
        return sum(column.cost - sum(penalties[task] for task in column.tasks) for column in plan)


def _part(budget: Budget, share: float) -> Budget:
    return budget.share(share).with_work(PARAMS.paper_work)


def _generate(master: Master, paper: PaperSettings, stall: int, budget: Budget) -> bool:
    """Rounds of the restricted programme, which sees no dock duals. False if the budget ran out.

    The pool stands for all of its routes' starts, and hands the master those that can lower its value.
    """
    beam = Beam(Dominance.same_set, expansions=paper.expansions, states=paper.states, guided=False)
    best, stalled = math.inf, -1
    while converge(master, [], budget):
        value, known = master.lp.objective, len(master.pool)
        stalled = 0 if value < best * (1 - _PROGRESS) else stalled + 1
        best = min(best, value)
        if stalled >= stall:
            return True
        generate(master.pool, master.duals(docks=False), beam, Selection(-GAIN, paper.routes), budget)
        if len(master.pool) == known:
            return not budget.exhausted()
    return False


def _least_reduced_cost(pool: ColumnPool, duals: Duals, count: int) -> list[Column]:
    """Column elimination: those of the lowest reduced cost remain."""
    cheapest = pool.price(duals, [], Selection(math.inf, count))
    threshold = cheapest[-1].reduced_cost + GAIN if len(cheapest) == count else math.inf
    columns = pool.price(duals, [], Selection(threshold, count, every_start=True))
    return sorted(columns, key=lambda column: column.reduced_cost)[:count]


def _rounded(master: Master) -> list[Column]:
    """The last solution's columns by falling weight, then any others, as far as they fit together."""
    used = [column for column, _ in sorted(master.support(), key=lambda entry: -entry[1])]
    data, periods = master.formulation.data, master.formulation.periods
    chosen: list[Column] = []
    served: set[int] = set()
    vehicles: Counter[int] = Counter()
    loadings: Counter[Period] = Counter()
    for column in (*used, *sorted(master.columns, key=lambda c: c.cost / len(c.tasks))):
        if not served.isdisjoint(column.tasks) or vehicles[column.type] == len(
            data.types[column.type].vehicles
        ):
            continue
        taken = [period for period, _ in periods.taken(data, column)]
        if all(loadings[c, begin] < periods.capacity(data.calendars[c], begin) for c, begin in taken):
            chosen.append(column)
            served.update(column.tasks)
            vehicles[column.type] += 1
            loadings.update(taken)
    return chosen
