"""Replanning small days whose figures can be checked by hand."""

import pytest

from dockvrp import InputError, engine
from dockvrp.adapters import check, replan, solve
from dockvrp.adapters.api.replanning import read_events, replan_input
from dockvrp.adapters.options import Options
from dockvrp.adapters.vroom.reader import read_problem
from scripts.reliability import replan_days
from tests.documents import ABSENT, dock_day, edited, trip_day, trip_solution
from tests.random_doors import DOOR_FEATURES
from tests.random_problems import FEATURES, NEW_FEATURES, TIMING_FEATURES, random_problem

HOUR = 3600
QUICK = {"effort": 1, "threads": 1}
SPARE = {"id": 2, "start_index": 0, "end_index": 0, "capacity": [10], "costs": {"fixed": 500}}
LATE = [{"vehicle": 1, "delay": 2400}]


def replanned(problem, solution=None, **keywords):
    """By default from `trip_solution`, whose truck is back at 3000 and loads again at 4000."""
    result = replan(problem, solution or trip_solution(), **QUICK | keywords)
    assert check(problem, result)["faults"] == []
    return result


def timetable(solution, vehicle=1):
    """Each step's type, with the time at which its waiting ends."""
    (route,) = (route for route in solution["routes"] if route["vehicle"] == vehicle)
    return [(step["type"], step["arrival"] + step["waiting_time"]) for step in route["steps"]]


def with_spare(problem):
    return problem | {"vehicles": [*problem["vehicles"], SPARE]}


def reasons(solution):
    return {task["id"]: task["reason"] for task in solution["unassigned"]}


@pytest.mark.parametrize("now", [0, 100, 3100, 4000, 4001, 90_000])
def test_an_unchanged_day_keeps_its_plan_even_if_it_is_a_poor_one(now):
    dear = edited(with_spare(trip_day()), {"vehicles[0].costs": {"per_hour": 900_000}})
    result = replanned(dear, now=now)
    assert [time for _, time in timetable(result)] == [1800, 2400, 3000, 4000, 7000, 8200, 8400]
    assert (result["summary"]["moved"], result["summary"]["changes"]) == ([], {"vehicles": [], "doors": []})
    assert result["replan"] == {"now": now, "late": [], "closed": [], "withdrawn": [], "broken_down": []}


@pytest.mark.parametrize(("move_cost", "moved"), [(0, 1), (10**7, 0)])
def test_an_order_moves_only_if_that_saves_more_than_the_move_cost(move_cost, moved):
    dear = edited(with_spare(trip_day()), {"vehicles[0].costs": {"per_hour": 900_000}})
    assert len(replanned(dear, now=100, move_cost=move_cost)["summary"]["moved"]) == moved


@pytest.mark.parametrize(("now", "waits", "job"), [(2000, 1, 4800), (2500, 2, 2400)])
def test_a_delay_is_waiting_on_the_next_step_and_moves_what_follows(now, waits, job):
    result = replanned(trip_day(), now=now, late=LATE)
    assert timetable(result)[:4] == [("start", 1800), ("job", job), ("unload", 5400), ("reload", 5700)]
    assert result["routes"][0]["steps"][waits]["waiting_time"] == 2400


def test_a_late_trucks_next_trip_goes_to_another_truck_or_stays_unserved():
    urgent = edited(trip_day(), {"jobs[1].time_windows": [[0, 7000]], "docks[0].count": 2})
    result = replanned(with_spare(urgent), now=2000, late=LATE)
    assert result["summary"]["moved"] == [{"type": "job", "id": 12, "from": 1, "to": 2}]
    assert reasons(replanned(urgent, now=2000, late=LATE)) == {
        12: "Every vehicle that could serve it is late."
    }


@pytest.mark.parametrize("unloads", [True, False])
def test_a_late_truck_over_its_limit_only_comes_home_with_a_warning(unloads, caplog):
    problem = edited(
        trip_day(), {"vehicles[0].time_window": [0, 8400]} | ({} if unloads else {"unloading": ABSENT})
    )
    result = replanned(problem, solve(problem, **QUICK), now=2000, late=[{"vehicle": 1, "delay": "2h"}])
    assert [kind for kind, _ in timetable(result)] == ["start", "job", *["unload"] * unloads, "end"]
    assert "after its window closes. A delay or a begun trip makes" in caplog.text
    assert replanned(problem, result, now=20_000)["replan"]["late"] == [{"vehicle": 1, "delay": 7200}]


