"""Replanning with trucks on the road: delays, breakdowns, and collections that come and go."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import solve
from tests.adapters.api.test_replanning import HOUR, QUICK, reasons, replanned, timetable
from tests.documents import edited, trip_day

TRUCK = {"start_index": 0, "end_index": 0, "capacity": [10], "costs": {"fixed": 5000}}


def round_day(trucks=1, **keys):
    """Places are an hour apart. A truck loads from 0:30, and serves for 30 minutes at 2:00, 3:30 and 5:00."""
    jobs = [
        {"id": n, "location_index": n, "delivery": [2], "service": 1800, "time_windows": [[at, at + 1800]]}
        for n, at in enumerate((7200, 12600, 18000), 1)
    ]
    jobs[0]["time_windows"] = [[7200, 7200]]
    return {
        "vehicles": [TRUCK | {"id": n + 1} for n in range(trucks)],
        "jobs": jobs,
        "matrices": {"car": {"durations": [[HOUR * (a != b) for b in range(6)] for a in range(6)]}},
        "loading": {"fixed": 1800},
        "docks": [{"id": 1, "count": 1}],
    } | keys


def collection(**keys):
    return {"id": 4, "location_index": 4, "pickup": [3], "service": 600} | keys


def with_job(day, job):
    return day | {"jobs": [*day["jobs"], job]}


def after(day, now, today=None, **events):
    """The morning's plan of `day`, replanned."""
    return replanned(today or day, solve(day, **QUICK), now=now, **events)


def late(delay):
    return [{"vehicle": 1, "delay": delay}]


def missed(solution):
    steps = (step for route in solution["routes"] for step in route["steps"])
    return {step["id"]: each["duration"] for step in steps for each in step["violations"]}


def jobs_of(solution):
    return {r["vehicle"]: [s["id"] for s in r["steps"] if s["type"] == "job"] for r in solution["routes"]}


def test_a_late_truck_gets_new_times_and_reports_the_windows_that_it_misses():
    result = after(round_day(), 3 * HOUR, late=late("2h"))
    assert timetable(result)[1:] == [("job", 7200), ("job", 19800), ("job", 25200), ("end", 30600)]
    assert missed(result) == {2: 5400, 3: 5400}
    assert result["summary"]["cost"] == 5000 + 4 * HOUR
    assert replanned(round_day(), result, now=6 * HOUR)["routes"] == result["routes"]


def test_a_missed_window_costs_what_lateness_says_even_beyond_its_most():
    day = round_day(lateness={"max": 60, "per_hour": 10_000})
    assert after(day, 3 * HOUR, late=late("2h"))["summary"]["cost"] == 5000 + 4 * HOUR + 30_000


def test_planned_waiting_absorbs_a_delay():
    day = edited(round_day(), {"jobs[2].time_windows": [[8 * HOUR, 8 * HOUR]]})
    result = after(day, 3 * HOUR, late=late("30min"))
    assert (timetable(result)[2:4], missed(result)) == ([("job", 14400), ("job", 8 * HOUR)], {})


def test_a_late_truck_waits_for_a_later_window_and_never_serves_between_two():
    day = edited(round_day(), {"jobs[1].time_windows": [[12600, 12600], [20000, 20000]]})
    assert timetable(after(day, 3 * HOUR, late=late(1)))[2] == ("job", 20000)


def test_a_break_that_the_delay_makes_due_is_added_and_delays_as_few_stops_as_it_can():
    """Six hours after 0:30 the truck has left its second stop, and has not reached the third."""
    result = after(round_day(driving_rules="eu"), 3 * HOUR, late=late("2h"))
    assert timetable(result)[2:5] == [("job", 19800), ("break", 23400), ("job", 25200 + 2700)]


def test_a_break_that_falls_due_during_a_delay_is_taken_then_and_on_top_of_it(caplog):
    result = after(round_day(driving_rules="eu"), 3 * HOUR, late=late("4h"))
    assert timetable(result)[2:4] == [("break", 23400), ("job", 12600 + 4 * HOUR + 2700)]
    assert caplog.messages == []


