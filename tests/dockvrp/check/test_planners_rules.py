"""Changeovers, goods, doors at stores, a planner's rules and traffic, in plans that are written by hand."""

import pytest

from dockvrp import InputError
from dockvrp.adapters import check
from tests.documents import ABSENT, dock_day, edited, line_day, shipment, trip_day, trip_solution


def two_trucks(second_start=1800):
    """Of `dock_day`: one after the other at the only door. They reach their jobs at 2400 and 4800."""
    return {
        "routes": [
            {
                "vehicle": vehicle,
                "loading": {"start": start, "end": start + 1800, "dock": 7, "door": 1},
                "steps": [{"type": "start", "arrival": start + 1800}, {"type": "job", "id": 10 + vehicle}],
            }
            for vehicle, start in ((1, 0), (2, second_start))
        ]
    }


def faults(problem, solution):
    return [(fault["cause"], fault["message"]) for fault in check(problem, solution)["faults"]]


def at_bay(route):
    return {f"routes[{route}].steps[1].dock": 8, f"routes[{route}].steps[1].door": 1}


BAY = {
    "docks": [{"id": 7, "count": 1}, {"id": 8, "count": 1, "location_index": 1}],
    "jobs[1].location_index": 1,
    "jobs[0].service": 1800,
    "jobs[1].service": 600,
}
LATE = {"jobs[0].time_windows": [[0, 1800]]}
LOCKED = {"vehicles[0].locked": True}
CASES = {  # changes to the problem and to the plan, then the only fault's cause and some of its words
    "no changeover": ({"docks[0].changeover": 1}, {}, "changeover", "0 s after Vehicle 1 leaves it"),
    "the goods": ({"jobs[0].goods": "dry", "docks[0].goods": ["dry"]}, {}, None, ""),
    "other goods": ({"jobs[0].goods": "ice", "docks[0].goods": ["dry"]}, {}, "dock", "does not take ice"),
    "a pin": ({"jobs[0].vehicle": 1}, {}, None, ""),
    "a pin elsewhere": ({"jobs[0].vehicle": 2}, {}, "vehicle", "job 11, which is pinned to Vehicle 2"),
    "allowed lateness": (LATE | {"lateness": {"max": 600}}, {}, None, ""),
    "too late": (LATE | {"lateness": {"max": 599}}, {}, "delay", "10 min after its window closes"),
    "its own lateness": (LATE | {"lateness": {"max": 600}, "jobs[0].lateness": {"max": 0}}, {}, "delay", ""),
    "unpaid lateness": (
        LATE | {"lateness": {"max": 600, "per_hour": 600}},
        {"routes[0].cost": 1200},
        "cost",
        "its route costs 1300",
    ),
    "unpaid overtime": (
        {"vehicles[0].costs": {"overtime": [{"after": t, "per_hour": 360} for t in (1000, 2000, 4000)]}},
        {"routes[0].cost": 1200},
        "cost",
        "its route costs 1500",
    ),
    "a lock": (LOCKED | {"vehicles[0].steps": [{"type": "job", "id": 11, "service_at": 2400}]}, {}, None, ""),
    "other steps": (LOCKED | {"vehicles[0].steps": [{"type": "job", "id": 12}]}, {}, "locked", "not follow"),
    "another departure": (
        LOCKED | {"vehicles[0].steps": [{"type": "start", "service_after": 1801}, {"type": "job", "id": 11}]},
        {},
        "locked",
        "begins the start at 00:30",
    ),
    "a bay in turn": (BAY, at_bay(0) | at_bay(1), None, ""),
    "a shared bay": (
        BAY | {"jobs[0].setup": 1},
        at_bay(0) | at_bay(1),
        "dock",
        "shares door 1 of dock group 8",
    ),
    "no bay": (BAY, at_bay(0), "dock", "has no door for its unloading"),
    "a bay for no time": (BAY | {"jobs[1].service": 0}, at_bay(0) | at_bay(1), "dock", "takes no time"),
    "no crew at the bay": (
        BAY | {"crews": [{"count": 1, "location_index": 1, "time_windows": [[0, 4200]]}]},
        at_bay(0) | at_bay(1),
        "crew",
        "1 unloading for 0 crews",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_rule_is_a_fault_only_where_it_is_broken(name):
    problem, plan, cause, words = CASES[name]
    found = faults(edited(dock_day(), problem), edited(two_trucks(), plan))
    assert [cause for cause, _ in found] == ([cause] if cause else [])
    assert all(words in message for _, message in found)


def test_a_changeover_parts_two_vehicles_and_two_doors_but_not_one_vehicles_uses_of_one_door():
    assert faults(edited(dock_day(), {"docks[0].changeover": 300}), two_trucks(2100)) == []
    problem = edited(trip_day(), {"docks[0].changeover": 701, "docks[0].count": 2})
    assert faults(problem, trip_solution()) == []
    [(cause, message)] = faults(problem, edited(trip_solution(), {"routes[0].steps[3].door": 2}))
    assert (cause, "11 min 40 s after it leaves another door" in message) == ("changeover", True)


def test_a_plan_without_doors_queues_for_the_changeover():
    plan = edited(two_trucks(), {"routes[0].loading": ABSENT, "routes[1].loading": ABSENT})
    assert faults(dock_day(), plan) == []
    assert [cause for cause, _ in faults(edited(dock_day(), {"docks[0].changeover": 60}), plan)] == ["queue"]


def test_stages_never_fall_within_a_trip():
    problem = edited(line_day(), {"vehicles[0].capacity": [20], "jobs[0].stage": 1})
    steps = [{"type": "job", "id": 12}, {"type": "job", "id": 11}]
    assert faults(problem, {"routes": [{"vehicle": 1, "steps": steps}]}) == []
    assert faults(problem, {"routes": [{"vehicle": 1, "steps": steps[::-1]}]}) == [
        ("stage", "Vehicle 1 serves job 12 after job 11, which has a later stage.")
    ]


def test_the_cost_includes_the_carriers_prices_and_a_shipments_once():
    problem = edited(line_day(shipments=[shipment(outsourcing_cost=50)]), {"jobs[1].outsourcing_cost": 7})
    routes = [{"vehicle": 1, "steps": [{"type": "job", "id": 11}]}]
    assert faults(problem, {"routes": routes, "summary": {"cost": 1257, "outsourced": 3}}) == []
    assert len(faults(problem, {"routes": routes, "summary": {"cost": 1200, "outsourced": 2}})) == 2


@pytest.mark.parametrize(("arrival", "valid"), [(900, True), (600, False), (1200, False)])
def test_a_leg_that_is_half_driven_when_the_speed_halves_takes_half_as_long_again(arrival, valid):
    steps = [
        {"type": "start", "arrival": 0},
        {"type": "job", "id": 11, "arrival": arrival},
        {"type": "end", "arrival": arrival + 1200},
    ]
    found = faults(
        line_day(traffic=[{"from": 300, "factor": 2}]), {"routes": [{"vehicle": 1, "steps": steps}]}
    )
    assert [message.partition(", but ")[2] for _, message in found] == (
        [] if valid else ["in traffic it takes 15 min."]
    )


REFUSED = {
    "Job 11: `vehicle` is 9, but no vehicle has that `id`.": {"jobs[0].vehicle": 9},
    "Job 11: `stage` is 101. It must be a whole number from -100 to 100.": {"jobs[0].stage": 101},
    "Job 11: `lateness` has no `max`": {"jobs[0].lateness": {"per_hour": 1}},
    "Job 11: `outsourcing_cost` is -1.": {"jobs[0].outsourcing_cost": -1},
    "Vehicle 1: `costs.overtime[0]` has no `per_hour`": {"vehicles[0].costs": {"overtime": [{"after": 1}]}},
    "Dock group 7: `changeover` is -1.": {"docks[0].changeover": -1},
    'Dock group 7: `goods` is "dry". It must be a list': {"docks[0].goods": "dry"},
    "`on_time` is 97. It must be a number from 0.5 to 0.995.": {"on_time": 97},
    "`variability.travel` is -0.1.": {"variability": {"travel": -0.1}},
    "Traffic period at `traffic[0]`: `factor` is 0.": {"traffic": [{"from": 0, "factor": 0}]},
    "`traffic` has a period from 5 after one from 9.": {"traffic": [{"from": 9}, {"from": 5}]},
    "`traffic` has 1001 periods.": {"traffic": [{"from": start} for start in range(1001)]},
    '`profiles` has the key "bus"': {"traffic": [{"from": 0, "profiles": {"bus": "car"}}]},
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_bad_value_is_refused_by_its_key(words):
    with pytest.raises(InputError) as refusal:
        check(edited(dock_day(), REFUSED[words]), two_trucks())
    assert words in str(refusal.value)
