"""`dockvrp stagger`, alone and in a row with real VROOM and `schedule`."""

import copy

import pytest

from dockvrp.adapters import check, schedule, stagger
from tests.command import run
from tests.documents import dock_day, edited, line_day, map_day, saved, trip_day
from tests.random_problems import FEATURES, random_problem
from tests.real_vroom import vroom_answers

BEYOND_VROOM = {"driving_rules", "max_avoidable_wait"}


def openings(problem):
    return sorted(vehicle["time_window"][0] for vehicle in problem["vehicles"] if "time_window" in vehicle)


def test_stagger_then_vroom_then_schedule_is_valid(tmp_path):
    problems = [
        random_problem(seed, tasks=14, vehicles=6, features=FEATURES - BEYOND_VROOM, always={"docks"})
        for seed in range(10)
    ]
    staggered = [stagger(problem, effort=0, threads=1) for problem in problems]
    from_scratch = [p | {"vehicles": [v | {"steps": []} for v in p["vehicles"]]} for p in staggered]
    answers = vroom_answers(staggered + from_scratch, tmp_path)
    for problem, answer in zip(problems * 2, answers, strict=True):
        result = schedule(problem, answer)
        assert result["summary"]["routes"] == answer["summary"]["routes"] > 0
        assert check(problem, result)["faults"] == []


def test_a_slot_is_long_enough_for_a_full_load():
    """The jobs half fill the vehicles, yet each slot is 600 + 20 * 60 seconds."""
    problem = dock_day(loading={"fixed": 600, "per_unit": [60]})
    problem = edited(problem, {f"vehicles[{k}].capacity": [20] for k in (0, 1)})
    first, second = openings(stagger(problem))
    assert first >= 1800
    assert second - first >= 1800


def test_the_result_is_plain_and_the_problem_is_untouched():
    problem = edited(dock_day(crews=[{"count": 1}]), {"vehicles[0].costs": {"per_route_hour": 400}})
    before = copy.deepcopy(problem)
    plain = stagger(problem)
    assert set(plain) == {"vehicles", "jobs", "matrices"}
    assert [vehicle["id"] for vehicle in plain["vehicles"]] == [1, 2]
    assert plain["vehicles"][0]["costs"] == {"per_hour": 4000}
    assert problem == before


def test_a_problem_without_loading_stays_as_it_is():
    assert stagger(line_day()) == line_day()


def test_without_docks_every_window_opens_after_its_loading():
    assert openings(stagger(line_day(loading={"fixed": 1800}))) == [1800, 1800]


def test_a_vehicle_that_gets_no_slot_is_disabled():
    plain = stagger(dock_day(docks=[{"id": 7, "count": 1, "time_windows": [[0, 3000]]}]))
    assert sorted(vehicle.get("max_tasks", 1) for vehicle in plain["vehicles"]) == [0, 1]


def test_vroom_starts_from_the_routes_that_the_slots_were_made_for():
    """Only the first slot reaches job 12 in time."""
    plain = stagger(edited(dock_day(), {"jobs[1].time_windows": [[0, 3000]]}))
    in_order = sorted(plain["vehicles"], key=lambda vehicle: vehicle["time_window"])
    assert [vehicle["steps"] for vehicle in in_order] == [
        [{"type": "job", "id": label}] for label in (12, 11)
    ]


def test_a_route_with_a_stop_that_is_out_of_reach_on_its_own_is_not_passed_on():
    """Job 12 is in time only by way of job 11, and VROOM would refuse the problem for that."""
    changes = {
        "matrices.car.durations[0][2]": 9000,
        "jobs[1].time_windows": [[0, 3000]],
        "vehicles[0].capacity": [20],
    }
    assert not any("steps" in vehicle for vehicle in stagger(edited(dock_day(), changes))["vehicles"])


def test_routes_from_estimated_travel_are_not_passed_on():
    """VROOM will ask its routing server, and refuse steps that those times make late."""
    problem = edited(map_day(loading={"fixed": 600}), {"vehicles[0].steps": [{"type": "job", "id": 11}]})
    [vehicle] = stagger(problem)["vehicles"]
    assert ("steps" in vehicle, vehicle["time_window"][0]) == (False, 600)


@pytest.mark.parametrize(
    ("path", "value"),
    [("driving_rules", "eu"), ("max_avoidable_wait", 0), ("strict_priority", True)],
)
def test_rules_that_vroom_cannot_hold_get_a_warning(tmp_path, path, value):
    outcome = run("stagger", saved(tmp_path, edited(dock_day(), {path: value})), "--quiet")
    key = path.split(".")[-1]
    assert f"VROOM cannot hold `{key}`" in outcome.err
    assert key not in outcome.out


def test_caps_on_a_drivers_day_become_the_window_and_the_travel_time():
    rules = {"max_driving": 8000, "break": 900, "max_duty": 20_000, "max_daily_driving": 7000}
    plain = stagger(edited(dock_day(driving_rules=rules), {"vehicles[0].max_route_time": 9000}))
    windows = [vehicle["time_window"] for vehicle in plain["vehicles"]]
    assert [closes - opens for opens, closes in windows] == [9000 - 1800, 20_000 - 1800]
    assert [vehicle["max_travel_time"] for vehicle in plain["vehicles"]] == [7000, 7000]


def test_a_vehicle_that_does_not_load_gets_a_window_as_long_as_its_cap():
    capped, free = stagger(edited(line_day(), {"vehicles[0].max_route_time": 9000}))["vehicles"]
    assert (capped["time_window"], "time_window" in free) == ([0, 9000], False)


def test_trips_release_times_and_unloading_are_left_out_with_a_warning(tmp_path):
    steps = [{"type": "job", "id": 11}, {"type": "reload"}, {"type": "job", "id": 12}]
    outcome = run("stagger", saved(tmp_path, edited(trip_day(), {"vehicles[0].steps": steps})), "--quiet")
    assert outcome.json["vehicles"][0]["steps"] == steps[:1]
    for key in "max_trips", "release_time", "unloading":
        assert f"`{key}`" in outcome.err
        assert key not in outcome.out
