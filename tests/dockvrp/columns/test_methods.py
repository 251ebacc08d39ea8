"""The published method, and the default engine's dives."""

from dataclasses import replace

import pytest

from dockvrp import solve
from dockvrp.budget import Budget
from dockvrp.columns import Diver, paper_method
from dockvrp.columns.pricing import generate as price
from dockvrp.columns.statistics import Statistics
from dockvrp.errors import InputError
from dockvrp.kernels._native import Beam, ColumnPool, Dominance, Selection
from dockvrp.plan import Tour
from dockvrp.search.search import Search
from dockvrp.settings import PaperSettings, Settings
from tests.full_loads import HOUR, full_loads
from tests.generated_days import generate
from tests.random_problems import random_problem
from tests.timed_tours import evaluator_of, valid_plan

PAPER = Settings(method="paper")


def trucks(count, *, wait=0, window=(3 * HOUR, 3 * HOUR), **changes):
    """Full loads at one door, all due in the same window."""
    document = full_loads(count, max_avoidable_wait=wait, **changes)
    for job in document["jobs"]:
        job["time_windows"] = [list(window)]
    return document


def served(routes):
    return sum(len(route.tasks) for route in routes)


def hours(document, settings=PAPER):
    """When the published method's routes begin to load."""
    evaluator = evaluator_of(document)
    plan = valid_plan(evaluator, paper_method(evaluator, settings, Budget()))
    return sorted(route.loading.start / HOUR for route in plan.routes)


def test_compact_routes_to_one_appointment_cannot_share_a_door():
    assert hours(trucks(3)) == [1]


def test_avoidable_waiting_adds_earlier_starts_as_far_as_allowed():
    assert hours(trucks(4, wait=HOUR, window=(9 * HOUR, 9 * HOUR))) == [6, 7]


def test_a_route_gets_only_so_many_starts():
    settings = replace(PAPER, interval=HOUR, paper=PaperSettings(starts=3))
    assert hours(trucks(5, window=(0, 20 * HOUR)), settings) == [0, 1, 2]


def test_a_loading_takes_every_interval_that_it_touches():
    settings = replace(PAPER, interval=2 * HOUR, paper=PaperSettings(starts=2))
    assert hours(trucks(2, window=(0, 20 * HOUR)), settings) == [0, 2]


def test_a_shared_dock_goes_to_the_type_that_has_no_other():
    document = trucks(2, docks=[{"id": 1, "count": 1}, {"id": 2, "count": 1, "vehicle_types": ["small"]}])
    document["vehicles"][0]["type"] = "small"
    tours = paper_method(evaluator_of(document), PAPER, Budget())
    assert sorted((tour.vehicle, tour.dock) for tour in tours) == [(0, 1), (1, 0)]


def test_timestamps_cost_no_intervals():
    document = trucks(2, wait=HOUR, window=(500_000 * HOUR, 500_000 * HOUR))
    for vehicle in document["vehicles"]:
        del vehicle["time_window"]
    assert hours(document, replace(PAPER, max_intervals=100)) == [499_997, 499_998]


def test_too_many_intervals_are_refused_only_if_they_were_asked_for():
    evaluator, few = evaluator_of(full_loads(2)), Settings(max_intervals=4)
    with pytest.raises(InputError, match=r"intervals of 60 s .* the limit is 4"):
        solve(evaluator.problem, replace(few, interval=60))
    with pytest.raises(InputError, match="the limit is 4"):
        paper_method(evaluator, replace(few, method="paper"), Budget())
    assert len(Diver(evaluator, few).dive([], Budget(work=0.1))) == 2


@pytest.mark.parametrize("seed", range(20))
def test_the_published_method_breaks_no_rule(seed):
    evaluator = evaluator_of(random_problem(seed, tasks=7))
    plan = valid_plan(evaluator, paper_method(evaluator, PAPER, Budget()))
    assert served(plan.routes) >= max(1, served(settled(evaluator, []).tours) - 1)


@pytest.mark.parametrize("looks", [0, 10, 40, 150])
def test_the_published_method_gives_a_valid_plan_whenever_it_is_stopped(looks):
    evaluator, answers = evaluator_of(generate("windows", 40, 1)), iter([False] * looks)
    plan = valid_plan(evaluator, paper_method(evaluator, PAPER, Budget(stopped=lambda: next(answers, True))))
    assert plan.routes or looks < 40


