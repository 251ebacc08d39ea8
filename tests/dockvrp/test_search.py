"""The walk of the search: it holds a valid plan at every moment, and knows what that plan costs."""

import pytest

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.docks import settle
from dockvrp.engine.finish import plan_of
from dockvrp.plan import Tour
from dockvrp.search import Aim, Walker
from dockvrp.timing import Timer
from tests.full_loads import HOUR, full_loads
from tests.random_problems import FEATURES, random_problem


def timer_for(document):
    return Timer(read_problem(document).problem)


def started(timer, tours=(), **options):
    walker = Walker(timer, seed=0)
    walker.restart(tours, **options)
    return walker


@pytest.mark.parametrize("aim", list(Aim))
@pytest.mark.parametrize("seed", range(10))
def test_the_current_plan_is_valid_and_costs_what_the_walker_says(seed, aim):
    document = random_problem(
        seed, tasks=25, features=FEATURES - {"speed_factors"}, always=["route_time_cost"]
    )
    timer = timer_for(document)
    walker = started(timer)
    for _ in range(3):
        walker.walk(0.002, walker.cost_per_task, aim)
        draft = walker.current()
        plan = plan_of(timer, draft.tours)
        assert faults(timer.problem, plan) == []
        assert draft.score.lost_tasks == len(plan.unassigned)
        assert draft.score.cost == pytest.approx(plan.cost, abs=2 * len(plan.routes))


def test_a_plan_without_docks_keeps_its_cost_through_a_restart():
    document = full_loads(orders=2)
    del document["docks"]
    timer = timer_for(document)
    draft = started(timer).current()
    assert started(timer, draft.tours).score.cost == draft.score.cost == 2 * 300


def test_a_restart_keeps_loading_times_that_fit_even_if_they_cost_more():
    tours = [Tour(0, (0,), 0, 0)]
    assert started(timer_for(full_loads(orders=1)), tours).current().tours == tours


def test_a_restart_separates_loadings_that_overlap():
    draft = started(timer_for(full_loads(orders=2)), [Tour(n, (n,), HOUR, 0) for n in range(2)]).current()
    assert sorted(tour.start for tour in draft.tours) == [0, HOUR]
    assert draft.score.cost == pytest.approx(300 + 400)


def test_a_restart_drops_only_the_stops_that_break_a_rule():
    """Two full loads do not fit on one truck."""
    walker = started(timer_for(full_loads(orders=2)), [Tour(0, (1, 0))], complete=False)
    assert [tour.tasks for tour in walker.current().tours] == [(1,)]


@pytest.mark.parametrize(
    ("tours", "fault"),
    [
        ([Tour(9, (0,))], "vehicle is unknown"),
        ([Tour(0, (0,)), Tour(0, (1,))], "used twice"),
        ([Tour(0, (9,))], "no such task"),
        ([Tour(0, (0,)), Tour(1, (0,))], "served twice"),
        ([Tour(0, (0,), -1)], "start is out of range"),
    ],
)
def test_the_kernel_refuses_tours_that_do_not_belong_to_the_problem(tours, fault):
    with pytest.raises(ValueError, match=fault):
        started(timer_for(full_loads(orders=2)), tours)


def test_a_walk_in_one_region_leaves_the_other_routes_alone():
    timer = timer_for(random_problem(1, tasks=60, features=["amounts"], always=["amounts"]))
    walker = started(timer)
    before = walker.current().tours
    inside, outside = before[::2], before[1::2]
    walker.focus([task for tour in inside for task in tour.tasks], only=True)
    walker.walk(0.01, walker.cost_per_task, Aim.cost)
    after = {(tour.vehicle, tour.tasks) for tour in walker.current().tours}
    assert outside and after >= {(tour.vehicle, tour.tasks) for tour in outside}
    assert not after >= {(tour.vehicle, tour.tasks) for tour in inside}


def test_the_pool_holds_feasible_routes_and_is_emptied_by_a_harvest():
    timer = timer_for(random_problem(2, tasks=30))
    walker = started(timer)
    walker.walk(0.01, walker.cost_per_task, Aim.cost, pooling=True)
    routes = walker.harvest(20)
    assert len(routes) == 20
    assert all(timer.starts(tour.vehicle, tour.tasks) for tour in routes)
    assert walker.harvest(20) == []


def test_among_free_starts_without_waiting_the_earliest_is_taken():
    """The order may be served from 03:00 to 09:00, and lies an hour of loading and one of driving away."""
    document = full_loads(orders=1)
    document["jobs"][0]["time_windows"] = [[3 * HOUR, 9 * HOUR]]
    draft = settle(Walker(timer_for(document), 0), [Tour(0, (0,), 5 * HOUR, 0)])
    assert draft.tours == [Tour(0, (0,), HOUR, 0)]
