"""Slow and obvious answers, by trying everything: one route's timings, and a tiny problem's optimum.

Time moves in steps, so all of a problem's times must lie on a grid, as in `random_problems.tiny_problem`.
Traffic may only have factors, and the last step of a leg counts in full even if less would do.
Nothing here uses the solver or the checker.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise, permutations, product
from typing import NamedTuple

from dockvrp.model import Break, CrewShift, DockGroup, DrivingRules, Matrix, Problem, Task, Window
from dockvrp.plan import Tour
from dockvrp.problem_data import VehicleInUse
from tests.random_problems import QUARTER


class Rank(NamedTuple):
    """The objective, as `dockvrp.plan.rank` gives it."""

    priority_lost: int
    unassigned: int
    cost: int
    routes: int


class _Driver(NamedTuple):
    """A moment of a route. `driving` and `working` count from the last rest."""

    time: float
    leg: int = 0
    progress: float = 0  # on the leg
    own_breaks: int = 0
    driving: float = 0
    working: float = 0
    resting: bool = False
    first_part: bool = False  # of a split break
    standing: float = 0  # since the last driving, where stops count as breaks
    fresh: bool = False  # with a split break: no driving since the last rest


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
        self.windows = [_allowed(task) for task in self.tasks]
        self.stop_tasks: list[Task | None] = list(self.tasks)
        self.release = max((task.release_time for task in self.tasks), default=0)
        self._least_factor = min([1, *(period.factor for period in problem.traffic)])
        self._finish = cache(self._best_ends)

    def ends(self) -> dict[int, int]:
        """The end of the best timing for each start on the grid that the route's rules allow."""
        return {start: end for start, (_, end, _) in self.timings().items()}

    def timings(self) -> dict[int, tuple[int, int, int]]:
        """The cheapest for each start: its pay for time and lateness, its end, and the lateness alone.

        Pay is in 3600ths of a unit of cost.
        """
        if not self._may_serve() or not self._in_time():
            return {}
        (opens, closes), longest = self.vehicle.window, self.vehicle.limits.route_time
        rules, ends = self.vehicle.driving_rules, {}
        longest = _least(longest, rules and rules.max_duty)
        latest = opens if isinstance(self.vehicle, VehicleInUse) else closes
        for start in reversed(range(max(opens, self.release), latest + 1, self.grid)):
            found = [
                (self._pay(int(end) - start) + late, int(end), late)
                for end, late in self._finish(self._spend(self._driver_at(start), self.loading))
                if int(end) - start <= longest and self._keeps_night_limit(start, int(end))
            ]
            if found:
                ends[start] = min(found)
        self._finish.cache_clear()
        if not ends or self.problem.max_avoidable_wait is None:
            return ends
        compact = min(ends, key=lambda start: (ends[start][2], ends[start][1], -start))
        return {
            start: end for start, end in ends.items() if start >= compact - self.problem.max_avoidable_wait
        }

    def _pay(self, route_time: int) -> int:
        rates = self.vehicle.costs
        overtime = sum(tier.per_hour * max(0, route_time - tier.after) for tier in rates.overtime)
        return rates.per_route_hour * route_time + overtime

    def cost(self, route_time: int, late_pay: int = 0) -> int:
        """Exact as long as no speed factor leaves fractions of a second."""
        rates, metres = self.vehicle.costs, sum(self._cells(self.travel.distances))
        travel = math.floor(sum(self.drives) * rates.per_hour / 3600 + metres * rates.per_km / 1000 + 0.5)
        if self.travel.costs is not None:
            travel = sum(self._cells(self.travel.costs))
        task_time = sum(self.stays) + sum(own.service for own in self.vehicle.breaks)
        paid_time = math.floor((self._pay(route_time) + late_pay) / 3600 + 0.5)
        return rates.fixed + travel + task_time * rates.per_task_hour // 3600 + paid_time

    @cached_property
    def least_cost(self) -> int:
        """The cost if there were no waiting and no break."""
        return self.cost(int(self.loading + sum(self.drives) + sum(self.stays)))

    def _keeps_night_limit(self, start: int, end: int) -> bool:
        rules = self.vehicle.driving_rules
        at_night = any(opens < end and start < closes for opens, closes in self.problem.night)
        return not at_night or end - start <= _least(rules and rules.max_night_duty)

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
        limits, rules = self.vehicle.limits, self.vehicle.driving_rules
        driving = _least(limits.travel_time, rules and rules.max_daily_driving)
        totals = len(self.tasks), sum(self.drives), sum(self._cells(self.travel.distances))
        caps = zip(totals, (limits.tasks, driving, limits.distance), strict=True)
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

    def _in_time(self) -> bool:
        """A quick test that spares most of the search: no window opens after its deadline."""
        return all(windows[0][0] <= due for windows, due in zip(self.windows, self.deadlines, strict=False))

    @cached_property
    def deadlines(self) -> list[float]:
        """The latest arrival at the end of each leg, if no break or waiting were needed from there on."""
        deadlines = [float(self.vehicle.window[1])]
        for windows, stay, drive in zip(
            self.windows[::-1], self.stays[::-1], self.drives[::-1], strict=False
        ):
            deadlines.insert(0, min(windows[-1][1], deadlines[0] - drive * self._least_factor - stay))
        return deadlines

    def _best_ends(self, now: _Driver) -> Sequence[tuple[float, int]]:
        """The ends with their pay for lateness from here on, of which no other is as good in both."""
        left, rules = self.drives[now.leg] - now.progress, self.vehicle.driving_rules
        if now.time + left * self._least_factor > self.deadlines[now.leg]:
            return ()
        if any(now.time > own.windows[-1][1] for own in self.vehicle.breaks[now.own_breaks :]):
            return ()
        if rules and (now.driving > rules.max_driving or now.working > _least(rules.max_working)):
            return ()
        if left == 0 and (now.leg, now.own_breaks) == (len(self.windows), len(self.vehicle.breaks)):
            return [(now.time, 0)]
        found = [
            (end, late + self._late_pay(now, after))
            for after in self._moves(now, left)
            for end, late in self._finish(after)
        ]
        best: list[tuple[float, int]] = []
        for end, late in sorted(found):
            if not best or late < best[-1][1]:
                best.append((end, late))
        return best

    def _late_pay(self, now: _Driver, after: _Driver) -> int:
        task = self.stop_tasks[now.leg] if after.leg > now.leg else None
        if not task or not task.lateness:
            return 0
        return task.lateness.per_hour * max(0, int(after.time - self.stays[now.leg]) - task.windows[-1][1])

    def _driver_at(self, start: int) -> _Driver:
        splits = bool(self.vehicle.driving_rules and self.vehicle.driving_rules.split)
        if not isinstance(self.vehicle, VehicleInUse):
            return _Driver(start, fresh=splits)
        day = self.vehicle.begun
        return _Driver(
            start,
            driving=day.driven,
            working=day.worked,
            first_part=day.first_part_taken,
            standing=day.standing,
            fresh=splits and not day.driven and not day.first_part_taken,
        )

    def _moves(self, now: _Driver, left: float) -> Iterator[_Driver]:
        """All that a driver can do next: drive, serve, add a break, or take one of the vehicle's."""
        rules, step = self.vehicle.driving_rules, self.step
        if left > 0:
            driving = now.driving + step if rules else 0
            factor = [1, *(each.factor for each in self.problem.traffic if each.start <= now.time)][-1]
            yield self._spend(now, step)._replace(
                progress=now.progress + min(step / factor, left), driving=driving, standing=0, fresh=False
            )
        elif now.leg < len(self.windows):
            for opens, closes in self.windows[now.leg]:
                if now.time <= closes:
                    served = self._spend(now, max(opens - now.time, 0) + self.stays[now.leg])
                    yield served._replace(leg=now.leg + 1, progress=0)
        if rules:
            yield from self._added_breaks(now, rules)
        if now.own_breaks < len(self.vehicle.breaks):
            yield from self._own_break(now, self.vehicle.breaks[now.own_breaks])

    def _spend(self, now: _Driver, time: float) -> _Driver:
        """Time that is no rest. Counts that no rule limits stay at 0, so that equal drivers meet."""
        rules = self.vehicle.driving_rules
        clock, leg, progress, taken, driving, working, _, first_part, standing, fresh = now
        if rules and rules.max_working is not None:
            working += time
        if rules and rules.stops_count:
            standing = min(standing + time, rules.break_time)
            driving *= standing < rules.break_time
        return _Driver(
            clock + time, leg, progress, taken, driving, working, False, first_part, standing, fresh
        )

    def _break(self, now: _Driver, length: float) -> _Driver:
        rules = self.vehicle.driving_rules
        if rules and length >= _rest_length(now, rules):
            return _Driver(now.time + length, now.leg, now.progress, now.own_breaks, fresh=bool(rules.split))
        is_part = bool(rules and rules.split and length >= rules.split[0] and not now.fresh)
        return self._spend(now, length)._replace(first_part=now.first_part or is_part)

    def _added_breaks(self, now: _Driver, rules: DrivingRules) -> Iterator[_Driver]:
        """A rest or one more step of it, the first part of a split break, or a step of standing still."""
        rested = self._break(now, _rest_length(now, rules))._replace(resting=True)
        yield rested._replace(time=now.time + self.step) if now.resting else rested
        if rules.split and not now.first_part and not now.fresh:
            yield self._break(now, rules.split[0])
        if rules.stops_count and now.driving:
            yield self._spend(now, self.step)

    def _own_break(self, now: _Driver, own: Break) -> Iterator[_Driver]:
        """It may begin at any time in a window, after waiting for it."""
        if not _within(self.loads[now.leg], own.max_load):
            return
        rules = self.vehicle.driving_rules
        for opens, closes in own.windows:
            begin = max(now.time, opens)
            while begin <= min(closes, self.deadlines[now.leg]):
                ready = self._spend(now, begin - now.time)
                if ready.working <= _least(rules and rules.max_working):
                    yield self._break(ready, own.service)._replace(own_breaks=now.own_breaks + 1)
                begin += self.step


