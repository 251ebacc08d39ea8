"""The figures behind the verdict: the peak, the loadings without a door, and the seconds over a limit."""

import pytest

from dockvrp.adapters.report.docks import DockSchedule
from dockvrp.adapters.report.reading import read_day
from tests.planned_days import as_vroom_plans_it, at, day_with_trips, small_day


def overload(problem, solution):
    docks = DockSchedule(read_day(problem, solution))
    return docks.peak, docks.without_door, docks.overloaded_time


@pytest.fixture
def overlapping():
    """Loadings from 06:00 to 06:30 and from 06:10 to 06:40, with no doors named."""
    problem, solution = small_day()
    return problem, as_vroom_plans_it(solution)


def test_the_next_loading_may_start_in_the_second_in_which_one_ends():
    assert overload(*small_day()) == (1, 0, 0)


def test_a_plan_without_loadings_loads_just_before_each_departure(overlapping):
    assert overload(*overlapping) == (2, 1, 20 * 60)


def test_without_docks_any_number_may_load(overlapping):
    problem, solution = overlapping
    del problem["docks"]
    assert overload(problem, solution) == (2, 0, 0)


def test_too_few_crews_overload_a_depot_with_doors_to_spare(overlapping):
    problem, solution = overlapping
    problem["docks"][0]["count"] = 9999
    problem["crews"] = [{"count": 1}, {"count": 1, "time_windows": [[at("06:15"), at("09:00")]]}]
    assert overload(problem, solution) == (2, 0, 5 * 60)


def without_doors(day):
    problem, solution = day
    for route in solution["routes"]:
        for user in route["loading"], *route["steps"]:
            user.pop("dock", None), user.pop("door", None)
    return problem, solution


def test_a_door_that_closes_midway_is_no_door():
    problem, solution = without_doors(small_day())
    problem["docks"][0]["time_windows"] = [[at("05:00"), at("06:45")]]
    assert overload(problem, solution) == (1, 1, 15 * 60)


def test_a_free_door_for_another_vehicle_type_does_not_help(overlapping):
    problem, solution = overlapping
    problem["vehicles"].append(problem["vehicles"][0] | {"id": 3, "type": "van"})
    problem["docks"].append({"id": 2, "count": 5, "vehicle_types": ["van"]})
    assert overload(problem, solution) == (2, 1, 20 * 60)


def test_each_depot_is_counted_alone(overlapping):
    problem, solution = overlapping
    problem["vehicles"][1]["start"] = [6.0, 51.0]
    problem["docks"] = [{"id": v["id"], "count": 1, "location": v["start"]} for v in problem["vehicles"]]
    assert overload(problem, solution) == (1, 0, 0)


def test_a_door_given_to_two_vehicles_at_once_shows_the_second_in_a_red_row():
    problem, solution = small_day()
    problem["docks"][0]["count"] = 2
    solution["routes"][1]["loading"]["start"] -= 60
    rows = DockSchedule(read_day(problem, solution)).rows
    assert [(row.number, len(row.bars), row.overflow) for row in rows] == [
        (1, 1, False),
        (1, 1, True),
        (2, 0, False),
    ]


def test_an_unloading_and_a_later_loading_each_need_a_door():
    problem, solution = without_doors(day_with_trips())
    assert overload(problem, solution) == (1, 0, 0)
    problem["docks"][0]["time_windows"] = [[0, at("08:00")]]
    assert overload(problem, solution) == (1, 2, 40 * 60)


def test_a_door_that_only_loads_takes_no_unloading():
    problem, solution = day_with_trips()
    problem["docks"] = [{"id": 1, "count": 1, "use": "loading"}, {"id": 2, "count": 0, "use": "unloading"}]
    unload = solution["routes"][0]["steps"][2]
    del unload["dock"], unload["door"]
    assert overload(problem, solution) == (1, 1, 10 * 60)
    problem["docks"][1]["count"] = 1
    assert overload(problem, solution) == (1, 0, 0)
