"""The search holds a valid plan at every moment, and knows what that plan costs."""

import pytest

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.check import faults
from dockvrp.engine.finish import plan_of
from dockvrp.kernels._native import Acceptance, Phase, RoutePool
from dockvrp.plan import Tour
from dockvrp.search.search import Search, tours_of
from dockvrp.timing.evaluator import RouteEvaluator
from tests.full_loads import HOUR, full_loads
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem


def evaluator_for(document):
    return RouteEvaluator(read_problem(document).problem)


def started(evaluator, tours=()):
    search = Search(evaluator, seed=0)
    search.complete(tours, Budget())
    return search


SUMS_OF_LEGS = {
    "amounts",
    "pickups",
    "shipments",
    "skills",
    "open_routes",
    "depots",
    "profiles",
    "costs",
    "detours",
}
KINDS_OF_DAY = {
    "any": ((FEATURES | NEW_FEATURES) - {"speed_factors"}, ["route_time_cost"]),
    "time is free": (SUMS_OF_LEGS, ["windows"]),
    "time does not matter": (SUMS_OF_LEGS, []),
}


@pytest.mark.parametrize("kind", KINDS_OF_DAY)
@pytest.mark.parametrize("phase", list(Phase))
@pytest.mark.parametrize("seed", range(10))
def test_the_current_plan_is_valid_and_costs_what_the_search_says(seed, phase, kind):
    features, always = KINDS_OF_DAY[kind]
    document = random_problem(seed, tasks=25, features=features, always=always)
    evaluator = evaluator_for(document)
    search = started(evaluator)
    for _ in range(3):
        search.run(0.002, Acceptance(search.cost_per_task, phase))
        solution = search.current()
        plan = plan_of(evaluator, solution.tours)
        assert faults(evaluator.problem, plan) == []
        assert solution.objective.lost_tasks == len(plan.unassigned)
        assert solution.objective.cost == pytest.approx(plan.cost, abs=2 * len(plan.routes))


def test_a_plan_without_docks_keeps_its_cost_through_a_restart():
    document = full_loads(orders=2)
    del document["docks"]
    evaluator = evaluator_for(document)
    solution = started(evaluator).current()
    assert started(evaluator, solution.tours).objective.cost == solution.objective.cost == 2 * 300


def test_a_restart_keeps_loading_times_that_fit_even_if_they_cost_more():
    tours = [Tour(0, (0,), 0, 0)]
    assert started(evaluator_for(full_loads(orders=1)), tours).current().tours == tours


def test_a_restart_separates_loadings_that_overlap():
    solution = started(
        evaluator_for(full_loads(orders=2)), [Tour(n, (n,), HOUR, 0) for n in range(2)]
    ).current()
    assert sorted(tour.start for tour in solution.tours) == [0, HOUR]
    assert solution.objective.cost == pytest.approx(300 + 400)


def test_a_restart_drops_only_the_stops_that_break_a_rule():
    """Two full loads do not fit on one truck."""
    search = Search(evaluator_for(full_loads(orders=2)), seed=0)
    search.restart([Tour(0, (1, 0))])
    assert [tour.tasks for tour in search.current().tours] == [(1,)]


@pytest.mark.parametrize(
    ("tours", "fault"),
    [
        ([Tour(9, (0,))], "vehicle is unknown"),
        ([Tour(0, (9,))], "no such task"),
        ([Tour(0, (0,)), Tour(1, (0,))], "served twice"),
        ([Tour(0, (0,), -1)], "start is out of range"),
    ],
)
def test_the_kernel_refuses_tours_that_do_not_belong_to_the_problem(tours, fault):
    with pytest.raises(ValueError, match=fault):
        started(evaluator_for(full_loads(orders=2)), tours)


def test_the_pool_holds_feasible_routes_and_is_emptied_by_draining():
    evaluator = evaluator_for(random_problem(2, tasks=30))
    search = started(evaluator)
    search.run(0.01, Acceptance(search.cost_per_task, Phase.minimise_cost), pool := RoutePool(20))
    routes = tours_of(pool.drain())
    assert len(routes) == 20
    assert all(evaluator.starts(tour.vehicle, tour.tasks) for tour in routes)
    assert pool.drain() == []


def test_among_free_starts_without_waiting_the_earliest_is_taken():
    """The order may be served from 03:00 to 09:00, and lies an hour of loading and one of driving away."""
    document = full_loads(orders=1)
    document["jobs"][0]["time_windows"] = [[3 * HOUR, 9 * HOUR]]
    solution = Search(evaluator_for(document), 0).timetabled([Tour(0, (0,), 5 * HOUR, 0)])
    assert solution.tours == [Tour(0, (0,), HOUR, 0)]
