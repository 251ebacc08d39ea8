"""Doing with fewer vehicles."""

from dataclasses import replace

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.engine.schemes import SCHEMES, first_plan
from dockvrp.kernels._native import Acceptance, Phase
from dockvrp.plan import Tour
from dockvrp.search.annealing import Cooling, Recipe, anneal, smallest_fleet
from dockvrp.search.run import Run
from tests.dockvrp.engine.test_cost_ceilings import as_shipments, without
from tests.generated_days import generate


def shipments_at(fixed, orders=80, **settings):
    day = as_shipments(without(generate("grocery", orders), "docks", "loading"))
    for vehicle in day["vehicles"]:
        vehicle["costs"] = {"fixed": fixed}
    run = Run(read_problem(day).problem, Settings(threads=1, **settings))
    return run, first_plan(run, (), Budget(work=0.5))


def test_dear_vehicles_are_not_all_sent_home_while_tasks_may_stay_out():
    run, plan = shipments_at(10**6)
    search = run.searches[0]
    search.restart(plan.tours)
    search.run(0.1, Acceptance(search.cost_per_task, Phase.allow_unassigned))
    assert len(search.current().tours) >= search.best_objective.vehicles - 1 > 0


def test_the_fleet_comes_first_if_it_is_most_of_the_cost_and_speed_is_not_expected():
    suits, budget = SCHEMES["fleet"][0], Budget(work=3)
    assert suits(*shipments_at(10**6, time_limit=3), budget)
    assert not suits(*shipments_at(100, time_limit=3), budget)
    assert not suits(*shipments_at(10**6), budget)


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


def test_a_surcharge_on_a_routes_first_tasks_saves_vans_that_a_flat_one_keeps():
    day = without(generate("grocery", 200), "docks")
    for van in day["vehicles"]:
        van |= {
            "capacity": [van["capacity"][0] // 3],
            "max_trips": 4,
            "costs": {"fixed": 15000, "per_hour": 2000},
        }
    run = Run(read_problem(day).problem, Settings(threads=1))
    plan, search = first_plan(run, (), Budget(work=0.5)), run.searches[0]

    def vans(cooling):
        search.restart(plan.tours)
        return len(anneal(run, search, Budget(work=0.2), cooling).tours)

    rising = Cooling.whole(run, plan, Recipe(surcharge=3))
    flat = replace(rising, rising_surcharge=0)
    assert sum(vans(rising) for _ in range(4)) < sum(vans(flat) for _ in range(4))
