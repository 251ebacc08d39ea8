"""`dockvrp schedule`, from its files to what it says."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check, schedule
from tests.command import run
from tests.documents import dock_day, edited, saved
from tests.given_routes import solution_of

TOGETHER = solution_of((1, 1800, 11), (2, 1800, 12))


def rushed_day():
    """Only one vehicle can load in time, but it has room for both jobs."""
    changes = {f"jobs[{k}].time_windows": [[0, 3300]] for k in (0, 1)}
    return edited(dock_day(), changes | {f"vehicles[{k}].capacity": [20] for k in (0, 1)})


def run_schedule(folder, problem, solution, *flags):
    return run("schedule", saved(folder, problem), saved(folder, solution, "solution.json"), *flags)


def test_the_command_writes_a_valid_plan_and_says_what_shifted(tmp_path):
    outcome = run_schedule(tmp_path, dock_day(), TOGETHER)
    assert (outcome.code, check(dock_day(), outcome.json)["valid"]) == (0, True)
    assert "1 of 2 routes, by 1800 s at most" in outcome.err


def test_without_a_valid_timing_it_reports_the_least_delay_and_names_repair(tmp_path):
    """Job 11 is the nearer one, so it goes second: loaded at 3600, reached at 4200, due at 3300."""
    outcome = run_schedule(tmp_path, rushed_day(), TOGETHER, "--quiet")
    assert outcome.code == 0
    assert outcome.json["routes"][0]["steps"][1]["violations"] == [{"cause": "delay", "duration": 900}]
    assert outcome.json["summary"]["docks"][0]["peak"] == 1
    assert "--repair" in outcome.err


def test_repair_moves_one_stop_and_says_which(tmp_path):
    outcome = run_schedule(tmp_path, rushed_day(), TOGETHER, "--repair", "-x", 0, "-t", 1)
    assert check(rushed_day(), outcome.json)["valid"]
    assert outcome.json["unassigned"] == []
    [move] = outcome.json["summary"]["moved"]
    assert (move["id"], move["from"], move["to"]) in [(11, 1, 2), (12, 2, 1)]
    assert f"job {move['id']}: from vehicle {move['from']} to vehicle {move['to']}" in outcome.err


def test_repair_without_time_still_returns_a_valid_plan_with_its_shifts():
    result = schedule(rushed_day(), TOGETHER, repair=True, time_limit=0, threads=1)
    assert check(rushed_day(), result)["valid"]
    [route] = result["routes"]
    assert route["shift"] == route["steps"][0]["arrival"] - 1800


def test_repair_moves_nothing_if_a_valid_timing_exists():
    result = schedule(dock_day(), TOGETHER, repair=True)
    assert result["summary"]["moved"] == []
    assert result["routes"] == schedule(dock_day(), TOGETHER)["routes"]


def test_repair_lists_a_stop_that_it_has_to_give_up():
    problem = edited(rushed_day(), {f"vehicles[{k}].capacity": [10] for k in (0, 1)})
    result = schedule(problem, TOGETHER, repair=True, effort=0, threads=1)
    [move] = result["summary"]["moved"]
    assert (move["id"], move["to"]) == (result["unassigned"][0]["id"], None)
    assert check(problem, result)["valid"]


def test_unassigned_tasks_stay_unassigned():
    [left] = schedule(dock_day(), solution_of((1, 1800, 11), unassigned=[12]))["unassigned"]
    assert (left["id"], left["reason"]) == (12, "The given solution leaves it out.")


@pytest.mark.parametrize(
    ("solution", "finding"),
    [
        (solution_of((3, 0, 11, 12)), "no such vehicle"),
        (solution_of((1, 0, 11, 12, 13)), "job 13"),
        (solution_of((1, 0, 11)), "job 12 is served 0 times and unassigned 0 times"),
        (solution_of((1, 0, 11, 12), (2, 0, 12)), "job 12 is served 2 times"),
        (solution_of((1, 0, 11), (1, 0, 12)), "vehicle 1 has 2 routes"),
    ],
)
def test_a_solution_of_another_problem_is_an_input_error(solution, finding):
    with pytest.raises(InputError, match=f"does not belong to this problem.*{finding}"):
        schedule(dock_day(), solution)


def test_an_input_error_leaves_the_output_file_as_it_was(tmp_path):
    output = saved(tmp_path, "yesterday", "plan.json")
    outcome = run_schedule(tmp_path, dock_day(), solution_of((3, 0, 11, 12)), "-o", output)
    assert (outcome.code, outcome.json["code"], output.read_text()) == (2, 2, '"yesterday"')


def test_a_solution_without_a_locked_route_is_refused_by_the_vehicle():
    lock = {"vehicles[0].locked": True, "vehicles[0].steps": [{"type": "job", "id": 11}]}
    routes = [{"vehicle": 2, "steps": [{"type": "job", "id": 12}]}]
    with pytest.raises(InputError, match="vehicle 1 is locked, but has no route"):
        schedule(edited(dock_day(), lock), {"routes": routes})
