"""What must hold for every problem, tried on seeded random ones."""

import copy
from dataclasses import replace

import pytest

from dockvrp import Settings, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.plan import rank
from tests.enumeration import optimum
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem, tiny_problem

QUICK = Settings(effort=0, threads=1)
# With both own breaks and driving rules, a route's timing is valid but not always the best.
EXACT = [FEATURES - {"breaks"}, FEATURES - {"driving_rules"}]


def typed(document):
    return read_problem(document).problem


def tours(document, settings=QUICK):
    routes = solve(typed(document), settings).routes
    assert routes
    return [route.tour for route in routes]


def shifted(value, seconds, is_time=False):
    """A problem with every window moved."""
    if isinstance(value, dict):
        return {key: shifted(part, seconds, key.startswith("time_window")) for key, part in value.items()}
    if isinstance(value, list):
        return [shifted(part, seconds, is_time) for part in value]
    return value + seconds if is_time else value


def scaled(document, factor):
    """A problem with every price multiplied. A cost matrix allows no other `per_hour` than the default."""
    document = copy.deepcopy(document)
    for vehicle in document["vehicles"]:
        costs = {"per_hour": 3600} | vehicle.get("costs", {})
        vehicle["costs"] = {key: factor * rate for key, rate in costs.items()}
    return document


@pytest.mark.parametrize("seed", range(60))
def test_every_plan_is_valid(seed):
    problem = typed(random_problem(seed, tasks=4 + seed % 20, features=FEATURES | NEW_FEATURES))
    assert faults(problem, solve(problem, QUICK)) == []


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
@pytest.mark.parametrize("seed", range(3))
def test_every_method_gives_a_valid_plan_with_all_features_at_once(method, seed):
    problem = typed(random_problem(seed, tasks=8, always=FEATURES | NEW_FEATURES))
    plan = solve(problem, replace(QUICK, method=method))
    assert plan.routes and faults(problem, plan) == []


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
@pytest.mark.parametrize(("limit", "seed"), [("docks", 1), ("crews", 2)])
def test_every_method_finds_doors_and_crews_for_unloadings(method, limit, seed):
    always = {"loading", "unloading", "amounts", limit}
    problem = typed(random_problem(seed, tasks=8, features=FEATURES | NEW_FEATURES, always=always))
    plan = solve(problem, replace(QUICK, method=method))
    assert any(use == "unloading" for route in plan.routes for use, _ in route.bookings)
    assert faults(problem, plan) == []


@pytest.mark.parametrize("seed", range(8))
def test_shifting_all_times_by_days_shifts_the_plan_and_nothing_else(seed):
    document = random_problem(seed, always=["timestamps"])
    seconds = -20_000 * 86_400
    expected = [replace(tour, start=tour.start + seconds) for tour in tours(document)]
    assert tours(shifted(document, seconds)) == expected


@pytest.mark.parametrize("seed", range(8))
def test_scaling_all_costs_keeps_the_plan(seed):
    """A power of two scales floating-point numbers without rounding them."""
    document = random_problem(seed, features=FEATURES - {"cost_matrix"})
    assert tours(scaled(document, 16)) == tours(document)


@pytest.mark.parametrize("seed", range(4))
def test_a_seed_repeats_the_plan_on_two_threads(seed):
    problem, settings = typed(random_problem(seed, tasks=25)), Settings(effort=0, threads=2, seed=seed)
    assert solve(problem, settings) == solve(problem, settings)


@pytest.mark.parametrize("seed", range(30))
def test_a_tiny_problem_gets_its_optimum_and_no_bound_above_it(seed):
    problem = typed(tiny_problem(seed, features=EXACT[seed % 2]))
    best, _ = optimum(problem)
    plan = solve(problem, Settings(effort=3, threads=1, bound=True))
    assert rank(problem, plan) == best
    assert plan.lower_bound is not None and plan.lower_bound <= best.cost
