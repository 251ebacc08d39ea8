"""The rules of trips, unloading and replanning, each broken once in a plan that is written by hand."""

import pytest

from dockvrp.adapters import check, schedule, solve
from tests.documents import ABSENT, dock_day, edited, shipment, trip_day, trip_solution

STEPS = "routes[0].steps"
FIRST_UNLOAD, RELOAD, LAST_UNLOAD, END = (f"{STEPS}[{position}]" for position in (2, 3, 5, 6))
START, JOB_11, UNLOAD, RELOADING, JOB_12, *HOME = trip_solution()["routes"][0]["steps"]
TWO_GROUPS = {"docks": [{"id": 7, "count": 1}, {"id": 8, "count": 1}]}


def found(problem_changes, plan_changes):
    """The vehicle loads from 0, unloads from 3000, reloads from 4000, and unloads from 8200 to 8400."""
    return check(edited(trip_day(), problem_changes), edited(trip_solution(), plan_changes))["faults"]


def late(now, delay, wait=0):
    """A replanning with the vehicle late, and a wait before its last unloading."""
    record = {"now": now, "late": [{"vehicle": 1, "delay": delay}]}
    return {"replan": record, f"{LAST_UNLOAD}.waiting_time": wait, f"{END}.arrival": 8400 + wait}


def lunch(closes):
    return {"vehicles[0].breaks": [{"id": 1, "time_windows": [[0, closes]]}]}


MISSED = [{"cause": "delay", "duration": 1}]
TIGHT_DAY = {
    "vehicles[0].time_window": [0, 8400],
    "vehicles[0].max_route_time": 8400,
    "driving_rules": {"max_driving": 9000, "max_working": 8400, "break": 60, "max_duty": 8400},
}
LATER_START = {"routes[0].loading.start": 100, f"{RELOAD}.waiting_time": 800, f"{RELOAD}.service": 1700}

VALID = {
    "two trips that each fill the vehicle": (TIGHT_DAY, {}),
    "no unloading of nothing": (
        {"jobs[1].pickup": [0]},
        {f"{END}.arrival": 8200, LAST_UNLOAD: ABSENT},
    ),
    "no unloading at another end": (
        {"vehicles[0].end_index": 2},
        {f"{END}.arrival": 7000, LAST_UNLOAD: ABSENT},
    ),
    "waiting holds no door or crew": (
        {"crews": [{"count": 1, "time_windows": [[0, 3300], [4000, 8400]]}]},
        {},
    ),
    "a break with the vehicle empty between unloading and reloading": (
        {"vehicles[0].breaks": [{"id": 1, "max_load": [0]}]},
        {STEPS: [START, JOB_11, UNLOAD, {"type": "break", "id": 1}, RELOADING, JOB_12, *HOME]},
    ),
    "waiting for the second trip is not avoidable waiting": ({"max_avoidable_wait": 0}, {}),
    "a break that closed before a replanned vehicle set out": (
        lunch(99) | {"loading.fixed": 1700},
        LATER_START | {"replan": {"now": 100}},
    ),
    "a late vehicle that only comes home": (TIGHT_DAY, late(4001, 600, wait=600)),
    "a late vehicle that reports a missed window of a trip that has begun": (
        {"jobs[1].time_windows": [[0, 6999]]},
        late(4001, 0) | {f"{STEPS}[4].violations": MISSED},
    ),
    "what began before the door closed and the vehicle was withdrawn": (
        {},
        {"replan": {"now": 8201, "closed": [{"dock": 7, "door": 1}], "withdrawn": [1]}},
    ),
}

