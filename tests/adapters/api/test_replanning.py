"""Replanning small days whose figures can be checked by hand."""

import pytest

from dockvrp import engine
from dockvrp.adapters import check, replan, solve
from dockvrp.adapters.api.replanning import read_events, replan_input
from dockvrp.adapters.options import Options
from dockvrp.adapters.vroom.reader import read_problem
from tests.documents import ABSENT, dock_day, edited, trip_day, trip_solution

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


@pytest.mark.parametrize("gaining", [True, False])
def test_a_replanned_day_tells_whether_the_search_was_still_gaining(gaining, monkeypatch):
    monkeypatch.setattr("dockvrp.search.run.Run.still_gaining", gaining)
    given, events = read_problem(trip_day(), Options.of(**QUICK)), read_events({"now": 2000, "late": LATE})
    assert replan_input(given, trip_solution(), events).plan.still_gaining == gaining
