"""The typed model and the settings refuse nonsense when they are made, and name it."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from dockvrp import (
    Break,
    Costs,
    CrewShift,
    DockGroup,
    DrivingRules,
    GivenStep,
    InputError,
    Limits,
    LoadingRule,
    PaperSettings,
    Problem,
    Settings,
    Task,
    Travel,
    Vehicle,
    engine,
)

SQUARE = np.array([[0, 6], [6, 0]], np.uint32)
JOB, VAN = Task(id=4, place=1, delivery=(1,)), Vehicle(id=8, start=0, end=0, capacity=(5,))
DAY = Problem(tasks=(JOB,), vehicles=(VAN,), travel={"car": Travel(SQUARE)})
DOORS, RULES = DockGroup(id=7, count=1), DrivingRules(max_driving=9, break_time=9)


def job(**changes):
    return {"tasks": (replace(JOB, **changes),)}


def van(**changes):
    return {"vehicles": (VAN, replace(VAN, **changes))}


NONSENSE = [  # something valid, a change to it, and a part of the message
    (JOB, {"place": -1}, "Job 4: `place` is -1. It must be a whole number from 0"),
    (JOB, {"kind": "lunch"}, """Lunch 4: `kind` is 'lunch'. It must be "delivery" or "job" or "pickup"."""),
    (JOB, {"windows": ()}, "Job 4: `windows` is (). It must be a list of at least one entry"),
    (JOB, {"windows": (0, 9)}, "each entry a list of 2 entries"),
    (JOB, {"windows": ((5, 4),)}, "has [5, 4], which ends before it starts"),
    (JOB, {"windows": ((10, 20), (0, 5))}, "which are out of order"),
    (JOB, {"windows": ((0, 2**32),)}, "`windows` is ((0, 4294967296),)"),
    (JOB, {"service": math.nan}, "`service` is nan"),
    (JOB, {"setup": None}, "`setup` is None"),
    (JOB, {"service_per_type": {"van": -1}}, "`service_per_type` is {'van': -1}"),
    (JOB, {"delivery": (0.5,)}, "`delivery` is (0.5,)"),
    (JOB, {"priority": 101}, "from 0 to 100"),
    (JOB, {"release_time": -1}, "`release_time` is -1"),
    (VAN, {"window": (9, 0)}, "Vehicle 8: `window` has [9, 0]"),
    (VAN, {"capacity": (-1,)}, "`capacity` is (-1,)"),
    (VAN, {"speed_factor": 0.0}, "`speed_factor` is 0.0"),
    (VAN, {"speed_factor": math.nan}, "`speed_factor` is nan"),
    (VAN, {"max_trips": 0}, "`max_trips` is 0"),
    (VAN, {"max_trips": 2, "start": None}, "no `start` to return to"),
    (Costs(), {"per_km": -1}, "`per_km` is -1"),
    (Limits(), {"tasks": -1}, "`tasks` is -1"),
    (LoadingRule(), {"per_unit": (math.nan,)}, "`per_unit` is (nan,)"),
    (RULES, {"break_time": 0}, "`break_time` is 0"),
    (RULES, {"split": (1,)}, "`split` is (1,). It must be a list of 2 entries"),
    (Break(id=3), {"windows": ()}, "Break 3: `windows` is ()"),
    (GivenStep(kind="start"), {"kind": "job"}, "A job step: `index` is None"),
    (DOORS, {"count": -1}, "Dock group 7: `count` is -1"),
    (DOORS, {"windows": ((0, 9), (5, 20))}, "Dock group 7: `windows` has [0, 9] and [5, 20], which overlap"),
    (DOORS, {"use": "in"}, "`use` is 'in'"),
    (DOORS, {"vehicle_types": "van"}, "`vehicle_types` is 'van'. It must be a list"),
    (CrewShift(count=1), {"windows": ((9, 5),)}, "CrewShift: `windows` has [9, 5]"),
    (Travel(SQUARE), {"durations": SQUARE[:1]}, "`durations` has the shape (1, 2)"),
    (Travel(SQUARE), {"costs": SQUARE.tolist()}, "a square NumPy array"),
    (DAY, {"vehicles": ()}, "no vehicle"),
    (DAY, {"max_avoidable_wait": -1}, "`max_avoidable_wait` is -1"),
    (DAY, {"travel": {"car": Travel(SQUARE, SQUARE[:1, :1])}}, "has only 1 rows"),
    (DAY, job(place=2), "Job 4: `place` is 2, but `travel` has only 2 rows for the profile 'car'"),
    (DAY, job(pickup=(1, 2)), "Job 4: `pickup` is [1, 2], of length 2"),
    (DAY, job(kind="pickup"), "Pickup 4: `partner` is None"),
    (DAY, job(kind="pickup", partner=9), "Pickup 4: `partner` is 9"),
    (DAY, job(partner=0), "Job 4: `partner` is 0"),
    (DAY, van(end=2), "Vehicle 8: `end` is 2"),
    (DAY, van(profile="bike"), "0 rows for the profile 'bike'"),
    (DAY, van(capacity=(1, 2)), "`capacity` is [1, 2], of length 2"),
    (DAY, van(unloading=LoadingRule(per_unit=(1, 1))), "`unloading.per_unit` is [1, 1]"),
    (DAY, van(breaks=(Break(id=1, max_load=(1, 1)),)), "`max_load` is [1, 1]"),
    (Settings(), {"method": "papre"}, "`method` is 'papre'. Use one of default, paper"),
    (Settings(), {"effort": 6}, "`effort` is 6. It must be a whole number from 0 to 5."),
    (Settings(), {"threads": -1}, "`threads` is -1"),
    (Settings(), {"time_limit": math.nan}, "`time_limit` is nan. It must be a number, 0 or more."),
    (Settings(), {"seed": "a"}, "`seed` is 'a'. It must be a whole number."),
    (PaperSettings(), {"stall": 0}, "`stall` is 0"),
]


@pytest.mark.parametrize(("valid", "changes", "words"), NONSENSE, ids=[words for *_, words in NONSENSE])
def test_nonsense_is_refused_in_words_that_survive_a_worker_process(valid, changes, words):
    with pytest.raises(InputError) as refused:
        replace(valid, **changes)
    assert words in str(pickle.loads(pickle.dumps(refused.value)))


def test_opening_hours_are_sorted_and_joined_where_they_touch():
    assert replace(DOORS, windows=[(20, 30), (5, 9), (0, 5)]).windows == ((0, 9), (20, 30))


def test_lists_numpy_numbers_and_idle_docks_are_still_solved():
    task = Task(id="a", place=np.int64(1), windows=[[0, 50]], delivery=np.array([1]))
    problem = replace(DAY, tasks=[task], docks=[DOORS, DOORS], travel={"car": Travel(SQUARE.astype(float))})
    assert engine.solve(problem, Settings(effort=0, threads=1, seed=-1, time_limit=math.inf)).cost == 12
