"""The last pass, on plans that are made poor on purpose."""

from itertools import product

import pytest

from dockvrp import Settings, solve
from dockvrp.adapters.studies.bottlenecks import Bottleneck, bottlenecks, improved, lifted
from dockvrp.adapters.studies.sweep import WhatIf, share_plans
from dockvrp.adapters.studies.variants import Axis, Variant, combine
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.docks.doors import assign_doors
from dockvrp.plan import Plan, Tour, Unassigned
from dockvrp.timing.evaluator import RouteEvaluator
from tests.full_loads import HOUR, at_a_store, full_loads

PROBLEM = read_problem(full_loads()).problem


def after_last_pass(lists, starts, ignore_docks=False, retiming=False):
    """`starts` holds, for each variant, the hours at which its trucks load. Other orders go unserved."""
    runs = []
    for variant, hours in zip(combine(PROBLEM, lists, ignore_docks), starts, strict=True):
        problem = variant.apply(PROBLEM)
        evaluator, dock = RouteEvaluator(problem), 0 if problem.docks else None
        routes = [
            evaluator.route(Tour(truck, (truck,), hour * HOUR, dock)) for truck, hour in enumerate(hours)
        ]
        plan = Plan(
            routes=assign_doors(problem, routes), unassigned=tuple(map(Unassigned, range(len(hours), 4)))
        )
        assert faults(problem, plan) == []
        runs.append(WhatIf(variant, problem, plan, 0))
    shared = share_plans(runs, retiming)
    assert [faults(run.problem, run.plan) for run in shared] == [[]] * len(runs)
    return [(len(run.plan.routes), run.plan.cost) for run in shared]


def test_a_plan_for_fewer_doors_is_handed_on_to_more_doors_and_to_no_docks():
    found = after_last_pass({Axis("docks"): [2, 3, 4]}, [[0, 0, 1, 1], [1], [0, 0, 0, 0], []], True)
    assert found == [(4, 1400)] * 3 + [(4, 1200)]  # without docks, no truck has to load early


def test_a_plan_that_is_taken_over_is_timed_again_for_its_new_doors():
    found = after_last_pass({Axis("docks"): [2, 3, 4]}, [[0, 0, 1, 1], [], []], retiming=True)
    assert found == [(4, 1400), (4, 1300), (4, 1200)]


def test_of_a_plan_for_more_doors_as_much_is_taken_as_fits():
    found = after_last_pass({Axis("docks"): [1, 2, 3]}, [[1], [], [0, 0, 1, 1]])
    assert found == [(2, 700), (4, 1400), (4, 1400)]


def test_a_plan_without_docks_gets_doors_and_a_truck_loads_earlier_if_one_is_lacking():
    found = after_last_pass({Axis("docks"): [3, 4]}, [[], [], [1, 1, 1, 1]], True)
    assert found == [(4, 1300), (4, 1200), (4, 1200)]


def test_a_shorter_loading_keeps_the_departures_and_costs_less():
    assert after_last_pass({Axis("loading_time"): [1800, 3600]}, [[], [0, 1]]) == [(2, 600), (2, 700)]


def test_a_plan_that_waits_does_not_go_to_a_stricter_limit():
    found = after_last_pass({Axis("max_avoidable_wait"): [0, 3600, 7200]}, [[1], [0, 1], []])
    assert found == [(1, 300), (2, 700), (2, 700)]


def test_intervals_keep_their_own_plans():
    assert after_last_pass({Axis("interval"): [300, 1800]}, [[], [1]]) == [(0, 0), (1, 300)]
    assert after_last_pass({Axis("interval"): [300]}, [[], [1]], True) == [(0, 0), (1, 300)]


