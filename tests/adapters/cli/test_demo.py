import json
import re

import pytest
import responses

from tests.command import run
from tests.generated_days import generate


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "empty").mkdir()
    monkeypatch.chdir(folder)
    return folder


def figures(text, label):
    return [int(number) for number in re.search(rf"^{label} +(\d+) +(\d+)$", text, re.MULTILINE).groups()]


@responses.activate
def test_the_demo_shows_a_queue_beside_a_plan_without_one_and_asks_no_server(in_an_empty_folder, monkeypatch):
    monkeypatch.setenv("DOCKVRP_OSRM_URL", "http://127.0.0.1:5000")
    done = run("demo", "-x", 1, "-t", 1)
    assert done.code == 0
    assert figures(done.out, "Unserved orders") == [0, 0]
    late, respected = figures(done.out, "Late orders")
    assert late > respected == 0
    ignored, respected = map(float, re.search(r"with delays +(\S+)% +(\S+)%", done.out).groups())
    assert ignored + 10 < respected
    chart = re.findall(r"^\d\d:\d\d(.*)$", done.out, re.MULTILINE)
    assert any("#!" in line for line in chart)
    assert not any(re.search("! .*!", line) for line in chart)
    assert [path.name for path in in_an_empty_folder.iterdir()] == ["dockvrp-demo.html"]


def test_the_demo_replaces_its_own_report_but_nobody_elses_file(in_an_empty_folder):
    (theirs := in_an_empty_folder / "dockvrp-demo.html").write_text("mine")
    for _ in range(2):
        assert "Open dockvrp-demo-2.html" in run("demo", "-l", 0, "-t", 1).out
    assert theirs.read_text() == "mine"
    assert len(list(in_an_empty_folder.iterdir())) == 2


def test_without_time_the_plan_that_ignores_the_docks_is_still_not_the_dearer_one():
    costs = re.search(r"Cost as planned +(\S+) +(\S+)", run("demo", "-l", 0, "-t", 1).out).groups()
    ignored, respected = (float(cost.replace(",", "")) for cost in costs)
    assert ignored <= respected


def test_saving_the_problem_plans_nothing(in_an_empty_folder):
    done = run("demo", "--save-problem", "day.json")
    assert (done.code, done.out) == (0, "")
    [saved] = in_an_empty_folder.iterdir()
    day = json.loads(saved.read_text())
    assert day["jobs"] == generate("waves")["jobs"] and day["on_time"] and day["docks"][0]["changeover"]
