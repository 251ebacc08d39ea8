"""Which of two valid plans is the better one: strict priorities, and ties between vehicles."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from dockvrp import Plan, Settings, Unassigned
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.engine import solve
from dockvrp.plan import Tour, rank
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator

QUICK = Settings(effort=1, threads=1)


def at_one_shop(orders, vehicles, **keys):
    """Each order is an amount and a priority. The shop lies 100 s from the depot."""
    jobs = [
        {"id": number, "location_index": 1, "delivery": [amount], "priority": priority}
        for number, (amount, priority) in enumerate(orders)
    ]
    fleet = [{"id": number, "start_index": 0, "end_index": 0, **own} for number, own in enumerate(vehicles)]
    travel = {"car": {"durations": [[0, 100], [100, 0]]}}
    return read_problem({"jobs": jobs, "vehicles": fleet, "matrices": travel, **keys}).problem


def served(plan):
    return sorted(task for route in plan.routes for task in route.tasks)


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
@pytest.mark.parametrize("small", [3, 40])
def test_one_urgent_order_outranks_any_number_of_lesser_ones(method, small):
    problem = at_one_shop([(small, 100)] + small * [(1, 99)], [{"capacity": [small]}])
    settings = replace(QUICK, method=method)
    assert served(solve(replace(problem, strict_priority=True), settings)) == [0]
    assert 0 not in served(solve(problem, QUICK))


@pytest.mark.parametrize("seed", range(3))
def test_with_an_order_at_every_priority_the_truck_takes_the_highest_that_still_fit(seed):
    random = Random(seed)
    orders = [(random.randint(1, 30), priority) for priority in range(101)]
    expected, room = [], 300
    for amount, priority in reversed(orders):
        if amount <= room:
            expected, room = [priority, *expected], room - amount
    assert served(solve(at_one_shop(orders, [{"capacity": [300]}], strict_priority=True), QUICK)) == expected


def test_the_search_and_rank_tell_apart_the_lowest_priorities_of_a_huge_day():
    orders = [(1, number % 101) for number in range(30_000)]
    problem = at_one_shop(orders, [{"capacity": [200]}], strict_priority=True)
    search, losses = Search(RouteEvaluator(problem), 0), []
    for tasks in (2,), range(1, 20_000, 101), (1, 0), (1,), (0,):
        search.restart([Tour(0, tuple(tasks))])
        left = tuple(map(Unassigned, set(range(30_000)) - set(tasks)))
        losses.append(rank(problem, Plan(routes=(), unassigned=left))[:2])
        assert search.objective.losses == losses[-1]
    assert losses == sorted(set(losses))


DAY = 86_400
DOOR = {"loading": {"fixed": 600}, "docks": [{"id": 1, "count": 1}]}


def vehicles_used(problem, start=()):
    return [route.vehicle for route in solve(problem, QUICK, start=start).routes]


@pytest.mark.parametrize("depot", [{}, DOOR])
@pytest.mark.parametrize("apart", [0, DAY])
def test_equal_costs_go_to_the_vehicles_that_are_listed_first(depot, apart):
    """The vehicles are alike, or each works a day later than the one before."""
    fleet = [{"capacity": [1], "time_window": [apart * number, apart * number + DAY]} for number in range(6)]
    problem = at_one_shop([(1, 0), (1, 0)], fleet, **depot)
    assert vehicles_used(problem, [Tour(3, (0,)), Tour(5, (1,))]) == [0, 1]


def test_an_earlier_vehicle_is_used_even_if_two_routes_must_change_hands():
    """The idle second vehicle can take only the small order, which frees the first for the large one."""
    problem = at_one_shop([(2, 0), (3, 0)], [{"capacity": [3]}, {"capacity": [2]}, {"capacity": [4]}])
    search = Search(RouteEvaluator(problem), 0)
    assert search.on_earliest_vehicles([Tour(0, (0,)), Tour(2, (1,))]) in (
        [Tour(0, (1,)), Tour(1, (0,))],
        [Tour(1, (0,)), Tour(0, (1,))],
    )


def test_an_earlier_vehicle_that_costs_more_stays_idle():
    fleet = [{"capacity": [1], "costs": {"fixed": 1}}, {"capacity": [1]}, {"capacity": [2]}]
    assert vehicles_used(at_one_shop([(1, 0)], fleet)) == [1]


def test_a_tie_takes_no_route_from_the_vehicle_that_lists_it():
    fleet = [{"capacity": [1]}, {"capacity": [1], "steps": [{"type": "job", "id": 0}]}]
    search = Search(RouteEvaluator(at_one_shop([(1, 0)], fleet)), 0)
    assert search.on_earliest_vehicles([Tour(1, (0,))]) == [Tour(1, (0,))]


def test_shipments_that_suit_any_of_three_days_go_out_on_the_first():
    document = json.loads((Path(__file__).parent / "days" / "late-day.json").read_text())
    (route,) = solve(read_problem(document).problem, Settings(threads=1)).routes
    assert (route.vehicle, route.cost) == (0, 5265)
