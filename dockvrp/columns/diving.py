"""The dive: fixes the strongest routes of a master and prices again, until no task is left."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..budget import Budget
from ..kernels._native import Column
from .cuts import LEAST_VIOLATION
from .lp import Values
from .master import Master
from .pricing import SETTLING_STEPS, SMALL_PROBLEM, WARM_UP_SHARE, enter, separate_cuts

_FIX_SHARE = 0.07  # of the routes that are left, which are fixed at once
_NOISE = 0.05  # on a route's strength, so that two dives differ


class Dive:
    """Keeps pace with its budget, and does not wait for the master to converge.

    `price` adds routes to the master's pool, within the budget that it is given.
    """

    def __init__(self, master: Master, price: Callable[[Budget], object], budget: Budget) -> None:
        self._master, self._price, self._budget = master, price, budget

    def root(self, *, with_cuts: bool) -> None:
        """Brings the master near its optimum, and tightens it with subset-row cuts."""
        master = self._master
        self._advance(WARM_UP_SHARE, SMALL_PROBLEM + len(master.open))
        while with_cuts and self._budget.progress() < WARM_UP_SHARE and separate_cuts(master, self._budget):
            self._advance(WARM_UP_SHARE, SETTLING_STEPS)

    def routes(self, random: np.random.Generator) -> list[Column]:
        """They share no task. The last ones are poor or missing, above all if the budget has run out."""
        master, fixed, is_rounded = self._master, list[Column](), False
        while routes := [entry for entry in master.routes_used() if master.open.issuperset(entry[0].tasks)]:
            if (left := sum(weight for _, weight in routes)) < 0.5:
                break
            strengths = _strengths(routes, master.task_duals()) + _NOISE * random.random(len(routes))
            if self._budget.exhausted():
                return fixed + _strongest(routes, strengths, len(routes))
            count = math.ceil(_FIX_SHARE * left)
            # If a further vehicle is needed anyway, the last few routes should share its capacity.
            if count == 1 and not is_rounded:
                master.require_routes(len(fixed) + math.ceil(left - LEAST_VIOLATION), exactly=True)
                is_rounded = True
            # With their starts fixed, two strong routes may not fit at a dock together.
            chosen = _strongest(routes, strengths, 1 if master.formulation.periods.whole else count)
            master.fix(chosen)
            fixed += chosen
            # The budget may go twice as fast as the routes, since pricing gets quicker with fewer tasks.
            self._advance(min(0.5, 2 * len(chosen) / left), SETTLING_STEPS)
        return fixed

    def _advance(self, share: float, steps: int) -> None:
        """Steps of master and pricing on a share of the budget."""
        master, part = self._master, self._budget.share(share)
        for _ in range(steps):
            if not master.open or not master.lp.solve(part):
                break
            # New routes are needed once the pool cannot offer another for each of those that are left.
            left = sum(weight for _, weight in master.support()) - len(master.fixed)
            if (added := enter(master, part)) <= max(0, left):
                self._price(part)
                added += enter(master, part)
            if not added and master.lp.settled:
                break
        self._budget.spent += part.spent
        master.lp.solve(self._budget)


def _strengths(routes: Sequence[tuple[Column, float]], duals: Values) -> Values:
    """Near copies split their weight, so a route is also judged by its legs.

    Routes whose tasks are worth most go first. The last ones have little choice, and should have easy tasks.
    """
    flows: dict[tuple[int, int], float] = defaultdict(float)
    for column, weight in routes:
        for leg in _legs(column):
            flows[leg] += weight
    worth = np.array([duals[column.tasks].sum() for column, _ in routes])
    weights = [weight + np.mean([flows[leg] for leg in _legs(column)]) for column, weight in routes]
    strengths: Values = weights + worth / max(worth.max(), 1)
    return strengths


def _strongest(routes: Sequence[tuple[Column, float]], strengths: Values, count: int) -> list[Column]:
    """Up to so many that share no task."""
    chosen: list[Column] = []
    served: set[int] = set()
    for index in np.argsort(-strengths):
        if len(chosen) < count and served.isdisjoint(tasks := routes[index][0].tasks):
            chosen.append(routes[index][0])
            served.update(tasks)
    return chosen


def _legs(column: Column) -> Iterator[tuple[int, int]]:
    return pairwise((-1, *column.tasks, -1))
