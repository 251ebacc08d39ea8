"""Plans for an aim `on_time`."""

from dataclasses import replace

import pytest

import dockvrp
from dockvrp.adapters import check, replan, schedule, simulate, solve
from dockvrp.adapters.studies.demo_day import demo_problem
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from tests.documents import edited
from tests.full_loads import HOUR, full_loads
from tests.generated_days import generate
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem, with_aim, with_planners_rules

QUICK = {"effort": 0, "threads": 1}
DAY = generate("appointments", 40)


def share(solution):
    return solution["summary"]["simulation"]["on_time"]


@pytest.fixture(scope="module")
def plain():
    solution = solve(DAY, effort=2, threads=1)
    assert share(simulate(DAY, solution)) < 0.85
    return solution


@pytest.mark.parametrize("aim", [0.8, 0.97])
def test_a_truck_for_an_appointment_leaves_just_as_early_as_the_aim_needs(aim):
    """Only the leg of an hour varies. It is within 67 minutes on 80% of the days, and within 79 on 97%."""
    problem = full_loads(1, variability={"loading": 0}, on_time=aim)
    solution = solve(problem, threads=1)
    assert solution["routes"][0]["steps"][1]["waiting_time"] == pytest.approx(
        {0.8: 440, 0.97: 1110}[aim], abs=90
    )
    assert share(solution) >= aim


def test_the_plan_reaches_the_aim_cheaply_and_is_an_ordinary_plan(plain):
    solution = solve(DAY, effort=2, threads=2, on_time="97%")
    assert 0.97 <= share(solution) < 0.98
    assert solution["summary"]["cost"] < 1.15 * plain["summary"]["cost"]
    assert check(DAY, solution)["valid"]
    assert simulate(DAY, solution)["summary"]["simulation"] == solution["summary"]["simulation"]
    assert solve(DAY, effort=2, threads=2, on_time=0.97)["routes"] == solution["routes"]


def test_the_least_effort_reaches_the_aim_on_a_day_with_reloads():
    assert share(solve(demo_problem(), **QUICK)) >= 0.97


def test_an_aim_that_costs_an_order_is_given_up_with_a_warning(caplog):
    """The door has room for two loadings, and the second truck arrives in the last second."""
    solution = solve(full_loads(3, on_time=0.97), **QUICK)
    assert [left["reason"] for left in solution["unassigned"]] == [
        left["reason"] for left in solve(full_loads(3), **QUICK)["unassigned"]
    ]
    assert solution["summary"]["unassigned"] == 1 and share(solution) < 0.8
    assert "The aim of 97% on time is not reached" in caplog.text


def test_a_task_is_protected_in_the_first_of_its_windows_too():
    windows = [[3 * HOUR, 3 * HOUR], [23 * HOUR, 23 * HOUR]]
    solution = solve(edited(full_loads(1, on_time=0.97), {"jobs[0].time_windows": windows}), threads=1)
    assert 0.97 <= share(solution) < 0.98


def test_a_margin_adds_no_more_waiting_than_the_problem_allows():
    problem = full_loads(1, max_avoidable_wait=300)
    solution = solve(problem, on_time=0.97, **QUICK)
    assert solution["summary"]["waiting_time"] == 300 and check(problem, solution)["valid"]


def test_schedule_keeps_the_routes_and_reaches_the_aim_by_their_times():
    problem, given = full_loads(2, doors=2), solve(full_loads(2, doors=2), **QUICK)
    solution = schedule(problem, given, on_time=0.95)
    assert 0.95 <= share(solution) < 0.97 and check(problem, solution)["valid"]
    assert all(route["shift"] < 0 for route in solution["routes"])


def test_replan_makes_the_rest_punctual_and_leaves_a_punctual_day_alone(plain):
    solution = replan(DAY, plain, now=0, on_time=0.97, **QUICK)
    assert share(solution) >= 0.97 and len(solution["summary"]["moved"]) < 10
    assert not replan(DAY, solution, now=60, on_time=0.97, **QUICK)["summary"]["changes"]["vehicles"]


@pytest.mark.parametrize("seed", range(12))
def test_with_any_rules_the_plan_is_valid_and_serves_as_many(seed):
    document = with_planners_rules(random_problem(seed, tasks=8, features=FEATURES | NEW_FEATURES), seed)
    problem, settings = read_problem(with_aim(document, seed)).problem, dockvrp.Settings(effort=1, threads=1)
    plan, without = (dockvrp.solve(each, settings) for each in (problem, replace(problem, on_time=None)))
    assert plan.simulation and faults(replace(problem, on_time=None), plan) == []
    assert dockvrp.plan.rank(problem, plan)[:2] <= dockvrp.plan.rank(problem, without)[:2]


@pytest.mark.parametrize("aim", [0.4, 1, 97, "most", "100%", True, float("nan")])
def test_a_bad_aim_is_refused_by_name(aim):
    with pytest.raises(dockvrp.InputError, match="`on_time`"):
        solve(full_loads(), on_time=aim)
