"""What a caller of the engine can rely on."""

import copy
from dataclasses import replace
from threading import Event

import pytest

from dockvrp import DockvrpError, InputError, Settings, engine, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.engine import methods, repair
from dockvrp.plan import Tour, rank
from tests.documents import edited
from tests.full_loads import HOUR, full_loads
from tests.generated_days import generate
from tests.random_problems import random_problem

QUICK = Settings(effort=1, threads=1)


def typed(document):
    return read_problem(document).problem


def loadings(plan):
    return sorted((route.loading.start, route.loading.door) for route in plan.routes)


@pytest.mark.parametrize("method", ["default", "search"])
def test_trucks_take_turns_at_the_doors(method):
    plan = solve(typed(full_loads(orders=3, doors=2)), replace(QUICK, method=method))
    assert loadings(plan) == [(0, 1), (HOUR, 1), (HOUR, 2)]
    assert plan.cost == 300 + 300 + 400


def test_a_fleet_that_no_door_takes_is_refused():
    problem = typed(full_loads(orders=2))
    with pytest.raises(InputError, match=r"Vehicle \d+, with no `type`, has to load, but no group"):
        solve(replace(problem, docks=(replace(problem.docks[0], use="unloading"),)), QUICK)


def test_a_plan_that_fails_the_check_is_withheld(monkeypatch):
    problem = typed(full_loads(orders=2))
    overlapping = solve(replace(problem, docks=()), QUICK)
    monkeypatch.setattr(engine, "solve", lambda *_, **hooks: overlapping)
    with pytest.raises(DockvrpError, match="failed dockvrp's own check"):
        solve(problem, QUICK)


def test_one_crew_limits_two_doors():
    plan = solve(typed(full_loads(orders=2, doors=2, crews=[{"count": 1}])), QUICK)
    assert loadings(plan) == [(0, 1), (HOUR, 2)]


def test_scarce_door_time_goes_to_the_highest_priorities():
    document = edited(full_loads(orders=4), {"jobs[1].priority": 5, "jobs[3].priority": 1})
    plan = solve(typed(document), replace(QUICK, method="search"))
    assert [entry.task for entry in plan.unassigned] == [0, 2]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"jobs[1].skills": [4]}, "skills"),
        ({"jobs[1].delivery": [2]}, "capacity"),
        ({"jobs[1].time_windows": [[0, HOUR]]}, "a time window that a vehicle can reach"),
        ({"docks[0].time_windows": [[0, HOUR]]}, "a free door at the right time, or longer opening hours"),
        (
            {"docks[0].time_windows": [[HOUR, 5 * HOUR]], "jobs[1].time_windows": [[0, 2 * HOUR]]},
            "needs longer opening hours of the doors.",
        ),
        (
            {"jobs[1].service": 9 * HOUR, "vehicles[0].max_route_time": 5 * HOUR, "vehicles[1].max_tasks": 0},
            "`max_route_time`",
        ),
        (
            {"vehicles[0].max_travel_time": 1, "vehicles[1].capacity": [0], "jobs[0].location_index": 0},
            "`max_travel_time`",
        ),
        ({"vehicles[1].capacity": [0], "vehicles[0].max_tasks": 1}, "one more vehicle, or more capacity"),
    ],
)
def test_a_task_left_out_says_why(changes, reason):
    (entry,) = solve(typed(edited(full_loads(orders=2), changes)), QUICK).unassigned
    assert reason in entry.reason


def test_the_search_moves_a_route_to_the_cheaper_type_of_vehicle():
    document = copy.deepcopy(full_loads(orders=2))
    document["jobs"].pop()
    document["vehicles"][0] |= {"costs": {"fixed": 1000}, "steps": [{"type": "job", "id": 1}]}
    plan = solve(typed(document), replace(QUICK, method="search"))
    assert [route.vehicle for route in plan.routes] == [1]


def test_a_first_plan_comes_even_when_a_long_route_fails_only_on_exact_timing():
    """The vehicle must be empty for a break, which the cost bound does not see."""
    hops = [[0 if start == end else 60 for end in range(3)] for start in range(3)]
    rest = {"id": 1, "time_windows": [[3000, 3000]], "service": 600, "max_load": [0]}
    shipments = [
        {
            "amount": [1],
            "pickup": {"id": number, "location_index": 1, "service": 30, "time_windows": [[0, 2900]]},
            "delivery": {"id": number, "location_index": 2, "service": 30},
        }
        for number in range(150)
    ]
    vehicle = {"id": 1, "start_index": 0, "capacity": [150], "breaks": [rest]}
    problem = typed({"vehicles": [vehicle], "shipments": shipments, "matrices": {"car": {"durations": hops}}})
    plan = solve(problem, Settings(time_limit=0, threads=1))
    assert plan.routes and plan.unassigned and faults(problem, plan) == []


