"""The timing kernel against a search through every move that a driver can make, on random routes."""

import json
import random
from dataclasses import fields, replace
from pathlib import Path

import pytest

from dockvrp.adapters import check, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults, waiting
from dockvrp.check.route_facts import trace
from dockvrp.errors import DockvrpError, InputError
from dockvrp.model import Vehicle
from dockvrp.plan import Plan, Tour, Unassigned
from dockvrp.problem_data import DayBegun, VehicleInUse
from dockvrp.timing.evaluator import RouteEvaluator
from scripts.reliability import timing
from tests.documents import ABSENT, dock_day, edited
from tests.enumeration import SlowRoute, compact_start
from tests.random_problems import FEATURES, KINDS_OF_RULES, random_problem, random_rules

OF_ONE_ROUTE = FEATURES - {"docks", "dock_hours", "dedicated_docks", "crews", "steps"}
BREAKS = {"breaks", "driving_rules"}


def routes(seeds, breaks, grid, without=frozenset(), rules=None):
    """Short sequences, roughly in the order of their windows so that many are feasible."""
    for seed in seeds:
        features = OF_ONE_ROUTE - BREAKS - without
        document = random_problem(seed, tasks=8, vehicles=2, features=features, always=breaks, grid=grid)
        draw = random.Random(seed)
        if rules:
            document["driving_rules"] = random_rules(rules, draw, grid)
        evaluator = RouteEvaluator(read_problem(document).problem)
        tasks = evaluator.problem.tasks
        for vehicle in (0, 1, 0, 1):
            chosen = set(draw.sample(range(len(tasks)), draw.randint(1, 4)))
            chosen |= {tasks[index].partner for index in chosen} - {None}
            yield (
                evaluator,
                vehicle,
                tuple(sorted(chosen, key=lambda index: draw.choice(tasks[index].windows)[0])),
            )


def both_answers(evaluator, vehicle, tasks):
    """The end for each start, by the kernel and by the search. Speed factors here leave half seconds."""
    model, starts = evaluator.problem.vehicles[vehicle], evaluator.starts(vehicle, tasks)
    fast = {start: starts.end(start) for start in range(model.window[0], model.window[1] + 1) if starts}
    slow = SlowRoute(evaluator.problem, vehicle, tasks, grid=1, step=0.5 if model.pace % 100 else 1)
    return {start: end for start, end in fast.items() if end is not None}, slow.ends()


def alone(evaluator, tour):
    left = (Unassigned(task) for task in range(len(evaluator.problem.tasks)) if task not in tour.tasks)
    return Plan(routes=(evaluator.route(tour),), unassigned=tuple(left))


@pytest.mark.parametrize("breaks", [[], ["breaks"], ["driving_rules"]], ids=str)
def test_feasible_starts_their_ends_and_the_compact_start_are_exact(breaks):
    feasible = 0
    for evaluator, vehicle, tasks in routes(range(50), breaks, grid=1):
        fast, slow = both_answers(evaluator, vehicle, tasks)
        assert fast == slow
        if slow:
            feasible += 1
            assert evaluator.starts(vehicle, tasks).compact == compact_start(slow)
    assert feasible > 50


def test_own_breaks_are_timed_exactly_where_stops_count_and_a_break_may_be_split():
    without, feasible = {"max_avoidable_wait", "speed_factors"}, 0
    for route in routes(range(50), ["breaks"], 1, without, "stops count, split"):
        fast, slow = both_answers(*route)
        assert fast == slow
        feasible += bool(slow)
    assert feasible > 60


@pytest.mark.parametrize("rules", KINDS_OF_RULES)
def test_each_kind_of_rules_gives_the_earliest_ends_of_trips_and_of_days_already_begun(rules):
    counts = timing.tally(range(45, 57), rules)
    assert counts["feasible"] > 12
    assert counts["wrong"] == counts["late"] == 0


