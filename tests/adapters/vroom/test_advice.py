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
        ({"vehicles[1].costs": {"per_route_hours": 1}}, "per_route_hours", "vehicle 2", "per_route_hour"),
        ({"docks[0].vehicle_type": "van"}, "vehicle_type", "dock group 7", "vehicle_types"),
        ({"matrices.car.distance": []}, "distance", "the problem", "distances"),
        ({"jobs[0].servise": 1, "jobs[1].servise": 1}, "servise", "job 11 (and 1 more)", "service"),
    ],
)
def test_a_key_close_to_a_known_one_gets_one_warning(caplog, changes, key, item, meant):
    read_problem(edited(dock_day(), changes))
    assert caplog.messages == [f"The key `{key}` of {item} is unknown and ignored. Did you mean `{meant}`?"]


def test_other_unknown_keys_are_ignored_in_silence(caplog):
    read_problem(edited(dock_day(options={"g": True}), {"jobs[0].customer": {"phone": "1"}}))
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("day", "place", "warned"), [(dock_day, 0, True), (dock_day, 1, False), (line_day, 0, False)]
)
def test_a_pickup_at_a_docks_place_is_said_to_take_no_door(caplog, day, place, warned):
    read_problem(day(shipments=[shipment(pickup=place)]))
    assert ("The dock limit does not cover pickup 21" in caplog.text) == warned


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
    assert all(words in warning for words in ("vehicle 1", finding, "max_travel_time", "max_route_time"))
