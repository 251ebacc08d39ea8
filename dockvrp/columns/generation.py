"""The loop of master and pricing, the separation of cuts, and the dive that makes routes whole."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, ColumnPool, Duals, NgSearch, PricingResult, Selection, WorkLimit
from .cuts import violated_triples
from .master import Master
from .params import PARAMS

_WORK_PER_STEP = 3.5e-9  # of a `WorkLimit`
_WORK_PER_ROUTE = 5e-8  # of the pool, when it is priced
_WORK_PER_COLUMN = 1.5e-5  # when it enters the master
_WHOLE = 1 - 1e-4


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


def following(master: Master, search: Beam | NgSearch) -> Beam | NgSearch:
    """Lets a search over few arcs also take the legs of the last solution, where most new routes lie."""
    if isinstance(search, NgSearch):
        search.legs = list({leg for column, _ in master.support() for leg in pairwise(column.tasks)})
    return search


def batch(master: Master) -> Selection:
    """Which columns enter the master in one round."""
    return Selection(
        -master.formulation.least_gain, len(master.open) + len(master.fixed) + 20, PARAMS.routes_per_task
    )


def converge(master: Master, beams: Sequence[Beam], budget: Budget) -> bool:
    """Adds columns until neither the pool nor a beam has a useful one. False if the budget ran out first."""
    while master.lp.solve(budget):
        duals, selection = master.duals(), batch(master)
        columns = master.pool.price(duals, master.fixed, selection)
        for beam in beams:
            if PARAMS.tasks_per_new_column * len(columns) > len(master.open):
                break
            generate(master.pool, duals, beam, selection, budget)
            columns = master.pool.price(duals, master.fixed, selection)
        if not enter(master, columns, budget):
            return True
    return False


def enter(master: Master, columns: Sequence[Column], budget: Budget) -> int:
    """Adds columns, and purges the master if it has grown large. Returns how many are new."""
    keep = PARAMS.columns_per_task * (len(master.open) + 50) + 2 * len(master.fixed)
    if columns and len(master.columns) > 2 * keep:
        master.purge(keep)  # what it drops stays in the pool
    added = master.add(columns)
    budget.spent += _WORK_PER_ROUTE * len(master.pool) + _WORK_PER_COLUMN * added
    return added


def routes_used(master: Master) -> list[tuple[Column, float]]:
    """Each route of the last solution, at its most used start and with the weight of all its starts."""
    routes: dict[int, tuple[Column, float]] = {}
    for column, value in sorted(master.support(), key=lambda entry: -entry[1]):
        strongest, weight = routes.get(column.route, (column, 0.0))
        routes[column.route] = strongest, weight + value
    return list(routes.values())


def separate_cuts(master: Master, budget: Budget) -> bool:
    """Adds the cuts that the last solution violates most. False if there are none."""
    split = [(column.tasks, weight) for column, weight in _fractional_routes(master)]
    triples = violated_triples(split, len(master.open) // 3 + 1)
    budget.spent += 5e-5 * len(split)
    return master.add_cuts(triples) > 0


def dive(
    master: Master, resolve: Callable[[], bool], random: np.random.Generator, cutoff: float = math.inf
) -> bool:
    """Fixes the fractional routes of the highest weight and solves again, until none is left.

    False if the master's value reaches the cutoff first, or `resolve` fails.
    """
    while master.lp.objective < cutoff:
        split = _fractional_routes(master)
        if not split:
            return True
        weights = np.array([weight for _, weight in split])
        # With their starts fixed, two strong columns may not fit at a dock together.
        strong = (
            [] if master.formulation.periods.whole else np.flatnonzero(weights > PARAMS.fix_weight).tolist()
        )
        chosen = strong or [int(np.argmax(weights + PARAMS.weight_noise * random.random(len(split))))]
        master.fix([split[index][0] for index in chosen], with_starts=master.formulation.periods.whole)
        if not resolve():
            break
    return False


def _fractional_routes(master: Master) -> list[tuple[Column, float]]:
    if master.formulation.periods.whole:
        return [(column, weight) for column, weight in master.support() if weight < _WHOLE]
    used = routes_used(master)
    return [(column, weight) for column, weight in used if weight < _WHOLE and column.tasks[0] in master.open]
