"""Bad problems are refused in words that name the item, the key and the value."""

import json
import math
import re

import numpy as np
import pytest

from dockvrp import InputError
from dockvrp.adapters.vroom.decoding import decode_problem
from dockvrp.adapters.vroom.reader import read_problem
from tests.documents import ABSENT, dock_day, edited, line_day, map_day, shipment
from tests.real_vroom import vroom_answers

SQUARE = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
CELL = "matrices.car.durations[1][2]"
BREAK = "vehicles[0].breaks"
STEPS = "vehicles[0].steps"

# Changes to `line_day` that VROOM refuses too, and a part of our message.
AS_IN_VROOM = [
    ({"vehicles": ABSENT}, "The problem has no `vehicles`"),
    ({"vehicles": []}, "`vehicles` is []"),
    ({"jobs": []}, "no task"),
    ({"jobs[0]": 5}, "Job at `jobs[0]` is 5"),
    ({"jobs[1].id": ABSENT}, "Job at `jobs[1]` has no `id`"),
    ({"jobs[1].id": "a"}, 'Job at `jobs[1]`: `id` is "a"'),
    ({"jobs[1].id": 2**64}, "`id` is larger than 18446744073709551615"),
    ({"jobs[1].id": 11}, "Duplicate job `id` 11"),
    ({"jobs[0].service": -5}, "Job 11: `service` is -5"),
    ({"jobs[0].service": 1.5}, "Job 11: `service` is 1.5. It must be a whole number"),
    ({"jobs[0].service": None}, "Job 11: `service` is null"),
    ({"jobs[0].service": True}, "Job 11: `service` is true"),
    ({"jobs[0].setup": 2**32}, "Job 11: `setup` is 4294967296"),
    ({"jobs[0].priority": 101}, "Job 11: `priority` is 101. It must be a whole number from 0 to 100"),
    ({"jobs[0].skills": ["cold"]}, 'Job 11: `skills[0]` is "cold"'),
    ({"jobs[0].service_per_type": {"": 5}}, 'Job 11: `service_per_type` is {"": 5}'),
    ({"jobs[0].delivery": [1, 2]}, "Job 11: `delivery` is [1, 2], of length 2"),
    ({"jobs[0].time_windows": []}, "Job 11: `time_windows` is []"),
    ({"jobs[0].time_windows": [0, 9]}, "Job 11: `time_windows[0]` is 0. It must be a pair [start, end]"),
    ({"jobs[0].time_windows": [[9, 0]]}, "Job 11: `time_windows` has [9, 0], which ends before"),
    ({"jobs[0].time_windows": [[0, 9], [5, 20]]}, "[0, 9] and [5, 20], which overlap"),
    ({"jobs[0].time_windows": [[9, 20], [0, 9]]}, "[0, 9] and [9, 20], which touch"),
    ({"jobs[0].location": [5]}, "Job 11: `location` is [5]. It must be a pair [lon, lat]"),
    ({"jobs[0].location_index": ABSENT}, "Job 11 has neither `location` nor `location_index`"),
    ({"jobs[0].location_index": ABSENT, "jobs[0].location": [5, 52]}, "Job 11 has no `location_index`"),
    ({"jobs[0].location_index": 3}, "Job 11 has the index 3, but `durations`"),
    ({"shipments": [edited(shipment(), {"delivery": ABSENT})]}, "Shipment with pickup 21 has no `delivery`"),
    ({"shipments": [shipment(), shipment()]}, "Duplicate pickup `id` 21"),
    ({"shipments": [shipment(amount=[])]}, "Shipment with pickup 21: `amount` is []"),
    ({"vehicles[1].capacity": ABSENT}, "Vehicle 2: `capacity` is []"),
    ({"vehicles[0].start_index": ABSENT, "vehicles[0].end_index": ABSENT}, "Vehicle 1 has neither"),
    ({"vehicles[0].speed_factor": 0}, "Vehicle 1: `speed_factor` is 0"),
    ({"vehicles[0].speed_factor": 5.5}, "Vehicle 1: `speed_factor` is 5.5"),
    ({"vehicles[0].time_window": [9, 0]}, "Vehicle 1: `time_window` has [9, 0]"),
    ({"vehicles[0].costs": {"fixed": -1}}, "Vehicle 1: `costs.fixed` is -1"),
    ({BREAK: [{"id": 3}, {"id": 3}]}, "Vehicle 1: duplicate break `id` 3"),
    ({BREAK: [{"id": 3, "max_load": [1, 1]}]}, "Vehicle 1, break 3: `max_load` is [1, 1]"),
    ({BREAK: [{"id": 3, "service": 99}], "vehicles[0].time_window": [0, 50]}, "break 3 does not fit"),
    ({STEPS: [{"type": "lunch"}]}, '`type` is "lunch"'),
    ({STEPS: [{"type": "job"}]}, "Vehicle 1: `steps` has a job without an `id`"),
    ({STEPS: [{"type": "job", "id": 99}]}, "`id` 99, but there is no such job"),
    ({STEPS: [{"type": "job", "id": 11}] * 2}, "lists job 11, which an earlier step already has"),
    ({STEPS: [{"type": "job", "id": 11}, {"type": "start"}]}, "A start must come first"),
    ({"matrices.car.durations": []}, "`durations` is []"),
    ({"matrices.car.durations[1]": [1, 0]}, "it has 3 rows, and row 1 has 2 cells"),
    ({CELL: None}, "`durations` has null in row 1, column 2"),
    ({CELL: -1}, "`durations` has -1 in row 1, column 2"),
    ({CELL: 1.5}, "`durations` has 1.5 in row 1, column 2"),
    ({CELL: 2**32}, "`durations` has 4294967296 in row 1, column 2"),
    ({"matrices.car.costs": SQUARE, "vehicles[0].costs": {"per_hour": 5}}, "`costs.per_hour` is 5"),
]
TRAVEL = [
    ({"matrices": ABSENT}, "Vehicle 1 has `start_index` 0, but the problem has no `matrices`"),
    ({"matrices.car": {"distances": SQUARE}}, "has `distances` but no `durations`"),
    ({"vehicles[0].profile": "bike"}, '`matrices` has no `durations` for profile "bike"'),
    ({"vehicles[0].costs": {"per_km": 1}}, "no `distances` (for `per_km`)"),
    (
        {"vehicles[0].profile": "bike", "matrices.bike": {"durations": SQUARE, "distances": SQUARE}},
        'Profile "car" has no `distances`, but profile "bike" has',
    ),
    ({"jobs[0].location_index": 65537}, "Job 11 has the index 65537"),
    ({"vehicles[0].speed_factor": 1e-300}, "Vehicle 1: `speed_factor` is 1e-300"),
]
# Changes to `dock_day`.
DOCKS = [
    ({"loading": ABSENT}, "Dock group 7 is of no use, since no vehicle has a loading or unloading time"),
    ({"loading": ABSENT, "docks": ABSENT, "crews": [{"count": 1}]}, "`crews[0]` is of no use"),
    ({"loading.fixed": -1}, "`loading.fixed` is -1"),
    ({"loading.per_unit": [-0.5]}, "`loading.per_unit[0]` is -0.5"),
    ({"loading.per_unit": [1, 2]}, "`loading.per_unit` is [1.0, 2.0], of length 2"),
    (
        {"vehicles[0].loading": {}, "vehicles[0].start_index": ABSENT},
        "Vehicle 1 has `loading` but no `start`",
    ),
    ({"docks[0].count": -1}, "Dock group 7: `count` is -1"),
    ({"docks[0].count": ABSENT}, "Dock group 7 has no `count`"),
    ({"docks": [{"id": 7, "count": 1}] * 2}, "Dock group 7: duplicate `id`"),
    ({"docks[0].vehicle_types": ["van"]}, 'Dock group 7: `vehicle_types` has "van"'),
    (
        {"docks[0].vehicle_types": ["van"], "vehicles[0].type": "van"},
        "Vehicle 2, with no `type`, has to load",
    ),
    ({"docks[0].location_index": 2}, "Dock group 7: `location_index` is 2"),
    ({"docks[0].location": [5, 52]}, "Dock group 7: `location` is [5.0, 52.0], which is no vehicle's"),
    ({"docks[0].time_windows": [[0, 9], [8, 20]]}, "Dock group 7: `time_windows` has [0, 9] and [8, 20]"),
    ({"vehicles[1].start_index": 1}, "Dock group 7 has no `location`"),
    (
        {"crews": [{"count": 1, "time_windows": [[9, 0]]}]},
        "Crew shift at `crews[0]`: `time_windows` has [9, 0]",
    ),
    ({"crews": [{"count": 1, "location_index": 1}]}, "Crew shift at `crews[0]`: `location_index` is 1"),
    (
        {"driving_rules": "us"},
        '`driving_rules` is "us". It must be "eu" or "eu-day" or "none" or "us-day" or an',
    ),
    ({"vehicles[0].driving_rules": {"max_driving": 9}}, "Vehicle 1: `driving_rules` has no `break`"),
    ({"max_avoidable_wait": -1}, "`max_avoidable_wait` is -1"),
    ({"units": {"date": "tomorrow"}}, '`units.date` is "tomorrow"'),
    ({"units": {"money_scale": 0}}, "`units.money_scale` is 0"),
    ({"jobs[0].id": 2.0**53}, "`id` is 9007199254740992.0"),
]
NO_START = {"vehicles[0].start_index": ABSENT}
RULES = {"max_driving": 9, "break": 9}
FIRST, SECOND, RELOAD = {"type": "job", "id": 11}, {"type": "job", "id": 12}, {"type": "reload"}
DOCKS += [
    ({"vehicles[0].max_trips": 0}, "Vehicle 1: `max_trips` is 0. It must be a whole number from 1"),
    (NO_START | {"vehicles[0].max_trips": 2}, "Vehicle 1: `max_trips` is 2, but it has no `start`"),
    (NO_START | {"vehicles[0].unloading": {}}, "Vehicle 1 has `unloading` but no `start`"),
    ({"unloading": {"per_unit": [1, 2]}}, "`unloading.per_unit` is [1.0, 2.0], of length 2"),
    ({"jobs[0].release_time": -1}, "Job 11: `release_time` is -1"),
    ({"docks[0].use": "in"}, 'Dock group 7: `use` is "in". It must be "both" or "loading" or "unloading"'),
    ({"docks[0].use": "unloading"}, "Vehicle 1, with no `type`, has to load"),
    ({"docks[0].use": "loading", "unloading": {"fixed": 1}}, "Vehicle 1, with no `type`, has to unload"),
    (
        {
            "loading": ABSENT,
            "unloading": {"fixed": 1},
            "vehicles[1].start_index": 1,
            "vehicles[1].max_trips": 2,
        },
        "Dock group 7 has no `location` or",
    ),
    ({"driving_rules": RULES | {"split": [1, 2, 3]}}, "is [1, 2, 3]. It must be a list of 2 entries"),
    ({"driving_rules": RULES | {"split": [0, 2]}}, "`driving_rules.split[0]` is 0"),
    ({"driving_rules": RULES | {"stops_count": 1}}, "is 1. It must be true or false"),
    ({STEPS: [FIRST, RELOAD, SECOND]}, "Vehicle 1: `steps` has 2 trips, but `max_trips` is 1"),
    ({STEPS: [FIRST, RELOAD], "vehicles[0].max_trips": 2}, "Vehicle 1: `steps` has a trip without a task"),
    ({"skipped_rows": [{"row": 4}]}, "Skipped row at `skipped_rows[0]` has no `reason`"),
]
CASES = [(line_day, *case) for case in AS_IN_VROOM + TRAVEL] + [(dock_day, *case) for case in DOCKS]


