"""No unserved task fits into the plan, and each reason names limits that really keep it out."""

from dataclasses import replace

import pytest

from dockvrp import Settings, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.engine.finish import plan_of
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator
from tests.documents import ABSENT, dock_day, edited
from tests.insertion import false_claims, overloaded_day

BRIEF = Settings(effort=0, threads=1)


@pytest.mark.parametrize("seed", range(6))
def test_trying_every_position_confirms_each_reason(seed):
    day = overloaded_day(seed)
    plan = solve(read_problem(day).problem, BRIEF)
    assert plan.unassigned
    assert false_claims(day, plan) == []


def test_a_wrong_reason_does_not_pass_that_test():
    day = edited(dock_day(), {"jobs[1].delivery": [11]})
    plan = solve(read_problem(day).problem, BRIEF)
    assert false_claims(day, plan) == []
    for limits in ("doors",), ("capacity", "doors"):
        assert false_claims(day, replace(plan, unassigned=(replace(plan.unassigned[0], limits=limits),)))


@pytest.mark.parametrize("seed", range(6))
def test_the_last_timetable_takes_in_whatever_still_fits(seed):
    day = overloaded_day(seed)
    evaluator = RouteEvaluator(read_problem(day).problem)
    plan = plan_of(evaluator, Search(evaluator, 0).timetabled([]).tours)
    assert plan.routes
    assert all(left.limits for left in plan.unassigned)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (  # the door is open for half an hour, and each order takes 20 minutes to load
            {"loading": {"per_unit": [120]}, "docks[0].time_windows": [[0, 1800]], "vehicles[1]": ABSENT}
            | {"vehicles[0].capacity": [100]},
            "It needs longer opening hours of the doors.",
        ),
        (
            {"jobs[1].delivery": [11], "jobs[1].time_windows": [[0, 600]]},
            "It needs a time window that a vehicle can reach in time, and also more capacity.",
        ),
        (
            {"vehicles[1]": ABSENT, "vehicles[0].capacity": [100], "vehicles[0].max_tasks": 1},
            "It needs one more vehicle, or more stops on a route (`max_tasks`).",
        ),
    ],
)
def test_a_reason_names_each_limit_that_must_give_way(changes, reason):
    (left,) = solve(read_problem(edited(dock_day(), changes)).problem, BRIEF).unassigned
    assert left.reason == reason
