"""Slow and obvious answers, by trying everything: one route's timings, and a tiny problem's optimum.

Time moves in steps, so all of a problem's times must lie on a grid, as in `random_problems.tiny_problem`.
Nothing here uses the solver or the checker.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

from dockvrp.model import CrewShift, DockGroup, Matrix, Problem, Window
from dockvrp.plan import Plan, Tour
from tests.random_problems import QUARTER


class Rank(NamedTuple):
    """The objective, as four figures to minimise in order."""

    priority_lost: int
    unassigned: int
    cost: int
    routes: int


def rank(problem: Problem, plan: Plan) -> Rank:
    """A plan's place in the order of all plans."""
    lost = sum(problem.tasks[left.task].priority for left in plan.unassigned)
    return Rank(lost, len(plan.unassigned), plan.cost, len(plan.routes))


class _Driver(NamedTuple):
    """A moment of a route. `driving` and `working` count from the last rest."""

    time: float
    leg: int = 0
    progress: float = 0  # on the leg
    own_breaks: int = 0
    driving: float = 0
    working: float = 0
    resting: bool = False


class SlowRoute:
    """A stop sequence on a vehicle, docks and crews aside. The clock's `step` may be finer than `grid`."""

    def __init__(
        self, problem: Problem, vehicle: int, tasks: Sequence[int], grid: int = QUARTER, step: float = 0
    ) -> None:
        self.problem, self.vehicle, self.order = problem, problem.vehicles[vehicle], tasks
        self.grid, self.step = grid, step or grid
        self.tasks = [problem.tasks[index] for index in tasks]
        self.places = [self.vehicle.start, *(task.place for task in self.tasks), self.vehicle.end]
        self.travel = problem.travel[self.vehicle.profile]
        self.drives = [cell * self.vehicle.pace / 100 for cell in self._cells(self.travel.durations)]
        self.stays = [self._stay(leg) for leg in range(len(tasks))]
        self.loads = [self._load(leg) for leg in range(len(tasks) + 1)]
        self.loading = self.vehicle.loading.duration(self.loads[0]) if self.vehicle.start is not None else 0
        self._finish = cache(self._earliest_end)

    def ends(self) -> dict[int, int]:
        """The earliest end for each start on the grid that the route's rules allow."""
        if not self._may_serve():
            return {}
        (opens, closes), longest = self.vehicle.window, self.vehicle.limits.route_time
        ends = {}
        for start in reversed(range(opens, closes + 1, self.grid)):
            end = self._finish(self._work(_Driver(start), self.loading))
            if end < math.inf and (longest is None or int(end) - start <= longest):
                ends[start] = int(end)
        if not ends or self.problem.max_avoidable_wait is None:
            return ends
        earliest = compact_start(ends) - self.problem.max_avoidable_wait
        return {start: end for start, end in ends.items() if start >= earliest}

    def cost(self, route_time: int) -> int:
        """Exact as long as no speed factor leaves fractions of a second."""
        rates, metres = self.vehicle.costs, sum(self._cells(self.travel.distances))
        travel = math.floor(sum(self.drives) * rates.per_hour / 3600 + metres * rates.per_km / 1000 + 0.5)
        if self.travel.costs is not None:
            travel = sum(self._cells(self.travel.costs))
        task_time = sum(self.stays) + sum(own.service for own in self.vehicle.breaks)
        paid_time = math.floor(rates.per_route_hour * route_time / 3600 + 0.5)
        return rates.fixed + travel + task_time * rates.per_task_hour // 3600 + paid_time

    def _cells(self, matrix: Matrix | None) -> list[int]:
        return [0 if matrix is None or None in leg else int(matrix[leg]) for leg in pairwise(self.places)]

    def _stay(self, leg: int) -> int:
        task, kind = self.tasks[leg], self.vehicle.type
        setup = task.setup_per_type.get(kind, task.setup) if self.places[leg] != task.place else 0
        return setup + task.service_per_type.get(kind, task.service)

    def _load(self, leg: int) -> tuple[int, ...]:
        amounts = [task.delivery for task in self.tasks[leg:] if task.kind == "job"]
        amounts += [
            task.pickup for task in self.tasks[:leg] if task.kind == "job" or task.partner in self.order[leg:]
        ]
        dimensions = range(len(self.vehicle.capacity))
        return tuple(sum(amount[d] for amount in amounts if amount) for d in dimensions)

    def _may_serve(self) -> bool:
        limits = self.vehicle.limits
        totals = len(self.tasks), sum(self.drives), sum(self._cells(self.travel.distances))
        caps = zip(totals, (limits.tasks, limits.travel_time, limits.distance), strict=True)
        return (
            all(cap is None or total <= cap for total, cap in caps)
            and all(_within(load, self.vehicle.capacity) for load in self.loads)
            and all(task.skills <= self.vehicle.skills for task in self.tasks)
            and all(
                task.partner in (self.order[position:] if task.kind == "pickup" else self.order[:position])
                for position, task in enumerate(self.tasks)
                if task.kind != "job"
            )
        )

    def _earliest_end(self, now: _Driver) -> float:
        at_end = now.leg == len(self.tasks)
        closes = self.vehicle.window[1]
        if not at_end:
            closes = min(closes, self.tasks[now.leg].windows[-1][1])
        left = self.drives[now.leg] - now.progress
        if now.time + left > closes or not self._legal(now):
            return math.inf
        if at_end and left == 0 and now.own_breaks == len(self.vehicle.breaks):
            return now.time
        return min(map(self._finish, self._moves(now, left)))

    def _moves(self, now: _Driver, left: float) -> Iterator[_Driver]:
        """All that a driver can do next: idle, drive, serve, take a break of the vehicle's, or rest."""
        yield self._work(now, self.step)
        if left > 0:
            yield self._work(now, self.step, driving=self.step)._replace(progress=now.progress + self.step)
        elif now.leg < len(self.tasks) and _inside(now.time, self.tasks[now.leg].windows):
            yield self._work(now, self.stays[now.leg])._replace(leg=now.leg + 1, progress=0)
        rules = self.vehicle.driving_rules
        for own in self.vehicle.breaks[now.own_breaks :][:1]:
            if _inside(now.time, own.windows) and _within(self.loads[now.leg], own.max_load):
                spend = self._rest if rules and own.service >= rules.break_time else self._work
                yield spend(now, own.service)._replace(own_breaks=now.own_breaks + 1)
        if rules:
            yield self._rest(now, self.step if now.resting else rules.break_time)._replace(resting=True)

    def _work(self, now: _Driver, seconds: float, driving: float = 0) -> _Driver:
        later = now._replace(time=now.time + seconds, resting=False)
        if self.vehicle.driving_rules is None:
            return later
        return later._replace(driving=now.driving + driving, working=now.working + seconds)

    def _rest(self, now: _Driver, seconds: float) -> _Driver:
        return _Driver(now.time + seconds, now.leg, now.progress, now.own_breaks)

    def _legal(self, now: _Driver) -> bool:
        rules = self.vehicle.driving_rules
        return rules is None or (now.driving <= rules.max_driving and now.working <= rules.max_working)


