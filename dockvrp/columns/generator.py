"""Column generation in the default engine: plans the whole day again, or one cluster of routes at a time."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, ColumnPool, Dominance, NgSearch, Selection
from ..plan import Tour
from ..settings import Settings
from ..timing.evaluator import RouteEvaluator
from .diving import Diving
from .fleets import Trips, keep_chains, split_trips
from .generation import converge, routes_used
from .gradual import GradualDiving
from .master import GAIN, Master, copies
from .ng_routes import Memory
from .params import PARAMS
from .relatedness import Relatedness
from .statistics import Statistics

if TYPE_CHECKING:
    from .proximal import ProximalLP

Completion: TypeAlias = Callable[[Sequence[Tour]], Sequence[Tour]]

_WORK_PER_MASTER, _WORK_PER_ROUTE = 0.008, 4e-5  # of setting one up, and for each route of the plan


@dataclass(frozen=True, slots=True)
class _Schedule:
    """Routes with the starts that a master gave them. One route may be spread over several starts."""

    routes: list[Column]
    starts: list[tuple[Column, float]]
    unserved: list[int]
    value: float  # with the penalties

    def starts_of(self, routes: Iterable[Column]) -> list[tuple[Column, float]]:
        chosen = {column.route for column in routes}
        return [(column, weight) for column, weight in self.starts if column.route in chosen]


class Generator:
    """Keeps a pool of routes, and what its masters have learnt about the tasks, from call to call.

    Its tours are for the search to complete. They may overlap a little at a door, since the master only
    shares out the door time of each interval. New trips repeat a vehicle of their group, and come in order
    of time to be chained.
    """

    def __init__(self, evaluator: RouteEvaluator, settings: Settings) -> None:
        self._given, trips = evaluator, Trips(evaluator)
        self._evaluator, self._statistics = trips.evaluator, Statistics(trips.evaluator)
        self._formulation = self._statistics.formulation(settings, PARAMS.intervals_per_loading, trips.fleets)
        self._reloading = {kind for fleet in trips.fleets if fleet.max_trips > 1 for kind in fleet.types}
        self._pool = ColumnPool(self._evaluator.native)
        self._random = np.random.default_rng(settings.seed % 2**64)
        self._relatedness = Relatedness(evaluator)
        self._duals = np.zeros(len(evaluator.problem.tasks))
        self._size = self._smallest = float(PARAMS.smallest_cluster)
        self._long_routes, self._task_cost = False, 0.0  # in the last plan that was given
        self.dive_work = 0.0  # that the last `plan_afresh` needed

    def add(self, tours: Iterable[Tour]) -> None:
        """Offers routes to later masters. A tour's vehicle stands for its type."""
        for tour in tours:
            for tasks in tour.trips if tour.reloads else [tour.tasks]:
                self._pool.add(self._evaluator.data.type_of[tour.vehicle], tasks)

    def improve(
        self, incumbent: Sequence[Tour], budget: Budget, complete: Completion | None = None
    ) -> list[Tour] | None:
        """Better tours, or None. On long routes, `complete` inserts what a cluster's dive leaves over."""
        first = best = self._begin(incumbent, budget)
        needed = 0.0  # a gradual dive that is cut short finds nothing
        while best and budget.size() > needed:
            (tasks, kept), before = self._choose(best), budget.spent
            better = self._replan(best, tasks, kept, budget, complete)
            needed = PARAMS.least_cluster_share * (budget.spent - before) * self._long_routes
            if not better and not kept:
                break
            best = better or best
            size = self._size * (PARAMS.cluster_shrinkage if better else PARAMS.cluster_growth)
            self._size = min(max(size, self._smallest), PARAMS.largest_cluster)
        if not best or best is first:
            return None
        tours = self._tours(best.routes)
        return keep_chains(incumbent, tours) if self._reloading else tours

    def plan_afresh(self, incumbent: Sequence[Tour], budget: Budget) -> list[Tour] | None:
        """Dives on the full problem. The incumbent only supplies the first columns.

        Its last routes are poor, and missing if the work runs out, but the others lie near the optimum
        of the relaxation. It also shows later calls of `improve` which clusters to try.
        """
        if not (plan := self._begin(incumbent, budget)):
            return None
        everything = range(len(self._duals))
        if self._long_routes or self._reloading:
            routes = _without_leftovers(self._dive_gradually(plan, everything, [], budget))
        else:
            routes = self._dive(plan, everything, budget)
            self._size = self._smallest = PARAMS.smallest_after_dive
        self.dive_work = budget.spent
        return self._tours(routes)

    def _dive(self, plan: _Schedule, tasks: Sequence[int], budget: Budget) -> list[Column]:
        master = self._master(tasks, plan, [])
        root = Diving(master, _beams(PARAMS.day_beams), budget.share(PARAMS.root_share))
        if root.price():
            self._duals = master.task_duals()
            root.cut(math.inf)
        self._relatedness.learn(routes_used(master), whole_day=True)
        budget.spent += root.budget.spent
        if converge(master, [], budget):
            Diving(master, _beams(PARAMS.dive_beams), budget).dive(math.inf, self._random)
        self._pool.copy_routes(master.pool, tasks)
        return _whole_routes(master)

    def _dive_gradually(
        self,
        plan: _Schedule,
        tasks: Sequence[int],
        kept: Sequence[Column],
        budget: Budget,
        cutoff: float = math.inf,
    ) -> list[Column]:
        from .proximal import ProximalLP

        pricing: Sequence[Beam | NgSearch]
        if self._long_routes:
            memory = Memory(self._relatedness, tasks, PARAMS.gradual_memory)
            pricing = memory.searches(PARAMS.gradual_searches, self._task_cost)
            lp = ProximalLP(self._duals[tasks], iterations=PARAMS.long_dive_iterations)
        else:
            pricing, lp = (
                _beams(PARAMS.gradual_beams),
                ProximalLP(self._duals[tasks], momentum=PARAMS.momentum),
            )
        master = self._master(tasks, plan, kept, lp)
        diving = GradualDiving(master, pricing, budget)
        if diving.root():
            self._duals[tasks] = master.task_duals()[tasks]
            self._relatedness.learn(routes_used(master), whole_day=not kept)
        routes = diving.dive(cutoff, self._random)
        self._pool.copy_routes(master.pool, tasks)
        return routes

    def _tours(self, columns: Iterable[Column]) -> list[Tour]:
        return self._statistics.tours(sorted(columns, key=lambda column: column.start), self._reloading)

    def _begin(self, incumbent: Sequence[Tour], budget: Budget) -> _Schedule | None:
        columns = self._statistics.columns(self._pool, split_trips(self._given, incumbent))
        served = _served(columns)
        if not len(self._duals):
            return None
        self._long_routes = PARAMS.has_long_routes(served, len(columns))
        self._task_cost = sum(column.cost for column in columns) / max(served, 1)
        for column in columns:
            if not self._duals[column.tasks].any():
                self._duals[column.tasks] = column.cost / len(column.tasks)
        self._duals[self._duals == 0] = self._task_cost
        gain = PARAMS.least_gain * self._task_cost
        self._formulation = replace(self._formulation, least_gain=max(gain, GAIN))
        return self._schedule(columns, columns, budget)

    def _schedule(
        self, routes: Sequence[Column], starts: Iterable[Column], budget: Budget
    ) -> _Schedule | None:
        """The cheapest starts for fixed routes. It completes other work, so only the clock stops it."""
        pool = ColumnPool(self._evaluator.native)
        master = Master(self._formulation, pool, [], copies(pool, routes))
        master.add(column for column in copies(pool, starts) if column.route < len(routes))
        timing = budget.with_work()
        if not converge(master, [], timing):
            return None
        budget.spent += timing.spent + _WORK_PER_ROUTE * len(routes)
        placed = _whole_routes(master)
        kept = {column.route for column in placed}
        support = [(column, weight) for column, weight in master.support() if column.route in kept]
        value = master.lp.objective + self._penalty(self._left_out(routes))
        return _Schedule(placed, support, sorted(self._left_out(placed)), value)

    def _left_out(self, routes: Iterable[Column]) -> set[int]:
        return set(range(len(self._duals))).difference(*(column.tasks for column in routes))

    def _penalty(self, tasks: Iterable[int]) -> float:
        return sum(self._formulation.penalties[task] for task in tasks)

    def _choose(self, plan: _Schedule) -> tuple[list[int], list[Column]]:
        """The tasks to plan again, and the routes that stay."""
        groups = [column.tasks for column in plan.routes]
        for task in plan.unserved:
            partner = self._evaluator.problem.tasks[task].partner
            if partner is None or task < partner:
                groups.append([task] if partner is None else [task, partner])
        first, size = None, self._size
        if self._long_routes:  # a cluster takes long, so it begins where the duals show the most to gain
            routes = self._random.uniform(*PARAMS.long_cluster_routes)
            size = min(routes * len(self._duals) / len(groups), PARAMS.largest_cluster)
            excess = [max(column.cost - self._duals[column.tasks].sum(), 0) for column in plan.routes]
            chances = np.array([*excess, *[max(excess, default=0)] * (len(groups) - len(excess))])
            chances += PARAMS.least_excess * self._task_cost + GAIN
            first = int(self._random.choice(len(groups), p=chances / chances.sum()))
        chosen = set(self._relatedness.cluster(groups, size, self._random, first))
        kept = [column for index, column in enumerate(plan.routes) if index not in chosen]
        return [task for index in sorted(chosen) for task in groups[index]], kept

    def _master(
        self, tasks: Sequence[int], plan: _Schedule, kept: Sequence[Column], lp: "ProximalLP | None" = None
    ) -> Master:
        """A master with its own pool. It begins with the plan and the best routes at the last duals."""
        pool = ColumnPool(self._evaluator.native)
        pool.copy_routes(self._pool, tasks)
        stay, reserved = {column.route for column in kept}, plan.starts_of(kept)
        master = Master(replace(self._formulation, reserved=reserved), pool, tasks, lp=lp)
        master.add(copies(pool, (column for column, _ in plan.starts if column.route not in stay)))
        guess = self._statistics.duals(tasks, self._duals.tolist())
        master.add(
            pool.price(
                guess,
                [],
                Selection(math.inf, PARAMS.first_columns * len(tasks), PARAMS.first_routes_per_task),
            )
        )
        return master

    def _replan(
        self,
        plan: _Schedule,
        tasks: list[int],
        kept: Sequence[Column],
        budget: Budget,
        complete: Completion | None,
    ) -> _Schedule | None:
        budget.spent += _WORK_PER_MASTER + _WORK_PER_ROUTE * len(plan.routes)
        reserved = plan.starts_of(kept)
        outside = self._penalty(set(plan.unserved).difference(tasks))
        cutoff = plan.value - outside - sum(column.cost * weight for column, weight in reserved) - 1
        if self._long_routes:
            part = budget.with_work(min(budget.work_left(), PARAMS.gradual_cluster_work))
            cutoff += PARAMS.gradual_margin * self._task_cost
            routes = starts = self._dive_gradually(plan, tasks, kept, part, cutoff)
            budget.spent += part.spent
            left_over = len(tasks) - _served(longer := _without_leftovers(routes))
            if complete and not self._reloading and 0 < left_over <= PARAMS.most_left_over * len(tasks):
                tours = complete(self._tours([*kept, *longer]))
                routes = starts = self._statistics.columns(self._pool, tours)
                kept, reserved = [], []
        else:
            master = self._master(tasks, plan, kept)
            diving = Diving(master, _beams(PARAMS.cluster_beams), budget)
            found = self._root(master, diving, len(plan.routes) - len(kept))
            found = found and diving.cut(cutoff) and diving.dive(cutoff, self._random)
            self._pool.copy_routes(master.pool, tasks)
            routes, starts = (
                _whole_routes(master) if found else [],
                [column for column, _ in master.support()],
            )
        if not routes:
            return None
        better = self._schedule([*kept, *routes], [*(column for column, _ in reserved), *starts], budget)
        return better if better and better.value < plan.value else None

    def _root(self, master: Master, diving: Diving, had: int) -> bool:
        """Solves a cluster's master, then makes it use a whole number of vehicles."""
        if not diving.price():
            return False
        tasks = sorted(master.open)
        self._duals[tasks] = master.task_duals()[tasks]
        count = diving.whole_fleet()
        # One vehicle fewer often fits only in fractions, so half of the tries keep it.
        master.require_routes(had if count == had - 1 and self._random.random() < 0.5 else count)
        solved = diving.price()
        self._relatedness.learn(routes_used(master), whole_day=False)
        return solved


def _without_leftovers(routes: Sequence[Column]) -> list[Column]:
    """The few tasks that a dive leaves over are cheaper to insert than to give a route."""
    return [r for r in routes if len(r.tasks) * len(routes) >= PARAMS.leftover_share * _served(routes)]


def _served(routes: Iterable[Column]) -> int:
    return sum(len(column.tasks) for column in routes)


def _beams(widths: Iterable[int]) -> list[Beam]:
    return [Beam(Dominance.any, per_task=width) for width in widths]


def _whole_routes(master: Master) -> list[Column]:
    """No two routes with more than half a weight share a task."""
    return [column for column, weight in routes_used(master) if weight > 0.51]
