"""The lower bound, against optima found by trying everything."""

from dataclasses import fields, replace
from itertools import chain
from typing import get_args

import numpy as np
import pytest

from dockvrp import Settings, columns
from dockvrp.budget import Budget
from dockvrp.columns.ascent import Relaxation
from dockvrp.columns.bound import _Proof
from dockvrp.columns.cuts import Cut
from dockvrp.columns.fleets import fleet_of_each_type
from dockvrp.columns.master import Master
from dockvrp.columns.pricing import generate as price
from dockvrp.columns.simplex import SimplexLP
from dockvrp.columns.statistics import Statistics
from dockvrp.engine import solve
from dockvrp.kernels._native import Beam, ColumnPool, Dominance, Selection
from dockvrp.problem_data import DayBegun, VehicleInUse
from dockvrp.timing.evaluator import RouteEvaluator
from tests.enumeration import optimum
from tests.full_loads import HOUR, full_loads
from tests.generated_days import generate
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem, tiny_problem, with_every_key
from tests.timed_tours import evaluator_of

QUICK = Settings(effort=0, threads=1, method="search")


def lower_bound(*arguments):
    """On one thread."""
    return columns.lower_bound(*arguments, lambda jobs: [job() for job in jobs])


def searched(evaluator):
    plan = solve(evaluator.problem, QUICK)
    return plan, [route.tour for route in plan.routes]


@pytest.mark.parametrize("seed", range(28))
def test_no_bound_exceeds_the_optimum(seed):
    evaluator = evaluator_of(tiny_problem(seed))
    best, tours = optimum(evaluator.problem)
    assert 0.4 * best.cost < lower_bound(evaluator, tours, [], Budget()) <= best.cost


@pytest.mark.parametrize("seed", range(1, 27))
def test_no_bound_exceeds_a_plan_whose_costs_are_rounded(seed):
    evaluator = evaluator_of(random_problem(seed, tasks=6, always=["speed_factors"] * (seed % 2)))
    plan, tours = searched(evaluator)
    bound = lower_bound(evaluator, tours, tours, Budget())
    unproven = any(v.pace % 100 and v.driving_rules and v.costs.per_hour for v in evaluator.problem.vehicles)
    assert tours
    assert (bound is None) == unproven
    assert unproven or 0 < bound <= plan.cost


def rostered(seed):
    """Trips, unloading and the rest, with hours of their own for some drivers and a day begun for others."""
    features = (FEATURES | NEW_FEATURES) - {"steps", "speed_factors", "shipments"}
    document = random_problem(
        seed, tasks=6, vehicles=4, features=features, always=["route_time_cost", "shifts"]
    )
    for number, vehicle in enumerate(document["vehicles"]):
        vehicle.get("time_window", [0, 0])[1] += 700 * number
    problem = evaluator_of(document).problem
    first, *others = problem.vehicles
    if seed % 3 == 0 and first.end == first.start and not first.breaks:
        keys = {field.name: getattr(first, field.name) for field in fields(first)}
        first = VehicleInUse(**keys, begun=DayBegun(driven=600, worked=900, first_part_taken=True))
    return RouteEvaluator(replace(problem, vehicles=(first, *others)))


@pytest.mark.parametrize("seed", range(24))
def test_no_relaxation_exceeds_a_plan_with_trips_and_rosters(seed, monkeypatch):
    evaluator = rostered(seed)
    plan, tours = searched(evaluator)
    for routes in get_args(Relaxation):
        monkeypatch.setattr(_Proof, "_relaxations", lambda _, routes=routes: [routes])
        assert 0.2 * plan.cost <= lower_bound(evaluator, tours, [], Budget(work=0.03)) <= plan.cost


def test_the_bound_pays_for_a_vehicle_once_however_many_trips_it_makes():
    document = full_loads(3)
    for job, vehicle in zip(document["jobs"], document["vehicles"], strict=True):
        job["time_windows"] = [[0, 10 * HOUR]]
        vehicle |= {"max_trips": 3, "costs": {"fixed": 1000, "per_hour": 0, "per_route_hour": 100}}
    evaluator = evaluator_of(document)
    plan, tours = searched(evaluator)
    assert len(tours) == 1
    assert 0.99 * plan.cost < lower_bound(evaluator, tours, [], Budget()) <= plan.cost


