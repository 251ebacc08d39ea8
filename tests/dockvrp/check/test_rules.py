"""Each rule, broken once in a plan that is written by hand."""

import pytest

from dockvrp.adapters import check
from tests.documents import ABSENT, dock_day, edited, shipment


def route(vehicle, job, loads_at, drive):
    leaves = loads_at + 1800
    steps = [
        {"type": "start", "arrival": leaves},
        {"type": "job", "id": job, "arrival": leaves + drive},
        {"type": "end", "arrival": leaves + 2 * drive},
    ]
    return {
        "vehicle": vehicle,
        "steps": steps,
        "loading": {"start": loads_at, "end": leaves, "dock": 7, "door": 1},
    }


def second_route(*steps, end):
    """The changes that give vehicle 2, which leaves at 3600, these steps."""
    return {"routes[1].steps": [{"type": "start", "arrival": 3600}, *steps, {"type": "end", "arrival": end}]}


def job(arrival, **keys):
    return {"type": "job", "id": 12, "arrival": arrival, **keys}


def rest(arrival, service, label=1):
    return {"type": "break", "id": label, "arrival": arrival, "service": service}


def rules(driving, working):
    return {"vehicles[1].driving_rules": {"max_driving": driving, "max_working": working, "break": 300}}


def daily(driving, **keys):
    return {"vehicles[1].driving_rules": {"max_driving": driving, "break": 300, **keys}}


def own_breaks(*breaks):
    return {"vehicles[1].breaks": [{"id": n, "service": 300, **own} for n, own in enumerate(breaks, start=1)]}


def found(problem_changes, plan_changes):
    """Vehicle 1 loads from 0, until vehicle 2 does at 1800. That one serves at 4800 and is back at 6000."""
    solution = {"routes": [route(1, 11, 0, 600), route(2, 12, 1800, 1200)], "unassigned": []}
    return check(edited(dock_day(), problem_changes), edited(solution, plan_changes))["faults"]


RESTED = second_route(rest(4000, 300), job(5100), end=6300)
DISTANCES = {"matrices.car.distances": [[0, 5, 10], [5, 0, 5], [10, 5, 0]]}
TYPES = {"vehicles[0].type": "van", "vehicles[1].type": "truck"}
SHIPMENT = {"shipments": [shipment(pickup=2, delivery=2, amount=[0])]}
PICKUP, DELIVERY = job(4800, type="pickup", id=21), job(4800, type="delivery", id=22)

VALID = {
    "one loading starts as the other ends": ({}, {}),
    "service at a window's last second": ({"jobs[1].time_windows": [[0, 1], [4000, 4800]]}, {}),
    "limits met exactly": (
        {"vehicles[1].max_route_time": 4200, "vehicles[1].max_travel_time": 2400} | rules(2400, 4200),
        {},
    ),
    "a driving break on a leg": (rules(2000, 2200), RESTED),
    "an own break that counts as a rest": (rules(2000, 2200) | own_breaks({}), RESTED),
    "daily limits met exactly": (daily(2400, max_daily_driving=2400, max_duty=4200), {}),
    "a long route between two nights": (
        daily(9000, max_night_duty=4199) | {"night": [[0, 1800], [6000, 9000]]},
        {},
    ),
    "a split break": (
        daily(1900, split=[100, 200]),
        second_route(rest(4000, 100), rest(4200, 200), job(5100), end=6300),
    ),
    "waiting, service and a short break that add up to a stop": (
        daily(1200, stops_count=True) | {"jobs[1].service": 200},
        second_route(job(4800, waiting_time=60), rest(5060, 40), end=6300),
    ),
    "a crew change during a loading": (
        {"crews": [{"count": 1, "time_windows": [window]} for window in ([0, 900], [900, 3600])]},
        {},
    ),
    "no setup where the vehicle stands": (
        {"shipments": [edited(shipment(2, 2, amount=[0]), {"pickup.setup": 60})]},
        second_route(job(4800), PICKUP, DELIVERY, end=6000),
    ),
    "a start later than the compact one": ({"max_avoidable_wait": 0}, {}),
    "a cost that is rounded another way": ({}, {"routes[0].cost": 1201}),
}