@pytest.mark.parametrize("lucky", range(4))
def test_no_setting_ranks_worse_than_a_tighter_one(lucky):
    grid = list(product([1, 2], repeat=2))
    starts = [[0, 1] * min(limits) if position == lucky else [] for position, limits in enumerate(grid)]
    found = after_last_pass({Axis("docks"): [1, 2], Axis("crews"): [1, 2]}, starts)
    served = {limits: routes for limits, (routes, _) in zip(grid, found, strict=True)}
    assert served[1, 1] <= served[1, 2] <= served[2, 2] == len(starts[lucky])
    assert served[1, 1] <= served[2, 1] <= served[2, 2]


@pytest.mark.parametrize(
    ("axis", "values", "cost"),
    [("docks", [1, 2], 800), ("trips", [2, 3], 800), ("loading_time", [HOUR, HOUR // 2], 750)],
)
def test_a_plan_with_reloads_and_unloadings_is_handed_on(axis, values, cost):
    """One truck loads at 00:00 and 04:00, and unloads at 03:00 and 07:00."""
    document = full_loads(orders=2, unloading={"fixed": HOUR})
    document["vehicles"][0]["max_trips"] = 2
    for job in document["jobs"]:
        job |= {"time_windows": [[0, 20 * HOUR]], "pickup": [1]}
    tight, loose = (Variant({Axis(axis): value}) for value in values)
    problem = read_problem(document).problem
    tour = Tour(0, (0, 1), 0, 0, reloads=(1,), slots=tuple((hour * HOUR, 0) for hour in (3, 4, 7)))
    plan = Plan(routes=assign_doors(problem, [RouteEvaluator(problem).route(tour)]))
    nothing = Plan(routes=(), unassigned=(Unassigned(0), Unassigned(1)))
    runs = [WhatIf(tight, tight.apply(problem), plan, 0), WhatIf(loose, loose.apply(problem), nothing, 0)]
    shared = share_plans(runs, retiming=False)[1]
    assert (shared.trips, shared.peak, shared.plan.cost) == (2, 1, cost)


QUICK = Settings(effort=0, threads=1)


@pytest.mark.parametrize("lucky", [0, 1])
def test_a_plan_is_handed_on_between_the_bays_of_a_store_and_no_docks(lucky):
    problem, runs = read_problem(at_a_store(2)).problem, []
    nothing = Plan(routes=(), unassigned=(Unassigned(0), Unassigned(1)))
    for position, variant in enumerate(combine(problem, {Axis("docks"): [2]}, ignore_docks=True)):
        own = variant.apply(problem)
        runs.append(WhatIf(variant, own, solve(own, QUICK) if position == lucky else nothing, 0))
    assert [len(run.plan.routes) for run in share_plans(runs, retiming=False)] == [2, 2]


@pytest.mark.parametrize(
    ("day", "short"),
    [(at_a_store(1), 8), (at_a_store(2, crews=[{"count": 1, "location_index": 1}]), None)],
)
def test_the_bays_or_the_crew_of_a_store_are_named_as_the_bottleneck(day, short):
    problem = read_problem(day).problem
    assert bottlenecks(problem, solve(problem, QUICK)) == [Bottleneck(short, 3 * HOUR, 4 * HOUR)]


def test_a_door_is_the_bottleneck_if_only_its_changeover_keeps_an_order_out():
    """One truck has to load at 00:00 and the other at 01:00."""
    day = full_loads(2, docks=[{"id": 7, "count": 1, "changeover": 60}])
    day["jobs"][0] = day["jobs"][0] | {"time_windows": [[2 * HOUR, 2 * HOUR]]}
    problem = read_problem(day).problem
    assert bottlenecks(problem, solve(problem, QUICK)) == [Bottleneck(7, HOUR, 2 * HOUR)]


def test_more_doors_do_not_let_goods_share_a_trip():
    day = full_loads(2, docks=[{"id": n, "count": 1, "goods": [kind]} for n, kind in enumerate("ab")])
    day["jobs"] = [job | {"goods": kind} for job, kind in zip(day["jobs"], "ab", strict=True)]
    day["vehicles"] = [truck | {"capacity": [2]} for truck in day["vehicles"]]
    problem = read_problem(day).problem
    assert len(improved(lifted(problem, [0]), solve(problem, QUICK)).routes) == 2
