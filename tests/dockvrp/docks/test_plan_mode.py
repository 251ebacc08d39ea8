"""Plan mode keeps each vehicle's steps, and agrees with VROOM's where VROOM has an opinion."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check, schedule, solve
from tests.documents import dock_day, edited, line_day
from tests.given_routes import random_solution, with_random_steps
from tests.random_problems import VROOM_FEATURES, random_problem
from tests.real_vroom import vroom_answers

RULES = {"max_driving": 1000, "max_working": 9000, "break": 900}


def listed(problem, first=None, second=None, changes=None):
    """Each vehicle serves one job. `first` and `second` are the forced times of their starts."""
    steps = {
        f"vehicles[{k}].steps": [{"type": "start", **(forced or {})}, {"type": "job", "id": 11 + k}]
        for k, forced in enumerate([first, second])
    }
    return edited(problem, steps | (changes or {}))


def follow(problem):
    return solve(problem, plan_mode=True)


def causes(part):
    return sorted(violation["cause"] for violation in part["violations"])


def findings(route):
    """What does not depend on how ties between equally good times are broken."""
    untimed = [sorted(set(causes(part)) - {"delay", "lead_time"}) for part in (route, *route["steps"])]
    missed = sum(violation.get("duration", 0) for violation in route["violations"])
    span = route["steps"][-1]["arrival"] - route["steps"][0]["arrival"]
    return (
        untimed,
        missed,
        span,
        route["cost"],
        [(s["type"], s.get("id"), s.get("load")) for s in route["steps"]],
    )


def test_violations_times_and_costs_are_those_of_real_vroom(tmp_path):
    """VROOM looks at a limited horizon, so now and then it misses windows by more, or takes longer."""
    features = VROOM_FEATURES - {"steps", "speed_factors"}
    problems = [
        with_random_steps(random_problem(seed, tasks=8, features=features, always={"shifts"}), seed)
        for seed in range(10, 40)
    ]
    seen, pairs = set(), []
    for problem, reference in zip(problems, vroom_answers(problems, tmp_path, "-c"), strict=True):
        result = follow(problem)
        pairs += zip(map(findings, result["routes"]), map(findings, reference["routes"]), strict=True)
        assert result["summary"]["unassigned"] == reference["summary"]["unassigned"] == 1
        seen.update(causes(result["summary"]))
    different = [(ours, theirs) for ours, theirs in pairs if ours != theirs]
    assert len(different) <= 0.05 * len(pairs)
    assert all(ours[0] == theirs[0] and ours[1:3] < theirs[1:3] for ours, theirs in different)
    assert len(seen) == 10  # all of VROOM's causes


def with_forced_times(problem, solution):
    vehicles = []
    for vehicle in problem["vehicles"]:
        own = {pause["id"] for pause in vehicle.get("breaks", [])}
        steps = [
            {key: step[key] for key in ("type", "id") if key in step}
            | (
                {}
                if step["type"] in ("break", "end")
                else {"service_at": step["arrival"] + step["waiting_time"]}
            )
            for route in solution["routes"]
            for step in route["steps"]
            if route["vehicle"] == vehicle["id"] and (step["type"] != "break" or step["id"] in own)
        ]
        vehicles.append(vehicle | {"steps": steps})
    return problem | {"vehicles": vehicles}


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 17, 90])
def test_a_valid_plan_with_its_times_forced_has_no_violation(seed):
    """The routes of these seeds have a valid timing."""
    problem = random_problem(seed, always={"docks"})
    valid = schedule(problem, random_solution(problem, seed))
    result = follow(with_forced_times(problem, valid))
    assert causes(result["summary"]) == []
    assert check(problem, result)["faults"] == []


def test_loadings_queue_up_when_nothing_is_forced():
    result = follow(listed(dock_day()))
    assert sorted(route["loading"]["start"] for route in result["routes"]) == [0, 1800]
    assert causes(result["summary"]) == []


def test_a_free_vehicle_is_late_rather_than_share_the_door():
    problem = listed(dock_day(), {"service_at": 1800}, changes={"jobs[1].time_windows": [[0, 3000]]})
    result = follow(problem)
    assert result["routes"][1]["loading"]["start"] == 1800
    assert result["summary"]["violations"] == [{"cause": "delay", "duration": 1800}]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, ["dock"]),
        ({"docks": [{"id": 7, "count": 2}], "crews": [{"count": 1}]}, ["crew"]),
        ({"crews": [{"count": 1}]}, ["crew", "dock"]),
    ],
)
def test_forced_departures_that_overload_the_depot_are_kept_and_reported(keys, expected):
    result = follow(listed(dock_day(**keys), {"service_at": 5000}, {"service_at": 5500}))
    assert [route["steps"][0]["arrival"] for route in result["routes"]] == [5000, 5500]
    assert sorted(map(causes, result["routes"])) == [[], expected]


def test_loading_before_the_shift_is_lead_time():
    problem = listed(dock_day(), {"service_at": 5000}, changes={"vehicles[0].time_window": [4000, 9000]})
    start = follow(problem)["routes"][0]["steps"][0]
    assert start["violations"] == [{"cause": "lead_time", "duration": 800}]


def test_driving_breaks_are_added_where_they_fit():
    problem = listed(line_day(driving_rules=RULES))
    result = follow(problem)
    assert [step["type"] for step in result["routes"][1]["steps"]] == [
        "start",
        "break",
        "job",
        "break",
        "end",
    ]
    assert check(problem, result)["valid"]


def test_forced_times_that_leave_no_room_for_a_break_violate_the_driving_rules():
    changes = {"vehicles[1].steps[1].service_at": 1200}
    route = follow(listed(line_day(driving_rules=RULES), changes=changes))["routes"][1]
    assert list(map(causes, route["steps"])) == [[], ["driving_rules"], ["driving_rules"]]


@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles[1].steps[1].service_before": 2999},
        {"vehicles[1].steps[0].service_at": 1799},
        {"vehicles[1].steps[1].service_after": 9000, "vehicles[1].steps[1].service_before": 8000},
    ],
)
def test_forced_times_that_cannot_hold_are_an_input_error(changes):
    with pytest.raises(InputError, match=r"^Infeasible route for vehicle 2\.$"):
        follow(listed(dock_day(), changes=changes))


def test_only_a_start_and_an_end_give_an_empty_route_as_in_vroom(tmp_path):
    changes = {"vehicles[0].steps": [{"type": "start"}, {"type": "end"}], "vehicles[0].end_index": 2}
    problem = edited(line_day(), changes | {"vehicles[0].costs": {"fixed": 500}})
    [reference] = vroom_answers([problem], tmp_path, "-c")
    assert follow(problem)["routes"] == reference["routes"]


@pytest.mark.parametrize(
    ("rules", "flagged"),
    [({}, ["job", "end"]), ({"stops_count": True}, ["job"]), ({"split": [100, 200]}, ["end"])],
    ids=str,
)
def test_steps_are_flagged_by_the_count_that_the_rules_keep(rules, flagged):
    """The forced times leave no room for an added break. The legs take 1200 and 1000."""
    pauses = [{"id": 1, "service": 100}, {"id": 2, "service": 200}]
    steps = [
        {"type": "start", "service_at": 0},
        {"type": "break", "id": 1, "service_at": 300},
        {"type": "break", "id": 2, "service_at": 700},
        {"type": "job", "id": 12, "service_at": 1500},
        {"type": "end", "service_at": 2800},
    ]
    changes = {"vehicles[0].steps": steps, "vehicles[0].breaks": pauses, "jobs[1].service": 300}
    changes |= {"matrices.car.durations[2][0]": 1000}
    problem = edited(line_day(driving_rules={"max_driving": 1100, "break": 300} | rules), changes)
    (route,) = follow(problem)["routes"]
    assert [step["type"] for step in route["steps"] if "driving_rules" in causes(step)] == flagged


@pytest.mark.parametrize(
    ("forced", "start", "found"), [({}, 1000, []), ({"service_at": 999}, 999, ["max_night_duty"])]
)
def test_a_long_route_waits_for_the_night_to_end_unless_its_start_is_forced(forced, start, found):
    rules = {"max_driving": 9000, "break": 900, "max_night_duty": 2000}
    _, route = follow(listed(line_day(driving_rules=rules, night=[[0, 1000]]), second=forced))["routes"]
    assert (route["steps"][0]["arrival"], causes(route)) == (start, found)
