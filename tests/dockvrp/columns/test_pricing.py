"""The dynamic programme against every route at every start."""

import math
import random
from itertools import combinations, groupby, permutations

import numpy as np
import pytest

from dockvrp.kernels._native import Beam, ColumnPool, Dominance, Duals, NgSearch, Selection, WorkLimit
from tests.random_problems import FEATURES, NEW_FEATURES, QUARTER, tiny_problem
from tests.timed_tours import evaluator_of

# What the programme's own timing leaves out, and what would take the best start off the grid.
RELAXED = {"breaks", "driving_rules", "several_windows", "max_avoidable_wait"}
OFF_GRID = {"speed_factors"}
INTERVAL = 2 * QUARTER


class RandomDuals:
    """A problem with random duals, and reduced costs worked out the slow way."""

    def __init__(self, seed, features, *, cuts=True, overload=False):
        document = tiny_problem(seed, tasks=5, features=features, always=["amounts"] * overload)
        for vehicle in document["vehicles"] * overload:
            vehicle["capacity"] = [1000] * len(vehicle["capacity"])
        self.evaluator = evaluator_of(document)
        self.data, self.tasks = self.evaluator.data, range(len(self.evaluator.problem.tasks))
        draw = random.Random(seed)
        self.routes = [
            (index, order, starts)
            for index, kind in enumerate(self.data.types)
            for length in self.tasks
            for order in permutations(self.tasks, length + 1)
            if (starts := self.evaluator.starts(kind.vehicles[0], order))
        ]
        scale = max((starts.least_cost / len(order) for _, order, starts in self.routes), default=1)
        first = min((starts.compact for *_, starts in self.routes), default=0) // INTERVAL * INTERVAL
        begins = range(max(0, first - 4 * INTERVAL), first + 8 * INTERVAL, INTERVAL)
        self.rewards = [draw.uniform(0, 1.5 * scale) for _ in self.tasks]
        self.periods = [
            (calendar, begin, draw.uniform(0, scale / 8))
            for calendar in range(len(self.data.calendars))
            for begin in begins
        ]
        triples = list(combinations(self.tasks, 3))
        self.cuts = [(triple, draw.uniform(0, scale / 4)) for triple in draw.sample(triples, 3)]
        self.cuts *= cuts
        types = [0] * len(self.data.types)
        self.in_use = [
            (kind, begin, draw.uniform(0, scale / 20)) for kind in range(len(types)) for begin in begins
        ] * (seed % 2)
        self.sets = [(draw.sample(self.tasks, size), draw.uniform(0, scale / 4)) for size in (2, 3)]
        self.loads, self.overload_price = [0] * len(self.tasks), overload * draw.uniform(0, scale / 4)
        self.capacity = 0
        if overload:  # pricing sees vehicles that hold only the two largest orders
            self.loads = [task.delivery[0] for task in self.evaluator.problem.tasks]
            for vehicle in document["vehicles"]:
                vehicle["capacity"][0] = self.capacity = sum(sorted(self.loads)[-2:])
            self.evaluator = evaluator_of(document)
        prices = self.periods, self.cuts, INTERVAL, self.in_use, self.sets, (0, self.overload_price)
        self.duals = Duals(self.rewards, types, self.tasks, INTERVAL, *prices)

    def least(self):
        """By first task, and 0 if no such route's reduced cost is negative."""
        least = [0.0] * len(self.tasks)
        for kind, order, starts in self.routes:
            fees = sum(fee for triple, fee in self.cuts if len(set(triple) & set(order)) >= 2)
            fees += self.overload_price * max(0, sum(self.loads[task] for task in order) - self.capacity)
            for tasks, reward in self.sets:
                fees -= reward * sum(is_inside for is_inside, _ in groupby(order, tasks.__contains__))
            base = fees - sum(self.rewards[task] for task in order)
            if base + starts.least_cost < least[order[0]]:
                least[order[0]] = min(least[order[0]], base + self.cheapest(kind, starts))
        return least

    def cheapest(self, kind, starts):
        centre = starts.compact // QUARTER * QUARTER
        return min(
            starts.cost(start)
            + self.charge(self.data.types[kind], start, starts.loading)
            + price_of(self.in_use, kind, start, starts.end(start))
            for start in range(max(0, centre - 60 * QUARTER), centre + 60 * QUARTER, QUARTER)
            if starts.end(start) is not None
        )

    def charge(self, kind, start, loading):
        if loading == 0:
            return 0
        doors = [self.period_price(dock, start, start + loading) for dock in kind.docks or [None]]
        return min(doors) + self.period_price(kind.crew, start, start + loading)

    def period_price(self, calendar, begin, end):
        if calendar is None:
            return 0
        for time in range(begin, end, QUARTER):
            if not [0, *(count for since, count in self.data.calendars[calendar] if since <= time)][-1]:
                return math.inf
        return price_of(self.periods, calendar, begin, end)

    def price(self, search, *, relaxed):
        pool = ColumnPool(self.evaluator.native, relaxed=relaxed)
        least = pool.generate(self.duals, search, Selection(0), WorkLimit(10**9, lambda: False))
        assert least is not None
        return pool, least

    def remembering(self, count, **limits):
        """Every leg remembers the first so many tasks."""
        legs = permutations(self.tasks, 2)
        return NgSearch([(*leg, task) for leg in legs for task in range(count) if task != leg[0]], **limits)