@pytest.mark.parametrize(("closes", "begins"), [(23400, 21600), (7200 + 9000, 19800)])
def test_a_lunch_is_kept_within_its_window_if_it_can_be_and_else_taken_late(closes, begins):
    lunch = {"id": 9, "service": 600, "time_windows": [[14400, closes]]}
    result = after(edited(round_day(), {"vehicles[0].breaks": [lunch]}), 3 * HOUR, late=late("2h"))
    (taken,) = (time for kind, time in timetable(result) if kind == "break")
    assert begins <= taken <= max(begins, closes)


def test_a_delay_on_the_way_home_is_waiting_at_the_end_and_is_paid_for():
    day = edited(round_day(), {"vehicles[0].costs": {"per_hour": 0, "per_route_hour": 3600}})
    (route,) = after(day, 6 * HOUR, late=late(900))["routes"]
    assert (route["steps"][-1]["waiting_time"], route["cost"]) == (900, 6 * HOUR + 900)


def test_a_truck_that_is_back_after_the_doors_close_keeps_its_load_and_another_takes_its_next_trip():
    day = round_day(2, unloading={"fixed": 600}, docks=[{"id": 1, "count": 1, "time_windows": [[0, 26000]]}])
    day = edited(day, {"jobs[2].pickup": [4], "vehicles[0].max_trips": 2})
    day = with_job(day, {"id": 4, "location_index": 4, "delivery": [10], "release_time": 20000})
    result = after(day, 3 * HOUR, late=late("2h"))
    assert jobs_of(result) == {1: [1, 2, 3], 2: [4]}
    assert [kind for kind, _ in timetable(result)][-2:] == ["job", "end"]
    assert result["summary"]["changes"]["vehicles"][0]["on_board"] == ["3"]


def test_overtime_counts_the_hours_that_a_driver_has_already_worked():
    """The first truck is back after six hours, so a second trip is all overtime."""
    costs = {"fixed": 5000, "overtime": [{"after": 6 * HOUR, "per_hour": 4000}]}
    day = edited(round_day(2), {"vehicles[0].max_trips": 2, "vehicles[0].costs": costs})
    morning = solve(edited(day, {"vehicles[1].costs": {"fixed": 6000}}), **QUICK)
    today = with_job(day, {"id": 4, "location_index": 4, "delivery": [2], "release_time": 23400})
    assert jobs_of(replanned(today, morning, now=3 * HOUR)) == {1: [1, 2, 3], 2: [4]}


def test_a_broken_down_truck_ends_at_its_last_stop_and_its_orders_are_loaded_again():
    result = after(round_day(2), 3 * HOUR, broken_down=[1])
    stranded = result["routes"][0]
    assert timetable(result) == [("start", 3600), ("job", 7200), ("end", 9000)]
    assert (stranded["cost"], stranded["steps"][-1]["location_index"]) == (5000 + HOUR, 1)
    assert (jobs_of(result), list(reasons(result))) == ({1: [1], 2: [3]}, [2])
    assert result["summary"]["changes"]["vehicles"][0]["on_board"] == ["2", "3"]
    later = replanned(round_day(2), result, now=4 * HOUR)
    assert (later["routes"], later["replan"]["broken_down"]) == (result["routes"], [1])
    assert all("vehicle that has broken down" in reasons(each)[2] for each in (result, later))


@pytest.mark.parametrize(("now", "routes"), [(0, {2: [1, 2, 3]}), (2000, {1: [], 2: [2, 3]})])
def test_a_truck_that_breaks_down_at_the_depot_keeps_only_a_loading_that_began(now, routes):
    assert jobs_of(after(round_day(2), now, broken_down=[1])) == routes


def test_a_shipment_on_a_broken_down_truck_is_not_delivered_by_another():
    ends = {"pickup": {"id": 5, "location_index": 1}, "delivery": {"id": 6, "location_index": 3}}
    day = round_day(2, shipments=[edited(ends, {"pickup.time_windows": [[0, 9000]]})])
    result = after(day, 3 * HOUR, broken_down=[1])
    assert reasons(result)[6] == "Its goods are on board a vehicle that has broken down."


