"""The search for duals that prove a high bound, on one relaxation of the routes."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, TypeAlias

from ..budget import Budget
from ..kernels._native import Beam, Dominance, NgSearch
from ..timing.evaluator import RouteEvaluator
from .capacity_cuts import tightest_load, violated_capacity_cuts
from .master import Master
from .ng_routes import Memory
from .pricing import BEAMS, SETTLING_STEPS, WARM_UP_SHARE, batch, enter, generate, separate_cuts

_TOLERANCE = 0.01  # of the plan's cost: pricing that could lower the master by less has converged
_PROGRESS = 0.005  # of the gap: a smaller rise of the bound is none
_LEAST_OVERLOAD_PRICE = 0.025  # of a unit's mean cost: the price of overloads rises by at least as much

# The routes that are priced: those that never repeat a task, ng-routes, or ng-routes that pay for overloads.
Relaxation: TypeAlias = Literal["elementary", "ng", "ng with overloads"]
# Runs jobs, side by side if there are threads for that.
Together: TypeAlias = Callable[[Sequence[Callable[[], list[float] | None]]], list[list[float] | None]]


class Ascent:
    """Steps of master and pricing. Each step in which exact pricing finishes proves a bound.

    Pricing has tiers, from a quick heuristic to the exact one. In a step, one tier prices the duals once,
    while the master goes on with the tier below. Both move up when they find little more. Once the master
    has converged, cuts, a larger memory or a higher price of overloads tighten the relaxation.
    """

    def __init__(
        self, given: RouteEvaluator, master: Master, routes: Relaxation, plan_cost: float, together: Together
    ) -> None:
        self._problem, self._master, self._routes = given.problem, master, routes
        self._plan_cost, self._together = plan_cost, together
        self._memory = None if routes == "elementary" else Memory(given, sorted(master.open))
        self._tiers, self._tier = self._pricing(), 1
        self._step_work = 0.0  # that the upper tier last needed
        self._step_share = 0.0  # of the budget, that the last step took
        self._load, self._overload_price = tightest_load(self._problem, sorted(master.open)), 0.0
        self.bound = self._last_rise = -math.inf
        self._stalled = 0  # exact steps since that rise

    def _pricing(self) -> list[Beam | NgSearch]:
        if self._memory is None:
            return [*BEAMS, Beam(Dominance.subset)]
        task_cost, with_loads = self._plan_cost / len(self._master.open), self._routes == "ng"
        return [*self._memory.searches(task_cost, with_loads=with_loads)]

    def run(self, budget: Budget, allowance: float) -> bool:
        """False if it ends because one run of pricing needs more work than the allowance."""
        master, exact = self._master, len(self._tiers) - 1
        while master.lp.solve(budget):
            if budget.progress() > WARM_UP_SHARE:
                self._tier = exact
            value, shortfall_of = master.dual_value(), master.shortfall()
            least = self._step(budget, allowance)
            if least is None:
                return budget.exhausted()
            shortfall = shortfall_of(least)
            if self._tier < exact:
                self._tier += -shortfall < _TOLERANCE * self._plan_cost
            elif not self._goes_on(value, shortfall, budget):
                break
        return True

    def _goes_on(self, value: float, shortfall: float, budget: Budget) -> bool:
        """Notes a proven bound, and tightens the relaxation if it should. False if it is time to stop."""
        lp, proven = self._master.lp, value + shortfall
        if proven <= self.bound and self._memory:  # subset-row cuts need the full step
            lp.damp(0.5)
        self.bound, self._stalled = max(self.bound, proven), self._stalled + 1
        progress = max(1, _PROGRESS * (self._plan_cost - self.bound))
        if self.bound > self._last_rise + progress:
            self._last_rise, self._stalled = self.bound, 0
        if self._stalled >= SETTLING_STEPS:
            return False
        converged = -shortfall < _TOLERANCE * self._plan_cost and (lp.settled or self._memory)
        if (converged or self._stalled == SETTLING_STEPS // 2) and self._tighten(budget):
            lp.damp(4)
            return True
        return not (converged and lp.objective < self.bound + progress)

    def _step(self, budget: Budget, allowance: float) -> list[float] | None:
        """Prices the master's duals as they are now. None if that does not finish."""
        master, pool, began = self._master, self._master.pool.emptied(), budget.progress()
        once = budget.with_work(min(allowance, budget.work_left()))
        meanwhile = budget.with_work(self._step_work)
        upper = partial(generate, pool, master.duals(), self._tiers[self._tier], batch(master), once)
        least, _ = self._together([upper, partial(self._rounds, meanwhile)])
        self._step_work = once.spent
        budget.spent += once.spent + meanwhile.spent
        master.pool.copy_routes(pool)
        enter(master, budget)
        self._step_share = budget.progress() - began
        return least

    def _rounds(self, budget: Budget) -> None:
        """Of the master and the lower tier. The last one is not cut short."""
        master, whole, finds_more = self._master, budget.with_work(), True
        while whole.spent < budget.work and not whole.exhausted():
            if finds_more:
                known = len(master.pool)
                generate(master.pool, master.duals(), self._tiers[self._tier - 1], batch(master), whole)
                finds_more = len(master.pool) > known
            if not enter(master, whole) and master.lp.settled:
                break
            master.lp.solve(whole)
        budget.spent += whole.spent

    def _tighten(self, budget: Budget) -> bool:
        master, steps_left = self._master, (1 - budget.progress()) / (self._step_share or math.ulp(1))
        if steps_left < SETTLING_STEPS // 2 or not master.lp.solve(budget):
            return False
        if self._memory is None:
            return separate_cuts(master, budget)
        routes = master.routes_used()
        if grown := self._memory.grow(routes):
            master.restrict(self._memory.allows)
            self._tiers = self._pricing()
        cuts = master.add_cuts(violated_capacity_cuts(self._problem, routes))
        return (steps_left >= SETTLING_STEPS and self._raise_overload_price()) or grown or cuts > 0

    def _raise_overload_price(self) -> bool:
        """A higher price brings the bound nearer to that with capacities, and makes pricing slower."""
        master, load = self._master, self._load
        if self._routes == "ng" or not load:
            return False
        if not any(master.pool.excess_load(column, load.dimension) for column, _ in master.support()):
            return False
        least = _LEAST_OVERLOAD_PRICE * self._plan_cost / sum(load.amounts)
        self._overload_price += max(least, self._overload_price / 2)
        master.price_overload(load.dimension, self._overload_price)
        return True
