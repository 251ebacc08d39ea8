"""Changeovers, goods, and doors and crews at the places of tasks."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check, schedule, solve, stagger
from dockvrp.adapters.vroom.reader import read_problem
from tests.documents import edited
from tests.generated_days import generate
from tests.given_routes import solution_of
from tests.random_doors import DOOR_FEATURES
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem
from tests.tiny_timetables import least_route_time, two_trip_day

QUICK = {"effort": 1, "threads": 1}


def day(docks, jobs=2, vehicles=2, **keys):
    """Each job fills a vehicle. Loading, the way to the store and the job there take 600 s each."""
    return {
        "loading": {"fixed": 600},
        "docks": [{"id": number, "count": 1} | group for number, group in enumerate(docks, 1)],
        "vehicles": [
            {"id": number, "start_index": 0, "end_index": 0, "capacity": [1]}
            for number in range(1, vehicles + 1)
        ],
        "jobs": [
            {"id": number, "location_index": 1, "delivery": [1], "service": 600}
            for number in range(1, jobs + 1)
        ],
        "matrices": {"car": {"durations": [[0, 600], [600, 0]]}},
    } | keys


def solved(problem, **options):
    solution = solve(problem, **QUICK | options)
    assert check(problem, solution)["faults"] == []
    return solution


def uses(route):
    """The start, the dock group and the door of each of its uses of a door."""
    steps = (step | {"start": step["arrival"] + step["waiting_time"]} for step in route["steps"])
    return [
        (at["start"], at["dock"], at["door"]) for at in (route.get("loading", {}), *steps) if "door" in at
    ]


def starts(solution):
    return sorted(start for route in solution["routes"] for start, _, _ in uses(route))


def with_routes(problem):
    """Each vehicle lists the job of its own number."""
    return problem | {
        "vehicles": [v | {"steps": [{"type": "job", "id": v["id"]}]} for v in problem["vehicles"]]
    }


def reloading(docks, **keys):
    """One vehicle unloads for 300 s between its two trips."""
    changes = {"vehicles[0].max_trips": 2, "jobs[0].pickup": [1], "jobs[0].time_windows": [[0, 1200]]}
    return edited(day(docks, vehicles=1, unloading={"fixed": 300}, **keys), changes)


@pytest.mark.parametrize("method", ["default", "search", "columns", "paper"])
def test_a_changeover_lies_between_two_vehicles_and_may_run_past_closing_time(method):
    problem = day([{"changeover": 300, "time_windows": [[0, 1500]]}])
    assert starts(solved(problem, method=method)) == [0, 900]


def test_given_routes_and_slots_for_vroom_keep_the_changeover():
    problem = day([{"changeover": 300, "time_windows": [[0, 1500]]}])
    assert starts(schedule(problem, solution_of((1, 600, 1), (2, 600, 2)))) == [0, 900]
    assert starts(solve(with_routes(problem), plan_mode=True)) == [0, 900]
    assert sorted(vehicle["time_window"][0] for vehicle in stagger(problem)["vehicles"]) == [600, 1500]


def test_a_changeover_takes_no_crew():
    problem = day([{"count": 2, "changeover": 300, "time_windows": [[0, 1200]]}], crews=[{"count": 1}])
    assert starts(solved(problem)) == [0, 600]


def test_a_changeover_does_not_open_a_door_during_a_short_closure():
    problem = day([{"changeover": 300, "time_windows": [[0, 500], [600, 1200]]}], jobs=1)
    assert starts(solved(problem)) == [600]


@pytest.mark.parametrize("changeover", [0, 300])
def test_a_vehicle_that_unloads_and_loads_again_keeps_its_door_and_needs_no_changeover(changeover):
    (route,) = solved(reloading([{"count": 3, "changeover": changeover}]))["routes"]
    assert uses(route) == [(0, 1, 1), (2400, 1, 2), (2700, 1, 2)]


def test_a_vehicle_that_changes_doors_takes_the_changeover_of_the_second():
    docks = [{"use": "loading", "changeover": 120}, {"use": "unloading", "changeover": 900}]
    assert starts(solved(reloading(docks))) == [0, 2400, 2820]


def test_a_vehicle_unloads_at_the_group_that_takes_its_next_goods():
    docks = [{"goods": ["dry"], "changeover": 300}, {"goods": ["chilled"], "changeover": 300}]
    (route,) = solved(edited(reloading(docks), {"jobs[0].goods": "dry", "jobs[1].goods": "chilled"}))[
        "routes"
    ]
    assert uses(route) == [(0, 1, 1), (2400, 2, 1), (2700, 2, 1)]


def test_loadings_spread_over_equal_groups():
    problem = day([{}, {}], crews=[{"count": 1}])
    assert {uses(route)[0][1] for route in solved(problem)["routes"]} == {1, 2}


def two_kinds(docks, **keys):
    roomy = {f"vehicles[{at}].capacity": [2] for at in range(keys.get("vehicles", 2))}
    return edited(day(docks, **keys), {"jobs[0].goods": "chilled", "jobs[1].goods": "dry"} | roomy)


@pytest.mark.parametrize("method", ["default", "columns", "paper"])
def test_goods_share_a_trip_only_at_a_group_that_takes_both(method):
    apart = [{"goods": ["chilled"]}, {"goods": ["dry"]}]
    routes = solved(two_kinds(apart), method=method)["routes"]
    assert {(route["steps"][1]["id"], route["loading"]["dock"]) for route in routes} == {(1, 1), (2, 2)}
    (route,) = solved(two_kinds([*apart, {}]), method=method)["routes"]
    assert route["loading"]["dock"] == 3


def test_a_given_trip_that_no_group_takes_is_reported_and_can_be_repaired():
    problem, mixed = two_kinds([{"goods": ["chilled"]}, {"goods": ["dry"]}]), solution_of((1, 600, 1, 2))
    assert schedule(problem, mixed)["summary"]["violations"] == [{"cause": "dock"}]
    assert len(schedule(problem, mixed, repair=True, **QUICK)["routes"]) == 2


@pytest.mark.parametrize(
    ("problem", "need"),
    [
        (two_kinds([{"goods": ["chilled"]}]), "`goods`"),
        (
            edited(
                day([{"location_index": 1, "vehicle_types": ["van"]}], jobs=1),
                {"vehicles[0].type": "van", "vehicles[0].capacity": [0]},
            ),
            "more capacity",
        ),
        (day([{"changeover": 1, "time_windows": [[0, 1200]]}]), "or a shorter `changeover`"),
        (day([{"location_index": 1, "time_windows": [[0, 2000]]}]), "a free door"),
    ],
)
def test_the_reason_names_the_rule_of_the_doors_that_keeps_an_order_out(problem, need):
    (left,) = solved(problem)["unassigned"]
    assert need in left["reason"]


def test_two_vehicles_take_a_stores_only_bay_one_after_the_other():
    """The depot has no group, and so no limit."""
    problem = day([{"location_index": 1, "changeover": 300}])
    given = schedule(problem, solution_of((1, 600, 1), (2, 600, 2)))
    for solution in solved(problem), given, solve(with_routes(problem), plan_mode=True):
        assert starts(solution) == [1200, 2100]


def test_a_stores_crew_serves_one_vehicle_at_a_time():
    problem = day([{"location_index": 1, "count": 2}], crews=[{"location_index": 1, "count": 1}])
    assert starts(solved(problem)) == [1200, 1800]


def test_the_wait_for_a_bay_is_waiting_time_and_not_avoidable():
    """Both vehicles have to load at once, so one of them waits at the store."""
    docks = [{"count": 2, "time_windows": [[0, 600]]}, {"location_index": 1}]
    routes = solved(day(docks, max_avoidable_wait=0))["routes"]
    assert sorted(route["steps"][1]["waiting_time"] for route in routes) == [0, 600]


def test_shipments_that_load_at_the_depot_take_its_door_one_after_the_other(caplog):
    pickup = {"location_index": 0, "service": 600, "time_windows": [[0, 700]]}
    shipments = [
        {"pickup": pickup | {"id": k}, "delivery": {"id": k, "location_index": 1}, "amount": [1]}
        for k in (1, 2)
    ]
    solution = solved(day([{}], jobs=0, shipments=shipments, loading={"per_unit": [150]}))
    pickups = [step for route in solution["routes"] for step in route["steps"] if step["type"] == "pickup"]
    assert sorted((s["arrival"] + s["waiting_time"], s["door"]) for s in pickups) == [(0, 1), (600, 1)]
    assert caplog.messages == []


def test_a_job_at_the_depot_needs_no_door():
    (route,) = solved(edited(day([{}], jobs=1), {"jobs[0].location_index": 0}))["routes"]
    assert len(uses(route)) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"docks[0].use": "loading"}, "Dock group 1: `location_index` is 1.*needs a door for loading"),
        ({"jobs[0].service": 0, "jobs[1].service": 0}, "Dock group 1: `location_index` is 1"),
        ({"docks": [], "crews": [{"count": 1, "location_index": 1}]}, r"Crew shift at `crews\[0\]`"),
    ],
)
def test_a_group_or_crew_that_nothing_could_use_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        read_problem(edited(day([{"location_index": 1}]), changes))


def test_a_group_finds_its_store_by_its_coordinates():
    here, store = [5.0, 52.0], [5.1, 52.0]
    problem = {
        "vehicles": [{"id": 1, "start": here}],
        "jobs": [{"id": 1, "location": store, "service": 60}],
        "docks": [{"id": 1, "count": 1, "location": store}],
    }
    assert solved(problem, router="haversine")["routes"][0]["steps"][1]["door"] == 1


def test_stagger_and_the_papers_method_say_what_they_cannot_hold(caplog):
    problem = two_kinds([{"goods": ["chilled"]}, {}, {"location_index": 1}])
    assert not any("goods" in job for job in stagger(problem)["jobs"])
    solved(problem, method="paper")
    assert sum("cannot hold `goods` or doors at the places of tasks" in text for text in caplog.messages) == 2


def trips_of(problem):
    """Each vehicle with its two jobs, and a reload between them."""
    routes = solution_of(*((v["id"], 0, 2 * v["id"], 2 * v["id"] + 1) for v in problem["vehicles"]))
    for route in routes["routes"]:
        route["steps"].insert(2, {"type": "reload"})
    return routes


def test_timetables_of_crowded_doors_are_valid_and_mostly_the_cheapest_found_by_enumeration():
    """On half of these days each vehicle has to wait for another, which booking one after another misses."""
    scheduled, searched = [], []
    for problem in map(two_trip_day, range(12)):
        least, given = least_route_time(problem), schedule(problem, trips_of(problem))
        solution = solved(problem, effort=4)
        assert bool(given["summary"]["violations"]) == bool(solution["unassigned"]) == (least is None)
        if least is not None:
            assert check(problem, given)["faults"] == []
            scheduled.append(given["summary"]["cost"] - least)
            searched.append(solution["summary"]["cost"] - least)
    assert min(scheduled + searched) == 0
    assert sum(map(bool, scheduled)) <= 2 and sum(map(bool, searched)) <= 2


@pytest.mark.parametrize("seed", range(12))
def test_a_random_day_gets_a_valid_plan_that_schedule_leaves_alone(seed):
    problem = random_problem(seed, features=FEATURES | NEW_FEATURES, always=DOOR_FEATURES | {"docks"})
    solution = solved(problem, effort=0)
    assert list(map(uses, schedule(problem, solution)["routes"])) == list(map(uses, solution["routes"]))


def test_moving_the_trips_of_a_day_of_waves_forward_comes_to_an_end():
    assert solve(generate("waves", 300), effort=0, threads=1, router="haversine")["routes"]


def test_a_job_at_the_start_of_vehicles_that_are_already_loaded_takes_no_door():
    problem = day([{"location_index": 0}], loading={"fixed": 0})
    problem["jobs"][0]["location_index"] = 0
    problem["shipments"] = [
        {"pickup": {"id": 1, "location_index": 0, "service": 60}, "delivery": {"id": 1, "location_index": 1}}
    ]

    def at_doors(problem):
        steps = (step for route in solved(problem)["routes"] for step in route["steps"])
        return sorted(step["type"] for step in steps if "door" in step)

    assert at_doors(problem) == ["pickup"]
    del problem["loading"]  # the start is then no depot, but a place like any other
    assert at_doors(problem) == ["job", "pickup"]