@pytest.mark.parametrize("now", [2000, 3 * HOUR, 19000])
def test_a_running_trip_takes_a_new_collection(now):
    day = round_day(2, unloading={"fixed": 600})
    result = after(day, now, with_job(day, collection()))
    assert jobs_of(result) == {1: [1, 2, 3, 4]}
    assert timetable(result)[-2] == ("unload", 19800 + 2 * HOUR + 600)


@pytest.mark.parametrize(
    "keys",
    [
        {"pickup": [9], "time_windows": [[0, 18000]]},
        {"delivery": [1]},
        {"release_time": 3 * HOUR},
        {"stage": -1},
        {"vehicle": 2},
    ],
    ids=["no room or time", "goods to load", "released after its loading", "an earlier stage", "pinned"],
)
def test_a_running_trip_does_not_take_a_collection_that_its_rules_forbid(keys):
    day = round_day(2)
    assert jobs_of(after(day, 3 * HOUR, with_job(day, collection(**keys)))) == {1: [1, 2, 3], 2: [4]}


def test_a_new_collection_does_not_undo_a_delay():
    """The truck is still at its first stop, where the collection would cost nothing."""
    today = with_job(day := round_day(), collection(location_index=1, service=0))
    result = after(day, 8000, today, late=late(600))
    assert timetable(result)[2] == ("job", 12600 + 600)


def test_a_running_trip_takes_a_new_shipment():
    ends = {
        "pickup": {"id": 5, "location_index": 2},
        "delivery": {"id": 6, "location_index": 3},
        "amount": [5],
    }
    result = after(round_day(), 3 * HOUR, round_day(shipments=[ends]))
    assert (reasons(result), result["summary"]["cost"]) == ({}, 5000 + 4 * HOUR)


@pytest.mark.parametrize("now", [3 * HOUR, 21000])
def test_a_collection_that_has_not_been_reached_may_be_cancelled(now):
    day = round_day(unloading={"fixed": 600})
    result = after(with_job(day, collection(stage=1)), now, day)
    assert timetable(result)[-2:] == [("job", 18000), ("end", 23400)]
    assert result["summary"]["changes"]["vehicles"][0]["cancelled"] == ["4"]


@pytest.mark.parametrize(
    ("job", "now"), [(collection(stage=1), 23401), (collection(stage=1, delivery=[1]), 9000)]
)
def test_an_order_whose_goods_are_on_board_cannot_be_cancelled(job, now):
    with pytest.raises(InputError, match="Order 4 is cancelled, but is already on vehicle 1"):
        after(with_job(round_day(), job), now, round_day())


def test_a_truck_whose_only_collection_is_cancelled_has_to_drive_back_before_it_loads():
    """It left at 1:00, and turns round after 20 minutes."""
    day = round_day(jobs=[collection(time_windows=[[7200, 7200]])])
    result = after(day, 4800, day | {"jobs": [{"id": 1, "location_index": 1, "delivery": [1]}]})
    assert result["routes"][0]["loading"]["start"] == 6000


def test_a_new_loading_waits_for_the_changeover_after_one_that_is_over():
    day = round_day(2, docks=[{"id": 1, "count": 1, "changeover": 600}])
    result = after(day, 3700, with_job(day, {"id": 4, "location_index": 4, "delivery": [1]}))
    assert result["routes"][1]["loading"]["start"] == 3600 + 600


def bay_day(**bay):
    return round_day(2, docks=[{"id": 1, "count": 2}, {"id": 2, "count": 1, "location_index": 2} | bay])


def second_order(opens):
    """At the store with the bay, and too large to share a truck."""
    return {"id": 4, "location_index": 2, "delivery": [9], "service": 1800, "time_windows": [[opens, 30000]]}


def test_a_new_trip_keeps_clear_of_the_bay_that_a_running_trip_will_hold():
    day = bay_day(changeover=300)
    result = after(day, 7000, with_job(day, second_order(12000)))
    assert timetable(result, 2)[1] == ("job", 14400 + 300)


def test_a_late_truck_waits_for_the_bay_that_another_running_trip_holds():
    day = with_job(bay_day(), second_order(14400) | {"time_windows": [[14400, 14400]]})
    day["jobs"][0]["vehicle"] = 1  # the trucks are alike, so either might get the round
    assert timetable(after(day, 11000, late=late(600)))[2] == ("job", 16200)


