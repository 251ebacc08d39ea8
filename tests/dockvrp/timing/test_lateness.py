"""Lateness and overtime: priced exactly, weighed by the search, and written as a valid plan."""

import pytest

from dockvrp import engine
from dockvrp.adapters import check, schedule, solve, stagger
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.plan import rank
from dockvrp.settings import Settings
from scripts.reliability import timing
from tests.enumeration import optimum
from tests.random_problems import FEATURES, KINDS_OF_RULES, NEW_FEATURES, random_problem, tiny_problem

PRICED = ["lateness", "overtime", "route_time_cost"]


def two_stops(lateness, vehicles=2, **costs):
    """Both close at 1000, and lie 1000 from the depot and 300 apart. One truck is 300 s late at one."""
    costs = {"fixed": 500, "per_hour": 0} | costs
    return {
        "vehicles": [
            {"id": n + 1, "start_index": 0, "end_index": 0, "costs": costs} for n in range(vehicles)
        ],
        "jobs": [{"id": n, "location_index": n, "time_windows": [[0, 1000]]} for n in (1, 2)],
        "matrices": {"car": {"durations": [[0, 1000, 1000], [1000, 0, 300], [1000, 300, 0]]}},
        "lateness": lateness,
    }


def delays(solution):
    return [each for route in solution["routes"] for step in route["steps"] for each in step["violations"]]


@pytest.mark.parametrize("rules", KINDS_OF_RULES)
def test_each_start_has_the_least_cost_of_all_that_a_driver_can_do(rules):
    counts = timing.tally(range(3), rules, PRICED)
    assert counts["feasible"] > 2
    assert counts["wrong"] == counts["late"] == 0


@pytest.mark.parametrize(
    ("lateness", "costs", "routes", "cost"),
    [
        ({"max": 300, "per_hour": 3600}, {}, 1, 500 + 300),
        ({"max": 299, "per_hour": 3600}, {}, 2, 1000),
        ({"max": 300, "per_hour": 7200}, {}, 2, 1000),
        ({"max": 300, "per_hour": 0}, {"overtime": [{"after": 2000, "per_hour": 3600}]}, 1, 500 + 300),
        ({"max": 300, "per_hour": 0}, {"overtime": [{"after": 2000, "per_hour": 7200}]}, 2, 1000),
    ],
)
def test_a_truck_is_saved_where_lateness_and_overtime_cost_less(lateness, costs, routes, cost):
    solution = solve(two_stops(lateness, **costs))
    assert (solution["summary"]["routes"], solution["summary"]["cost"]) == (routes, cost)
    assert delays(solution) == [{"cause": "delay", "duration": 300}] * (routes == 1)


def test_free_lateness_is_not_used_without_need():
    problem = two_stops({"max": 3600, "per_hour": 0}, vehicles=1) | {"max_avoidable_wait": 0}
    problem["jobs"][1]["time_windows"] = [[9000, 9000]]
    assert delays(solve(problem)) == []


@pytest.mark.parametrize(("allowed", "warns"), [(300, False), (100, True)])
def test_schedule_reports_the_whole_delay_and_warns_only_beyond_the_allowed_one(allowed, warns, caplog):
    given = solve(two_stops({"max": 300, "per_hour": 3600}))
    caplog.clear()
    timed = schedule(two_stops({"max": allowed, "per_hour": 3600}), given)
    assert delays(timed) == [{"cause": "delay", "duration": 300}]
    assert ("has violations" in caplog.text) == warns


def test_stagger_gives_vroom_no_late_route_and_none_of_the_keys(caplog):
    problem = two_stops({"max": 900, "per_hour": 1}, overtime=[{"after": 0, "per_hour": 1}])
    plain = stagger(problem | {"loading": {"fixed": 1}})
    assert "lateness" not in plain
    assert all("overtime" not in each["costs"] and "steps" not in each for each in plain["vehicles"])
    assert "`lateness` or `overtime`" in caplog.text


@pytest.mark.parametrize("seed", range(8))
def test_tiny_problems_are_solved_to_their_optimum(seed):
    problem = read_problem(
        tiny_problem(seed, features=FEATURES - {"steps"}, always=["windows", *PRICED])
    ).problem
    plan = engine.solve(problem, Settings(threads=1))
    assert faults(problem, plan) == []
    assert rank(problem, plan)[:3] == optimum(problem)[0][:3]


@pytest.mark.parametrize("seed", range(10))
def test_days_with_every_feature_are_valid_and_schedule_keeps_them_so(seed):
    problem = random_problem(seed, tasks=16, features=FEATURES | NEW_FEATURES, always=["windows", *PRICED])
    solution = solve(problem, effort=1, threads=1)
    again = schedule(problem, solution)
    assert check(problem, again)["faults"] == []
    assert again["summary"]["cost"] <= solution["summary"]["cost"] + 1