@pytest.mark.parametrize("horizon", [20 * HOUR, 4_000_000_000])
def test_no_master_grows_with_trips_or_hours_that_no_plan_can_use(horizon, monkeypatch):
    """A route may serve one order at once and the other at the end of the horizon."""
    document = full_loads(2)
    for job, vehicle, opens in zip(document["jobs"], document["vehicles"], (0, horizon), strict=True):
        job |= {"time_windows": [[opens, opens + 5 * HOUR]], "delivery": [0]}
        vehicle |= {"max_trips": 2**31 - 1, "time_window": [0, horizon + 9 * HOUR], "costs": {"fixed": 1000}}
    add_rows = SimplexLP.add_rows

    def few_rows(lp, *limits, **options):
        assert len(lp.duals) < 1000
        return add_rows(lp, *limits, **options)

    monkeypatch.setattr(SimplexLP, "add_rows", few_rows)
    evaluator = evaluator_of(document)
    plan, tours = searched(evaluator)
    assert not plan.unassigned
    assert 0.9 * plan.cost < lower_bound(evaluator, tours, [], Budget()) <= plan.cost


def test_night_work_leaves_the_bound_a_proof():
    """One route would serve both orders in four hours, but at night a driver may work only three."""
    rules = {"max_driving": 9 * HOUR, "break": HOUR, "max_night_duty": 3 * HOUR}
    document = full_loads(2, doors=2, night=[[0, 5 * HOUR]], driving_rules=rules)
    for job, vehicle, due in zip(document["jobs"], document["vehicles"], (3, 4), strict=True):
        job["time_windows"], vehicle["capacity"] = [[due * HOUR, due * HOUR]], [2]
    evaluator = evaluator_of(document)
    plan, tours = searched(evaluator)
    assert plan.cost == 600
    assert 390 < lower_bound(evaluator, tours, [], Budget()) <= 600


def two_towns(loads):
    """Each order lies a minute from the others of its town, and an hour from all else."""
    towns = [0, *(town for town, orders in enumerate(loads, 1) for _ in orders)]
    durations = [
        [0 if a == b else 60 if towns[a] == towns[b] else HOUR for b in range(len(towns))]
        for a in range(len(towns))
    ]
    vehicle = {"start_index": 0, "end_index": 0, "capacity": [10], "time_window": [0, 4 * HOUR]}
    jobs = [
        {"id": place, "location_index": place, "delivery": [load], "service": 900}
        for place, load in enumerate(chain(*loads), 1)
    ]
    vehicles = [vehicle | {"id": number} for number in range(3)]
    return evaluator_of({"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": durations}}})


@pytest.mark.parametrize("routes", ["ng", "ng with overloads"])
@pytest.mark.parametrize(
    ("loads", "share"), [([(4, 4, 4), (4, 4, 4)], 0.99), ([(4,) * 5], 0.82), ([(5, 5), (3, 3, 4)], 0.99)]
)
def test_cuts_and_the_price_of_overloads_close_the_gap(loads, share, routes, monkeypatch):
    """The first day needs capacity cuts, and the second a price. In the last each town fills a vehicle."""
    evaluator = two_towns(loads)
    best, tours = optimum(evaluator.problem)
    monkeypatch.setattr(_Proof, "_relaxations", lambda _: [routes])
    assert share * best.cost < lower_bound(evaluator, tours, [], Budget()) <= best.cost


@pytest.mark.parametrize(("hours", "cost"), [(1, 9000 + 3 * HOUR), (5, 9000 + 8 * HOUR)])
def test_the_bound_without_driving_rules_keeps_the_rest_of_a_long_route(hours, cost, monkeypatch):
    """Two hours of driving and so many of service. After four hours of work, one of rest is due."""
    job = {"location_index": 1, "service": HOUR}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 9 * HOUR]}
    document = {
        "vehicles": [vehicle | {"costs": {"fixed": 9000, "per_hour": 0, "per_route_hour": 3600}}],
        "jobs": [job | {"id": number} for number in range(hours)],
        "matrices": {"car": {"durations": [[0, HOUR], [HOUR, 0]]}},
        "driving_rules": {"max_driving": 4 * HOUR, "max_working": 4 * HOUR, "break": HOUR},
    }
    plan, tours = searched(evaluator := evaluator_of(document))
    monkeypatch.setattr(_Proof, "_relaxations", lambda _: ["ng with overloads"])
    assert cost - HOUR < lower_bound(evaluator, tours, [], Budget()) <= plan.cost == cost


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_exceeds_a_plan_with_any_keys(seed):
    evaluator = evaluator_of(with_every_key(seed, tasks=6))
    plan, tours = searched(evaluator)
    assert 0 <= (lower_bound(evaluator, tours, [], Budget(work=0.05)) or 0) <= plan.cost


