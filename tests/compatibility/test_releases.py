"""Programs and files made for earlier releases keep working.

Commit 5e20fc4 wrote `v1/`, and 5d32d96 wrote `v2/`: never edit their files. Each `interface.txt` holds the
facts about the names that a release's user docs showed first.
"""

import json
import re
import shutil
import time
from pathlib import Path

import pytest
import responses

from dockvrp.adapters import check, replan, schedule, solve, stagger
from tests.command import run
from tests.compatibility.interface import facts
from tests.documents import dock_day

V1, V2 = Path(__file__).with_name("v1"), Path(__file__).with_name("v2")
WRITTEN = {V1: 1798008461, V2: 1798899258}  # the Unix time of their caches, whose entries expire
each_release = pytest.mark.parametrize("release", WRITTEN, ids=lambda folder: folder.name)
KEYWORDS = {
    **dict.fromkeys(["threads", "seed", "effort", "time_limit", "retries", "timeout", "detour"], 1),
    **dict.fromkeys(["states", "expansions", "routes", "starts", "stall", "keep_columns", "speed"], 20),
    **dict.fromkeys(["interval", "max_intervals", "max_avoidable_wait", "snap_radius"], 1800),
    **dict.fromkeys(["max_tasks", "max_vehicles", "max_groups", "max_dimensions", "max_cells"], 1000),
    **dict.fromkeys(["max_megabytes", "max_sheet_megabytes", "max_values", "max_nesting"], 1000),
    **dict.fromkeys(["bound", "geometry", "plan_mode", "ignore_docks", "cache"], False),
    "method": "default",
    "router": "osrm",
    "osrm": "http://osrm.test",
    "servers": {"bike": "http://osrm.test"},
    "fallback": "haversine",
    "cache_dir": "cache",
}


def saved(release, name):
    return json.loads((release / name).read_bytes())


def holds(new, old):
    """Whether `new` has all that `old` has. Objects may have gained keys."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.fixture
def offline(release, tmp_path, monkeypatch):
    """Works in a copy of the release's files, an hour after it wrote them, where no server answers."""
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "release"))
    monkeypatch.setenv("DOCKVRP_CACHE_DIR", "cache")
    monkeypatch.setattr(time, "time", lambda: WRITTEN[release] + 3600)
    with responses.RequestsMock():
        yield


def test_no_name_argument_flag_variable_route_or_key_is_lost_and_none_is_newly_required():
    then = {fact for release in WRITTEN for fact in (release / "interface.txt").read_text().splitlines()}
    now = set(facts())
    assert len(then) == 1282
    assert sorted(fact for fact in then - now if not fact.endswith(" is required")) == []
    for fact in now - then:
        if required := re.fullmatch(r"(.*)(?:\(\w+\)| \S+) is required", fact):
            assert then.isdisjoint([required[1], f"{required[1]} is a method"]), fact


def test_the_python_calls_take_every_keyword():
    problem = dock_day()
    solution = solve(problem, **KEYWORDS)
    assert check(problem, solution, **KEYWORDS)["valid"]
    assert schedule(problem, solution, **KEYWORDS)["summary"]["cost"] == 3600
    assert len(stagger(problem, **KEYWORDS)["vehicles"]) == 2


@pytest.mark.parametrize(
    ("release", "last"),
    [
        (V1, r"2400 Loading\(start=0, end=1800, dock=0, door=1"),
        (V2, r"3600 \[\('loading', .*start=7200, end=9000"),
    ],
    ids=["v1", "v2"],
)
def test_the_examples_of_its_manual_print_what_they_did(release, last, capsys):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (release / "api.md").read_text(), re.DOTALL):
        exec(example, names)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].count("'door': 1") == 2
    assert lines[1] == "4 False"
    assert lines[-2].startswith("2 ") and "count" in lines[-2]
    assert re.match(last, lines[-1])


@each_release
def test_its_solution_is_valid_and_its_problem_solves_as_well(release):
    problem, solution = saved(release, "problem.json"), saved(release, "solution.json")
    assert check(problem, solution) == {"code": 0, "valid": True, "faults": []}
    again = solve(problem, threads=1)
    assert [task["id"] for task in again["unassigned"]] == [task["id"] for task in solution["unassigned"]]
    assert again["summary"]["cost"] <= solution["summary"]["cost"]
    assert check(problem, schedule(problem, solution))["valid"]


def test_a_replanned_day_is_valid_and_keeps_its_events_when_it_is_planned_again():
    problem, solution = saved(V2, "problem.json"), saved(V2, "replanned.json")
    assert check(problem, solution)["valid"]
    now = solution["replan"]["now"] + 60
    again = replan(problem, solution, now=now, effort=0, threads=1)
    assert holds(again["replan"], solution["replan"] | {"now": now})


@pytest.mark.parametrize(
    ("release", "solution"), [(V1, "solution.json"), (V2, "solution.json"), (V2, "replanned.json")]
)
@pytest.mark.usefixtures("offline")
def test_its_solution_becomes_a_report(solution):
    assert run("report", "problem.json", solution, "-o", "plan.csv").code == 0
    assert "Café Zoë" in Path("plan.csv").read_text("utf-8")


GEOCODED = "addresses.csv --depot depot.toml --geocoder http://nominatim.test"


@pytest.mark.parametrize(
    ("release", "sheet", "problem"),
    [
        (V1, "orders.csv --depot depot.toml", "imported.json"),
        (V1, "orders.csv --depot every-key.toml", "every-key.json"),
        (V1, GEOCODED, "geocoded.json"),
        (V2, "orders.csv --depot depot.toml", "imported.json"),
        (V2, "trips.csv --depot every-key.toml", "every-key.json"),
        (V2, f"{GEOCODED} --accept-town-centres", "geocoded.json"),
    ],
)
@pytest.mark.usefixtures("offline")
def test_its_sheets_and_depot_files_give_the_same_problem(release, sheet, problem):
    outcome = run("import", *sheet.split())
    assert outcome.code == 0, outcome.err
    assert holds(outcome.json, saved(release, problem)), outcome.out


@each_release
@pytest.mark.usefixtures("offline")
def test_its_travel_cache_stands_in_for_a_server_that_is_down(release, monkeypatch):
    monkeypatch.setenv("DOCKVRP_OSRM_URL", "http://osrm.test")
    problem = saved(release, "problem.json")
    matrices = problem.pop("matrices")
    Path("bare.json").write_text(re.sub(r', "\w+_index": \d+', "", json.dumps(problem)))
    outcome = run("matrix", "bare.json", "--fallback", "haversine", "--routing-retries", 0)
    assert outcome.json["matrices"] == matrices
