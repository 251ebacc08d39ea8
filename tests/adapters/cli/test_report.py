import csv
import gzip
import json
import re

import pytest

from tests.command import run
from tests.osrm import corner
from tests.planned_days import small_day
from tests.random_problems import random_problem

TILES = "http://127.0.0.1/{z}/{x}/{y}.png"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, document in zip(["monday.json", "plan.json"], small_day(), strict=True):
        (tmp_path / name).write_text(json.dumps(document))
    return tmp_path


def report(*arguments, solution=None):
    if solution is None:
        return run("report", "monday.json", "plan.json", *arguments)
    return run("report", "monday.json", "-", *arguments, stdin=json.dumps(solution).encode())


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.html", b"<!doctype html>"), ("A.XLSX", b"PK"), ("a.csv", "\ufeffVehicle,Stop".encode())],
)
def test_the_name_of_the_output_picks_the_format(folder, name, start):
    assert report("-o", name).code == 0
    assert (folder / name).read_bytes().startswith(start)


def test_a_name_that_ends_in_gz_is_packed(folder):
    report("-o", "a.csv.gz", "--list", "loading")
    assert gzip.decompress((folder / "a.csv.gz").read_bytes()).decode().startswith("\ufeffDoor,")


def test_standard_output_gets_the_page_or_the_list_asked_for():
    assert "<title>Dock plan: monday</title>" in report().out
    assert "<title>Dock plan: Week 12</title>" in report("--title", "Week 12").out
    assert report("--list", "loading").out.splitlines()[1].startswith("Door 1,06:00,06:30,rigid 1,1,A-2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a.txt"], "End its name in .html, .csv or .xlsx"),
        (["-o", "a.html", "--list", "stops"], "--list is for .csv and .xlsx"),
        (["-o", "a.csv", "--tiles", TILES], "--tiles is for the map"),
        (["--tiles-credit", "Us"], "--tiles-credit needs --tiles"),
        (["--tiles", "http://127.0.0.1/map.png"], "is not like https://HOST/{z}/{x}/{y}.png"),
        (["--tiles", TILES.replace("127.0.0.1", "{s}.localhost")], "is not like"),
        (["--max-tasks", "3"], "Raise it with --max-tasks"),
    ],
)
def test_options_that_cannot_work_are_refused(arguments, message):
    outcome = report(*arguments)
    assert outcome.code == 2
    assert message in outcome.json["error"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vehicle": 77}, "does not belong to this problem"),
        ({"steps": [{"type": "job", "id": 1}]}, "vehicle 1 has a step without `arrival`"),
        ({"geometry": "_p~iF~ps|"}, "`geometry` of vehicle 1 is not a polyline"),
    ],
)
def test_a_solution_that_cannot_be_shown_leaves_the_old_report(folder, change, message):
    (folder / "a.html").write_text("yesterday")
    _, solution = small_day()
    solution["routes"][0] |= change
    outcome = report("-o", "a.html", solution=solution)
    assert (outcome.code, (folder / "a.html").read_text()) == (2, "yesterday")
    assert message in outcome.json["error"]


def test_the_problems_own_matrices_time_a_bare_list_of_stops(folder):
    problem = {
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 7, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 600], [600, 0]], "distances": [[0, 8500], [8500, 0]]}},
    }
    (folder / "monday.json").write_text(json.dumps(problem))
    bare = {"routes": [{"vehicle": 1, "steps": [{"type": "job", "id": 7}]}]}
    assert "Vehicle 1,1,Delivery,7,,00:10,00:10,00:10,,8.5," in report("--list", "stops", solution=bare).out


@pytest.mark.parametrize("seed", range(6))
def test_every_task_of_a_solved_problem_is_in_the_stop_list_once(folder, seed):
    problem = random_problem(seed)
    (folder / "monday.json").write_text(json.dumps(problem))
    assert run("solve", "monday.json", "-o", "plan.json", "-x", 0, "-t", 1).code == 0
    rows = csv.DictReader(report("--list", "stops").out.splitlines())
    tasks = len(problem.get("jobs", ())) + 2 * len(problem.get("shipments", ()))
    assert len([row for row in rows if row["Order"]]) == tasks
    assert "The docks are overloaded" not in report().out


def test_a_plan_solved_with_geometry_is_mapped_along_the_roads(folder, osrm):
    problem = {
        "vehicles": [{"id": 1, "start": list(corner(0, 0))}],
        "jobs": [{"id": 1, "location": list(corner(2, 3))}],
    }
    (folder / "monday.json").write_text(json.dumps(problem))
    assert run("solve", "monday.json", "-g", "--osrm", osrm, "-o", "a.html").code == 0
    way = re.search('id="ways".*? d="(.*?)"', (folder / "a.html").read_text("utf-8"), re.DOTALL)[1]
    assert way.count(",") > 2


@pytest.fixture
def sheet():
    """The example sheet and its depot file, as arguments."""
    assert run("init").code == 0
    return "orders.csv", "--depot", "depot.toml"


def test_a_sheet_is_planned_in_several_forms_and_then_checked_and_reported(folder, sheet):
    assert run("solve", *sheet, "-x", 0, "-t", 1, "-o", "a.json", "-o", "a.csv", "-o", "a.xlsx").code == 0
    assert (folder / "a.xlsx").read_bytes().startswith(b"PK")
    assert run("check", *sheet, "a.json").out == "The plan is valid.\n"
    assert run("report", *sheet, "a.json", "-o", "b.csv", "-o", "b.html").code == 0
    assert (folder / "a.csv").read_bytes() == (folder / "b.csv").read_bytes()
    assert (folder / "b.html").read_bytes().startswith(b"<!doctype html>")


@pytest.mark.parametrize("command", [["solve"], ["report", "plan.json"], ["sweep", "--docks", "1"]])
@pytest.mark.parametrize("name", ["orders.csv", "link.csv"])
def test_no_output_replaces_the_sheet_or_the_depot_file(folder, sheet, command, name):
    (folder / "link.csv").symlink_to("depot.toml")
    outcome = run(command[0], *sheet, *command[1:], "-o", "a.csv", "-o", name)
    assert "would replace the input" in outcome.json["error"]
    assert not (folder / "a.csv").exists()


@pytest.mark.parametrize(
    "command",
    [["solve", "none.json"], ["schedule", "none.json", "plan.json"], ["matrix", "none.json"], ["demo"]],
)
@pytest.mark.parametrize("name", ["a.pdf", "A.DOCX", "a.xls", "a.ods.gz"])
def test_a_document_that_cannot_be_written_is_refused_before_any_work(command, name):
    outcome = run(*command, "-o", name)
    assert (outcome.code, outcome.json["error"].split(":")[0]) == (2, f"Cannot write {name}")


def test_any_other_name_gets_json_and_one_failed_file_leaves_the_others_as_they_were(folder):
    assert run("solve", "monday.json", "-x", 0, "-t", 1, "-o", "plan.txt").code == 0
    assert json.loads((folder / "plan.txt").read_text())["code"] == 0
    (folder / "plan.txt").write_text("old")
    outcome = run("solve", "monday.json", "-x", 0, "-t", 1, "-o", "plan.txt", "-o", "/dev/full")
    assert (outcome.code, (folder / "plan.txt").read_text()) == (1, "old")