def test_a_driver_who_has_driven_four_hours_gets_the_break_that_is_due():
    durations = [[0, 2 * HOUR, HOUR], [2 * HOUR, 0, 9 * HOUR], [HOUR, 9 * HOUR, 0]]
    day = dock_day(driving_rules="eu", matrices={"car": {"durations": durations}})
    day = edited(day, {"vehicles[1]": ABSENT, "vehicles[0].max_trips": 2})
    morning = solve(edited(day, {"jobs[1]": ABSENT}), **QUICK)
    steps = replanned(day, morning, now=HOUR)["routes"][0]["steps"]
    (rest,) = (step for step in steps if step["type"] == "break")
    assert rest["service"] >= 2700 and 4 * HOUR <= rest["duration"] <= 4.5 * HOUR
    assert steps[-1]["duration"] == 6 * HOUR


@pytest.mark.parametrize(
    ("changes", "start"),
    [({}, 1800), ({"docks[0].count": 2}, 100), ({"docks[0].count": 2, "crews": [{"count": 1}]}, 1800)],
)
def test_a_busy_door_or_crew_stays_busy(changes, start):
    day = edited(dock_day(), changes)
    result = replanned(day, solve(edited(day, {"jobs[1]": ABSENT}), **QUICK), now=100)
    assert sorted(route["loading"]["start"] for route in result["routes"]) == [0, start]
    assert result["summary"]["moved"] == []


def test_events_carry_over_for_the_rest_of_the_day():
    day = with_spare(edited(trip_day(), {"docks[0].count": 2}))
    first = replanned(day, now=1000, late=LATE, closed=[{"dock": 7, "door": 1}], withdrawn=[2])
    assert [step["door"] for step in first["routes"][0]["steps"] if "door" in step] == [2, 2, 2]
    assert first["routes"][0]["loading"]["door"] == 1
    second = replanned(day, first, now=2000)
    assert (second["routes"], second["replan"]) == (first["routes"], first["replan"] | {"now": 2000})
    assert replanned(day, second, now=6000)["replan"] == first["replan"] | {"now": 6000}


@pytest.mark.parametrize("first", [2000, 2500])
@pytest.mark.parametrize(("later", "unloads"), [(0, 3060), (100, 5460)])
def test_a_second_delay_adds_to_the_first_unless_it_corrects_it_at_the_same_time(first, later, unloads):
    late = replanned(trip_day(), now=first, late=LATE)
    result = replanned(trip_day(), late, now=first + later, late=[{"vehicle": 1, "delay": 60}])
    assert timetable(result)[2] == ("unload", unloads)


@pytest.mark.parametrize(
    ("changes", "events", "reason"),
    [
        ({"jobs[1].time_windows": [[0, 3200]]}, {}, "Its last time window had closed"),
        (
            {"jobs[1].time_windows": [[0, 6000]], "jobs[1].release_time": 0},
            {},
            "Even a free vehicle that starts now",
        ),
        ({"jobs[1].time_windows": [[0, 6600]]}, {}, "`release_time`"),
        ({"jobs[1].skills": [1]}, {"withdrawn": [1]}, "a vehicle with its skills"),
        (
            {"jobs[1].skills": [1], "vehicles[0].skills": [1]},
            {"withdrawn": [1]},
            "could serve it is withdrawn",
        ),
        ({"vehicles[0].max_trips": 1, "vehicles[1]": ABSENT}, {}, "has begun the last trip"),
        ({}, {"closed": [{"dock": 7, "door": 1}]}, "is closed or busy"),
    ],
)
def test_what_can_no_longer_be_served_has_its_true_reason(changes, events, reason):
    assert reason in reasons(replanned(edited(with_spare(trip_day()), changes), now=3500, **events))[12]


@pytest.mark.parametrize(("dock", "expected"), [(8, [2]), (7, [2, 5])])
def test_the_brief_default_run_goes_on_at_full_effort_before_it_drops_an_order(monkeypatch, dock, expected):
    """Without the door of group 7, the only one that loads, the second trip cannot leave."""
    efforts, repair = [], engine.repair
    monkeypatch.setattr(engine, "repair", lambda *a, **k: efforts.append(a[2].effort) or repair(*a, **k))
    docks = [{"id": 7, "count": 1}, {"id": 8, "count": 1, "use": "unloading"}]
    closed = [{"dock": dock, "door": 1}]
    result = replan(trip_day(docks=docks), trip_solution(), now=3500, closed=closed, move_cost=1, threads=1)
    assert (efforts, result["summary"]["unassigned"]) == (expected, len(expected) - 1)


