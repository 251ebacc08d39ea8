"""The dive on a proximal master, for days on which the simplex method would not converge in time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, NgSearch, Selection
from .generation import enter, following, generate, routes_used
from .lp import Values
from .master import Master
from .params import PARAMS


class GradualDiving:
    """Fixes routes at the pace at which the budget runs out. The kinds of `pricing` take turns.

    `routes` limits those that pricing adds in a step, and without `docks` it sees no dock duals.
    """

    def __init__(
        self,
        master: Master,
        pricing: Sequence[Beam | NgSearch],
        budget: Budget,
        *,
        routes: int | None = None,
        docks: bool = True,
    ) -> None:
        self._routes, self._docks = routes, docks
        self._master, self._pricing, self._budget = master, cycle(pricing), budget

    def root(self) -> bool:
        """Brings the master near its optimum. False if the budget has run out."""
        steps = max(2 * PARAMS.gradual_steps, math.ceil(PARAMS.gradual_root_steps * len(self._master.open)))
        return self._advance(PARAMS.gradual_root_share, steps)

    def dive(self, cutoff: float, random: np.random.Generator) -> list[Column]:
        """Routes that share no task. There are none if the master's value passes the cutoff of a cluster."""
        master, fixed, is_rounded = self._master, list[Column](), False
        spread, tolerance = PARAMS.weight_noise, PARAMS.day_fleet_tolerance
        if cutoff < math.inf:
            spread, tolerance = PARAMS.cluster_weight_noise, PARAMS.fleet_tolerance
        while routes := self._open_routes():
            if master.lp.objective > cutoff:
                return []
            if (left := sum(weight for _, weight in routes)) < 0.5:
                break
            strengths = _strengths(routes, master.task_duals()) + spread * random.random(len(routes))
            if self._budget.exhausted():
                return fixed + _strongest(routes, strengths, len(routes))
            if left < PARAMS.few_routes and not is_rounded:
                master.require_routes(len(fixed) + math.ceil(left - tolerance), exactly=True)
                is_rounded = True
            chosen = _strongest(routes, strengths, math.ceil(PARAMS.gradual_fix_share * left))
            master.fix(chosen)
            fixed += chosen
            self._advance(min(0.5, PARAMS.gradual_pace * len(chosen) / left), PARAMS.gradual_steps)
        return fixed

    def _open_routes(self) -> list[tuple[Column, float]]:
        master = self._master
        return [entry for entry in routes_used(master) if master.open.issuperset(entry[0].tasks)]

    def _advance(self, share: float, steps: int) -> bool:
        """Steps of master and pricing on a share of the budget. False if all of the budget is gone."""
        master, part = self._master, self._budget.share(share)
        selection = Selection(0, self._routes or len(master.open), PARAMS.gradual_routes_per_task)
        for _ in range(steps):
            if not master.open or not master.lp.solve(part):
                break
            search = following(master, next(self._pricing))
            generate(master.pool, master.duals(docks=self._docks), search, selection, part)
            enter(master, master.pool.price(master.duals(), master.fixed, selection), part)
        self._budget.spent += part.spent
        return master.lp.solve(self._budget)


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