def compact_start(ends: dict[int, int]) -> int:
    """The latest of the starts that give the earliest end."""
    return min(ends, key=lambda start: (ends[start], -start))


def _inside(time: float, windows: Sequence[Window]) -> bool:
    return any(opens <= time <= closes for opens, closes in windows)


def _within(load: Sequence[int], limit: Sequence[int] | None) -> bool:
    return limit is None or all(held <= most for held, most in zip(load, limit, strict=True))


@dataclass(frozen=True)
class _Option:
    """One way to serve a set of tasks. `loading` holds the grid steps that it spends at a door."""

    cost: int
    tour: Tour
    loading: range


def optimum(problem: Problem) -> tuple[Rank, list[Tour]]:
    """The best rank of any plan, and tours that reach it. Five tasks and three vehicles are a lot."""
    options = cache(lambda vehicle, tasks: _options(problem, vehicle, tasks))
    twins = [replace(vehicle, id=0, steps=()) for vehicle in problem.vehicles]
    first_twin = [twins.index(twin) for twin in twins]
    best: tuple[Rank, list[Tour]] | None = None
    for owners in product([*range(len(twins)), None], repeat=len(problem.tasks)):
        left = [task for task, owner in zip(problem.tasks, owners, strict=True) if owner is None]
        lost = sum(task.priority for task in left)
        if best and (lost, len(left)) > best[0][:2]:
            continue
        used = sorted(set(owners) - {None})
        shares = [tuple(task for task, owner in enumerate(owners) if owner == vehicle) for vehicle in used]
        choices = [options(first_twin[v], share) for v, share in zip(used, shares, strict=True)]
        ceiling = best[0].cost if best and (lost, len(left)) == best[0][:2] else math.inf
        if (chosen := _cheapest(problem, choices, [], ceiling)) is not None:
            found = Rank(lost, len(left), sum(option.cost for option in chosen), len(used))
            if best is None or found < best[0]:
                best = found, [replace(o.tour, vehicle=v) for v, o in zip(used, chosen, strict=True)]
    assert best is not None  # serving nothing is a plan
    return best


