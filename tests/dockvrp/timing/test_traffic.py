"""Travel times that change over the day: exact in every plan, and in view of the search."""

import numpy as np
import pytest

from dockvrp.adapters import check, schedule, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.problem_data import ProblemData
from dockvrp.timing.traffic import Drive
from scripts.reliability import timing
from tests.random_problems import FEATURES, KINDS_OF_RULES, NEW_FEATURES, random_problem

RUSH = [{"from": 1800, "factor": 2}, {"from": 20_000}]


def errand(window=(0, 0), traffic=RUSH, **vehicle):
    """One stop, an hour away without traffic. `window` holds the departure, since the route ends there."""
    return {
        "vehicles": [{"id": 1, "start_index": 0, "time_window": [window[0], 100_000]} | vehicle],
        "jobs": [{"id": 1, "location_index": 1, "time_windows": [[0, window[1] or 5400]]}],
        "matrices": {"car": {"durations": [[0, 3600], [3600, 0]]}},
        "traffic": traffic,
    }


def times(solution):
    return [(step["type"], step["arrival"]) for step in solution["routes"][0]["steps"][:-1]]


def test_an_hour_that_is_half_driven_when_a_factor_of_two_begins_takes_ninety_minutes():
    solution = solve(errand())
    assert times(solution) == [("start", 0), ("job", 5400)]
    assert solution["summary"]["cost"] == 5400
    assert solve(errand((1, 5400)))["summary"]["unassigned"] == 1


def test_another_profile_gives_the_times_of_its_period():
    problem = errand(traffic=[{"from": 1800, "profiles": {"car": "rush"}}])
    problem["matrices"]["rush"] = {"durations": [[0, 2400], [9000, 0]]}
    problem["jobs"][0]["time_windows"] = [[0, 3000]]
    assert times(solve(problem)) == [("start", 0), ("job", 3000)]


def test_the_start_keeps_out_of_the_rush_if_the_window_allows():
    solution = solve(errand((0, 30_000)))
    assert solution["summary"]["cost"] == 3600


def test_a_break_is_taken_in_the_slow_hour():
    """Half the leg is driven before the jam and half after it."""
    jam = [{"from": 1800, "factor": 10}, {"from": 3600}]
    lunch = {"id": 1, "service": 1800, "time_windows": [[0, 5400]]}
    assert times(solve(errand(traffic=jam, breaks=[lunch]))) == [("start", 0), ("break", 1800), ("job", 5400)]


def test_caps_and_driving_rules_count_the_seconds_really_driven():
    assert solve(errand(max_travel_time=5399))["summary"]["unassigned"] == 1
    rules = {"max_driving": 5000, "break": 600}
    solution = solve(errand((0, 6000), driving_rules=rules))
    assert [kind for kind, _ in times(solution)] == ["start", "break", "job"]


def test_schedule_gives_a_plain_plan_its_true_times_and_its_delay():
    problem = errand((0, 4000))
    timed = schedule(problem, solve(problem | {"traffic": []}))
    assert times(timed) == [("start", 0), ("job", 5400)]
    assert timed["summary"]["violations"] == [{"cause": "delay", "duration": 1400}]


def test_plan_mode_keeps_a_forced_departure():
    steps = [{"type": "start", "service_at": 900}, {"type": "job", "id": 1}, {"type": "end"}]
    timed = solve(errand(steps=steps), plan_mode=True)
    assert times(timed) == [("start", 900), ("job", 7200)]
    assert timed["summary"]["violations"] == [{"cause": "delay", "duration": 1800}]


def test_a_factor_stores_no_second_matrix():
    assert len(ProblemData(read_problem(errand()).problem).matrices) == 1


def test_a_drive_takes_many_departures_at_once():
    problem = read_problem(errand()).problem
    drive = Drive(problem, problem.vehicles[0], 0, 1)
    assert drive.arrival(np.array([0, 1800, 16_400, 20_000])).tolist() == [5400, 9000, 21_800, 23_600]
    assert (drive.arrival(0, 0.75), drive.share(0, 3600)) == (3600, 0.75)


@pytest.mark.parametrize("rules", KINDS_OF_RULES)
def test_routes_with_breaks_can_be_driven_whenever_a_slow_search_can_drive_them(rules):
    counts = timing.tally_in_traffic(range(8), rules)
    assert counts["feasible"] > 6
    assert counts["wrong"] == counts["lost"] == 0


TIGHT_SEEDS = {
    "working": [43],
    "driving only": [146, 222],
    "split": [231, 239, 244, 329],
    "stops count": [432],
    "stops count, working": [463, 534],
    "stops count, split": [586, 633],
}


@pytest.mark.parametrize("rules", TIGHT_SEEDS)
def test_routes_that_allow_few_starts_or_one_place_for_a_break_can_be_driven(rules):
    counts = timing.tally_in_traffic(TIGHT_SEEDS[rules], rules)
    assert counts["feasible"] >= len(TIGHT_SEEDS[rules])
    assert counts["wrong"] == counts["lost"] == 0


@pytest.mark.parametrize("seed", range(12))
def test_days_with_every_feature_are_valid_and_schedule_keeps_them_so(seed):
    features = FEATURES | NEW_FEATURES | {"lateness", "overtime"}
    problem = random_problem(seed, tasks=14, features=features, always=["traffic"])
    again = schedule(problem, solve(problem, effort=1, threads=1))
    assert check(problem, again)["faults"] == []


def test_rounding_keeps_the_second_of_driving_before_a_first_part():
    """A rest there begins in fast traffic, and ends in traffic that is four times slower."""
    assert timing.tally_in_traffic(range(307, 308), "split")["wrong"] == 0


def test_rounding_leaves_no_driving_after_a_break_at_the_end_of_its_leg():
    """The break begins within a second of fast traffic, which is worth three when it is over."""
    assert timing.tally_in_traffic([612], "stops count, split")["wrong"] == 0