BROKEN = {  # the changes to the problem, those to the plan, and the cause, by words of the message
    "makes 2 trips, but max_trips is 1": ({"vehicles[0].max_trips": 1}, {}, "max_trips"),
    "carries [11] from the reloading at 01:06:40": ({"jobs[1].delivery": [11]}, {}, "load"),
    "trip at 01:06:40 (4000), 1 s before job 12 is released": (
        {"jobs[1].release_time": 4001},
        {},
        "release_time",
    ),
    "trip at 00:00 (0), 1 s before job 11 is released": ({"jobs[0].release_time": 1}, {}, "release_time"),
    "on the reloading at 01:06:41 (4001), but it takes 30 min": (
        {},
        {f"{RELOAD}.service": 1799, f"{RELOAD}.waiting_time": 701},
        "loading",
    ),
    "spends 5 min on the unloading at 00:50 (3000), but it takes 5 min 50 s": (
        {"jobs[0].pickup": [5]},
        {},
        "unloading",
    ),
    "does not unload after its trip of 01:06:40 (4000), but needs 3 min 20 s": (
        {},
        {f"{END}.arrival": 8200, LAST_UNLOAD: ABSENT},
        "unloading",
    ),
    "has the unloading at 00:50 (3000), where none is due": ({"jobs[0].pickup": [0]}, {}, "unloading"),
    "allows 9 min 59 s for the drive to the unloading": (
        {},
        {f"{FIRST_UNLOAD}.arrival": 2999, f"{FIRST_UNLOAD}.waiting_time": 1},
        "travel",
    ),
    "has no door for its unloading": ({}, {f"{LAST_UNLOAD}.door": ABSENT}, "dock"),
    "loads at dock group 8, which is only for unloading": (
        TWO_GROUPS | {"docks[1].use": "unloading"},
        {f"{RELOAD}.dock": 8},
        "dock",
    ),
    "unloads at dock group 7 from 02:16:40": ({"docks[0].time_windows": [[0, 8399]]}, {}, "dock"),
    "1 unloading for 0 crews": ({"crews": [{"count": 1, "time_windows": [[0, 8399]]}]}, {}, "crew"),
    "serves no task on its trip of 01:06:40": (
        {},
        {STEPS: [START, JOB_11, UNLOAD, RELOADING, {"type": "end"}], "unassigned": [{"id": 12}]},
        "coverage",
    ),
    "10 min before its compact start": (
        {"max_avoidable_wait": 599, "jobs[0].time_windows": [[3000, 9000]]},
        {f"{FIRST_UNLOAD}.arrival": 3600, f"{RELOAD}.arrival": 3900, f"{RELOAD}.waiting_time": 100},
        "max_avoidable_wait",
    ),
    "never takes break 1": (lunch(99) | {"loading.fixed": 1700}, LATER_START, "missing_break"),
    "never takes break": (
        lunch(100) | {"loading.fixed": 1700},
        LATER_START | {"replan": {"now": 100}},
        "missing_break",
    ),
    "not back before 02:26:40 (8800), but is due at the docks": (
        {},
        late(4001, 700 + 600, wait=599),
        "replan",
    ),
    "ends at 02:30 (9000)": ({"vehicles[0].time_window": [0, 8400]}, late(4000, 0, wait=600), "delay"),
    "job 11 at 00:40 (2400), 1 s after": ({"jobs[0].time_windows": [[0, 2399]]}, late(4001, 0), "delay"),
    "job 12 at 01:56:40 (7000), 1 s after": (
        {"jobs[1].time_windows": [[0, 6999]]},
        late(4000, 0) | {f"{STEPS}[4].violations": MISSED},
        "delay",
    ),
    "still works at 02:16:40 (8200), but has broken down": (
        {},
        {"replan": {"now": 8200, "broken_down": [1]}},
        "replan",
    ),
    "starts a trip at 01:06:40 (4000), but is withdrawn": (
        {},
        {"replan": {"now": 4000, "withdrawn": [1]}},
        "replan",
    ),
    "at door 1 of dock group 7, which is closed": (
        {},
        {"replan": {"now": 8200, "closed": [{"dock": 7, "door": 1}]}},
        "replan",
    ),
}


@pytest.mark.parametrize("name", VALID)
def test_a_day_of_trips_on_the_edge_of_a_rule_is_valid(name):
    assert found(*VALID[name]) == []


@pytest.mark.parametrize("words", BROKEN)
def test_one_broken_rule_of_trips_gives_one_fault(words):
    faults = found(*BROKEN[words][:2])
    assert [(fault["cause"], words in fault["message"]) for fault in faults] == [(BROKEN[words][2], True)]


def test_a_shipment_may_not_stay_on_board_for_the_next_trip():
    pickup, delivery = {"type": "pickup", "id": 21}, {"type": "delivery", "id": 22}
    steps = [START, JOB_11, pickup, UNLOAD, RELOADING, JOB_12, delivery, *HOME]
    first, second = found({"shipments": [shipment(amount=[0])]}, {STEPS: steps})
    assert "serves pickup 21 without its delivery 22 on the same trip" in first["message"]
    assert second["cause"] == "precedence"


def test_each_limit_that_a_delay_breaks_is_a_warning(caplog):
    found(TIGHT_DAY, late(4001, 600, wait=600))
    for warning, limit in zip(
        caplog.messages, ("window", "max_route_time", "max_duty", "max_working"), strict=True
    ):
        assert limit in warning


def test_a_route_without_tasks_from_plan_mode_is_valid():
    listed = [{"type": "start"}, {"type": "end"}], [{"type": "job", "id": 12}]
    problem = edited(dock_day(), {f"vehicles[{at}].steps": steps for at, steps in enumerate(listed)})
    solution = solve(problem, plan_mode=True)
    assert len(solution["routes"]) == 2
    assert check(problem, solution)["faults"] == []


def test_schedule_leaves_out_another_solvers_empty_route():
    routes = [{"vehicle": 1, "steps": []}, {"vehicle": 2, "steps": [{"type": "job", "id": 12}]}]
    assert [route["vehicle"] for route in schedule(dock_day(), {"routes": routes})["routes"]] == [2]
