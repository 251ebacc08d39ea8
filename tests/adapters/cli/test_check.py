"""`dockvrp check`"""

import pytest

from dockvrp.adapters import solve
from tests.command import run
from tests.documents import dock_day, saved


@pytest.fixture
def day(tmp_path):
    return saved(tmp_path, dock_day())


def test_a_valid_plan_exits_with_0(day):
    outcome = run("check", day, "-", stdin=run("solve", day).out.encode("utf-16"))
    assert (outcome.code, outcome.out) == (0, "The plan is valid.\n")


def test_faults_are_listed_in_words_or_as_json_with_code_4(day, tmp_path):
    plan = saved(tmp_path, solve(dock_day(docks=[{"id": 7, "count": 2}]), effort=0), "plan.json")
    words, as_json = run("check", day, plan), run("check", day, plan, "--json")
    assert words.code == as_json.code == as_json.json["code"] == 4
    assert words.out.splitlines()[:-1] == [fault["message"] for fault in as_json.json["faults"]]
    assert run("check", day, plan, "--ignore-docks").code == 0


def test_files_in_the_wrong_order_are_an_input_error(day, tmp_path):
    outcome = run("check", saved(tmp_path, solve(dock_day(), effort=0), "plan.json"), day)
    assert (outcome.code, outcome.json["error"]) == (2, "The problem has no `vehicles`, which is required.")


def test_only_one_file_can_be_standard_input():
    assert "cannot both" in run("check", "-", "-").json["error"]