def master_of(evaluator):
    formulation = Statistics(evaluator).formulation(Settings(), fleet_of_each_type(evaluator.data), 1)
    return Master(
        formulation,
        ColumnPool(evaluator.native, relaxed=True),
        range(len(evaluator.problem.tasks)),
        SimplexLP(),
    )


@pytest.mark.parametrize("seed", range(6))
def test_any_duals_give_a_bound(seed):
    evaluator, random = two_towns([(6, 6, 6), (2, 2)]), np.random.default_rng(seed)
    master = master_of(evaluator)
    master.require_routes(2)
    master.add_cuts([Cut((0, 1, 2), -2)])
    master.lp.duals = np.array(
        [*random.uniform(1, 3, 3) * HOUR, 0, 0, random.uniform(0, HOUR), -random.uniform(0, 60)]
    )
    least = price(master.pool, master.duals(), Beam(Dominance.subset), Selection(0), Budget())
    assert 0 < master.dual_value() + master.shortfall()(least) <= optimum(evaluator.problem)[0].cost


def test_a_cut_gets_one_row_however_often_it_is_violated():
    """Pricing would not see the dual of a second one."""
    master = master_of(two_towns([(4, 4, 4)]))
    assert [master.add_cuts([Cut((0, 1, 2), 1)]) for _ in range(2)] == [1, 0]
    assert [master.add_cuts([Cut((0, 1), -1)]) for _ in range(2)] == [1, 0]


def test_the_bound_is_close_when_routes_are_long():
    evaluator = evaluator_of(
        random_problem(3, tasks=45, vehicles=8, features=(), always=["windows"], grid=60)
    )
    plan, tours = searched(evaluator)
    assert 0.8 * plan.cost < lower_bound(evaluator, tours, [], Budget(work=1)) <= plan.cost


def test_the_bound_is_close_when_routes_are_short():
    evaluator = evaluator_of(generate("windows", 40, 1))
    plan, tours = searched(evaluator)
    assert 0.85 * plan.cost < lower_bound(evaluator, tours, [], Budget()) <= plan.cost


def test_the_proof_shares_out_only_the_time_that_the_plan_has_left(monkeypatch):
    """Or it would begin with exact pricing, fail at it, and fall back on a weaker relaxation."""
    evaluator, budget, progress = two_towns([(4, 4)]), Budget.of(3600), []
    budget.began -= 3600
    monkeypatch.setattr(_Proof, "bound", lambda _, part, __: progress.append(part.progress()))
    lower_bound(evaluator, searched(evaluator)[1], [], budget)
    assert progress == [pytest.approx(0, abs=0.1)]


def test_without_time_the_bound_is_weaker_but_holds():
    evaluator = evaluator_of(generate("windows", 40, 1))
    _, tours = searched(evaluator)
    assert 0 < lower_bound(evaluator, tours, [], Budget.of(0)) < lower_bound(evaluator, tours, [], Budget())


@pytest.mark.parametrize("routes", get_args(Relaxation))
@pytest.mark.parametrize(("lunch", "hours"), [(2, 5), (4, 6)])
def test_the_bound_takes_a_lunch_break_no_sooner_than_its_window(lunch, hours, routes, monkeypatch):
    """The stops are due after one hour and after four. An early break takes only waiting time."""
    jobs = [{"id": due, "location_index": 1, "time_windows": [[due * HOUR, due * HOUR]]} for due in (1, 4)]
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "costs": {"per_hour": 0, "per_route_hour": 100}}
    vehicle["breaks"] = [{"id": 1, "service": HOUR, "time_windows": [[lunch * HOUR, lunch * HOUR]]}]
    travel = {"car": {"durations": [[0, HOUR], [HOUR, 0]]}}
    plan, tours = searched(
        evaluator := evaluator_of({"vehicles": [vehicle], "jobs": jobs, "matrices": travel})
    )
    monkeypatch.setattr(_Proof, "_relaxations", lambda _: [routes])
    assert 0.98 * plan.cost < lower_bound(evaluator, tours, [], Budget()) <= plan.cost == 100 * hours
