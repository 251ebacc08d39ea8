"""What legal input means."""

import copy
import json

import numpy as np
import pytest

from dockvrp import Costs, DrivingRules, InputError, Limits, LoadingRule
from dockvrp.adapters.options import Options
from dockvrp.adapters.vroom.decoding import decode_problem
from dockvrp.adapters.vroom.reader import parse_problem, read_problem
from dockvrp.model import EU_RULES
from tests.documents import ABSENT, dock_day, edited, line_day, map_day, shipment
from tests.random_problems import random_problem


def problem_of(document, changes=None, **options):
    return read_problem(edited(document, changes or {}), Options.of(**options)).problem


def test_every_vehicle_key_reaches_the_model():
    keys = {
        **{"id": 2**64 - 1, "start_index": 1, "type": "van", "capacity": [9], "skills": [4], "profile": ""},
        **{"time_window": [5, 9000], "speed_factor": 1.5, "costs": {"fixed": 3, "per_route_hour": 4}},
        **{"max_tasks": 0, "max_travel_time": 6, "max_distance": 7, "max_route_time": 8},
        "loading": {"per_unit": [0.5]},
        "driving_rules": {"max_driving": 1, "max_working": 2, "break": 3},
    }
    vehicle = problem_of(line_day(vehicles=[keys])).vehicles[0]
    assert (vehicle.id, vehicle.start, vehicle.end, vehicle.profile) == (2**64 - 1, 1, None, "car")
    assert (vehicle.type, vehicle.capacity, vehicle.skills) == ("van", (9,), {4})
    assert (vehicle.window, vehicle.pace) == ((5, 9000), 67)
    assert vehicle.costs == Costs(fixed=3, per_route_hour=4)
    assert vehicle.limits == Limits(tasks=0, travel_time=6, distance=7, route_time=8)
    assert vehicle.loading == LoadingRule(per_unit=(0.5,))
    assert vehicle.driving_rules == DrivingRules(max_driving=1, max_working=2, break_time=3)


def test_a_vehicle_replaces_the_problems_loading_and_driving_rules():
    own = {"vehicles[1].loading": {"fixed": 0}, "vehicles[1].driving_rules": "none"}
    first, second = problem_of(dock_day(driving_rules="eu"), own).vehicles
    assert (first.loading.fixed, first.driving_rules) == (1800, EU_RULES)
    assert (second.loading.takes_time, second.driving_rules) == (False, None)


def test_a_vehicle_without_a_start_does_not_load():
    assert not problem_of(dock_day(), {"vehicles[1].start_index": ABSENT}).vehicles[1].loading.takes_time


def test_the_halves_of_a_shipment_follow_the_jobs_and_name_each_other():
    pickup, delivery = problem_of(line_day(shipments=[shipment(amount=[3], priority=5)])).tasks[2:]
    assert (pickup.kind, pickup.pickup, pickup.partner, pickup.priority) == ("pickup", (3,), 3, 5)
    assert (delivery.kind, delivery.delivery, delivery.partner, delivery.priority) == ("delivery", (3,), 2, 5)


def test_the_deprecated_amount_counts_only_without_delivery_and_pickup():
    changes = {"jobs[0].delivery": ABSENT, "jobs[0].amount": [4], "jobs[1].amount": [4]}
    assert [task.delivery for task in problem_of(line_day(), changes).tasks] == [(4,), (10,)]


def test_the_deprecated_matrix_counts_only_without_matrices():
    day = line_day(matrix=[[7] * 3] * 3)
    assert problem_of(day).travel["car"].durations[0, 1] == 600
    assert problem_of(day, {"matrices": ABSENT}).travel["car"].durations[0, 1] == 7


def test_windows_and_breaks_are_sorted_and_extra_elements_dropped():
    breaks = [{"id": 1, "time_windows": [[50, 60]]}, {"id": 2, "time_windows": [[70, 80], [10, 20, 99]]}]
    vehicle = problem_of(line_day(), {"vehicles[0].breaks": breaks}).vehicles[0]
    assert [(own.id, own.windows) for own in vehicle.breaks] == [(2, ((10, 20), (70, 80))), (1, ((50, 60),))]


def test_opening_hours_that_touch_count_as_one():
    hours = {"docks[0].time_windows": [[20, 30], [0, 10], [10, 20], [40, 50]]}
    assert problem_of(dock_day(), hours).docks[0].windows == ((0, 30), (40, 50))


