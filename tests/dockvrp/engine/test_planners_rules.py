"""Pinned orders, locked vehicles, stages and carriers."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check, schedule, solve
from tests.generated_days import generate
from tests.random_problems import with_every_key, with_locks, with_planners_rules

QUICK = {"effort": 1, "threads": 1}


def road(jobs, vehicles=({},), **keys):
    """Each job is at the kilometre of its `at`, and a kilometre takes 100 s and costs 100."""
    posts = [0, *(job["at"] for job in jobs)]
    return keys | {
        "vehicles": [{"id": n, "start_index": 0, "end_index": 0} | own for n, own in enumerate(vehicles, 1)],
        "jobs": [
            {"id": n, "location_index": posts.index(job["at"])} | {k: v for k, v in job.items() if k != "at"}
            for n, job in enumerate(jobs, 1)
        ],
        "matrices": {"car": {"durations": [[100 * abs(a - b) for b in posts] for a in posts]}},
    }


def routes(solution):
    return {r["vehicle"]: [s["id"] for s in r["steps"] if s["type"] == "job"] for r in solution["routes"]}


def locked(*steps, **keys):
    return keys | {
        "locked": True,
        "steps": [{"type": "job", "id": s} if type(s) is int else s for s in steps],
    }


def test_a_pinned_order_takes_its_vehicle_even_if_that_is_dearer():
    problem = road([{"at": 1}, {"at": 2, "vehicle": 2}], [{}, {"costs": {"fixed": 5000}}])
    assert sorted(routes(solve(problem, **QUICK))[2]) == [1, 2]


def test_stages_never_fall_within_a_trip_but_may_after_a_reload():
    jobs = [{"at": 1, "stage": 1}, {"at": 2, "stage": -1}, {"at": 3, "stage": 2}, {"at": 4}]
    assert routes(solve(road(jobs), **QUICK)) == {1: [2, 4, 1, 3]}
    jobs = [{"at": 1, "stage": 1, "time_windows": [[0, 100]]}, {"at": 2}]
    assert routes(solve(road(jobs, [{"max_trips": 2}]), **QUICK)) == {1: [1, 2]}


@pytest.mark.parametrize(
    ("jobs", "vehicles", "need"),
    [
        (
            [{"at": 9, "vehicle": 2}],
            [{}, {"max_travel_time": 100, "time_window": [0, 100]}],
            "`vehicle`|hours",
        ),
        (
            [{"at": 1, "stage": 1, "priority": 1, "time_windows": [[0, 100]]}, {"at": 2}],
            [{}],
            "one more vehicle",
        ),
        ([{"at": 1}, {"at": 2, "vehicle": 1}], [locked(1)], "not `locked`|`vehicle`"),
    ],
)
def test_a_reason_names_the_rule(jobs, vehicles, need):
    (left,) = solve(road(jobs, vehicles), **QUICK)["unassigned"]
    assert any(words in left["reason"] for words in need.split("|"))


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
@pytest.mark.parametrize(("price", "cost"), [(900, 4500), (1100, 5000)])
def test_a_route_that_pays_only_as_a_whole_is_driven_just_if_it_does(price, cost, method):
    """It costs 3000 for the vehicle and 2000 for the way, against five prices."""
    problem = road([{"at": 10, "outsourcing_cost": price}] * 5, [{"costs": {"fixed": 3000}}])
    summary = solve(problem, method=method, bound=True, **QUICK)["summary"]
    assert (summary["cost"], summary["outsourced"]) == (cost, 5 * (price == 900))
    assert 0.9 * cost < summary["lower_bound"] <= cost


def test_a_carrier_makes_room_for_an_order_that_has_none():
    jobs = [{"at": 1, "delivery": [1], "priority": 99, "outsourcing_cost": 10**6}, {"at": 2, "delivery": [1]}]
    assert routes(solve(road(jobs, [{"capacity": [1]}]), **QUICK)) == {1: [2]}


def test_a_shipment_is_outsourced_whole_and_paid_once():
    halves = {"pickup": {"id": 1, "location_index": 1}, "delivery": {"id": 2, "location_index": 0}}
    for price, cost in (1900, 1900), (2100, 2000):
        problem = road([{"at": 10}], shipments=[halves | {"outsourcing_cost": price}]) | {"jobs": []}
        assert solve(problem, **QUICK)["summary"]["cost"] == cost


def test_a_locked_vehicle_keeps_its_order_and_takes_nothing_else():
    problem = road([{"at": 1}, {"at": 2}, {"at": 3}, {"at": 2}], [locked(2, 1, 3), {}, locked()])
    assert routes(solve(problem, **QUICK)) == {1: [2, 1, 3], 2: [4]}


def at_one_door(*vehicles, windows=(0, 9000)):
    jobs = [{"at": 1, "time_windows": [list(windows)]}, {"at": 2, "time_windows": [[0, 800]]}]
    return road(jobs, vehicles, loading={"fixed": 600}, docks=[{"id": 1, "count": 1}])


def test_a_locked_route_gives_way_at_the_door_unless_its_time_is_forced():
    assert routes(solve(at_one_door(locked(1), {}), **QUICK)) == {1: [1], 2: [2]}
    solution = solve(at_one_door(locked({"type": "start", "service_at": 900}, 1), {}), **QUICK)
    assert routes(solution) == {1: [1]}
    assert solution["routes"][0]["loading"]["start"] == 300


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (road([{"at": 1, "delivery": [2]}], [locked(1, capacity=[1])]), "vehicle 1.*`load` at the start"),
        (road([{"at": 1, "stage": 1}, {"at": 2}], [locked(1, 2)]), "vehicle 1.*`stage` at job 2"),
        (road([{"at": 1, "vehicle": 2}], [locked(1), {}]), "vehicle 1.*`vehicle` at job 1"),
        (road([{"at": 1}], [locked({"type": "job", "id": 1, "service_before": 50})]), "vehicle 1.*`service_"),
        (at_one_door(locked(1), locked(2), windows=(0, 800)), r"Vehicle \d finds no free door"),
    ],
)
def test_a_locked_route_that_breaks_a_rule_is_refused(problem, message):
    with pytest.raises(InputError, match=message):
        solve(problem, **QUICK)


def test_schedule_flags_the_rules_and_its_repair_keeps_them():
    jobs = [{"at": 1}, {"at": 2}, {"at": 3}]
    given = solve(road(jobs, [locked(1, 2), locked(3)]), **QUICK)
    problem = road([{"at": 1, "stage": 1}, {"at": 2, "vehicle": 3}, {"at": 3}], [{}, locked(3, 1), {}])
    causes = {violation["cause"] for violation in schedule(problem, given)["summary"]["violations"]}
    assert causes == {"stage", "vehicle", "locked"}
    assert routes(schedule(problem, given, repair=True, **QUICK)) == {2: [3, 1], 3: [2]}


def test_schedule_moves_a_locked_route_to_its_forced_departure():
    given = solve(at_one_door(locked({"type": "start", "service_at": 5000}, 1)), **QUICK)
    (route,) = schedule(at_one_door(locked({"type": "start", "service_before": 700}, 1)), given)["routes"]
    assert route["steps"][0]["arrival"] == 700


def test_a_stores_orders_travel_together_where_that_costs_nothing():
    """Both trucks pass the store at kilometre 1."""
    jobs = [{"at": 1}, {"at": 1}, {"at": 5, "vehicle": 1}, {"at": 5, "vehicle": 2}]
    vehicles = [{"steps": [{"type": "job", "id": n}, {"type": "job", "id": n + 2}]} for n in (1, 2)]
    for seed in range(4):
        (stops,) = (
            own for own in routes(solve(road(jobs, vehicles), seed=seed, **QUICK)).values() if 1 in own
        )
        assert 2 in stops and abs(stops.index(1) - stops.index(2)) == 1


@pytest.mark.parametrize("seed", range(24))
def test_the_rules_hold_beside_all_others_and_any_routes_of_a_plan_can_be_locked(seed):
    problem = with_every_key(seed, tasks=9)
    options = {"effort": 0, "threads": 1, "method": ["default", "columns", "paper"][seed % 3]}
    first = solve(problem, **options)
    again = solve(problem := with_locks(problem, first, seed), **options)
    assert check(problem, again)["faults"] == []
    assert all(routes(again)[v["id"]] == routes(first)[v["id"]] for v in problem["vehicles"] if "locked" in v)


def test_the_rules_hold_on_a_day_that_is_planned_in_parts():
    problem = with_planners_rules(generate("windows", 900), 0, ["stages", "outsourcing"])
    first = solve(problem, effort=0, threads=1)
    problem = with_locks(problem, first, 0)
    for vehicle, stops in routes(first).items():
        problem["jobs"][stops[0] - 1]["vehicle"] = vehicle
    again = solve(problem, effort=0, threads=2)["summary"]
    assert again["unassigned"] == again["outsourced"] > 0
