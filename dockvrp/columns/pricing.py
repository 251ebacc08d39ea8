"""Runs the pricing kernels, hands their columns to a master, and counts the work of both."""

from itertools import pairwise

from ..budget import Budget
from ..kernels._native import (
    Beam,
    ColumnPool,
    Dominance,
    Duals,
    NgSearch,
    PricingResult,
    Selection,
    WorkLimit,
)
from .master import GAIN, Master
from .params import PARAMS

_WORK_PER_STEP = 3.5e-9  # of a `WorkLimit`
_WORK_PER_ROUTE = 5e-8  # of the pool, when it is priced
_WORK_PER_COLUMN = 1.5e-5  # when it enters the master


def work_limit(budget: Budget) -> WorkLimit:
    """Lets a kernel do the work that is left."""
    return WorkLimit(int(min(budget.work_left() / _WORK_PER_STEP, 2**60)), budget.expired)


def generate(
    pool: ColumnPool, duals: Duals, beam: Beam | NgSearch, selection: Selection, budget: Budget
) -> PricingResult:
    """Runs the labelling algorithm, which adds its routes to the pool."""
    limit = work_limit(budget)
    priced = pool.generate(duals, beam, selection, limit)
    budget.spent += limit.spent * _WORK_PER_STEP
    return priced


def beams() -> list[Beam | NgSearch]:
    """The heuristics on routes that never repeat a task, the quickest first."""
    return [Beam(Dominance.any, per_task=width) for width in PARAMS.beams]


def following(master: Master, search: Beam | NgSearch) -> Beam | NgSearch:
    """Lets a search over few arcs also take the legs of the last solution, where most new routes lie."""
    if isinstance(search, NgSearch):
        search.legs = list({leg for column, _ in master.support() for leg in pairwise(column.tasks)})
    return search


def batch(master: Master) -> Selection:
    """Which routes may enter the master in one round."""
    return Selection(-GAIN, len(master.open) + len(master.fixed), PARAMS.routes_per_task)


def enter(master: Master, budget: Budget) -> int:
    """Adds the pool's best columns, and purges the master if it has grown large. Returns how many are new."""
    columns = master.pool.price(master.duals(), master.fixed, batch(master))
    keep = PARAMS.columns_per_task * (len(master.open) + len(master.fixed) + PARAMS.small_problem)
    if columns and len(master.columns) > 2 * keep:
        master.purge(keep)  # what it drops stays in the pool
    added = master.add(columns)
    budget.spent += _WORK_PER_ROUTE * len(master.pool) + _WORK_PER_COLUMN * added
    return added


def converge(master: Master, budget: Budget) -> bool:
    """Adds columns until the pool has no useful one. False if the budget ran out first."""
    while master.lp.solve(budget):
        if not enter(master, budget):
            return True
    return False
