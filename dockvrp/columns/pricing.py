"""Runs the pricing kernels, hands their columns to a master, and counts the work of both."""

from ..budget import Budget
from ..kernels._native import Beam, ColumnPool, Dominance, Duals, NgSearch, Selection, WorkLimit
from .cuts import violated_subset_rows
from .master import GAIN, Master

MOST_WORK = 120  # of a proof without a time limit, and of a phase of the published method
WARM_UP_SHARE = 0.4  # of the budget, in which heuristic pricing brings a new master near its optimum
SETTLING_STEPS = 14  # of master and pricing, in which a change to the master shows what it brings
SMALL_PROBLEM = 40  # tasks, with which elementary pricing and the simplex method always cope
ROUTES_PER_TASK = 20  # at most so many of a round's new routes serve one task
COLUMNS_PER_TASK = 3  # a master that has grown to twice as many columns is cut back to these
# The heuristics on routes that never repeat a task, the quickest first.
BEAMS = Beam(Dominance.any, per_task=2), Beam(Dominance.any, per_task=10)

_LONG_ROUTE = 8  # mean stops, above which pricing that never repeats a task is too slow
_WORK_PER_STEP = 3.5e-9  # of a `WorkLimit`
_WORK_PER_ROUTE = 5e-8  # of the pool, when it is least
_WORK_PER_COLUMN = 1.5e-5  # when it enters the master


def work_limit(budget: Budget) -> WorkLimit:
    """Lets a kernel do the work that is left."""
    return WorkLimit(int(min(budget.work_left() / _WORK_PER_STEP, 2**60)), budget.expired)


def generate(
    pool: ColumnPool, duals: Duals, beam: Beam | NgSearch, selection: Selection, budget: Budget
) -> list[float] | None:
    """Adds routes to the pool. If it finishes, returns the least reduced cost that it found by first task."""
    limit = work_limit(budget)
    least = pool.generate(duals, beam, selection, limit)
    budget.spent += limit.spent * _WORK_PER_STEP
    return least


def has_long_routes(tasks: int, trips: int) -> bool:
    """Whether a plan is beyond exact elementary pricing and the simplex method."""
    return tasks > max(SMALL_PROBLEM, _LONG_ROUTE * trips)


def batch(master: Master) -> Selection:
    """Which routes may enter the master in one round."""
    return Selection(-GAIN, len(master.open) + len(master.fixed), ROUTES_PER_TASK)


def enter(master: Master, budget: Budget) -> int:
    """Adds the pool's best columns, and purges the master if it has grown large. Returns how many are new."""
    columns = master.pool.price(master.duals(), master.fixed, batch(master))
    keep = COLUMNS_PER_TASK * (len(master.open) + len(master.fixed) + SMALL_PROBLEM)
    if columns and len(master.columns) > 2 * keep:
        master.purge(keep)  # what it drops stays in the pool
    added = master.add(columns)
    budget.spent += _WORK_PER_ROUTE * len(master.pool) + _WORK_PER_COLUMN * added
    return added


def separate_cuts(master: Master, budget: Budget) -> bool:
    """Adds the subset-row cuts that the last solution violates most. False if there are none."""
    routes = master.routes_used()
    budget.spent += 5e-5 * len(routes)
    return master.add_cuts(violated_subset_rows(routes)) > 0