@pytest.mark.parametrize("grid", [1, None])
@pytest.mark.parametrize("breaks", [[], ["breaks"]], ids=str)
@pytest.mark.parametrize("rules", [None, *KINDS_OF_RULES])
def test_each_feasible_start_has_valid_steps_that_keep_the_promised_end_and_cost(rules, breaks, grid):
    timed = 0
    for evaluator, vehicle, tasks in routes(range(100, 160), breaks, grid, rules=rules):
        starts = evaluator.starts(vehicle, tasks)
        for part in starts.pieces if starts else []:
            for start in {part.first, (part.first + part.last) // 2, part.last}:
                plan = alone(evaluator, Tour(vehicle, tasks, start))
                end, timed = plan.routes[0].steps[-1].arrival, timed + 1
                assert faults(evaluator.problem, plan) == []
                assert end == starts.end(start) or ("stops" in str(rules) and end < starts.end(start))
                if end == starts.end(start):
                    assert plan.cost == pytest.approx(starts.cost(start), abs=5, rel=0.01)
    assert timed > 100


def day(drives, windows, rules, breaks=(), **more_rules):
    """One vehicle and its stops in a row, with `drives` between them."""
    size = len(drives)
    durations = [
        [drives[origin] if target == (origin + 1) % size else 0 for target in range(size)]
        for origin in range(size)
    ]
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "breaks": list(breaks)}
    jobs = [
        {"id": place, "location_index": place, "time_windows": [window]}
        for place, window in enumerate(windows, start=1)
    ]
    rules = dict(zip(["max_driving", "max_working", "break"], rules, strict=True)) | more_rules
    return RouteEvaluator(
        read_problem(
            {"vehicles": [vehicle], "jobs": jobs, "matrix": durations, "driving_rules": rules}
        ).problem
    )


def test_waiting_before_the_first_break_brings_that_break_forward():
    """2 of driving and 3 of waiting leave 5 of the 10 for work, though the wheel would allow 8."""
    evaluator = day(drives=[2, 9], windows=[[5, 5]], rules=[10, 10, 4])
    plan = alone(evaluator, Tour(0, (0,), start=0))
    assert [(step.kind, step.arrival) for step in plan.routes[0].steps[2:]] == [("break", 10), ("end", 18)]


def test_a_break_may_follow_another_across_a_stop_that_takes_no_time():
    """The first stop pins the end of one break, so only a second can absorb the wait for the next stop."""
    evaluator = day(drives=[0, 0, 2], windows=[[14, 14], [37, 50]], rules=[7, 7, 2])
    plan = alone(evaluator, Tour(0, (0, 1), start=0))
    assert plan.routes[0].steps[-1].arrival == 39
    assert faults(evaluator.problem, plan) == []


def added_breaks(evaluator, tasks):
    """The beginning and length of each, from a start at 0."""
    steps = evaluator.route(Tour(0, tasks, start=0)).steps
    return [(step.arrival, step.service) for step in steps if step.kind == "break" and step.index is None]


def test_lunch_is_the_first_part_of_a_split_break():
    lunch = {"id": 1, "service": 2, "time_windows": [[3, 3]]}
    evaluator = day([6, 6], [[0, 50]], rules=[10, 20, 6], breaks=[lunch], split=[2, 4])
    assert added_breaks(evaluator, (0,)) == [(12, 4)]


def test_a_break_before_any_driving_is_no_first_part():
    early = {"id": 1, "service": 2, "time_windows": [[0, 0]]}
    evaluator = day([6, 6], [[0, 50]], rules=[10, 20, 6], breaks=[early], split=[2, 4])
    assert added_breaks(evaluator, (0,)) == [(12, 6)]


def test_a_first_part_does_not_follow_a_rest_without_driving():
    """The wait has room for both, but the way back needs all the driving that two stints allow."""
    evaluator = day([4, 20], [[12, 12]], rules=[10, 50, 6], split=[2, 4])
    assert added_breaks(evaluator, (0,)) == [(4, 8), (22, 6)]


def test_a_rest_moves_well_back_along_its_leg_to_let_a_first_part_follow():
    """One second of driving between the two would keep the rule, but no driver could follow that plan."""
    evaluator = day([80, 40, 100], [[160, 160], [200, 200]], rules=[100, 500, 60], split=[20, 40])
    assert added_breaks(evaluator, (0, 1)) == [(20, 60), (140, 20), (200, 40)]


