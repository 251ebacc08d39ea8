"""Plans that are carried out with ordinary delays, with results that can be worked out by hand."""

import math
from statistics import NormalDist

import pytest

from dockvrp import InputError
from dockvrp.adapters import simulate
from tests.command import run
from tests.documents import edited, saved
from tests.full_loads import HOUR, full_loads

STEADY = {"loading": 0, "travel": 0, "service": 0}


def day(orders=2, doors=1, closes=2 * HOUR, variability=STEADY, **changes):
    """Loading and each leg take an hour, and an hour of route time costs 100."""
    problem = full_loads(orders, doors, variability=variability)
    return edited(problem, {f"jobs[{n}].time_windows": [[0, closes]] for n in range(orders)} | changes)


def plan(*loadings, **door_at_stop):
    """A truck for each pair of the hour at which it loads and its door. Without a door it has no loading."""
    routes = []
    for number, (hour, door) in enumerate(loadings, 1):
        start = round(hour * HOUR)
        steps = [{"type": "start", "arrival": start + HOUR}, {"type": "job", "id": number, **door_at_stop}]
        loading = {"loading": {"start": start, "end": start + HOUR, "dock": 7, "door": door}} if door else {}
        routes.append({"vehicle": number, "steps": [*steps, {"type": "end"}], **loading})
    return {"routes": routes}


def means(problem, solution, **options):
    found = simulate(problem, solution, **options)["summary"]["simulation"]
    return found["on_time"], found["lateness"], found["cost"]


def shares(result):
    return [step["on_time"] for route in result["routes"] for step in route["steps"] if "on_time" in step]


def within(seconds, mean, spread):
    """The chance that a log-normal time is at most so long."""
    sigma = math.sqrt(math.log(1 + spread**2))
    return NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(seconds / mean))


def test_a_leg_takes_a_log_normal_time_with_the_planned_mean():
    problem = day(1, closes=2 * HOUR + 600, variability=STEADY | {"travel": 0.3})
    on_time, _, cost = means(problem, plan((0, 1)), days=20_000)
    assert on_time == pytest.approx(within(HOUR + 600, HOUR, 0.3), abs=0.01)
    assert cost == pytest.approx(300, abs=1)


@pytest.mark.parametrize(("door", "expected"), [(1, (0.7, 0.8)), (2, (0.8, 0.9))])
def test_a_slow_loading_delays_the_next_at_its_own_door_only(door, expected):
    problem = day(doors=2, closes=3 * HOUR + 720, variability=STEADY | {"loading": 0.2})
    first, second = shares(simulate(problem, plan((0, 1), (1, door))))
    assert first == 1 and expected[0] < second < expected[1]


@pytest.mark.parametrize(
    ("changes", "lateness"),
    [
        ({}, HOUR),
        ({"docks[0].changeover": 300}, HOUR + 300),
        ({"docks[0].count": 3}, 0),
        ({"docks[0].count": 3, "crews": [{"count": 2}]}, HOUR // 3),
        ({"docks[0].count": 3, "crews": [{"count": 3, "time_windows": [[600, 9 * HOUR]]}]}, 600),
        ({"docks": [{"id": 7, "count": 2}, {"id": 8, "count": 9, "goods": ["dry"]}]}, HOUR // 3),
    ],
)
def test_a_plan_without_doors_queues_for_the_first_free_door_and_crew(changes, lateness):
    problem = day(3, **{f"jobs[{n}].goods": "chilled" for n in range(3)}, **changes)
    assert means(problem, plan((0, None), (0, None), (0, None)))[1] == lateness


def test_lateness_overtime_and_the_carrier_are_paid():
    """Truck 2 queues for an hour, which is not route time, and its order is then an hour late."""
    changes = {"lateness": {"max": 60, "per_hour": 40}, "jobs[2].outsourcing_cost": 1000}
    problem = day(3, **changes, **{"vehicles[0].costs.overtime": [{"after": 2 * HOUR, "per_hour": 7}]})
    problem["vehicles"][1]["costs"] = {"per_hour": 0, "per_route_hour": 100}
    assert means(problem, plan((0, None), (0, None))) == (0.5, HOUR // 2, 600 + 40 + 7 + 1000)


def test_two_trucks_queue_at_a_store_with_one_bay():
    docks = [{"id": 7, "count": 2}, {"id": 8, "count": 1, "location_index": 1, "use": "unloading"}]
    problem = day(docks=docks, **{f"jobs[{n}].service": 900 for n in range(2)})
    assert means(problem, plan((0, 1), (0, 2))) == (0.5, 450, 675)


def test_a_delay_runs_into_the_rush_hour():
    """Truck 2 queues until 01:00 and leaves at 02:00, when driving takes twice as long."""
    problem = day(traffic=[{"from": 2 * HOUR, "factor": 2}])
    assert means(problem, plan((0, None), (0, None)))[1] == 2 * HOUR // 2


def test_a_break_that_is_stretched_over_waiting_is_cut_back():
    solution = plan((0, None), (0, None))
    rest = {"type": "break", "id": 1, "arrival": HOUR, "service": 3 * HOUR}
    solution["routes"][1]["steps"].insert(1, rest)
    assert means(day(driving_rules="eu", closes=3 * HOUR), solution)[1] == 2700 // 2


def test_what_began_before_a_replanning_keeps_its_times():
    problem = day(closes=3 * HOUR, variability={"loading": 1})
    done, open_ = shares(simulate(problem, plan((0, 1), (1, 1)) | {"replan": {"now": 2 * HOUR + 1}}))
    assert done == 1 and 0.48 < open_ < 0.58  # only the second truck's leg still varies


def test_a_seed_repeats_the_days_and_the_solution_keeps_its_own_keys():
    problem, solution = day(variability={}), plan((0, 1), (1, 1)) | {"summary": {"mine": 1}}
    first, again, other = (simulate(problem, solution, seed=seed, days=50) for seed in (1, 1, 2))
    assert first == again != other
    assert first["summary"]["mine"] == 1 and solution["summary"] == {"mine": 1}


@pytest.mark.parametrize("days", [0, 1.5, "many", 10**9])
def test_a_bad_number_of_days_is_refused(days):
    with pytest.raises(InputError, match="`days`"):
        simulate(day(), plan((0, 1)), days=days)


def test_the_command_and_the_report_say_what_is_at_risk(tmp_path):
    files = saved(tmp_path, day()), saved(tmp_path, plan((0, 1), (0, 1)), "plan.json")
    done = run("simulate", *files, "--days", 3, "-o", "-", "-o", tmp_path / "plan.html")
    assert done.json["summary"]["at_risk"] == {
        "tasks": [{"type": "job", "id": 2, "on_time": 0}],
        "routes": [{"vehicle": 2, "late": 1}],
        "doors": [{"dock": 7, "door": 1, "wait": HOUR}],
    }
    for text in done.err, (tmp_path / "plan.html").read_text("utf-8"):
        for words in "50.0%", "3 simulated days", "travel ±0%", "on time on 0% of days", "wait of up to 1 h":
            assert words in text