class SlowTrips(SlowRoute):
    """Several trips of a vehicle that ends at its start. Each unloading and reload becomes a stop.

    Only `ends` holds, and only without caps on tasks, distance or avoidable waiting.
    """

    def __init__(self, problem: Problem, vehicle: int, trips: Sequence[Sequence[int]], grid: int) -> None:
        super().__init__(problem, vehicle, trips[0], grid)
        self.trips = [SlowRoute(problem, vehicle, tasks, grid) for tasks in trips]
        opens, closes = self.vehicle.window
        for trip, following in pairwise([*self.trips, None]):
            if unloading := any(trip.loads[-1]) and self.vehicle.unloading.duration(trip.loads[-1]):
                self._stop([(opens, closes)], unloading, 0, (0,) * len(trip.loads[-1]))
                self.stop_tasks.append(None)
            if following:
                windows = [[(max(opens, following.release), closes)], *following.windows]
                stays = [following.loading, *following.stays]
                for stop in zip(windows, stays, following.drives, following.loads, strict=True):
                    self._stop(*stop)
                self.stop_tasks += [None, *following.tasks]

    def _stop(
        self, windows: Sequence[Window], stay: int, drive_on: float, load_after: tuple[int, ...]
    ) -> None:
        self.windows.append(windows)
        self.stays.append(stay)
        self.drives.append(drive_on)
        self.loads.append(load_after)

    def _may_serve(self) -> bool:
        return super()._may_serve() and all(trip._may_serve() for trip in self.trips)