@pytest.mark.parametrize(
    ("night", "starts"),
    [
        ([[0, 5]], [5, 6, 7, 8, 9, 10]),
        ([[0, 30]], [8, 9, 10]),
        ([[20, 30]], list(range(11))),
        ([[3, 4], [19, 30]], [8, 9, 10]),
    ],
)
def test_a_route_that_overlaps_the_night_starts_late_enough_to_be_short(night, starts):
    """Whenever it starts, the route ends at 20. At night it may last for 12."""
    problem = day([4, 6], [[14, 14]], rules=[50, 50, 5], max_night_duty=12).problem
    found = RouteEvaluator(replace(problem, night=night)).starts(0, (0,))
    assert [start for start in range(20) if found.end(start)] == starts


def test_where_stops_count_a_standstill_on_the_road_may_leave_a_first_part_taken():
    """It restarts the count of driving as a rest would, and the next rest is then only a second part."""
    evaluator = day([12, 0], [[0, 50]], rules=[4, 50, 6], split=[3, 4], stops_count=True)
    assert evaluator.starts(0, (0,)).end(0) == 12 + 6 + 4


@pytest.mark.parametrize(
    ("drives", "windows", "breaks"),
    [
        ([2, 2, 2], [[4, 4], [6, 50]], []),  # no rest is due
        ([2, 8, 2], [[4, 4], [18, 18]], [(12, 6)]),  # the wait for the second stop holds a whole rest
        ([2, 8, 2], [[4, 4], [16, 16]], [(2, 2), (12, 4)]),
    ],
)
def test_waiting_becomes_a_first_part_only_if_that_shortens_the_day(drives, windows, breaks):
    assert added_breaks(day(drives, windows, rules=[10, 20, 6], split=[2, 4]), (0, 1)) == breaks


def test_no_route_takes_a_first_part_that_no_second_part_completes():
    first_parts = 0
    for evaluator, vehicle, tasks in routes(range(60), [], None, rules="split"):
        rules, starts = evaluator.problem.vehicles[vehicle].driving_rules, evaluator.starts(vehicle, tasks)
        for part in starts.pieces if starts and sum(rules.split) >= rules.break_time else []:
            steps = evaluator.route(Tour(vehicle, tasks, part.first)).steps
            lengths = iter(step.service for step in steps if step.kind == "break")
            for _ in filter(lambda length: length < rules.break_time, lengths):
                first_parts += 1
                assert next(lengths, 0) >= rules.split[1]
    assert first_parts > 5


def test_where_stops_count_two_own_breaks_share_a_standstill_on_the_road():
    breaks = [
        {"id": 1, "service": 2, "time_windows": [[0, 9]]},
        {"id": 2, "service": 2, "time_windows": [[1, 4]]},
    ]
    evaluator = day([6, 0], [[0, 50]], rules=[5, 50, 5], breaks=breaks, stops_count=True)
    assert evaluator.starts(0, (0,)).end(0) == 6 + 5


def test_where_stops_count_a_short_break_tops_up_the_waiting():
    evaluator = day([6, 6], [[10, 10]], rules=[10, 50, 5], stops_count=True)
    assert added_breaks(evaluator, (0,)) == [(10, 1)]


@pytest.mark.parametrize(
    ("begun", "end"),
    [
        (DayBegun(), 8),
        (DayBegun(driven=3, worked=3), 14),
        (DayBegun(worked=13), 14),
        (DayBegun(driven=3, worked=5, first_part_taken=True), 12),
    ],
)
def test_a_day_already_begun_counts_from_its_last_rest(begun, end):
    problem = day([4, 4], [[0, 50]], rules=[10, 20, 6], split=[2, 4]).problem
    given = {field.name: getattr(problem.vehicles[0], field.name) for field in fields(Vehicle)}
    problem = replace(problem, vehicles=(VehicleInUse(**given | {"window": (0, 40)}, begun=begun),))
    assert RouteEvaluator(problem).starts(0, (0,)).end(0) == SlowRoute(problem, 0, (0,), 1).ends()[0] == end