def _options(problem: Problem, vehicle: int, tasks: tuple[int, ...]) -> list[_Option]:
    """For each start and dock group the cheapest order of the tasks, cheapest first."""
    best: dict[tuple[int, int | None], _Option] = {}
    groups = [index for index, group in enumerate(problem.docks) if group.takes(problem.vehicles[vehicle])]
    for order in permutations(tasks):
        route = SlowRoute(problem, vehicle, order)
        docks = groups if route.loading and problem.docks else [None]
        for (start, end), dock in product(route.ends().items(), docks):
            loading = range(start, start + route.loading, QUARTER)
            option = _Option(route.cost(end - start), Tour(vehicle, order, start, dock), loading)
            if option.cost <= best.get((start, dock), option).cost and _fits(problem, option, []):
                best[start, dock] = option
    return sorted(best.values(), key=lambda option: option.cost)


def _cheapest(
    problem: Problem, choices: list[list[_Option]], chosen: list[_Option], ceiling: float
) -> list[_Option] | None:
    """One option from each list, so that all fit together and cost `ceiling` at most."""
    if not choices or not all(choices):
        return None if choices else chosen
    best = None
    others = sum(option.cost for option in chosen) + sum(options[0].cost for options in choices[1:])
    for option in choices[0]:
        if others + option.cost > ceiling:
            break
        if _fits(problem, option, chosen) and (
            found := _cheapest(problem, choices[1:], [*chosen, option], ceiling)
        ):
            best, ceiling = found, sum(option.cost for option in found) - 1
    return best


def _fits(problem: Problem, option: _Option, chosen: list[_Option]) -> bool:
    """Whether a door and a crew are free at each step of the loading."""
    vehicle, dock = problem.vehicles[option.tour.vehicle], option.tour.dock
    shifts = [shift for shift in problem.crews if shift.serves(vehicle)]
    for time in option.loading:
        loading = [other.tour for other in chosen if time in other.loading]
        doors = _on_duty([problem.docks[dock]], time) if dock is not None else math.inf
        crews = _on_duty(shifts, time) if shifts else math.inf
        if sum(tour.dock == dock for tour in loading) >= doors:
            return False
        if sum(problem.vehicles[tour.vehicle].start == vehicle.start for tour in loading) >= crews:
            return False
    return True


def _on_duty(resources: Sequence[DockGroup | CrewShift], time: int) -> int:
    return sum(each.count for each in resources for opens, closes in each.windows if opens <= time < closes)
