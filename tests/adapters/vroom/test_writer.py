"""Solutions have VROOM's keys, values and order, and then our own keys."""

import json

import polyline
import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution
from dockvrp.adapters.vroom.writer import write_solution
from tests.documents import dock_day, edited, line_day, map_day
from tests.osrm import corner
from tests.random_problems import VROOM_FEATURES, random_problem
from tests.real_vroom import vroom_answers


def as_text(solution):
    """Without what may differ: timings, our extra key, and the order of the merged violations."""
    solution["summary"].pop("travel_source", None)
    solution["summary"]["computing_times"] = list(solution["summary"]["computing_times"])
    for part in solution["summary"], *solution["routes"]:
        part["violations"].sort(key=str)
    return json.dumps(solution, indent=1)


def written_again(problem, solution):
    given = read_problem(problem)
    return write_solution(given, read_solution(given, solution))


def test_vrooms_own_solutions_are_written_again_exactly(tmp_path):
    problems = [random_problem(seed, features=VROOM_FEATURES) for seed in range(30)]
    for problem, solution in zip(problems, vroom_answers(problems, tmp_path), strict=True):
        assert as_text(written_again(problem, solution)) == as_text(solution)


def test_violations_add_up_over_steps_and_routes_as_in_vroom(tmp_path):
    late = {f"jobs[{job}].time_windows": [[0, 100]] for job in (0, 1)}
    steps = [{"type": "start", "service_at": 0}, {"type": "job", "id": 11}, {"type": "job", "id": 12}]
    problem = edited(line_day(), {**late, "vehicles[0].steps": steps, "vehicles[0].breaks": [{"id": 1}]})
    (solution,) = vroom_answers([problem], tmp_path, "-c")
    assert {"cause": "delay", "duration": 500 + 1100} in solution["summary"]["violations"]
    assert as_text(written_again(problem, solution)) == as_text(solution)


def test_loadings_and_the_use_of_each_dock_group_are_reported():
    solution = solve(dock_day(docks=[{"id": 7, "count": 1}, {"id": 8, "count": 0}]), effort=0)
    assert sorted((route["loading"] for route in solution["routes"]), key=lambda entry: entry["start"]) == [
        {"start": 0, "end": 1800, "dock": 7, "door": 1},
        {"start": 1800, "end": 3600, "dock": 7, "door": 1},
    ]
    assert solution["summary"]["docks"] == [
        {"id": 7, "loadings": 2, "peak": 1, "busy_time": 3600},
        {"id": 8, "loadings": 0, "peak": 0, "busy_time": 0},
    ]


def test_without_docks_a_loading_has_no_door():
    solution = solve(line_day(loading={"fixed": 60}), effort=0)
    assert [route["loading"] for route in solution["routes"]] == [{"start": 0, "end": 60}] * 2
    assert "docks" not in solution["summary"]


def test_references_are_echoed_on_steps_and_unassigned_tasks():
    changes = {"jobs[0].reference": "A-1", "jobs[1].reference": "Ø 2", "jobs[1].delivery": [99]}
    solution = solve(edited(line_day(), changes), effort=0)
    (unassigned,) = solution["unassigned"]
    assert (solution["routes"][0]["steps"][1]["reference"], unassigned["reference"]) == ("A-1", "Ø 2")
    assert unassigned["reason"]


def test_a_driving_break_takes_an_id_that_no_own_break_has():
    rules = {"max_driving": 1500, "max_working": 9000, "break": 300}
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "capacity": [20], "breaks": [{"id": 1}]}
    (route,) = solve(line_day(vehicles=[vehicle], driving_rules=rules), effort=0)["routes"]
    breaks = {step["id"]: step.get("description") for step in route["steps"] if step["type"] == "break"}
    assert breaks == {1: None, 2: "Driving break"}


@pytest.mark.parametrize(("day", "source"), [(line_day, "matrices"), (map_day, "haversine")])
def test_the_summary_names_the_source_of_the_travel_data(day, source):
    assert solve(day(), effort=0)["summary"]["travel_source"] == source


def test_geometry_follows_the_roads_from_the_first_step_to_the_last(osrm):
    day = {"vehicles": [{"id": 1, "start": corner(0, 0)}], "jobs": [{"id": 1, "location": corner(2, 2)}]}
    solution = solve(day, osrm=osrm, geometry=True, effort=0)
    (route,) = solution["routes"]
    line = polyline.decode(route["geometry"], geojson=True)
    assert (line[0], line[-1]) == (
        pytest.approx(corner(0, 0), abs=1e-5),
        pytest.approx(corner(2, 2), abs=1e-5),
    )
    assert route["distance"] == solution["summary"]["distance"] > 0
    assert solution["summary"]["travel_source"] == "osrm"