def test_a_vehicle_that_sets_out_after_its_break_skips_it():
    lunch = [{"id": 1, "service": 1800, "time_windows": [[0, 4000]]}]
    day = edited(with_spare(trip_day()), {"vehicles[1].breaks": lunch})
    result = replanned(day, now=3500, withdrawn=[1])
    assert timetable(result, 2)[:2] == [("start", 5801), ("job", 7001)]


def test_a_route_that_ends_elsewhere_goes_straight_there_once_it_has_no_more_trips():
    day = edited(trip_day(), {"vehicles[0].end_index": 2, "jobs[0].time_windows": [[0, 2400]]})
    result = replanned(edited(day, {"jobs[1]": ABSENT}), solve(day, **QUICK), now=2000)
    assert timetable(result) == [("start", 1800), ("job", 2400), ("end", 3000)]
    assert result["summary"]["changes"]["vehicles"][0]["cancelled"] == ["12"]


def test_a_late_truck_that_ends_elsewhere_is_not_charged_for_the_return_that_it_no_longer_makes():
    rules = {"max_driving": 9000, "max_working": 2900, "break": 600}
    day = edited(
        trip_day(driving_rules=rules), {"vehicles[0].end_index": 1, "jobs[0].time_windows": [[0, 2400]]}
    )
    result = replanned(day, solve(day, **QUICK), now=2000, late=[{"vehicle": 1, "delay": 400}], withdrawn=[1])
    assert timetable(result) == [("start", 1800), ("job", 2800), ("end", 2800)]


def test_a_late_truck_with_only_its_lunch_left_gets_the_break_that_falls_due_before_it(caplog):
    lunch = [{"id": 1, "service": 600, "time_windows": [[9000, 9000]]}]
    day = dock_day(driving_rules={"max_driving": 9000, "max_working": 5000, "break": 600})
    day = edited(
        day,
        {
            "jobs[1]": ABSENT,
            "jobs[0].time_windows": [[0, 2400]],
            "vehicles[1]": ABSENT,
            "vehicles[0].breaks": lunch,
        },
    )
    result = replanned(day, solve(day, **QUICK), now=2000, late=LATE)
    assert [kind for kind, _ in timetable(result)] == ["start", "job", "break", "break", "end"]
    assert caplog.messages == []


def test_another_solvers_plan_gets_doors_at_its_own_times():
    """The first truck must leave the general door to the second, which has no other."""
    docks = [{"id": 7, "count": 1}, {"id": 8, "count": 1, "vehicle_types": ["van"]}]
    day = edited(dock_day(docks=docks), {"vehicles[0].type": "van"})
    routes = [
        {"vehicle": n, "steps": [{"type": "start", "arrival": 2000 + n}, {"type": "job", "id": 10 + n}]}
        for n in (1, 2)
    ]
    result = replanned(day, {"routes": routes}, now=1000)
    assert [(route["loading"]["start"], route["loading"]["dock"]) for route in result["routes"]] == [
        (201, 8),
        (202, 7),
    ]


def test_vehicles_that_the_news_does_not_concern_keep_their_times_and_doors():
    day = edited(dock_day(), {"docks[0].count": 3})
    loading = {"start": 5000, "end": 6800, "dock": 7, "door": 3}
    steps = [{"type": "start", "arrival": 6800}, {"type": "job", "id": 11}]
    result = replanned(day, {"routes": [{"vehicle": 1, "loading": loading, "steps": steps}]}, now=100)
    assert result["routes"][0]["loading"] == loading
    assert [(each["vehicle"], each["added"]) for each in result["summary"]["changes"]["vehicles"]] == [
        (2, ["12"])
    ]


