"""A proven lower bound on the cost of serving a plan's tasks. docs/columns.md has the proof."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import mul

from ..budget import Budget
from ..kernels._native import MOST_LABELS, ColumnPool, Selection, can_price, least_task_costs
from ..model import Problem, Vehicle
from ..plan import Tour
from ..settings import Settings
from ..timing.evaluator import RouteEvaluator
from .ascent import Ascent, Relaxation, Together
from .capacity_cuts import least_routes
from .fleets import TripProblem
from .lp import LP, Values
from .master import Master
from .pricing import MOST_WORK, SETTLING_STEPS, SMALL_PROBLEM, has_long_routes, work_limit
from .simplex import SimplexLP
from .statistics import Statistics

_WORK_PER_TASK = 0.15  # of a proof without a time limit
_GRACE = 0.3  # seconds beyond the limit for the weakest bound, which is better than none
_MOST_TASKS = 5000  # whose arcs fit in memory in elementary pricing
_BINDING_CAP = 1.3  # times the plan's longest trip: a higher cap on route time only slows pricing
_TRIPS_PER_DAY = 3  # if more of the plan's longest trip fit the day, only the loads keep routes short
_ARITHMETIC = 1e-9  # relative room for floating-point error


def lower_bound(
    evaluator: RouteEvaluator, tours: Sequence[Tour], pool: Sequence[Tour], budget: Budget, together: Together
) -> int | None:
    """No plan that serves or outsources the same tasks costs less. None if there is no proof.

    `pool` gives a warm start. With a deadline, the bound improves until then or until it stalls.
    """
    tasks = {index for index, task in enumerate(evaluator.problem.tasks) if task.outsourcing_cost is not None}
    tasks.update(task for tour in tours for task in tour.tasks)
    if not (served := len(tasks)):
        return 0
    rounding = max(
        _rounding(kind.model, served, bool(evaluator.problem.traffic)) for kind in evaluator.data.types
    )
    if rounding == math.inf or not can_price(evaluator.native):
        return None
    if budget.deadline == math.inf:
        budget = budget.with_work(min(budget.work_left(), MOST_WORK, _WORK_PER_TASK * served))
    bound = _Proof(evaluator, sorted(tasks), tours, pool).bound(budget.copy(), together)
    if bound is None:
        return None
    routes = min(served, len(evaluator.problem.vehicles))
    share = min(_rate_share(evaluator.problem, kind.model) for kind in evaluator.data.types)
    return max(0, math.ceil(bound * (share - _ARITHMETIC) - routes * rounding))


class _Proof:
    """Bounds the unrounded cost. The plan only guides it: to the first columns, duals and relaxation."""

    def __init__(
        self, evaluator: RouteEvaluator, tasks: list[int], tours: Sequence[Tour], others: Sequence[Tour]
    ) -> None:
        self._given, self._tasks, self._tours, self._others = evaluator, tasks, tours, others
        self._trips = [Tour(tour.vehicle, tasks) for tour in tours for tasks in tour.trips]
        self._served = {task for tour in tours for task in tour.tasks}
        days = (evaluator.starts(tour.vehicle, tour.tasks, tour.reloads) for tour in tours)
        self._cost = 1 + sum(starts.least_cost for starts in days if starts)
        self._penalties = Statistics(evaluator).penalties()
        self._cost += sum(self._penalties[task] for task in tasks if task not in self._served)
        timed = (evaluator.starts(trip.vehicle, trip.tasks) for trip in self._trips)
        self._longest = max(((s.end(s.compact) or 0) - s.compact for s in timed if s), default=0)
        self._cap = _BINDING_CAP * self._longest
        self._relaxed = TripProblem(evaluator, relaxed=True, longest_cap=self._cap)

    def bound(self, budget: Budget, together: Together) -> float | None:
        """The best over the relaxations that there is time for. None without time even for the weakest."""
        grace = replace(budget, deadline=budget.deadline + _GRACE).with_work(MOST_WORK)
        least = least_task_costs(self._relaxed.evaluator.native, self._tasks, work_limit(grace))
        if least is None:
            return None
        best = sum(min(least[task], self._penalties[task]) for task in self._tasks)
        relaxations, master = self._relaxations(), None
        for previous, routes in pairwise([*relaxations[:1], *relaxations]):
            if budget.exhausted():
                break
            relaxed, loading = self._coarse() if routes == "ng with overloads" else (self._relaxed, 0)
            if not master or (previous, routes) != ("elementary", "ng"):  # else its columns are ng-routes too
                master = self._master(relaxed, routes, master.task_duals() if master else None)
            ascent = Ascent(self._given, master, routes, self._cost, together)
            share = 1 if routes == relaxations[-1] else 2 / SETTLING_STEPS  # half of the steps must fit
            finished = ascent.run(budget, share * budget.size())
            best = max(best, ascent.bound + loading)
            if routes != "ng with overloads" and (finished or ascent.bound > -math.inf):
                break
        return best

    def _relaxations(self) -> list[Relaxation]:
        """In the order in which to try them."""
        tasks, problem = len(self._tasks), self._given.problem
        short = not has_long_routes(len(self._served), len(self._trips))
        if tasks**2 > MOST_LABELS:  # an arc of the ng-routes takes as much memory as a label
            return ["elementary"] if short and tasks <= _MOST_TASKS else []
        if tasks > SMALL_PROBLEM and any(tour.reloads for tour in self._tours):
            return ["ng"]  # as the others are slow where vehicles in use have a price
        # Without loads only the time windows end a route.
        windows = [problem.tasks[task].windows for task in self._tasks]
        day = max(each[-1][1] for each in windows) - min(each[0][0] for each in windows)
        shift = max(kind.model.window[1] - kind.model.window[0] for kind in self._given.data.types)
        if min(day, shift) > _TRIPS_PER_DAY * self._longest:
            return ["elementary", "ng"] if short else ["ng"]
        return ["elementary", "ng", "ng with overloads"] if short else ["ng with overloads", "ng"]

    def _coarse(self) -> tuple[TripProblem, float]:
        """The problem with fixed loading times only, and the least that the rest of the loading costs."""
        models = [kind.model for kind in self._given.data.types]
        rates = [[m.costs.per_route_hour / 3600 * time for time in m.loading.per_unit] for m in models]
        jobs = [task for index in self._tasks if (task := self._given.problem.tasks[index]).kind == "job"]
        loading = sum(min(sum(map(mul, per_unit, job.delivery)) for per_unit in rates) for job in jobs)
        return TripProblem(self._given, relaxed=True, longest_cap=self._cap, coarse=True), loading

    def _master(self, relaxed: TripProblem, routes: Relaxation, duals: Values | None) -> Master:
        """It starts from the tasks' duals in the last relaxation, if there was one."""
        statistics, tasks = Statistics(relaxed.evaluator), self._tasks
        # Exact pricing of ng-routes runs once for each price of a vehicle in use.
        formulation = statistics.formulation(
            Settings(), relaxed.fleets, parts=12, long_uses=routes != "elementary"
        )
        pool = ColumnPool(relaxed.evaluator.native, relaxed=True)
        statistics.add_trips(pool, self._trips)
        columns = pool.price(statistics.duals(tasks), [], Selection(math.inf))
        lp: LP = SimplexLP()
        if len(tasks) > SMALL_PROBLEM:
            from .proximal import ProximalLP

            if duals is None:
                duals = statistics.first_duals(columns)
                duals *= self._cost / duals[tasks].sum()
            lp = ProximalLP(duals[tasks])
        master = Master(formulation, pool, tasks, lp)
        master.add(columns)
        master.require_routes(least_routes(self._given.problem, tasks))
        statistics.add_trips(pool, self._others)
        return master


def _rounding(vehicle: Vehicle, tasks: int, traffic: bool) -> float:
    """The most by which a route's reported cost can lie below the kernel's unrounded one."""
    costs = vehicle.costs
    slack = 1 + (costs.per_task_hour > 0) + (costs.per_route_hour > 0) / 2
    if vehicle.pace % 100 == 0 and not traffic:
        return slack
    if vehicle.driving_rules and costs.per_hour:
        return math.inf  # any number of breaks may each cut off a fraction of a second's driving
    pieces = min(tasks, vehicle.limits.tasks or tasks) + len(vehicle.breaks) + min(tasks, vehicle.max_trips)
    return slack + (pieces * costs.per_hour + 2 * min(tasks, vehicle.max_trips) * costs.per_route_hour) / 3600


def _rate_share(problem: Problem, vehicle: Vehicle) -> float:
    """Without time windows, VROOM rounds the driving rate under a speed factor, not the pace."""
    rate = vehicle.costs.per_hour
    if not rate or vehicle.speed_factor == 1 or problem.timed:
        return 1
    return min(1, math.floor(100 * rate / vehicle.speed_factor + 0.5) / (vehicle.pace * rate))
