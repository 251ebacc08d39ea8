"""Trials on linked routes judge a move as the solution does, wherever they are used."""

import pytest

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.kernels._native import Acceptance, Phase
from dockvrp.search.params import SearchParams
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator
from tests.random_problems import random_problem
from tests.schemes import moves

SUITED = (
    {"amounts", "windows", "shifts", "skills", "priorities", "open_routes", "depots", "costs", "timestamps"}
    | {"loading", "loading_by_amount", "docks", "dock_hours", "crews"}
    | {"route_time_cost", "max_route_time"}
)


def searched(document, linked_chance=1, phases=tuple(Phase)):
    params = SearchParams(moves=moves(linked_chance=linked_chance))
    search = Search(RouteEvaluator(read_problem(document).problem), 0, params)
    search.complete((), Budget())
    for heat in (1, 0.3, 0.1, 0.02):
        for phase in phases:
            search.run(0.002, Acceptance(heat * search.cost_per_task, phase))
    return search


def linked_trials(search):
    return search._search.linked_trials()


@pytest.mark.parametrize("linked_chance", [1, 0.5])
def test_the_solution_confirms_nearly_every_trial_that_is_handed_over(linked_chance):
    """Not all, since a leg that is slower than a detour makes a route with fewer stops late."""
    documents = [random_problem(seed, tasks=40, features=SUITED) for seed in range(30)]
    counts = [linked_trials(searched(document, linked_chance)) for document in documents]
    assert sum(handed_over > 20 for handed_over, _ in counts) >= 25, counts
    assert all(misjudged <= 0.01 * handed_over for handed_over, misjudged in counts), counts


@pytest.mark.parametrize("seed", range(12))
def test_they_find_as_good_a_plan_for_a_few_tasks(seed):
    document = random_problem(seed, tasks=8, features=SUITED - {"docks", "crews"})
    linked, plain = (searched(document, chance, [Phase.minimise_cost]).best_objective for chance in (1, 0))
    assert linked[:3] == pytest.approx(plain[:3])


@pytest.mark.parametrize("feature", ["shipments", "pickups", "several_windows", "breaks", "trips", "setups"])
def test_they_are_not_used_where_they_would_miss_a_rule(feature):
    document = random_problem(2, tasks=40, features=(), always=["amounts", "windows", feature])
    assert linked_trials(searched(document)) == (0, 0)