def test_steps_gain_a_start_and_an_end():
    steps = {"vehicles[0].steps": [{"type": "job", "id": 12, "service_after": 5, "service_before": 9}]}
    start, job, end = problem_of(line_day(), steps).vehicles[0].steps
    assert (start.kind, job.index, job.forced, end.kind) == ("start", 1, (5, 9), "end")


def test_equal_coordinates_share_a_place_and_locate_a_dock():
    day = map_day(loading={"fixed": 60}, docks=[{"id": 1, "count": 1, "location": [5, 52]}])
    problem = problem_of(day, {"jobs[1].location": [5.1, 52.0]})
    assert [task.place for task in problem.tasks] == [1, 1]
    assert problem.docks[0].place == problem.vehicles[0].start == 0


def test_distances_are_estimated_only_where_a_cost_needs_them():
    day = map_day(matrices={"car": {"durations": [[9] * 6] * 6}})
    indices = {"start_index": 5, "end_index": 5}
    day = edited(day, {f"vehicles[0].{key}": index for key, index in indices.items()})
    day = edited(day, {"jobs[0].location_index": 0, "jobs[1].location_index": 3})
    assert read_problem(day).travel_source == "matrices"
    given = read_problem(edited(day, {"vehicles[0].costs": {"per_km": 1}}))
    travel = given.problem.travel["car"]
    assert (given.travel_source, travel.durations[5, 3]) == ("mixed", 9)
    assert travel.distances[5, 3] == pytest.approx(1.3 * 13_700, rel=0.01)  # 0.2 degrees east at 52 north


def test_numpy_numbers_and_arrays_are_read_as_plain_ones():
    day = line_day(matrices={"car": {"durations": np.full((3, 3), 60.0)}})
    problem = problem_of(day, {"jobs[0].id": np.int64(5), "jobs[0].delivery": np.array([3])})
    assert (problem.tasks[0].id, problem.tasks[0].delivery) == (5, (3,))
    assert problem.travel["car"].durations.tolist() == [[60] * 3] * 3


def test_a_files_matrices_are_never_python_lists():
    durations = decode_problem(json.dumps(line_day()).encode())["matrices"]["car"]["durations"]
    assert (durations.dtype, durations[2].tolist()) == (np.uint32, [1200, 600, 0])


def test_reading_leaves_the_callers_problem_alone():
    document = random_problem(3)
    before = copy.deepcopy(document)
    read_problem(document)
    assert document == before


@pytest.mark.parametrize(
    ("keys", "options", "wait"),
    [
        ({}, {}, None),
        ({}, {"method": "paper"}, 0),
        ({"max_avoidable_wait": 60}, {"method": "paper"}, 60),
        ({"max_avoidable_wait": 60}, {"max_avoidable_wait": 0}, 0),
    ],
)
def test_avoidable_waiting_comes_from_the_option_the_key_or_the_method(keys, options, wait):
    assert problem_of(dock_day(**keys), **options).max_avoidable_wait == wait


def test_ignoring_docks_keeps_the_loading_time():
    problem = problem_of(dock_day(crews=[{"count": 1}]), ignore_docks=True)
    assert (problem.docks, problem.crews, problem.vehicles[0].loading.fixed) == ((), (), 1800)


@pytest.mark.parametrize(
    ("limit", "allowed", "words"),
    [
        ("tasks", 3, "4 tasks; the limit is 3"),
        ("vehicles", 1, "2 vehicles; the limit is 1"),
        ("cells", 8, "9 cells; the limit is 8"),
    ],
)
def test_a_limit_gives_the_count_and_the_option_that_raises_it(limit, allowed, words):
    document, options = line_day(shipments=[shipment()]), Options.of(**{f"max_{limit}": allowed})
    with pytest.raises(InputError, match=f"{words}. Raise it with --max-{limit}"):
        parse_problem(document, options)
    with pytest.raises(InputError, match=words):
        decode_problem(json.dumps(document).encode(), limits=options.limits)
    assert len(problem_of(document, **{f"max_{limit}": allowed + 1}).tasks) == 4


def test_too_many_places_are_refused_before_the_first_request():
    with pytest.raises(InputError, match=r"3 places .* 9 cells; the limit is 8"):
        problem_of(map_day(), max_cells=8)