@pytest.fixture(scope="module")
def day():
    return typed(generate("windows", 150, seed=1))


def test_a_run_stopped_before_it_began_still_gives_a_valid_plan(day):
    stop = Event()
    stop.set()
    plan = solve(day, Settings(threads=2), stop=stop)
    assert plan.routes and faults(day, plan) == []


def test_the_paper_method_without_time_falls_back_on_the_construction(day):
    plan = solve(day, Settings(method="paper", time_limit=0, threads=1))
    assert faults(day, plan) == []
    assert len(plan.unassigned) < len(day.tasks) / 4


@pytest.mark.parametrize("uses_its_time", [False, True])
def test_time_that_the_proof_leaves_goes_to_a_plan_that_ran_out_of_it(day, uses_its_time, monkeypatch):
    plans, plan_once = [], methods._plan

    def noted(run, start, budget):
        plans.append(plan_once(run, start, budget))
        if uses_its_time:
            budget.deadline = 0
        return plans[-1]

    monkeypatch.setattr(methods, "_plan", noted)
    monkeypatch.setattr("dockvrp.columns.lower_bound", lambda *_: 7)
    plan = solve(day, Settings(bound=True, time_limit=3600, effort=1, threads=1))
    assert len(plans) == 1 + uses_its_time
    assert (plan.cost, plan.lower_bound) == (min(each.cost for each in plans), 7)


def test_progress_never_gets_worse_and_ends_at_the_plan(day):
    heard = []
    plan = solve(day, Settings(effort=1, threads=2), progress=heard.append)
    ranks = [(progress.unassigned, progress.cost) for progress in heard]
    assert len(ranks) > 1 and ranks == sorted(ranks, reverse=True)
    assert heard[-1].cost == pytest.approx(plan.cost, abs=len(plan.routes))


def test_an_error_in_the_progress_callback_ends_the_run(day):
    def fail(_):
        raise KeyError

    with pytest.raises(KeyError):
        solve(day, Settings(time_limit=3600, threads=2), progress=fail)


def test_a_plan_never_ranks_below_its_start(day):
    good = solve(day, Settings(effort=2, threads=2))
    again = engine.solve(
        day, Settings(effort=0, threads=2, seed=1), start=[route.tour for route in good.routes]
    )
    assert rank(day, again) <= rank(day, good)


def test_stops_that_are_in_reach_only_by_way_of_each_other_are_served():
    """The only roads form one ring through the depot and all thirteen stops."""
    durations = [
        [0 if b == a else 100 if b == (a + 1) % 14 else 50_000 for b in range(14)] for a in range(14)
    ]
    document = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 10_000]}],
        "jobs": [{"id": number, "location_index": number} for number in range(1, 14)],
        "matrices": {"car": {"durations": durations}},
    }
    plan = solve(typed(document), QUICK)
    assert (plan.unassigned, plan.cost) == ((), 1400)


@pytest.mark.parametrize("seed", range(4))
def test_among_equal_costs_each_address_is_visited_once(seed):
    """The addresses lie along one road, so the way back passes them again at no cost."""
    document = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": number, "location_index": 1 + number % 3, "setup": 600} for number in range(9)],
        "matrices": {"car": {"durations": [[100 * abs(a - b) for b in range(4)] for a in range(4)]}},
    }
    (route,) = solve(typed(document), replace(QUICK, seed=seed)).routes
    assert (route.cost, sum(step.setup for step in route.steps)) == (600, 1800)


def test_a_search_that_was_cut_short_says_so_for_what_it_leaves_out():
    problem = typed(edited(full_loads(orders=2), {"vehicles[1].capacity": [0]}))
    assert "cut short" in solve(problem, Settings(time_limit=0)).unassigned[0].reason
    assert "cut short" not in solve(problem, Settings(time_limit=3600)).unassigned[0].reason


def test_repair_moves_only_the_stop_that_has_to_move():
    """The first truck is given two full loads. The second keeps its own."""
    plan = repair(typed(full_loads(orders=3, doors=2)), [Tour(0, (0, 1)), Tour(1, (2,))], QUICK)
    first, second, third = (route.tasks for route in plan.routes)
    assert second == (2,) and sorted(first + third) == [0, 1]


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
def test_no_time_at_all_still_gives_a_plan(method):
    plan = solve(typed(random_problem(1, tasks=20, features=[])), Settings(time_limit=0, method=method))
    assert not plan.unassigned
