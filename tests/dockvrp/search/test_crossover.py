"""Joining parts of two plans."""

from random import Random

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.plan import Tour
from dockvrp.search.crossover import combine, exchange_routes, without
from dockvrp.search.population import Member
from dockvrp.search.run import Run


def four_stops_at_one_place(vehicles):
    """Every route costs 200, whatever it serves."""
    document = {
        "vehicles": [{"id": number, "start_index": 0, "end_index": 0} for number in range(vehicles)],
        "jobs": [{"id": number, "location_index": 1} for number in range(4)],
        "matrices": {"car": {"durations": [[0, 100], [100, 0]]}},
    }
    return Run(read_problem(document).problem, Settings(threads=1))


def with_tours(host, donated):
    return [*without(host, {task for tour in donated for task in tour.tasks}), *donated]


def restarted(run, tours):
    run.searches[0].restart(tours)
    return run.searches[0].current()


def members(*plans):
    run = four_stops_at_one_place(vehicles=3)
    return [Member(restarted(run, [Tour(*tour) for tour in enumerate(routes)]), 4) for routes in plans]


def test_a_child_takes_a_novel_route_in_place_of_the_most_similar():
    host, donor = members([(0,), (1,), (2, 3)], [(0,), (3, 1), (2,)])
    children = [exchange_routes(host, donor, Random(seed)) for seed in range(20)]
    routes = [([tour.tasks for tour in tours], joined) for tours, joined in children]
    assert ([(0,), (2,), (3, 1)], [1, 3, 3, 3]) in routes
    assert all(0 not in joined for _, joined in routes)  # both have that route


def test_a_route_and_its_reverse_are_the_same_to_a_population():
    plan, mirrored, other = members([(0, 1, 2), (3,)], [(3,), (2, 1, 0)], [(1, 0, 2), (3,)])
    assert plan.links.tolist() == mirrored.links.tolist() != other.links.tolist()


def test_a_combination_takes_the_better_half_of_each_plan():
    run = four_stops_at_one_place(vehicles=3)
    plans = [
        restarted(run, [Tour(vehicle, tasks) for vehicle, tasks in enumerate(routes)])
        for routes in ([(0, 1), (2,), (3,)], [(0,), (1,), (2, 3)])
    ]
    assert sorted(tour.tasks for tour in combine(run, plans, Budget()).tours) == [(0, 1), (2, 3)]


def test_a_donated_tour_takes_its_tasks_from_the_host_and_moves_to_a_free_vehicle():
    child = restarted(
        four_stops_at_one_place(vehicles=2), with_tours([Tour(0, (0, 1, 2))], [Tour(0, (2, 3))])
    )
    assert child.tours == [Tour(0, (0, 1)), Tour(1, (2, 3))]


def test_a_donated_tour_without_a_vehicle_is_left_out():
    child = restarted(four_stops_at_one_place(vehicles=1), with_tours([Tour(0, (0, 1))], [Tour(0, (2, 3))]))
    assert child.tours == [Tour(0, (0, 1))]


def test_a_host_that_loses_a_whole_trip_keeps_the_others_apart():
    host = Tour(0, (0, 1, 2, 3), reloads=(1, 2))
    assert with_tours([host], [Tour(1, (1, 2))])[0].trips == [(0,), (3,)]