def test_a_late_truck_that_finds_the_bay_shut_is_named(caplog):
    result = after(bay_day(time_windows=[[0, 15000]]), 3 * HOUR, late=late("2h"))
    assert jobs_of(result) == {1: [1, 2, 3]}
    assert "Vehicle 1 has no door for its unloading from 05:30" in caplog.text


@pytest.mark.parametrize(("delay", "trucks"), [(60, {1: [1, 2, 3, 4]}), (3 * HOUR, {1: [1, 2, 3], 2: [4]})])
def test_a_late_truck_keeps_its_locked_route_for_as_long_as_it_can(delay, trucks):
    steps = [*({"type": "job", "id": n} for n in (1, 2, 3)), {"type": "reload"}, {"type": "job", "id": 4}]
    own = {"max_trips": 2, "locked": True, "steps": steps, "costs": {"per_hour": 900_000}}
    day = with_job(
        round_day(2), {"id": 4, "location_index": 4, "delivery": [1], "time_windows": [[0, 30000]]}
    )
    day["vehicles"][0] |= own
    assert jobs_of(after(day, 3 * HOUR, late=late(delay))) == trucks


def locked_day(doors):
    steps = [{"type": "job", "id": 11}, {"type": "reload"}, {"type": "job", "id": 12}]
    return edited(
        trip_day(), {"vehicles[0].locked": True, "vehicles[0].steps": steps, "docks[0].count": doors}
    )


@pytest.mark.parametrize(("doors", "jobs"), [(2, [11, 12]), (1, [11])])
def test_a_locked_route_takes_another_door_or_ends_if_it_cannot_unload(doors, jobs):
    assert jobs_of(replanned(locked_day(doors), now=1000, closed=[{"dock": 7, "door": 1}])) == {1: jobs}


def test_a_locked_route_that_has_no_door_left_to_load_is_refused():
    with pytest.raises(InputError, match=r"Vehicle 1 finds no free door .* Unlock it"):
        replanned(locked_day(1), now=3500, closed=[{"dock": 7, "door": 1}])


def test_a_delay_into_the_rush_hour_may_exceed_max_travel_time_with_a_warning(caplog):
    day = edited(round_day(traffic=[{"from": 23500, "factor": 2}]), {"vehicles[0].max_travel_time": 4 * HOUR})
    assert jobs_of(after(day, 3 * HOUR, late=late(HOUR))) == {1: [1, 2, 3]}
    assert "drives for 4 h 58 min 20 s, but max_travel_time is 4 h" in caplog.text


@pytest.mark.parametrize(("price", "trucks"), [(9000, {1: [1]}), (20_000, {1: [1], 2: [3]})])
def test_a_broken_down_trucks_order_goes_to_the_carrier_only_if_that_is_cheaper(price, trucks):
    """Another truck would cost 12,200."""
    result = after(edited(round_day(2), {"jobs[2].outsourcing_cost": price}), 3 * HOUR, broken_down=[1])
    assert (jobs_of(result), result["summary"]["cost"]) == (trucks, 5000 + HOUR + min(price, 12_200))


def test_a_delay_moves_a_running_trip_into_the_rush_hour():
    """The last leg to a stop now begins at 4:30, when driving takes twice as long."""
    day = round_day(traffic=[{"from": 16200, "factor": 2}])
    day = edited(day, {"jobs[2].time_windows": [[18000, 19800]]})
    assert timetable(after(day, 3 * HOUR, late=late(1800)))[2:4] == [
        ("job", 14400),
        ("job", 16200 + 2 * HOUR),
    ]


def test_a_running_trip_gets_another_bay_if_its_own_is_closed():
    day = bay_day(count=2)
    morning = solve(day, **QUICK)
    door = morning["routes"][0]["steps"][2]["door"]
    result = replanned(day, morning, now=7000, closed=[{"dock": 2, "door": door}])
    assert (timetable(result), result["routes"][0]["steps"][2]["door"]) == (timetable(morning), 3 - door)
