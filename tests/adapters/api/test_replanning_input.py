"""What replanning makes of the times and events that it is given, and what it refuses."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import replan, solve
from scripts.reliability import replan_days
from tests.adapters.api.test_replanning import HOUR, QUICK, replanned, with_spare
from tests.documents import ABSENT, edited, trip_day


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