def settled(evaluator, tours):
    search = Search(evaluator, 0)
    search.complete(tours, Budget())
    return search.best()


@pytest.fixture(scope="module")
def day():
    evaluator = evaluator_of(generate("windows", 70, 1))
    return evaluator, settled(evaluator, [])


def test_a_dive_beats_a_first_plan_and_repeats_itself(day):
    evaluator, first = day
    tours, again = (Diver(evaluator, Settings()).dive(first.tours, Budget(work=0.6)) for _ in range(2))
    assert tours == again
    assert settled(evaluator, tours).objective < first.objective


def test_a_dive_does_nothing_without_time(day):
    evaluator, first = day
    assert Diver(evaluator, Settings()).dive(first.tours, Budget.of(0)) == []


@pytest.fixture(scope="module")
def long_routes():
    document = random_problem(1, tasks=48, vehicles=7, features=(), always=["amounts"], grid=60)
    for number, job in enumerate(document["jobs"]):
        job["time_windows"] = [[100 * number, 100 * number + 1500]]
    for vehicle in document["vehicles"]:
        vehicle |= {"capacity": [30] * len(vehicle["capacity"]), "time_window": [0, 3 * HOUR]}
    evaluator = evaluator_of(document)
    first = settled(evaluator, [])
    assert first.stops_per_trip > 8
    return evaluator, first


def test_what_the_published_method_leaves_out_is_inserted(long_routes):
    evaluator, _ = long_routes
    settings = replace(PAPER, threads=1, paper=PaperSettings(states=1, routes=1, stall=1))
    assert served(paper_method(evaluator, settings, Budget())) < 48
    assert not solve(evaluator.problem, settings).unassigned


def test_a_dive_beats_a_first_plan_of_long_routes(long_routes):
    evaluator, first = long_routes
    tours = Diver(evaluator, Settings()).dive(first.tours, Budget(work=0.5))
    assert served(tours) >= 36  # the last few are left to insertion
    assert settled(evaluator, tours).objective < first.objective


def test_the_search_chains_a_dive_s_trips():
    document = trucks(3, doors=3, wait=9 * HOUR, window=(0, 10 * HOUR))
    for vehicle in document["vehicles"]:
        vehicle |= {"max_trips": 3, "costs": {"fixed": 1000, "per_hour": 0, "per_route_hour": 100}}
    evaluator = evaluator_of(document)
    apart = [Tour(number, (number,), 0, 0) for number in range(3)]
    trips = Diver(evaluator, Settings()).dive(apart, Budget(work=0.5))
    assert len(trips) == 3
    (day,) = settled(evaluator, trips).tours
    assert len(day.trips) == 3


def test_hours_of_their_own_cost_pricing_little():
    document, work = generate("windows", 70, 1), []
    for step in (0, 1):
        for number, vehicle in enumerate(document["vehicles"]):
            vehicle["time_window"] = [step * number, 24 * HOUR]
        evaluator, budget = evaluator_of(document), Budget()
        duals = Statistics(evaluator).duals(range(70), [10_000] * 70)
        price(ColumnPool(evaluator.native), duals, Beam(Dominance.any, per_task=4), Selection(0, 70), budget)
        work.append(budget.spent)
    assert len(evaluator.data.types) > 20
    assert work[1] < 1.5 * work[0]


def test_priority_comes_before_cost():
    document = trucks(2)
    document["jobs"][1] |= {"priority": 1, "service": 2 * HOUR}
    evaluator = evaluator_of(document)
    assert [tour.tasks for tour in paper_method(evaluator, PAPER, Budget())] == [(1,)]
    assert [tour.tasks for tour in Diver(evaluator, Settings()).dive([], Budget(work=0.1))] == [(1,)]


@pytest.mark.parametrize("seed", range(20))
def test_a_dive_s_routes_are_valid_and_disjoint(seed):
    evaluator = evaluator_of(random_problem(seed, tasks=14))
    tours = Diver(evaluator, Settings()).dive([], Budget(work=0.15))
    tasks = [task for tour in tours for task in tour.tasks]
    assert len(set(tasks)) == len(tasks) >= served(settled(evaluator, []).tours) - 2 > 0
    assert len({tour.vehicle for tour in tours}) == len(tours)
    assert all(evaluator.starts(tour.vehicle, tour.tasks).end(tour.start) is not None for tour in tours)
