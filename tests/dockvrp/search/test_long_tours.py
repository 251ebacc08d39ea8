"""One long trip gets 2-opt and Or-opt, and a small problem's run ends when it stops gaining."""

import math
import random

import pytest

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.engine import solve
from dockvrp.kernels._native import Acceptance, Phase
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator

SPACING = 100


def lattice(side, uphill=0):
    """With an even side, the best tour takes one step for each point, as many up as down."""
    points = [(x, y) for x in range(side) for y in range(side)]
    random.Random(0).shuffle(points)
    durations = [[round(SPACING * math.dist(a, b)) + uphill * (b[1] - a[1]) for b in points] for a in points]
    return read_problem(
        {
            "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
            "jobs": [{"id": index, "location_index": index} for index in range(1, len(points))],
            "matrices": {"car": {"durations": durations}},
        }
    ).problem


@pytest.mark.parametrize("uphill", [0, 30])
def test_a_long_tour_comes_within_half_a_percent_of_the_best_at_little_work(uphill):
    search = Search(RouteEvaluator(lattice(20, uphill)), seed=0)
    search.complete([], Budget())
    search.run(0.1, Acceptance(0, Phase.minimise_cost))
    assert 400 * SPACING <= search.objective.cost <= 402 * SPACING


def test_a_small_problem_ends_long_before_its_effort_is_spent():
    def run(**settings):
        reports = []
        plan = solve(lattice(4), Settings(threads=1, **settings), progress=reports.append)
        return plan.cost, reports[-1].iterations

    (cost, iterations), (_, all_iterations) = run(), run(time_limit=600)
    assert cost == 16 * SPACING
    assert 4 * iterations < all_iterations
