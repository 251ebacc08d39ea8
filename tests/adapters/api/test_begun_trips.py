"""How the trips that have begun bind the rest of a replanned day."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check, replan, solve
from tests.adapters.api.test_replanning import HOUR, LATE, QUICK, reasons, replanned, timetable, with_spare
from tests.documents import ABSENT, dock_day, edited, trip_day


def with_break_when_empty(**changes):
    """The first trip brings goods back, and nothing unloads them before the second."""
    rest = {"id": 1, "service": 600, "time_windows": [[7000, 9000]], "max_load": [0]}
    own = {"unloading": ABSENT, "jobs[1].pickup": [0], "vehicles[0].breaks": [rest]}
    return edited(trip_day(), own | {"jobs[0].time_windows": [[0, 2400]]} | changes)


@pytest.mark.parametrize("end", [0, 2])
def test_a_vehicle_keeps_the_trip_without_which_it_could_not_take_its_break(end):
    day = with_spare(with_break_when_empty(**{"vehicles[0].end_index": end}))
    morning = solve(edited(day, {"vehicles[1]": ABSENT}), **QUICK)
    dear = edited(day, {"vehicles[0].costs": {"per_hour": 900_000}})
    late = [{"vehicle": 1, "delay": 60}]
    result = replanned(dear, morning, now=2000, late=late, move_cost=0)
    assert [kind for kind, _ in timetable(result)] == ["start", "job", "reload", "job", "break", "end"]
    with pytest.raises(InputError, match=r"Trip 1 of vehicle 1 has begun, but .* take its breaks"):
        replan(edited(day, {"jobs[1]": ABSENT}), morning, now=2000, **QUICK)


def test_the_way_straight_to_the_end_allows_for_the_fractions_of_a_speed_factor():
    """The truck reaches its first stop at 2000.97, and its end 200.97 later."""
    durations = [[0, 609, 1200], [600, 0, 609], [1200, 600, 0]]
    changes = {"vehicles[0].end_index": 2, "vehicles[0].speed_factor": 3, "jobs[0].time_windows": [[0, 2001]]}
    day = edited(trip_day(matrices={"car": {"durations": durations}}), changes | {"jobs[1].release_time": 0})
    result = replanned(edited(day, {"jobs[1]": ABSENT}), solve(day, **QUICK), now=1900)
    assert timetable(result) == [("start", 1800), ("job", 2000), ("end", 2201)]


def test_a_begun_trip_that_becomes_the_only_one_is_not_faulted_for_avoidable_waiting():
    """Alone, the trip would have started later, so as not to wait for the break."""
    rest = {"id": 1, "service": 600, "time_windows": [[9000, 9000]]}
    day = edited(trip_day(max_avoidable_wait=0, unloading={"fixed": 0}), {"vehicles[0].breaks": [rest]})
    windows = {"jobs[0].time_windows": [[0, 4000]], "jobs[1].time_windows": [[0, 6000]]}
    day = edited(day, windows | {"jobs[1].release_time": 0})
    morning = solve(day, **QUICK)
    result = replanned(edited(day, {"jobs[1]": ABSENT}), morning, now=timetable(morning)[0][1])
    assert timetable(result)[:2] == timetable(morning)[:2]


def test_a_break_within_a_second_of_the_depot_does_not_shorten_a_begun_trip():
    """At 1.11 s for each of the matrix's, a fraction of the way home is left when the break begins."""
    lunch = [{"id": 1, "service": 600, "time_windows": [[3133, 3133]]}]
    durations, distances = [[0, 600], [601, 0]], [[0, 90_000], [90_000, 0]]
    day = dock_day(matrices={"car": {"durations": durations, "distances": distances}})
    own = {"vehicles[0].speed_factor": 0.9, "vehicles[0].breaks": lunch, "jobs[0].time_windows": [[0, 2466]]}
    day = edited(day, {"jobs[1]": ABSENT, "vehicles[1]": ABSENT} | own)
    morning = edited(solve(day, **QUICK), {"routes[0].steps[2].distance": 179_990})
    assert timetable(morning)[2][0] == "break"
    assert replanned(day, morning, now=2000, move_cost=0)["routes"][0]["distance"] == 180_000


@pytest.mark.parametrize(
    ("night", "unserved"), [([[0, 1]], [12]), ([[9000, 20000]], [12]), ([[10100, 20000]], [])]
)
def test_night_work_counts_from_the_start_of_the_day_that_has_begun(night, unserved):
    """With the delay, a second trip would end the day at 10100."""
    problem = trip_day(night=night, driving_rules={"max_driving": 9000, "break": 60, "max_night_duty": 9000})
    assert list(reasons(replanned(problem, now=2000, late=LATE))) == unserved


def long_morning(**keys):
    """The first trip drives for six hours after an early coffee. The second order is an hour away."""
    durations = [[0, 3 * HOUR, HOUR], [3 * HOUR, 0, 9 * HOUR], [HOUR, 9 * HOUR, 0]]
    coffee = {"id": 1, "service": 900, "time_windows": [[0, 0]]}
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "max_trips": 2, "breaks": [coffee]}],
        "jobs": [{"id": 11, "location_index": 1}, {"id": 12, "location_index": 2}],
        "matrices": {"car": {"durations": durations}},
        "driving_rules": "eu-day",
    } | keys


def with_morning_break(seconds):
    """The first trip, with a break after three hours. Release 0.1 took the coffee for its first part."""
    steps = [{"type": "start", "arrival": 0}, {"type": "break", "id": 1}, {"type": "job", "id": 11}]
    steps += [{"type": "break", "id": 2, "service": seconds}, {"type": "end"}]
    return {"routes": [{"vehicle": 1, "steps": steps}]}


@pytest.mark.parametrize("now", [100, 5 * HOUR, 7 * HOUR])
def test_a_begun_trip_that_drives_too_long_is_named_and_its_driver_rests_before_the_next(now, caplog):
    result = replanned(long_morning(), with_morning_break(1800), now=now)
    assert "Vehicle 1 drives for 6 h without a break of 45 min" in caplog.text
    steps = result["routes"][0]["steps"]
    assert reasons(result) == {}
    assert any(s["type"] == "break" and s["duration"] == 6 * HOUR and s["service"] >= 1800 for s in steps)
    assert replanned(long_morning(), result, now=20 * HOUR)["routes"] == result["routes"]


def test_a_breach_in_a_begun_trip_does_not_excuse_driving_on():
    result = replanned(long_morning(), with_morning_break(1800), now=100)
    stops = [{"type": "reload"}, {"type": "job", "id": 12}, {"type": "end"}]
    steps = [*with_morning_break(1800)["routes"][0]["steps"][:-1], *stops]
    tired = {"routes": [{"vehicle": 1, "steps": steps}], "replan": result["replan"]}
    assert [fault["cause"] for fault in check(long_morning(), tired)["faults"]] == ["driving_rules"]


@pytest.mark.parametrize("limit", [6 * HOUR, 7 * HOUR])
def test_a_begun_night_trip_that_lasts_too_long_is_named_and_is_the_last(limit, caplog):
    """The truck is back after seven hours, and then unloads."""
    rules = {"max_driving": 16200, "break": 2700, "max_night_duty": limit}
    day = long_morning(night=[[0, HOUR]], driving_rules=rules, unloading={"fixed": 600})
    day = edited(day, {"vehicles[0].capacity": [1], "jobs[0].pickup": [1]})
    assert list(reasons(replanned(day, with_morning_break(2700), now=100))) == [12]
    assert "Vehicle 1 works at night and has a route time of 7 h 10 min" in caplog.text