def refusal(document):
    with pytest.raises(InputError) as refused:
        read_problem(document)
    return str(refused.value)


@pytest.mark.parametrize(("day", "changes", "words"), CASES, ids=[words for *_, words in CASES])
def test_a_bad_problem_is_refused_by_name_as_a_dict_and_as_a_file(day, changes, words):
    document = edited(day(), changes)
    assert words in refusal(document)
    with pytest.raises(InputError, match=re.escape(words)):
        read_problem(decode_problem(json.dumps(document).encode()))


def test_vroom_refuses_the_same_problems(tmp_path):
    answers = vroom_answers([edited(line_day(), changes) for changes, _ in AS_IN_VROOM], tmp_path)
    codes = {words: answer["code"] for (_, words), answer in zip(AS_IN_VROOM, answers, strict=True)}
    assert {words: code for words, code in codes.items() if code != 2} == {}


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("path", ["jobs[0].location[0]", "vehicles[0].speed_factor", "loading.per_unit[0]"])
def test_a_python_caller_cannot_slip_in_nan_or_infinity(path, number):
    document = edited(map_day(loading={"per_unit": [1]}), {path: number})
    assert f"is {json.dumps(number)}. It must be" in refusal(document)


@pytest.mark.parametrize(
    ("cell", "shown"), [(math.nan, "NaN"), (-1, "-1"), (0.5, "0.5"), (2**32, "4294967296")]
)
def test_a_numpy_matrix_is_checked_like_a_list(cell, shown):
    durations = np.array(edited(SQUARE, {"[2][0]": cell}))
    assert f"has {shown} in row 2, column 0" in refusal(line_day(matrices={"car": {"durations": durations}}))


@pytest.mark.parametrize("document", [None, "day.json", [line_day()]])
def test_a_problem_must_be_an_object(document):
    assert "not an object with `vehicles` and `jobs`" in refusal(document)


def test_a_long_value_is_cut_short_in_the_message():
    assert len(refusal(edited(line_day(), {"jobs[0].service": "x" * 100_000}))) < 200


def test_half_a_character_from_a_python_caller_is_an_input_error():
    assert "'\\ud800', which is no Unicode text" in refusal(edited(line_day(), {"driving_rules": "\ud800"}))