def price_of(periods, resource, begin, end):
    return sum(
        price * max(0, min(end, since + INTERVAL) - max(begin, since)) / INTERVAL
        for owner, since, price in periods
        if owner == resource
    )


@pytest.mark.parametrize("seed", range(40))
def test_unrestricted_pricing_finds_the_cheapest_routes(seed):
    case = RandomDuals(seed, FEATURES - RELAXED - OFF_GRID | {"release_times"})
    assert case.price(Beam(Dominance.subset), relaxed=True)[1] == pytest.approx(case.least(), abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_ng_routes_that_forget_nothing_are_the_cheapest_routes(seed):
    features = {"windows", "shifts", "setups", "costs", "detours", "docks", "dock_hours", "route_time_cost"}
    case = RandomDuals(seed, features | {"skills", "crews", "release_times"}, cuts=False)
    assert case.price(case.remembering(5), relaxed=True)[1] == pytest.approx(case.least(), abs=1e-4)


@pytest.mark.parametrize("seed", range(15))
def test_ng_routes_pay_for_what_they_load_beyond_their_capacity(seed):
    case = RandomDuals(seed, {"windows", "costs", "route_time_cost"}, cuts=False, overload=True)
    pool, least = case.price(case.remembering(5, load_classes=0), relaxed=True)
    assert least == pytest.approx(case.least(), abs=1e-4)
    assert pool.price(case.duals, [], Selection(0))[0].reduced_cost == pytest.approx(min(least))


def least_without_cycles(seed, capacity, search, overload_price=0):
    """Of a day on which each window closes before its service can end, so that no route repeats a task."""
    draw, tasks = random.Random(seed), range(30)
    points = [complex(draw.uniform(0, 300), draw.uniform(0, 300)) for _ in range(31)]
    jobs = [
        {"id": task, "location_index": task + 1, "service": 400, "delivery": [draw.randint(1, 4)]}
        | {"time_windows": [[opens := draw.randint(300, 3600), opens + 390]]}
        for task in tasks
    ]
    vehicle = {
        "id": 1,
        "start_index": 0,
        "end_index": 0,
        "capacity": [capacity],
        "costs": {"per_route_hour": 3600},
    }
    travel = {"car": {"durations": [[int(abs(a - b)) for b in points] for a in points]}}
    evaluator = evaluator_of({"vehicles": [vehicle], "jobs": jobs, "matrices": travel})
    rewards = [draw.uniform(700, 900) + 60 * job["delivery"][0] for job in jobs]
    duals = Duals(rewards, [0], tasks, 1, [], [], overload=(0, overload_price))
    pool = ColumnPool(evaluator.native, relaxed=True)
    return np.array(pool.generate(duals, search, Selection(0), WorkLimit(10**9, bool)))


@pytest.mark.parametrize("seed", range(6))
def test_ng_routes_lose_nothing_where_a_task_has_many_labels(seed):
    """Against elementary pricing, as five tasks give too few labels to dominate each other."""
    truths = [least_without_cycles(seed, capacity, Beam(Dominance.subset)) for capacity in range(12, 37)]
    assert least_without_cycles(seed, 20, NgSearch([])) == pytest.approx(truths[8])
    with_overloads = np.min([least + 50 * overload for overload, least in enumerate(truths)], axis=0)
    assert least_without_cycles(seed, 12, NgSearch([], load_classes=0), 50) == pytest.approx(with_overloads)


@pytest.mark.parametrize("seed", range(40))
def test_relaxed_pricing_is_never_above_the_cheapest_routes(seed):
    """Breaks, driving rules, gaps between windows and limits on waiting only make routes dearer."""
    case = RandomDuals(seed, (FEATURES | NEW_FEATURES) - OFF_GRID, cuts=False)
    truths = case.least()
    for search in Beam(Dominance.subset), case.remembering(5), case.remembering(2):
        found = case.price(search, relaxed=True)[1]
        assert all(least <= truth + 1e-4 for least, truth in zip(found, truths, strict=True))


@pytest.mark.parametrize("seed", range(40))
def test_the_pool_offers_the_cheapest_route_under_all_rules(seed):
    case = RandomDuals(seed, FEATURES - OFF_GRID)
    pool = ColumnPool(case.evaluator.native)
    for kind, order, _ in case.routes:
        pool.add(kind, order)
    columns = pool.price(case.duals, [], Selection(0))
    # With several windows, a start one second off the grid can save a sliver of the dock's price.
    assert (columns[0].reduced_cost if columns else 0) == pytest.approx(min(case.least()), abs=1e-4, rel=1e-3)
    for column in columns:
        starts = case.evaluator.starts(case.data.types[column.type].vehicles[0], column.tasks)
        assert column.cost == pytest.approx(starts.cost(column.start))


def test_pricing_that_runs_out_of_work_says_so():
    case = RandomDuals(0, set())
    pool = ColumnPool(case.evaluator.native)
    assert pool.generate(case.duals, Beam(Dominance.subset), Selection(0), WorkLimit(10, bool)) is None


def test_duals_of_another_problem_are_refused():
    pool = ColumnPool(RandomDuals(0, set()).evaluator.native)
    with pytest.raises(ValueError, match="needs one dual"):
        pool.price(Duals([0], [], [0], 1, [], []), [], Selection(0))
