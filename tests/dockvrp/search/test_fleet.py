"""Doing with fewer vehicles."""

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.plan import Tour
from dockvrp.search.annealing import smallest_fleet
from dockvrp.search.run import Run


def test_the_smallest_fleet_is_kept_even_while_it_costs_more():
    """Two vans suffice only if each drives both east and west."""
    van = {"start_index": 0, "end_index": 0, "capacity": [10], "costs": {"fixed": 100}}
    orders = (1, 6), (1, 6), (2, 4), (2, 4)
    document = {
        "vehicles": [van | {"id": number} for number in range(4)],
        "jobs": [{"id": n, "location_index": at, "delivery": [size]} for n, (at, size) in enumerate(orders)],
        "matrices": {"car": {"durations": [[0, 100, 100], [100, 0, 200], [100, 200, 0]]}},
    }
    run = Run(read_problem(document).problem, Settings(threads=1))
    run.searches[0].restart([Tour(0, (0,)), Tour(1, (1,)), Tour(2, (2, 3))])
    plan = run.searches[0].current()
    smallest = smallest_fleet(run, plan, Budget(work=0.04), 0.5)
    assert (plan.objective.cost, len(plan.tours)) == (900, 3)
    assert (round(smallest.objective.cost), len(smallest.tours), smallest.served) == (1000, 2, 4)
