"""Simulated annealing of one search, on the calling thread. Temperatures are in mean task costs."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

from ..budget import Budget
from ..kernels._native import Acceptance, Phase
from .run import Run
from .search import Search, Solution

_STEP = 0.01  # the work between two looks at the clock
_HEAT = 0.17  # the first temperature, for the root of a mean trip's stops: reshaping long trips takes more
SMALL_DAY = 45  # tasks; up to here every route must be able to change, and a day gets as much work
LEAST_HEAT = 0.3  # the lowest temperature from which a whole plan is annealed
_FLEET_EFFORT = 5  # the share of work to save a vehicle, for each share of the cost that it would save
_FLEET_ROUNDS = 8  # in each of which the threads go on from the smallest fleet
UNASSIGNED_SHARE = 0.7  # of an annealing, from its start, in which tasks may stay out
RISING_SURCHARGE = 45  # in temperatures, for the recipes that aim at a small fleet
COLD = 0.04  # the last temperature
_PACKED_ROUTE = 6  # mean stops, from which few moves fit unless a task may stay out for a while
SMALL_FLEET = 16  # routes, at most, in a small fleet
_PRIZE_RISE = 8  # the factor by which the prizes of tasks that stay out rise before they must be back in


class Recipe(NamedTuple):
    """A way to anneal a whole plan. Which is best depends on the problem, so a population tries several."""

    heat: float = 1  # as a multiple of the usual
    surcharge: float = 0  # on each vehicle in use, in temperatures; a negative one favours many small routes
    saves_vehicles: bool = False  # whether it begins from the smallest fleet that was found
    lets_tasks_out: bool = True  # for a while, if the plan is packed


@dataclass(frozen=True, slots=True)
class Cooling:
    """Temperatures that fall along a parabola, and the share of the work for which tasks may stay out."""

    hot: float
    cold: float
    unassigned_share: float = 0
    surcharge: float = 0  # as in a `Recipe`
    rising_surcharge: float = 0  # in temperatures, which drains nearly empty routes
    phase: Phase = Phase.minimise_cost

    @classmethod
    def whole(cls, run: Run, plan: Solution, recipe: Recipe) -> Self:
        """From a temperature at which every route can change. A plan of one trip needs no heat for that."""
        stops = min(plan.stops_per_trip, plan.served - plan.stops_per_trip, 30)
        heat = max(_HEAT * math.sqrt(max(stops, 0)), LEAST_HEAT)
        # In a repair, a plan changes only if the heat measures up to a move's penalty.
        search = run.searches[0]
        heat = max(heat, LEAST_HEAT * search.move_penalty / (search.cost_per_task or 1))
        heat = recipe.heat * (heat + SMALL_DAY / max(plan.served, SMALL_DAY))
        weighs_fleet = plan.stops_per_route >= _PACKED_ROUTE or has_small_fleet(plan)
        has_no_idle_vehicle = plan.has_reloads and len(plan.tours) == len(run.problem.vehicles)
        is_blocked = is_packed(plan) or has_no_idle_vehicle or weighs_fleet
        lets_out = recipe.lets_tasks_out and is_blocked and not is_mostly_fixed(run, plan)
        # Where tasks may be late or go to a carrier, routes would be drained at that cost, and too far.
        is_soft = any(task.lateness or task.outsourcing_cost is not None for task in run.problem.tasks)
        drains = weighs_fleet and recipe.surcharge > 0 and not is_soft
        surcharges = recipe.surcharge * weighs_fleet, RISING_SURCHARGE * drains
        return cls(heat, COLD, UNASSIGNED_SHARE * lets_out, *surcharges)

    def temperature(self, done: float) -> float:
        """When this share of the work is done."""
        return self.cold + (self.hot - self.cold) * (1 - done) ** 2

    def acceptance(self, done: float, cost_per_task: float) -> Acceptance:
        """Prizes rise before tasks must be back in. Else those still out would each open a route."""
        temperature = self.temperature(done) * cost_per_task
        surcharges = (
            self.surcharge * temperature,
            self.rising_surcharge * temperature * (done < UNASSIGNED_SHARE),
        )
        if done >= self.unassigned_share:  # prizes then count only while the fleet is minimised
            return Acceptance(temperature, self.phase, *surcharges, math.sqrt(_PRIZE_RISE))
        rise = max(0, 1 - (1 - done / self.unassigned_share) / 0.8)  # over the last four fifths
        return Acceptance(temperature, Phase.allow_unassigned, *surcharges, _PRIZE_RISE**rise)


def is_packed(plan: Solution) -> bool:
    """Whether moves are blocked so often that tasks should be allowed to stay out for a while."""
    return plan.stops_per_route >= _PACKED_ROUTE or plan.objective.lost_tasks > 0


def has_small_fleet(plan: Solution) -> bool:
    """Whether one vehicle fewer would save so much that it is worth a search even on short routes."""
    return len(plan.tours) <= SMALL_FLEET


def is_mostly_fixed(run: Run, plan: Solution) -> bool:
    """Whether the number of vehicles outweighs all else. The fleet then gets too tight to take tasks back.

    A small day is annealed hot enough to try other fleets by itself.
    """
    if len(run.problem.tasks) <= SMALL_DAY:
        return False
    is_uniform = len({vehicle.costs.fixed for vehicle in run.problem.vehicles}) == 1
    return is_uniform and 2 * _fixed_cost(run, plan) > plan.objective.cost and not plan.objective.lost_tasks


def fleet_share(run: Run, plan: Solution) -> float:
    """The share of some work that is well spent on saving a vehicle."""
    return min(0.5, _FLEET_EFFORT * _fixed_cost(run, plan) / (len(plan.tours) * plan.objective.cost or 1))


def smallest_fleet(run: Run, plan: Solution, budget: Budget, share: float) -> Solution:
    """A plan with fewer vehicles, at any cost, or else `plan`. It takes up to this share of the budget.

    It gives up after a round that comes no nearer, if over half a route's tasks are then out.
    """
    if not share or len(plan.tours) < 2 or run.searches[0].move_penalty:
        return plan
    heat, part = Cooling.whole(run, plan, Recipe(heat=0.5)).hot, budget.share(share)
    cooling = Cooling(heat, heat, phase=Phase.minimise_fleet)
    for search in run.searches:
        search.restart(plan.tours)
    out = math.inf
    for rounds_left in range(_FLEET_ROUNDS, 0, -1):
        found = run.on_threads(partial(anneal, run, budget=part.take(1 / rounds_left), cooling=cooling))
        best = min(plan, *found, key=lambda other: (other.objective.losses, len(other.tours)))
        for search, own in zip(run.searches, found, strict=True):
            if len(own.tours) > len(best.tours):
                search.restart(best.tours)
        before, out = out, min(search.objective.lost_tasks for search in run.searches)
        if best is plan and out >= before and out > plan.objective.lost_tasks + plan.stops_per_route / 2:
            break
        plan, out = best, out if best is plan else math.inf
    budget.spent += part.spent
    return plan


def _fixed_cost(run: Run, plan: Solution) -> float:
    return sum(run.problem.vehicles[tour.vehicle].costs.fixed for tour in plan.tours)


def anneal(run: Run, search: Search, budget: Budget, cooling: Cooling) -> Solution:
    """Searches until the budget is spent. Returns the best plan since the search's last restart."""
    budget, cost_per_task = budget.copy(), search.cost_per_task
    step = min(_STEP, budget.size() / 8)  # so that even a brief annealing cools
    while (done := budget.progress()) < 1:
        budget.spent += search.run(step, cooling.acceptance(done, cost_per_task), run.pool)
        run.note(search.best_objective)
    return search.best()