@pytest.mark.parametrize("rules", [[16200, 21600, 2700], [10**6, 10**6, 1]])
def test_six_breaks_with_a_window_on_each_of_seven_days_leave_every_day_open(rules):
    breaks = [
        {
            "id": hour,
            "service": 600,
            "time_windows": [[at, at + 1800] for at in range(hour * 3600, 604800, 86400)],
        }
        for hour in range(8, 14)
    ]
    starts = day([600, 600], [[0, 604800]], rules, breaks).starts(0, (0,))
    assert [starts.end(days * 86400 + 8 * 3600) % 86400 for days in range(7)] == [13 * 3600 + 600] * 7


def test_rules_that_ask_for_a_break_every_second_are_an_input_error():
    evaluator = day([5000, 5000], [[0, 10**6]], rules=[1, 1, 1])
    with pytest.raises(InputError, match="more than 1000 breaks"):
        evaluator.starts(0, (0,))


@pytest.mark.parametrize("threads", [1, 2])
def test_too_many_ways_to_take_breaks_end_a_solve_with_the_cause(threads):
    problem = reported("six-breaks-seven-days") | {"driving_rules": {"max_driving": 300, "break": 60}}
    problem["vehicles"][0]["breaks"] = [
        {
            "id": number,
            "service": 60 + number,
            "time_windows": [[at, at + 200] for at in range(number, 604800, 2000)],
        }
        for number in range(12)
    ]
    with pytest.raises(InputError, match="Vehicle 1 has too many ways to take its 12 breaks"):
        solve(problem, threads=threads)


def reported(name):
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text())


@pytest.mark.parametrize(
    ("name", "breaks"),
    [("six-breaks-seven-days", [600] * 6), ("split-break", [900, 1800]), ("driving-only-rule", [1800])],
)
def test_reported_problems_are_served(name, breaks):
    solution = solve(reported(name), effort=0)
    assert solution["unassigned"] == []
    assert [step["service"] for step in solution["routes"][0]["steps"] if step["type"] == "break"] == breaks


@pytest.mark.parametrize("rules", ["eu", "eu-day", "us-day"])
@pytest.mark.parametrize("trips", [1, 2])
def test_the_check_judges_avoidable_waiting_with_both_kinds_of_break(rules, trips):
    """The doors make the vehicle load at 0, though its compact start is 7200."""
    changes = {
        "docks": [
            {"id": 1, "count": 1, "time_windows": [[0, 1800]]},
            {"id": 2, "count": 1, "time_windows": [[10000, 50000]]},
        ]
    }
    changes |= {
        "jobs[0].time_windows": [[9600, 9600]],
        "jobs[1].time_windows": [[10200, 50000]],
        "vehicles[1]": ABSENT,
    }
    changes |= {"vehicles[0].max_trips": trips, "vehicles[0].capacity": [20 // trips], "driving_rules": rules}
    changes |= {"vehicles[0].breaks": [{"id": 1, "service": 1800, "time_windows": [[9600, 20000]]}]}
    problem = edited(dock_day(), changes)
    solution = solve(problem, effort=0)
    assert solution["unassigned"] == []
    assert check(problem | {"max_avoidable_wait": 7200}, solution)["valid"]
    (fault,) = check(problem | {"max_avoidable_wait": 7199}, solution)["faults"]
    assert fault["cause"] == "max_avoidable_wait"
    assert "allows no start before 00:00:01" in fault["message"]


def test_a_start_that_is_too_late_has_no_steps():
    evaluator = day(drives=[2, 2], windows=[[5, 5]], rules=[10, 10, 4])
    assert evaluator.starts(0, (0,)).end(4) is None
    with pytest.raises(DockvrpError, match="cannot start at 4"):
        evaluator.route(Tour(0, (0,), start=4))


@pytest.mark.parametrize("breaks", [[], ["breaks"], ["driving_rules"]], ids=str)
def test_the_check_finds_the_same_compact_start_by_its_own_method(breaks):
    compared = 0
    for evaluator, vehicle, tasks in routes(range(200, 240), breaks, None, without={"speed_factors"}):
        if starts := evaluator.starts(vehicle, tasks):
            (trip,) = trace(evaluator.problem, alone(evaluator, Tour(vehicle, tasks, starts.compact)))
            assert waiting.compact_start(trip) == starts.compact
            compared += 1
    assert compared > 40
