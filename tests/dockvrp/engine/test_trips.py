"""Vehicles that come back, unload and load again. Every order lies an hour from the depot."""

import pytest

from dockvrp import InputError, Settings, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.plan import Tour
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator
from tests.documents import edited

HOUR = 3600


def day(orders, trucks=1, changes=None):
    """Each order fills a truck, which loads for an hour at the only door and costs 1 an hour of its day."""
    costs = {"fixed": 100, "per_hour": 0, "per_route_hour": 1}
    truck = {"start_index": 0, "end_index": 0, "capacity": [1], "max_trips": 4, "costs": costs}
    document = {
        "loading": {"fixed": HOUR},
        "docks": [{"id": 1, "count": 1}],
        "vehicles": [{"id": number, **truck} for number in range(trucks)],
        "jobs": [{"id": number, "location_index": 1, "delivery": [1]} for number in range(orders)],
        "matrices": {"car": {"durations": [[0, HOUR], [HOUR, 0]]}},
    }
    return read_problem(edited(document, changes or {})).problem


def planned(problem):
    plan = solve(problem, Settings(effort=3, threads=1, method="search"))
    assert faults(problem, plan) == []
    return plan


def door_hours(route):
    return [(use, period.start / HOUR, period.end / HOUR) for use, period in route.bookings]


def test_one_truck_makes_three_trips_rather_than_paying_for_another():
    (route,) = planned(day(orders=3, trucks=3)).routes
    assert door_hours(route) == [("loading", 0, 1), ("loading", 3, 4), ("loading", 6, 7)]
    assert route.cost == 100 + 9


def test_two_trucks_alternate_at_one_door():
    """Four trips end by 07:00 only if each truck loads while the other is out."""
    plan = planned(day(4, 2, {f"vehicles[{n}].time_window": [0, 7 * HOUR] for n in (0, 1)}))
    assert sorted(start for route in plan.routes for _, start, _ in door_hours(route)) == [0, 1, 3, 4]


def test_a_trip_waits_for_its_goods():
    changes = {"jobs[0].time_windows": [[0, 2 * HOUR]], "jobs[1].release_time": 5 * HOUR}
    (route,) = planned(day(2, 1, changes)).routes
    assert door_hours(route) == [("loading", 0, 1), ("loading", 5, 6)]


def test_returns_are_unloaded_at_a_door_that_allows_it():
    docks = [{"id": 1, "count": 1, "use": "loading"}, {"id": 2, "count": 1, "use": "unloading"}]
    (route,) = planned(
        day(1, 1, {"jobs[0].pickup": [1], "unloading": {"fixed": HOUR // 2}, "docks": docks})
    ).routes
    assert door_hours(route) == [("loading", 0, 1), ("unloading", 3, 3.5)]
    assert [period.dock for _, period in route.bookings] == [0, 1]


def test_driving_rules_span_the_trips():
    """Six hours of driving on three trips need one break, which no single trip would."""
    rules = {"max_driving": 4 * HOUR, "break": HOUR}
    (route,) = planned(day(3, 1, {"driving_rules": rules})).routes
    assert [step.service for step in route.steps if step.kind == "break"] == [HOUR]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"vehicles[0].max_trips": 2}, "`max_trips`"),
        ({"jobs[2].release_time": 4 * HOUR, "jobs[2].time_windows": [[0, 5 * HOUR]]}, "`release_time`"),
        ({"vehicles[0].time_window": [0, 8 * HOUR]}, "longer working hours"),
        ({"docks[0].time_windows": [[0, 5 * HOUR]]}, "opening hours of the doors"),
    ],
)
def test_a_third_order_that_stays_behind_names_the_cause(changes, cause):
    (entry,) = planned(day(3, 1, changes)).unassigned
    assert cause in entry.reason


def test_steps_with_a_reload_are_the_plan_to_start_from():
    steps = [{"type": "job", "id": 1}, {"type": "reload"}, {"type": "job", "id": 0}]
    plan = solve(day(2, 1, {"vehicles[0].steps": steps}), Settings(time_limit=0, threads=1))
    assert plan.routes[0].tour.trips == [(1,), (0,)]
    with pytest.raises(InputError, match="vehicle 0"):
        solve(day(2, 1, {"vehicles[0].steps": steps[::2]}))


def test_tours_that_repeat_a_vehicle_become_its_trips():
    search = Search(RouteEvaluator(day(orders=2, trucks=2)), 0)
    search.restart([Tour(0, (0,)), Tour(0, (1,))])
    (tour,) = search.current().tours
    assert sorted(tour.trips) == [(0,), (1,)]
