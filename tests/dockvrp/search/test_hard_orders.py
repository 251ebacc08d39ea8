"""Orders of stops that single insertions by cost alone would miss, under default settings."""

import json
import math
import random
from itertools import pairwise, permutations
from pathlib import Path

import pytest

from dockvrp import Settings, solve
from dockvrp.adapters.vroom.reader import read_problem

NO_ROAD = 1_000_000


def saved_day(name):
    return json.loads((Path(__file__).parent / "days" / f"{name}.json").read_text())


def solved(document):
    return solve(read_problem(document).problem, Settings(threads=1))


def day(durations, vehicle, **tasks):
    vehicles = [{"id": 1, "start_index": 0, "end_index": 0, **vehicle}]
    return {"vehicles": vehicles, "matrices": {"car": {"durations": durations}}, **tasks}


def shipment(label, origin, destination, **keys):
    ends = {"pickup": origin, "delivery": destination}
    return {half: {"id": label, "location_index": place} for half, place in ends.items()} | keys


def scattered(seed, places):
    draw = random.Random(seed)
    points = [(draw.randrange(2000), draw.randrange(2000)) for _ in range(places)]
    return [[round(math.dist(a, b)) for b in points] for a in points]


def one_way_roads(places, *ways):
    """Only the legs of these ways can be driven, in ten minutes each."""
    roads = {leg for way in ways for leg in pairwise(way)}
    return [
        [0 if a == b else 600 if (a, b) in roads else NO_ROAD for b in range(places)] for a in range(places)
    ]


def test_a_break_that_needs_an_empty_vehicle_gets_the_best_order():
    assert solved(saved_day("empty-break")).cost == 8376


@pytest.mark.parametrize("seed", range(4))
def test_with_such_a_break_the_deliveries_and_then_the_pickups_take_their_best_order(seed):
    durations, deliveries, pickups = scattered(seed, 12), range(1, 7), range(7, 12)
    jobs = [{"id": n, "location_index": n, "delivery" if n < 7 else "pickup": [1]} for n in range(1, 12)]
    vehicle = {"capacity": [9], "breaks": [{"id": 1, "max_load": [0]}]}
    best = min(
        sum(durations[a][b] for a, b in pairwise((0, *out, *back, 0)))
        for out in permutations(deliveries)
        for back in permutations(pickups)
    )
    assert solved(day(durations, vehicle, jobs=jobs)).cost == best


def test_jobs_that_are_in_reach_only_by_way_of_each_other_are_served():
    plan = solved(saved_day("reason-chain"))
    assert [route.tour.tasks for route in plan.routes] == [(0, 1, 2)]


@pytest.mark.parametrize("limit", [{"time_window": [0, 50_000]}, {"max_travel_time": 50_000}])
def test_several_such_chains_join_one_route(limit):
    """Only 4 and 7 can be served without the others."""
    durations = one_way_roads(11, [*range(11), 0], [0, 4, 7, 0], [4, 0])
    plan = solved(day(durations, limit, jobs=[{"id": n, "location_index": n} for n in range(1, 11)]))
    assert [route.tour.tasks for route in plan.routes] == [tuple(range(10))]


def test_a_chain_may_hold_shipments():
    """The first shipment is delivered by way of the second one's pickup. Job 5 can be served alone."""
    durations = one_way_roads(6, [*range(6), 0], [0, 5])
    shipments = [shipment(1, 1, 3), shipment(2, 2, 4)]
    jobs = [{"id": 5, "location_index": 5}]
    plan = solved(day(durations, {"time_window": [0, 50_000]}, jobs=jobs, shipments=shipments))
    assert (plan.cost, len(plan.unassigned)) == (6 * 600, 0)


def rides_past_its_own_places(document):
    """Whether a shipment comes back to where it was picked up, or comes twice to where it is delivered."""
    problem = read_problem(document).problem
    (route,) = solved(document).routes
    stops = route.tour.tasks
    for first, task in enumerate(stops):
        partner = problem.tasks[task].partner
        ride = [problem.tasks[stop].place for stop in stops[first : stops.index(partner) + 1]]
        visits = [place for place, following in pairwise([*ride, None]) if place != following]
        if visits and (visits.count(visits[0]) > 1 or visits.count(visits[-1]) > 1):
            return True
    return False


def test_shipments_that_are_loaded_at_the_depot_do_not_ride_back_to_it():
    assert solved(saved_day("carried-back")).cost == 10240
    assert not rides_past_its_own_places(saved_day("carried-back"))


@pytest.mark.parametrize("outward", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_no_shipment_rides_further_than_it_must_at_the_same_cost(seed, outward):
    draw = random.Random(seed)
    ways = [(0, n) if outward else (n, 0) for n in range(1, 10)]
    shipments = [shipment(n, *way, amount=[draw.randint(1, 5)]) for n, way in enumerate(ways)]
    assert not rides_past_its_own_places(day(scattered(seed, 10), {"capacity": [10]}, shipments=shipments))
