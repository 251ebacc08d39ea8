"""Whole days under the named driving rules."""

import pytest

from dockvrp.adapters import solve
from tests.documents import edited, trip_day

HOUR = 3600


def far_job(hours, **vehicle):
    """One vehicle under "eu-day", and one job so many hours away."""
    way = round(hours * HOUR)
    return {
        "driving_rules": "eu-day",
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, **vehicle}],
        "jobs": [{"id": 1, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, way], [way, 0]]}},
    }


def breaks(solution):
    return [step["service"] for step in solution["routes"][0]["steps"] if step["type"] == "break"]


def test_a_quarter_of_an_hour_before_any_driving_does_not_shorten_the_break():
    first = {"id": 1, "service": 900, "time_windows": [[6 * HOUR, 6 * HOUR]]}
    problem = far_job(3, time_window=[6 * HOUR, 20 * HOUR], breaks=[first])
    assert breaks(solve(problem, effort=0)) == [900, 2700]


@pytest.mark.parametrize(("closes", "departures"), [(9.75, [5 * HOUR]), (9.5, [])])
def test_a_long_day_starts_after_the_night_or_not_at_all(closes, departures):
    """It lasts 12.5 hours, and its first break is due before the job."""
    changes = {"jobs[0].service": 3 * HOUR, "jobs[0].time_windows": [[0, round(closes * HOUR)]]}
    solution = solve(edited(far_job(4), changes | {"night": [[0, 5 * HOUR]]}), effort=0)
    assert [route["steps"][0]["arrival"] for route in solution["routes"]] == departures
    assert all("max_night_duty" in task["reason"] for task in solution["unassigned"])


@pytest.mark.parametrize(("longest", "served"), [(10400, 2), (10399, 1)])
def test_waiting_for_a_later_door_counts_as_night_work(longest, served):
    """The first loading must start at 0. The door then closes, so the second trip ends at 10400."""
    rules = {"max_driving": 9000, "break": 60, "max_night_duty": longest}
    doors = [{"id": 7, "count": 1, "time_windows": [[0, 1800], [5700, 20000]]}]
    problem = trip_day(driving_rules=rules, night=[[0, 1]], docks=doors)
    solution = solve(edited(problem, {"jobs[0].time_windows": [[0, 2400]]}), effort=0)
    assert 2 - len(solution["unassigned"]) == served


def test_ten_breaks_with_a_window_on_each_day_of_a_week_are_planned_where_stops_count():
    """The route drives for over eight hours, so a standstill on the road has to count."""
    own = [
        {
            "id": number,
            "service": [900, 1800, 600][number % 3],
            "time_windows": [[at, at + 6000] for at in range(30000 + 900 * number, 604800, 86400)],
        }
        for number in range(10)
    ]
    problem = far_job(5, breaks=own, time_window=[4 * HOUR, 604800]) | {"driving_rules": "us-day"}
    assert len(breaks(solve(problem, effort=0))) == 10
