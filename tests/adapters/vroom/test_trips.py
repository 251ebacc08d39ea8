"""Reading and writing several trips, unloading and the record of a replanning."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution
from dockvrp.adapters.vroom.writer import write_solution
from tests.documents import ABSENT, dock_day, edited, trip_day, trip_solution


def rewritten(problem, solution):
    given = read_problem(problem)
    return write_solution(given, read_solution(given, solution))


def test_the_steps_at_the_depot_are_worked_out_with_their_times_and_loads():
    steps = [{"type": "start", "arrival": 1800}, {"type": "job", "id": 11}, {"type": "reload"}]
    solution = rewritten(
        trip_day(), {"routes": [{"vehicle": 1, "steps": [*steps, {"type": "job", "id": 12}]}]}
    )
    keys = "type", "location_index", "arrival", "waiting_time", "service", "load"
    assert [tuple(step[key] for key in keys) for step in solution["routes"][0]["steps"]] == [
        ("start", 0, 1800, 0, 0, [10]),
        ("job", 1, 2400, 0, 0, [4]),
        ("unload", 0, 3000, 0, 300, [0]),
        ("reload", 0, 3300, 700, 1800, [10]),
        ("job", 2, 7000, 0, 0, [2]),
        ("unload", 0, 8200, 0, 200, [0]),
        ("end", 0, 8400, 0, 0, [0]),
    ]
    assert (solution["summary"]["service"], solution["summary"]["waiting_time"]) == (2300, 700)


def test_every_use_of_a_door_is_written_and_counted():
    solution = rewritten(trip_day(), trip_solution())
    doors = [(step.get("dock"), step.get("door")) for step in solution["routes"][0]["steps"]]
    assert doors == [(None, None), (None, None), (7, 1), (7, 1), (None, None), (7, 1), (None, None)]
    assert solution["summary"]["docks"] == [
        {"id": 7, "loadings": 2, "unloadings": 2, "peak": 1, "busy_time": 4100}
    ]
    assert rewritten(trip_day(), solution)["routes"] == solution["routes"]


def test_a_problem_without_the_new_keys_gets_no_new_output():
    solution = rewritten(dock_day(), {"routes": []})
    assert list(solution) == ["code", "summary", "unassigned", "routes"]
    assert solution["summary"]["docks"] == [{"id": 7, "loadings": 0, "peak": 0, "busy_time": 0}]


def test_a_route_can_be_fed_back_as_the_vehicles_steps():
    steps = rewritten(trip_day(), trip_solution())["routes"][0]["steps"]
    vehicle = read_problem(edited(trip_day(), {"vehicles[0].steps": steps})).problem.vehicles[0]
    assert [step.kind for step in vehicle.steps] == [
        "start",
        "job",
        "unload",
        "reload",
        "job",
        "unload",
        "end",
    ]


def test_a_vehicle_that_never_comes_back_needs_no_door_to_unload():
    changes = {"docks[0].use": "loading", "vehicles[0].max_trips": 1, "vehicles[0].end_index": ABSENT}
    assert read_problem(edited(trip_day(), changes)).problem.vehicles[0].dock_uses == ("loading",)


def test_the_record_of_a_replanning_is_read_and_written():
    record = {"now": 9, "late": [{"vehicle": 1, "delay": 60}], "closed": [{"dock": 7, "door": 1}]}
    record["withdrawn"] = record["broken_down"] = [1]
    assert rewritten(trip_day(), trip_solution(replan=record))["replan"] == record
    with pytest.raises(InputError, match="Vehicle 5 is reported withdrawn, but there is no such vehicle"):
        rewritten(trip_day(), trip_solution(replan=record | {"withdrawn": [5]}))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "It needs one more vehicle, or more capacity, or one more trip (`max_trips`)."),
        (
            {"vehicles[0].time_window": [0, 5000]},
            "It needs one more vehicle, and also a free door at the right time.",
        ),
    ],
)
def test_a_limit_of_one_trip_is_named_as_a_reason_where_a_second_would_do(changes, cause):
    (left,) = solve(edited(dock_day(), {"vehicles[1]": ABSENT} | changes), effort=0, threads=1)["unassigned"]
    assert left["reason"] == cause