@pytest.mark.parametrize(
    ("changes", "keywords", "message"),
    [
        (
            {},
            {"late": [{"vehicle": 9, "delay": 60}]},
            "Vehicle 9 is reported late, but there is no such vehicle",
        ),
        ({}, {"late": [{"vehicle": 2, "delay": 60}]}, "Vehicle 2 is reported late, but has begun no trip"),
        ({}, {"late": [{"vehicle": 1, "delay": "soon"}]}, '"soon" is not a duration'),
        ({}, {"late": [{"vehicle": 1, "minutes": 5}]}, 'has the unknown key "minutes"'),
        ({}, {"withdrawn": ["Ann"]}, 'Vehicle "Ann" is reported withdrawn, but there is no such'),
        ({}, {"closed": [{"dock": 7, "door": 2}]}, "Door 2 of dock group 7 .* no such door"),
        ({}, {"closed": [{"dock": 1, "door": 1}]}, "Dock group 1 .* no such dock group"),
        ({}, {"broken_down": [9]}, "Vehicle 9 is reported broken down, but there is no such"),
        ({}, {"late": [{"vehicle": 1, "delay": "25h"}]}, "Vehicle 1 is over a day late"),
        ({}, {"now": 50}, r"`now` is 00:00:50 \(50\), but the plan in force was made at 00:01:40"),
        ({}, {"now": "noonish"}, '"noonish" is not a time'),
        ({}, {"move_cost": -1}, "`move_cost` is -1. It must be a number from 0"),
        (
            {"jobs[0]": ABSENT},
            {},
            "Order 11 is cancelled, but is already on vehicle 1",
        ),
        ({"jobs[1].service": 60}, {"now": 5000}, "What began before 01:23:20 .* Vehicle 1 .*job 12"),
        ({"jobs[0].time_windows": [[0, 10]]}, {}, "cannot change.* Vehicle 1 .* after its window closes"),
        ({"vehicles[0].time_window": [0, 3100]}, {}, "Trip 1 of vehicle 1 has begun, but .* cannot unload"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, keywords, message):
    day = edited(with_spare(trip_day()), changes)
    in_force = solve(edited(trip_day(), {"jobs[0].time_windows": [[0, 2400]]}), **QUICK) | {
        "replan": {"now": 100}
    }
    with pytest.raises(InputError, match=message):
        replan(day, in_force, **{"now": 1000} | keywords)


def test_another_days_solution_is_refused_before_anything_has_begun():
    today, yesterday = (replan_days.make_day(seed, 8) for seed in (0, 2))
    with pytest.raises(InputError, match=r"does not belong to this problem.* another day's"):
        replan(today, solve(yesterday, **QUICK), now=0)


@pytest.mark.parametrize(
    ("midnight", "now", "seconds"),
    [(0, "22:15", 80_100), (0, "00:30", 88_200), (20_000 * 86_400, "22:15", 80_100)],
)
def test_a_time_of_day_lies_on_the_plans_own_day_or_night(midnight, now, seconds):
    day = edited(trip_day(), {"vehicles[0].time_window": [midnight + 23 * HOUR, midnight + 30 * HOUR]})
    assert replanned(day, solve(day, **QUICK), now=now)["replan"]["now"] == midnight + seconds


@pytest.mark.parametrize("seed", range(8))
def test_a_random_day_with_every_feature_stays_valid_through_late_trucks(seed):
    day = random_problem(
        seed,
        features=(FEATURES | NEW_FEATURES | TIMING_FEATURES | DOOR_FEATURES) - {"steps"},
        always=["trips"],
    )
    plan = solve(day, effort=0, threads=1)
    assert plan["routes"]
    for route in sorted(plan["routes"], key=lambda route: route["steps"][0]["arrival"]):
        now, late = route["steps"][0]["arrival"] + 1, [{"vehicle": route["vehicle"], "delay": 900}]
        before, plan = plan, replanned(day, plan, now=now, late=late * (route in plan["routes"]), effort=0)
        begun = [
            {
                r["vehicle"]: [
                    s for s in r["steps"][:-1] if s["type"] != "break" and replan_days.begins(s) < now
                ]
                for r in p["routes"]
                if r["steps"][0]["arrival"] < now
            }
            for p in (before, plan)
        ]
        assert begun[0] == begun[1]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_simulated_day_has_no_fault(seed):
    faults, counts = replan_days.simulate(seed, lambda *pair: check(*pair)["faults"], 20, range(5, 17, 2))
    assert (faults, counts["replans"]) == ([], 6)
    assert counts["late"] > 0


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


@pytest.mark.parametrize("gaining", [True, False])
def test_a_replanned_day_tells_whether_the_search_was_still_gaining(gaining, monkeypatch):
    monkeypatch.setattr("dockvrp.search.run.Run.still_gaining", gaining)
    given, events = read_problem(trip_day(), Options.of(**QUICK)), read_events({"now": 2000, "late": LATE})
    assert replan_input(given, trip_solution(), events).plan.still_gaining == gaining
