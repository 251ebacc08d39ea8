"""Only small, plain problems end before their work is done, and a run says when more might help."""

import gzip
import json
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest

from dockvrp import Settings, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.engine import schemes
from tests.generated_days import generate


def street(vehicle=None, **keys):
    """Fourteen orders at one shop, and two vans. The first plan is already the best."""
    van = {"start_index": 0, "end_index": 0, "capacity": [7], **(vehicle or {})}
    document = {
        "vehicles": [van | {"id": number} for number in range(2)],
        "jobs": [{"id": number, "location_index": 1, "delivery": [1]} for number in range(14)],
        "matrices": {"car": {"durations": [[0, 100], [100, 0]]}},
    }
    return read_problem(document | keys).problem


def work_done(problem, effort=4):
    """What the run hands to its annealings, as a share of the 0.315 that `-x 4` allows."""
    suits, polished = schemes.SCHEMES["polish"]
    given = []

    def noted(run, plan, budget):
        given.append(budget.work_left())
        return polished(run, plan, budget.with_work(0.001))

    with mock.patch.dict(schemes.SCHEMES, polish=(suits, noted)):
        solve(problem, Settings(effort=effort, threads=1))
    return sum(given) / 0.315


def test_a_plain_day_ends_once_a_pass_gains_nothing():
    assert work_done(street()) < 0.05


@pytest.mark.parametrize(
    "problem",
    [
        street(loading={"fixed": 60}, docks=[{"id": 1, "count": 1}]),
        street({"max_trips": 2}),
        street({"breaks": [{"id": 1, "service": 60}]}),
        street(driving_rules="eu"),
        street({"capacity": [6]}),
    ],
    ids=["doors", "trips", "breaks", "driving rules", "unserved"],
)
def test_any_other_day_uses_all_its_work(problem):
    assert 0.95 < work_done(problem) <= 1


def test_full_effort_tries_again_for_twice_as_long_unless_what_is_left_out_fits_no_vehicle():
    overloaded, too_heavy = street({"capacity": [6]}), street()
    too_heavy = replace(too_heavy, tasks=(replace(too_heavy.tasks[0], delivery=(8,)), *too_heavy.tasks[1:]))
    assert work_done(overloaded, None) == pytest.approx(3 * work_done(too_heavy, None), rel=0.03)


def test_a_plan_says_whether_its_search_was_still_gaining():
    """A quarter of a second cannot settle a thousand orders."""
    day = read_problem(generate("windows", 1000)).problem
    assert solve(day, Settings(threads=1, effort=0)).still_gaining
    assert not solve(street(), Settings(threads=1)).still_gaining


@pytest.mark.parametrize(
    ("name", "unserved", "ceiling"),
    [
        ("gives-up-doors", 0, None),
        ("gives-up-fleet", 0, None),
        ("gives-up-cost", 0, 1.01 * 135_613),
        ("full-day", 6, 32_923),  # VROOM's plan
    ],
)
def test_default_settings_do_not_give_up_on_a_hard_small_day(name, unserved, ceiling):
    document = json.loads(gzip.decompress((Path(__file__).parent / "days" / f"{name}.json.gz").read_bytes()))
    plan = solve(read_problem(document).problem, Settings(threads=1))
    assert len(plan.unassigned) <= unserved
    assert ceiling is None or plan.cost <= ceiling
