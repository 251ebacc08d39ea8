"""The loop of master and pricing, the cuts that tighten it, and the dive that makes a plan of it."""

import math
from collections.abc import Callable, Sequence

from ..kernels._native import Beam, Column, ColumnPool, Duals, Meter, Priced, Selection
from .account import Account
from .cuts import violated_triples
from .master import Master

GAIN = 0.01  # a column's reduced cost must be below minus this; costs are whole units

_WORK_PER_STEP = 4e-9  # of the kernel's meter
_WORK_PER_ROUTE = 5e-8  # of the pool, when it is priced
_WORK_PER_COLUMN = 1.5e-5  # when it enters the master
_ROUTES_PER_TASK = 6  # in one round: more would be near copies of each other
_COLUMNS_PER_ROW = 4  # kept in a large master
_WHOLE = 1 - 1e-4


def meter_for(account: Account) -> Meter:
    """Lets a kernel do the work that is left."""
    return Meter(int(min(account.left() / _WORK_PER_STEP, 2**60)), account.clock.expired)


def generate(pool: ColumnPool, duals: Duals, beam: Beam, selection: Selection, account: Account) -> Priced:
    """Runs the dynamic programme, which adds its routes to the pool."""
    meter = meter_for(account)
    priced = pool.generate(duals, beam, selection, meter)
    account.spent += meter.spent * _WORK_PER_STEP
    return priced


def batch(master: Master) -> Selection:
    """The columns of one round."""
    return Selection(-GAIN, len(master.open) + len(master.pinned) + 20, _ROUTES_PER_TASK)


def converge(master: Master, beams: Sequence[Beam], account: Account) -> bool:
    """Adds columns until neither the pool nor a beam has a useful one. False if the account ran out first."""
    while master.program.solve(account):
        duals, selection = master.duals(), batch(master)
        columns = master.pool.offer(duals, master.pinned, selection)
        for beam in beams:
            if 2 * len(columns) > len(master.open):
                break
            generate(master.pool, duals, beam, selection, account)
            columns = master.pool.offer(duals, master.pinned, selection)
        if columns:
            thin(master)
        added = master.add(columns)
        account.spent += _WORK_PER_ROUTE * len(master.pool) + _WORK_PER_COLUMN * added
        if not added:
            return True
    return False


def thin(master: Master) -> None:
    """Keeps the master small, and so quick. What it drops stays in the pool."""
    keep = _COLUMNS_PER_ROW * max(len(master.program.duals), 50)
    if len(master.columns) > 2 * keep:
        master.eliminate(keep)


def routes_used(master: Master) -> list[tuple[Column, float]]:
    """Each route of the last solution, at its strongest start and with the weight of all its starts."""
    routes: dict[int, tuple[Column, float]] = {}
    for column, value in sorted(master.support(), key=lambda entry: -entry[1]):
        strongest, weight = routes.get(column.route, (column, 0.0))
        routes[column.route] = strongest, weight + value
    return list(routes.values())


def tighten(master: Master, account: Account) -> bool:
    """Adds the cuts that the last solution violates most. False if there are none."""
    split = [(column.tasks, weight) for column, weight in _undecided(master) if weight < _WHOLE]
    triples = violated_triples(split, len(master.open) // 3 + 1)
    master.add_cuts(triples)
    account.spent += 5e-5 * len(split)
    return bool(triples)


def dive(master: Master, resolve: Callable[[], bool], cutoff: float = math.inf) -> bool:
    """Pins the strongest split route and prices again, until none is left.

    False if the master's value reaches the cutoff first, or `resolve` fails.
    """
    while master.program.objective < cutoff:
        split = [entry for entry in _undecided(master) if entry[1] < _WHOLE]
        if not split:
            return True
        master.pin(max(split, key=lambda entry: entry[1])[0])
        if not resolve():
            break
    return False


def _undecided(master: Master) -> list[tuple[Column, float]]:
    used = master.support() if master.terms.periods.whole else routes_used(master)
    return [(column, weight) for column, weight in used if column.tasks[0] in master.open]