def _allowed(task: Task) -> Sequence[Window]:
    *earlier, (opens, closes) = task.windows
    return [*earlier, (opens, closes + (task.lateness.max if task.lateness else 0))]


def _rest_length(now: _Driver, rules: DrivingRules) -> int:
    return min(rules.split[1], rules.break_time) if rules.split and now.first_part else rules.break_time


def _least(*limits: int | None) -> float:
    return min((limit for limit in limits if limit is not None), default=math.inf)


def compact_start(ends: dict[int, int]) -> int:
    """The latest of the starts that give the earliest end."""
    return min(ends, key=lambda start: (ends[start], -start))


def _within(load: Sequence[int], limit: Sequence[int] | None) -> bool:
    return limit is None or all(held <= most for held, most in zip(load, limit, strict=True))


@dataclass(frozen=True)
class _Option:
    """One start and dock group for a route. `loading` holds the grid steps that it spends at a door."""

    cost: int
    tour: Tour
    loading: range


def optimum(problem: Problem) -> tuple[Rank, list[Tour]]:
    """The best rank of any plan, and tours that reach it. Five tasks and three vehicles are a lot."""
    twins = [replace(vehicle, id=0, steps=()) for vehicle in problem.vehicles]
    first_twin = [twins.index(twin) for twin in twins]
    route = cache(lambda vehicle, order: SlowRoute(problem, vehicle, order))
    options = cache(lambda vehicle, order: _options(route(vehicle, order), vehicle))
    candidates = []
    for orders in _all_orders(len(twins), frozenset(range(len(problem.tasks)))):
        left = [task for index, task in enumerate(problem.tasks) if not any(index in o for o in orders)]
        used = {vehicle: (first_twin[vehicle], order) for vehicle, order in enumerate(orders) if order}
        least = sum(route(*key).least_cost for key in used.values())
        candidates.append((Rank(sum(task.priority for task in left), len(left), least, len(used)), used))
    best, tours = None, []
    for bound, used in sorted(candidates, key=lambda candidate: candidate[0]):
        if best is not None and bound >= best:
            break
        if not all(options(*key) for key in used.values()):
            continue
        chosen = _cheapest(
            problem, [options(*key) for key in used.values()], [], best.cost if best else math.inf
        )
        if chosen is not None:
            found = bound._replace(cost=sum(option.cost for option in chosen))
            if best is None or found < best:
                best, tours = found, [replace(o.tour, vehicle=v) for v, o in zip(used, chosen, strict=True)]
    assert best is not None  # serving nothing is a plan
    return best, tours


def _all_orders(vehicles: int, tasks: frozenset[int]) -> Iterator[tuple[tuple[int, ...], ...]]:
    """Every way to give each vehicle a sequence of some of the tasks."""
    if vehicles == 0:
        yield ()
        return
    for count in range(len(tasks) + 1):
        for order in permutations(sorted(tasks), count):
            for others in _all_orders(vehicles - 1, tasks - set(order)):
                yield order, *others


def _options(route: SlowRoute, vehicle: int) -> list[_Option]:
    """Each start at each dock group, cheapest first."""
    problem = route.problem
    groups = [
        index
        for index, group in enumerate(problem.docks)
        if group.place in (None, route.vehicle.start) and group.admits(route.vehicle, "loading")
    ]
    options = [
        _Option(
            route.cost(end - start, late),
            Tour(vehicle, tuple(route.order), start, dock),
            range(start, start + route.loading, QUARTER),
        )
        for (start, (_, end, late)), dock in product(
            route.timings().items(), groups if route.loading and problem.docks else [None]
        )
    ]
    return sorted(
        (option for option in options if _fits(problem, option, [])), key=lambda option: option.cost
    )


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
    shifts = [shift for shift in problem.crews if shift.place in (None, vehicle.start)]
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
