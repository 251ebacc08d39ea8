"""`schedule` keeps the routes and chooses their times."""

import copy

import pytest

from dockvrp.adapters import check, schedule, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution
from tests.documents import dock_day, edited
from tests.generated_days import generate
from tests.given_routes import best_timing, late_timings, random_solution, solution_of, valid_timings
from tests.random_problems import FEATURES, QUARTER, random_problem

TOGETHER = solution_of((1, 7200, 11), (2, 7200, 12))


def figures(result):
    summary = result["summary"]
    lateness = sum(violation.get("duration", 0) for violation in summary["violations"])
    return lateness, summary["cost"], sum(abs(route["shift"]) for route in result["routes"])


def causes(part):
    return [violation["cause"] for violation in part["violations"]]


def compared_with_enumeration(seed, left_out, timings):
    document = random_problem(
        seed, tasks=7, vehicles=4, features=FEATURES - left_out, always={"docks", "windows"}, grid=QUARTER
    )
    given, solution = read_problem(document), random_solution(document, seed)
    return schedule(document, solution), best_timing(given.problem, read_solution(given, solution), timings)


@pytest.mark.parametrize("seed", [0, 2, 5, 6, 7, 8, 9, 11, 12, 15, 16, 17, 22, 25, 26, 27, 28, 30, 31, 33])
def test_cost_and_shift_are_the_optimum_found_by_enumeration(seed):
    """These seeds have a valid timing."""
    result, best = compared_with_enumeration(seed, {"breaks" if seed % 2 else "driving_rules"}, valid_timings)
    assert (causes(result["summary"]), figures(result)) == ([], best)


@pytest.mark.parametrize("seed", [4, 8, 13, 15, 19, 23])
def test_lateness_is_the_least_found_by_enumeration(seed):
    """These seeds have no valid timing."""
    left_out = {"driving_rules", "max_route_time", "max_avoidable_wait"}
    result, best = compared_with_enumeration(seed, left_out, late_timings)
    assert causes(result["summary"]) == ["delay"]
    assert figures(result) == best


def test_a_route_that_meets_no_queue_stays_where_it_was():
    result = schedule(dock_day(), solution_of((1, 5000, 11), (2, 9000, 12)))
    assert [route["shift"] for route in result["routes"]] == [0, 0]
    assert result["routes"][0]["loading"] == {"start": 3200, "end": 5000, "dock": 7, "door": 1}


def test_the_vehicle_that_waits_more_cheaply_gives_way():
    """Both must leave by 7200, and one has to load half an hour early."""
    changes = {
        "jobs[0].time_windows": [[7800, 7800]],
        "jobs[1].time_windows": [[8400, 8400]],
        "vehicles[0].costs": {"per_route_hour": 2000},
        "vehicles[1].costs": {"per_route_hour": 1000},
    }
    result = schedule(edited(dock_day(), changes), TOGETHER)
    assert [route["shift"] for route in result["routes"]] == [0, -1800]


def test_a_long_queue_closes_up_around_the_wanted_departure():
    """Twelve loadings of 600 s at one door: the least total shift is 600 * (0 + 1 + 1 + ... + 5 + 5 + 6)."""
    labels = range(1, 13)
    problem = dock_day(
        loading={"fixed": 600},
        vehicles=[{"id": label, "start_index": 0} for label in labels],
        jobs=[{"id": label, "location_index": 1} for label in labels],
    )
    result = schedule(problem, solution_of(*((label, 1_800_000_000, label) for label in labels)))
    assert figures(result) == (0, 12 * 600, 600 * 36)
    assert check(problem, result)["valid"]


def doors_and_times(result):
    return {
        route["vehicle"]: [route["loading"], *(step for step in route["steps"] if "door" in step)]
        for route in result["routes"]
    }


@pytest.mark.parametrize("options", [{}, {"trips": 2, "unloading": True}])
def test_after_one_stop_is_moved_the_other_trucks_keep_their_doors_and_times(options):
    problem = generate("windows", 80, 1, **options)
    plan = solve(problem, effort=0, threads=1)
    problem["docks"][0]["count"] += 1  # room for the two trucks, and a temptation for the rest
    before = copy.deepcopy(doors_and_times(plan))
    source, target = plan["routes"][:2]
    target["steps"].insert(1, source["steps"].pop(1))
    after = doors_and_times(schedule(problem, plan))
    others = before.keys() - {source["vehicle"], target["vehicle"]}
    assert len(others) > 5
    assert {vehicle: after[vehicle] for vehicle in others} == {vehicle: before[vehicle] for vehicle in others}


def test_a_booked_truck_gives_way_where_another_would_be_late():
    plan = schedule(dock_day(), solution_of((1, 1800, 11), (2, 3600, 12)))
    problem = edited(dock_day(), {"jobs[1].time_windows": [[0, 3000]]})
    result = schedule(problem, plan)
    assert [route["loading"]["start"] for route in result["routes"]] == [1800, 0]
    assert check(problem, result)["valid"]


def test_a_driving_break_is_added():
    rules = {"max_driving": 1500, "max_working": 9000, "break": 900}
    problem = dock_day(driving_rules=rules)
    result = schedule(problem, TOGETHER)
    assert [step["type"] for step in result["routes"][1]["steps"]] == ["start", "job", "break", "end"]
    assert check(problem, result)["valid"]


def test_a_break_that_makes_a_stop_late_is_still_taken():
    """Loading ends at 1800 at best. The drive takes 1200 s and the break 900 s."""
    rules = {"max_driving": 1000, "max_working": 9000, "break": 900}
    problem = edited(dock_day(driving_rules=rules), {"jobs[1].time_windows": [[0, 3000]]})
    result = schedule(problem, TOGETHER)
    assert result["summary"]["violations"] == [{"cause": "delay", "duration": 900}]
    assert [fault["cause"] for fault in check(problem, result)["faults"]] == ["delay"]


def test_lateness_is_taken_rather_than_more_avoidable_waiting():
    changes = {"jobs[0].time_windows": [[7800, 7800]], "jobs[1].time_windows": [[8400, 8400]]}
    result = schedule(edited(dock_day(max_avoidable_wait=600), changes), TOGETHER)
    assert result["summary"]["violations"] == [{"cause": "delay", "duration": 1200}]


def test_a_loading_for_which_the_dock_never_has_room_gets_no_door():
    result = schedule(dock_day(docks=[{"id": 7, "count": 1, "time_windows": [[0, 3000]]}]), TOGETHER)
    assert sorted((causes(route), "door" in route["loading"]) for route in result["routes"]) == [
        ([], True),
        (["dock"], False),
    ]


def test_an_overloaded_route_is_kept_and_reported():
    [route] = schedule(dock_day(), solution_of((1, 7200, 11, 12)))["routes"]
    assert [causes(step) for step in route["steps"]] == [["load"], [], [], []]


def test_a_route_that_is_too_long_at_any_start_is_reported():
    result = schedule(edited(dock_day(), {"vehicles[1].max_route_time": 4000}), TOGETHER)
    assert [causes(route) for route in result["routes"]] == [[], ["max_route_time"]]
