"""Simulated annealing of one search, on the calling thread."""

import math
from dataclasses import dataclass
from typing import Self

from ..budget import Budget
from ..kernels._native import Acceptance, Phase
from .params import Recipe, SearchParams
from .run import Run
from .search import Search, Solution


@dataclass(frozen=True, slots=True)
class Cooling:
    """Temperatures that fall along a parabola, and the shares of the run at which its early phases end."""

    hot: float
    cold: float
    fleet_share: float = 0
    unassigned_share: float = 0
    phase: Phase = Phase.minimise_cost
    surcharge: float = 0  # as in a `Recipe`

    @classmethod
    def between(
        cls, temperatures: tuple[float, float], cost_per_task: float, unassigned_share: float = 0
    ) -> Self:
        """From one temperature to another, both in mean task costs."""
        return cls(temperatures[0] * cost_per_task, temperatures[1] * cost_per_task, 0, unassigned_share)

    @classmethod
    def whole(cls, run: Run, plan: Solution, cost_per_task: float, recipe: Recipe) -> Self:
        """From a temperature at which every route can change."""
        params = run.params
        unassigned_share = params.unassigned_share if is_packed(params, plan) else 0
        if plan.has_reloads and len(plan.tours) == len(run.problem.vehicles):
            unassigned_share = params.full_fleet_unassigned_share
        stops = min(plan.stops_per_trip, plan.served - plan.stops_per_trip, params.most_heated_stops)
        heat = recipe.heat * max(params.heat * math.sqrt(max(stops, 0)), params.least_hot)
        heat += params.small_plan_heat / max(plan.served, params.small_plan_heat)
        is_long = plan.stops_per_route >= params.packed_route
        return cls(
            heat * cost_per_task,
            params.cold * cost_per_task,
            fleet_share=params.fleet_share if is_long and recipe.saves_vehicles else 0,
            surcharge=recipe.surcharge if is_long else 0,
            unassigned_share=unassigned_share,
        )

    def temperature(self, share: float) -> float:
        """When this share of the run is done."""
        return self.cold + (self.hot - self.cold) * (1 - share) ** 2

    def acceptance(self, share: float, params: SearchParams) -> Acceptance:
        """Prizes rise before tasks must be back in. Else those still out would each open a route."""
        temperature = self.temperature(share)
        if share < self.fleet_share:
            return Acceptance(temperature, Phase.minimise_fleet, self.surcharge)
        if share >= self.unassigned_share:
            return Acceptance(temperature, self.phase, self.surcharge)
        rise = max(0, 1 - (1 - share / self.unassigned_share) / params.prize_rise_share)
        return Acceptance(temperature, Phase.allow_unassigned, self.surcharge, params.prize_rise**rise)


def is_packed(params: SearchParams, plan: Solution) -> bool:
    """Whether moves are blocked so often that tasks should be allowed to stay out for a while."""
    return plan.stops_per_route >= params.packed_route or plan.objective.lost_tasks > 0


def anneal(run: Run, search: Search, budget: Budget, cooling: Cooling, *, note: bool = True) -> Solution:
    """Runs until the budget is spent. Returns the best plan since the search's last restart.

    Without `note` the run's report hears nothing of it, as suits a subproblem.
    """
    budget = budget.copy()
    step = min(run.params.step, budget.size() / run.params.fewest_steps)
    while (progress := budget.progress()) < 1:
        budget.spent += search.run(step, cooling.acceptance(progress, run.params), run.pool)
        if note:
            run.note(search.best_objective)
    return search.best()