BROKEN = {  # the changes to the problem, those to the plan, and the cause, by words of the message
    "job 12 is served 0 times and unassigned 0 times": ({}, {"routes[1]": ABSENT}, "coverage"),
    "job 12 is served 1 time and unassigned 1 time": (
        {},
        {"unassigned": [{"id": 12, "type": "job"}]},
        "coverage",
    ),
    "Vehicle 1 has 2 routes": ({}, {"routes[1].vehicle": 1}, "coverage"),
    "lacks skill 4": ({"jobs[1].skills": [4]}, {}, "skills"),
    "serves 1 task, but max_tasks is 0": ({"vehicles[1].max_tasks": 0}, {}, "max_tasks"),
    "serves delivery 22 before its pickup 21": (
        SHIPMENT,
        second_route(job(4800), DELIVERY, PICKUP, end=6000),
        "precedence",
    ),
    "serves pickup 21 without its delivery 22": (
        SHIPMENT,
        second_route(job(4800), PICKUP, end=6000) | {"unassigned": [{"id": 22, "type": "delivery"}]},
        "precedence",
    ),
    "carries [10] from the start, but holds [9]": ({"vehicles[1].capacity": [9]}, {}, "load"),
    "carries [11] from job 12": ({"jobs[1].pickup": [11]}, {}, "load"),
    "reports a load of [3]": ({}, {"routes[1].steps[1].load": [3]}, "figures"),
    "allows 20 min for the drive to job 12, but it takes 20 min 1 s": (
        {"matrices.car.durations[0][2]": 1201},
        {},
        "travel",
    ),
    "spends 0 s on the service of job 12": (
        {"jobs[1].service": 60},
        second_route(job(4800, service=0), end=6000),
        "service",
    ),
    "1 s after its window closes": ({"jobs[1].time_windows": [[0, 4799]]}, {}, "delay"),
    "1 min before its window opens": (
        {"jobs[1].time_windows": [[0, 10], [4860, 5000]]},
        second_route(job(4800, waiting_time=0), end=6000),
        "lead_time",
    ),
    "ends at 01:40 (6000)": ({"vehicles[1].time_window": [0, 5999]}, {}, "delay"),
    "starts loading at 00:30 (1800), 1 s before": (
        {"vehicles[1].time_window": [1801, 6000]},
        {},
        "early_loading",
    ),
    "has a route time of 1 h 10 min": ({"vehicles[1].max_route_time": 4199}, {}, "max_route_time"),
    "drives for 40 min, but max_travel_time": ({"vehicles[1].max_travel_time": 2399}, {}, "max_travel_time"),
    "drives 20 m, but max_distance is 19 m": (
        DISTANCES | {"vehicles[1].max_distance": 19},
        {},
        "max_distance",
    ),
    "spends 0 s on its loading, but it takes 30 min": ({}, {"routes[1].loading": ABSENT}, "loading"),
    "spends 30 min on its loading, but it takes 30 min 1 s": (
        {"vehicles[1].loading": {"fixed": 1800, "per_unit": [0.01]}},
        {},
        "loading",
    ),
    "shares door 1 of dock group 7 with Vehicle 1 from 00:29:59": (
        {},
        {"routes[1]": route(2, 12, 1799, 1200)},
        "dock",
    ),
    "door 2, but it has 1 door": ({}, {"routes[1].loading.door": 2}, "dock"),
    "has no door for its loading from 00:30": ({}, {"routes[1].loading.door": ABSENT}, "dock"),
    "outside its opening hours": ({"docks[0].time_windows": [[0, 3599]]}, {}, "dock"),
    "which does not take its type": (
        TYPES | {"docks": [{"id": 7, "count": 1, "vehicle_types": ["van"]}, {"id": 8, "count": 1}]},
        {},
        "dock",
    ),
    "Too few crews from 00:50 (3000) to 01:00 (3600)": (
        {"crews": [{"count": 1, "time_windows": [[0, 3000]]}]},
        {},
        "crew",
    ),
    "drives for 40 min without a break of 5 min": (rules(2399, 9000), {}, "driving_rules"),
    "works for 1 h 10 min without a break": (rules(9000, 4199), {}, "driving_rules"),
    "works for 1 h 14 min 59 s": (
        rules(9000, 4200) | own_breaks({"service": 299}),
        second_route(rest(4000, 299), job(5099), end=6299),
        "driving_rules",
    ),
    "a break of 4 min 59 s at 01:06:40 (4000) that is not its own, and too short": (
        rules(9000, 9000),
        second_route(rest(4000, 299), job(5099), end=6299),
        "break",
    ),
    "but max_duty is 1 h 9 min 59 s": (daily(9000, max_duty=4199), {}, "max_duty"),
    "works at night and has a route time of 1 h 10 min, but max_night_duty is": (
        daily(9000, max_night_duty=4199) | {"night": [[0, 1801]]},
        {},
        "max_night_duty",
    ),
    "drives for 40 min without a break of 5 min, from 00:30 (1800) to 01:45": (  # no driving, no first part
        daily(1900, split=[100, 200]),
        second_route(rest(3600, 100), rest(4200, 200), job(5100), end=6300),
        "driving_rules",
    ),
    "drives for 35 min without a break of 5 min, from 01:10": (  # nor between the full break and it
        daily(1900, split=[100, 200]),
        second_route(rest(3900, 300), rest(4200, 100), rest(4800, 200), job(5400), end=6600),
        "driving_rules",
    ),
    "but max_daily_driving is 39 min 59 s": (daily(9000, max_daily_driving=2399), {}, "max_daily_driving"),
    "drives for 40 min without a break of 5 min, from 00:30": (
        daily(2399, split=[100, 200]),
        second_route(rest(4000, 200), rest(4300, 199), job(5199), end=6399),
        "driving_rules",
    ),
    "drives for 35 min without a break of 5 min": (  # the first part is used up by the full break
        daily(2099, split=[100, 200]),
        second_route(rest(3700, 100), rest(4000, 200), rest(4300, 200), job(5300), end=6500),
        "driving_rules",
    ),
    "but max_driving is 20 min": (
        daily(1200, stops_count=True) | {"jobs[1].service": 200},
        second_route(job(4800, waiting_time=60), rest(5060, 39), end=6299),
        "driving_rules",
    ),
    "but max_working is 1 h": (
        daily(1200, stops_count=True, max_working=3600) | {"jobs[1].service": 300},
        second_route(job(4800), end=6300),
        "driving_rules",
    ),
    "Vehicle 2 has a route without a task": (
        {},
        second_route(end=3600) | {"unassigned": [{"id": 12}], "routes[1].cost": -5},
        "coverage",
    ),
    "reports a cost of -5, but its route costs 0": (
        {"vehicles[1].steps": [{"type": "start"}]},
        second_route(end=3600) | {"unassigned": [{"id": 12}], "routes[1].cost": -5},
        "cost",
    ),
    "it has no driving rules": ({}, RESTED, "break"),
    "never takes break 1": (own_breaks({}), {}, "missing_break"),
    "starts break 1 at 01:06:40 (4000), 1 s after": (
        own_breaks({"time_windows": [[0, 3999]]}),
        RESTED,
        "delay",
    ),
    "during break 1, but its max_load is [9]": (own_breaks({"max_load": [9]}), RESTED, "max_load"),
    "10 min before its compact start at 00:40 (2400)": (
        {"max_avoidable_wait": 599, "jobs[1].time_windows": [[5400, 9000]]},
        second_route(job(4800, waiting_time=600), end=6600),
        "max_avoidable_wait",
    ),
    "reports a cost of 1210, but its route costs 1200": ({}, {"routes[0].cost": 1210}, "cost"),
    "The lower bound 3601 is above the cost 3600": ({}, {"summary": {"lower_bound": 3601}}, "lower_bound"),
}


@pytest.mark.parametrize("name", VALID)
def test_a_plan_on_the_edge_of_a_rule_is_valid(name):
    assert found(*VALID[name]) == []


@pytest.mark.parametrize("words", BROKEN)
def test_one_broken_rule_gives_one_fault_in_plain_words(words):
    *changes, cause = BROKEN[words]
    (fault,) = found(*changes)
    assert fault["cause"] == cause
    assert words in fault["message"]
