from collections import Counter

import pytest

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.errors import InputError
from dockvrp.timing.evaluator import RouteEvaluator
from tests.generated_days import KINDS, generate


@pytest.mark.parametrize("kind", KINDS)
def test_every_order_can_be_served_on_its_own(kind):
    problem = read_problem(generate(kind, seed=3, releases=True)).problem
    evaluator = RouteEvaluator(problem)
    assert all(evaluator.starts(0, [task]) for task in range(len(problem.tasks)))


def test_the_additions_leave_the_orders_and_each_other_alone():
    plain, releases = generate("grocery", 40), generate("grocery", 40, releases=True)
    full = generate("grocery", 40, trips=3, unloading=True, releases=True, roster=True)
    assert all(job.items() > same.items() for job, same in zip(full["jobs"], releases["jobs"], strict=True))
    assert all(job.items() > same.items() for job, same in zip(releases["jobs"], plain["jobs"], strict=True))
    problem = read_problem(full).problem
    assert len({vehicle.window for vehicle in problem.vehicles}) == len(plain["vehicles"])
    assert all(v.max_trips == 3 and v.unloading.takes_time and v.breaks for v in problem.vehicles)
    assert any(task.release_time and any(task.pickup) for task in problem.tasks)


def test_a_seed_repeats_its_day():
    assert (
        generate("grocery", 20, seed=1) == generate("grocery", 20, seed=1) != generate("grocery", 20, seed=2)
    )


@pytest.mark.parametrize(
    ("kind", "orders", "fleet", "doors"),
    [("appointments", 313, [120, 30], [10, 2]), ("windows", 329, [200], [10])],
)
def test_the_look_alikes_have_the_papers_sizes(kind, orders, fleet, doors):
    day = generate(kind)
    assert len(day["jobs"]) == orders
    assert list(Counter(vehicle.get("type") for vehicle in day["vehicles"]).values()) == fleet
    assert [group["count"] for group in day["docks"]] == doors


@pytest.mark.parametrize(
    ("kind", "orders", "message"), [("moon", 5, "no kind of day 'moon'"), ("demo", 0, "0 orders")]
)
def test_nonsense_is_refused(kind, orders, message):
    with pytest.raises(InputError, match=message):
        generate(kind, orders)
