"""Problems that are legal but strange get a plan, from every method. `solve` checks each plan itself."""

import pytest

from dockvrp.adapters import solve
from tests.documents import dock_day, edited

LARGEST = 2**32 - 1
WEEK = 7 * 86_400


def both(key, value):
    return {f"vehicles[{index}].{key}": value for index in (0, 1)}


ODD = {  # the changes to a day with two full loads and one door, and how many jobs can then be served
    "no door": ({"docks[0].count": 0}, 0),
    "a door open too briefly": ({"docks[0].time_windows": [[0, 1799]]}, 0),
    "a door open for no time": ({"docks[0].time_windows": [[600, 600]]}, 0),
    "a door open for one loading": ({"docks[0].time_windows": [[600, 2400]]}, 1),
    "a door that opens after the shifts": (
        {"docks[0].time_windows": [[WEEK, LARGEST]]} | both("time_window", [0, 86_400]),
        0,
    ),
    "more doors than anyone needs": ({"docks[0].count": LARGEST}, 2),
    "no crew": ({"crews": [{"count": 0}]}, 0),
    "no vehicle that fits": (both("capacity", [9]), 0),
    "no vehicle that may serve": (both("max_tasks", 0), 0),
    "a loading longer than the day": ({"loading.fixed": 90_000} | both("time_window", [0, 86_400]), 0),
    "a loading longer than all time": ({"loading": {"fixed": LARGEST, "per_unit": [LARGEST]}}, 0),
    "a loading of one second": ({"loading.fixed": 1}, 2),
    "shifts without length": (both("time_window", [600, 600]), 0),
    "windows without length": (
        {"jobs[0].time_windows": [[2400, 2400]], "jobs[1].time_windows": [[4800, 4800]]},
        2,
    ),
    "a window at the end of time": ({"jobs[0].time_windows": [[LARGEST - 600, LARGEST]]}, 2),
    "all orders at one place": ({"jobs[1].location_index": 1}, 2),
    "all orders at the depot": ({"jobs[0].location_index": 0, "jobs[1].location_index": 0}, 2),
    "a week-long horizon": (
        {"jobs[0].time_windows": [[0, 3600]], "jobs[1].time_windows": [[WEEK, WEEK]], "driving_rules": "eu"},
        2,
    ),
    "nothing costs anything": (both("costs", {"per_hour": 0}), 2),
    "the dearest rates": (both("costs", dict.fromkeys(["fixed", "per_hour", "per_route_hour"], LARGEST)), 2),
    "the largest amounts": (
        both("capacity", [LARGEST]) | {f"jobs[{i}].delivery": [LARGEST] for i in (0, 1)},
        2,
    ),
    "an endless service": ({"jobs[0].service": LARGEST}, 1),
    "no route time": (both("max_route_time", 0), 0),
    "no driving allowed": ({"driving_rules": {"max_driving": 1, "max_working": 1, "break": 1}}, 0),
    "a break after every minute": (
        {"driving_rules": {"max_driving": 60, "max_working": 7200, "break": 1}},
        2,
    ),
    "no avoidable waiting": ({"max_avoidable_wait": 0}, 2),
}


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
@pytest.mark.parametrize("name", ODD)
def test_an_odd_problem_gets_a_plan_with_a_reason_for_each_job_left(name, method):
    changes, served = ODD[name]
    solution = solve(edited(dock_day(), changes), method=method, effort=0, threads=1, bound=True)
    assert all(job["reason"] for job in solution["unassigned"])
    if method != "paper":  # it tries few starts, on a grid
        assert len(solution["routes"]) == served
