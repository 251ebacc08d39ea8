"""Warnings about legal input."""

import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.vroom.reader import read_problem
from tests.documents import dock_day, edited, line_day, shipment


@pytest.mark.parametrize(
    ("changes", "key", "item", "meant"),
    [
        ({"dock": []}, "dock", "the problem", "docks"),
        ({"Docks": []}, "Docks", "the problem", "docks"),
        ({"jobs[1].time_window": [0, 9]}, "time_window", "job 12", "time_windows"),
        ({"vehicles[0].time_windows": [[0, 9]]}, "time_windows", "vehicle 1", "time_window"),
        (
            {"vehicles[1].costs": {"per_route_hours": 1}},
            "costs.per_route_hours",
            "vehicle 2",
            "per_route_hour",
        ),
        ({"docks[0].vehicle_type": "van"}, "vehicle_type", "dock group 7", "vehicle_types"),
        ({"matrices.car.distance": []}, "matrices.*.distance", "the problem", "distances"),
        ({"jobs[0].timeWindows": []}, "timeWindows", "job 11", "time_windows"),
        ({"jobs[0].timewindow": []}, "timewindow", "job 11", "time_windows"),
        ({"jobs[0].servise": 1, "jobs[1].servise": 1}, "servise", "job 11, job 12", "service"),
    ],
)
def test_a_key_close_to_a_known_one_gets_one_warning(caplog, changes, key, item, meant):
    read_problem(edited(dock_day(), changes))
    assert caplog.messages == [f"The key `{key}` of {item} is ignored. Did you mean `{meant}`?"]


@pytest.mark.parametrize("key", ["min_route_time", "min_travel_time", "max_distance_km", "max_route_time_h"])
def test_a_close_key_with_another_meaning_gets_no_hint(caplog, key):
    read_problem(edited(dock_day(), {f"vehicles[0].{key}": 8}))
    assert caplog.messages == [f"The key `{key}` of vehicle 1 is ignored. It is unknown."]


@pytest.mark.parametrize(
    ("path", "found", "owners"),
    [
        ("max_trips", "`max_trips` of the problem", "a vehicle"),
        ("shipments[0].release_time", "`release_time` of shipment with pickup 21", "a job"),
        (
            "shipments[0].time_windows",
            "`time_windows` of shipment with pickup 21",
            "a shipment's `pickup` or a shipment's `delivery`",
        ),
        ("shipments[0].pickup.amount", "`pickup.amount` of shipment with pickup 21", "a shipment"),
        ("shipments[0].delivery.priority", "`delivery.priority` of shipment with pickup 21", "a shipment"),
        ("vehicles[1].per_km", "`per_km` of vehicle 2", "a vehicle's `costs`"),
        ("vehicles[1].crews", "`crews` of vehicle 2", "the problem"),
        ("docks[0].per_unit", "`per_unit` of dock group 7", "a vehicle's `loading` or"),
        ("durations", "`durations` of the problem", "the problem's `matrices.*`"),
    ],
)
def test_a_key_in_the_wrong_place_is_given_its_owner(caplog, path, found, owners):
    own_keys = {f"x{number}": 1 for number in range(300)}
    read_problem(edited(own_keys | dock_day(shipments=[shipment()]), {path: [1]}))
    (warning,) = caplog.messages
    assert warning.startswith(f"The key {found} is ignored. It belongs in {owners}")


def test_our_own_steps_can_be_given_back_without_a_warning(caplog):
    steps = solve(dock_day(), effort=0)["routes"][0]["steps"]
    solve(edited(dock_day(), {"vehicles[0].steps": steps}), effort=0)
    assert caplog.messages == []


@pytest.mark.parametrize("plan_mode", [False, True])
def test_a_forced_time_is_said_to_need_plan_mode(caplog, plan_mode):
    steps = [{"type": "start", "service_at": 60}, {"type": "job", "id": 11}]
    solve(edited(line_day(), {"vehicles[0].steps": steps}), effort=0, plan_mode=plan_mode)
    assert ("vehicle 1 is ignored. Only plan mode (-c)" in caplog.text) != plan_mode


def test_other_unknown_keys_are_ignored_in_silence(caplog):
    read_problem(
        edited(dock_day(options={"g": True}), {"jobs[0].customer": {"id": 1}, "jobs[0].name": "Mill"})
    )
    assert caplog.messages == []


def test_vehicles_may_share_an_id_with_a_warning(caplog):
    read_problem(edited(line_day(), {"vehicles[1].id": 1}))
    assert "2 vehicles have the `id` 1" in caplog.text


@pytest.mark.parametrize(
    ("changes", "finding"),
    [
        ({"matrices.car.durations[1][0]": 32_000}, "drives over 9 hours"),
        (
            {"jobs[0].time_windows": [[0, 600]], "jobs[1].time_windows": [[47_000, 48_000]]},
            "lasts over 13 hours",
        ),
    ],
)
def test_a_route_beyond_the_daily_eu_limits_names_the_keys_that_cap_it(caplog, changes, finding):
    day = line_day(
        driving_rules="eu", vehicles=[{"id": 1, "start_index": 0, "end_index": 0, "capacity": [20]}]
    )
    solve(
        edited(edited(day, {"matrices.car.durations[2][0]": 32_000 * ("drives" in finding)}), changes),
        effort=0,
    )
    (warning,) = caplog.messages
    assert all(
        words in warning for words in ("vehicle 1", finding, "eu-day", "max_travel_time", "max_route_time")
    )
