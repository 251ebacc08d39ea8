"""Tiny problems: every route at every useful start, and a MIP over those that can be in the optimum."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..budget import Budget
from ..kernels._native import (
    Beam,
    Column,
    ColumnPool,
    Dominance,
    GridStarts,
    Selection,
    can_price,
    paths_are_exact,
)
from ..model import ALWAYS
from ..plan import Tour
from ..timing.evaluator import RouteEvaluator
from .master import GAIN, Master
from .periods import DAY
from .pricing import converge, generate
from .simplex import SimplexLP
from .statistics import Statistics

_WORK = 0.1  # to list the routes; the master gets twice as much
_LONGEST_QUEUE = 200  # intervals that a loading may have to wait for a door
_MOST_STARTS = 200_000  # the routes times the intervals of the longest queue
_MIP_COLUMNS = 100, 600  # in the first MIP, and in the next if the first leaves a gap


def exact(evaluator: RouteEvaluator, budget: Budget) -> list[Tour] | None:
    """The cheapest plan, rounding aside, at its final times. None if the problem is too large.

    With docks or crews it is also too large unless all times lie on a coarse grid. A MIP that grows beyond
    its limits ends with the best plan so far.
    """
    tasks = range(len(evaluator.problem.tasks))
    if not tasks or not can_price(evaluator.native):
        return None
    statistics = Statistics(evaluator)
    interval = math.gcd(*_times(evaluator)) or 1
    reach = statistics.queue_intervals(interval) if evaluator.data.calendars else 0
    if reach > _LONGEST_QUEUE:
        return None
    pool = ColumnPool(evaluator.native, GridStarts(reach, reach, every_range=True))
    free = statistics.duals(tasks, interval=interval)
    may_dominate = paths_are_exact(evaluator.native) and evaluator.problem.max_avoidable_wait is None
    beam = Beam(Dominance.same_set if may_dominate else Dominance.none, guided=False)
    listing = generate(pool, free, beam, Selection(math.inf), budget.with_work(_WORK))
    if listing is None or len(pool) * reach > _MOST_STARTS:
        return None
    dearest = max((column.cost for column in pool.price(free, [], Selection(math.inf))), default=0)
    # Serving one more task is surely worth a day of route time.
    waiting = max(kind.model.costs.per_route_hour for kind in evaluator.data.types) * DAY / 3600
    penalties = statistics.penalties(len(tasks) * (dearest + 1) + waiting, len(tasks) + 1)
    master = Master(statistics.strict_formulation(interval, penalties), pool, tasks, SimplexLP())
    if not converge(master, budget.with_work(2 * _WORK)):
        return None
    return statistics.tours(_close_gap(master, budget))


def _close_gap(relaxed: Master, budget: Budget) -> list[Column]:
    """A column whose reduced cost exceeds the gap to a known plan is in no better one."""
    duals, formulation, tasks = relaxed.duals(), relaxed.formulation, sorted(relaxed.open)
    plan: list[Column] = []
    gap = math.inf
    for count in _MIP_COLUMNS:
        columns = _distinct(relaxed.pool.price(duals, [], Selection(gap + GAIN, count, every_start=True)))
        master = Master(formulation, relaxed.pool, tasks, SimplexLP())
        master.add([*(column for column, _ in relaxed.support()), *columns[:count]])
        plan = master.solve_in_integers(plan, budget)
        gap = master.lp.objective - relaxed.lp.objective
        wider = relaxed.pool.price(duals, [], Selection(gap + GAIN, count + 1, every_start=True))
        if len(wider) <= count or budget.expired():
            break
    return plan


def _distinct(columns: Sequence[Column]) -> list[Column]:
    """By reduced cost, and of those that differ only in their order of visits only the cheapest."""
    distinct: dict[object, Column] = {}
    for column in sorted(columns, key=lambda column: column.reduced_cost):
        distinct.setdefault((column.type, frozenset(column.tasks), column.start, column.dock), column)
    return list(distinct.values())


def _times(evaluator: RouteEvaluator) -> Iterator[int]:
    """The times and durations that a loading's start is made of."""
    tasks, data = evaluator.problem.tasks, evaluator.data
    yield from (time for calendar in data.calendars for time, _ in calendar if time != ALWAYS[1])
    yield from (opens for task in tasks for opens, _ in task.windows)
    yield from (task.release_time for task in tasks)
    yield from (dawn for _, dawn in evaluator.problem.night)
    yield from (time for table in data.work for pair in table for time in pair)
    for kind in data.types:
        vehicle = kind.model
        places = sorted({*(task.place for task in tasks), vehicle.start or 0, vehicle.end or 0})
        drives = data.matrices[kind.durations][np.ix_(places, places)].ravel().astype(int)
        yield from (drives * vehicle.pace // 100).tolist()
        yield from (vehicle.window[0], vehicle.loading.fixed)
        yield from (vehicle.loading.duration(task.delivery) for task in tasks)
        for own in vehicle.breaks:
            yield from (own.service, *(opens for opens, _ in own.windows))
        if rules := vehicle.driving_rules:
            yield from (rules.max_driving, rules.max_working or 0, rules.break_time, *(rules.split or ()))
