"""`dockvrp solve`"""

import gzip
from dataclasses import astuple, replace

import pytest

from dockvrp import Settings, engine
from tests.command import run
from tests.documents import dock_day, edited, map_day, saved
from tests.full_loads import HOUR, full_loads


@pytest.fixture
def day(tmp_path):
    return saved(tmp_path, dock_day())


@pytest.fixture
def engine_calls(monkeypatch):
    """The problem and the settings of each call to the real engine."""
    calls, real = [], engine.solve

    def solve(problem, settings, **hooks):
        calls.append((problem, settings))
        return real(problem, settings, **hooks)

    monkeypatch.setattr(engine, "solve", solve)
    return calls


def test_the_plan_goes_to_standard_output_and_the_summary_to_standard_error(day):
    outcome = run("solve", day)
    assert (outcome.code, outcome.json["summary"]["cost"], outcome.out.count("\n")) == (0, 3600, 1)
    assert outcome.err.splitlines() == [
        "Cost      3,600",
        "Vehicles  2 of 2",
        "Unserved  0 of 2 tasks",
        "Dock 7    peak 1 of 1 door, 2 loadings, 100% in use from the first to the last",
    ]


def test_the_summary_counts_trips_unloadings_and_skipped_rows(tmp_path):
    problem = full_loads(
        orders=2, unloading={"fixed": HOUR}, skipped_rows=[{"row": 9, "reason": "No place."}]
    )
    problem["vehicles"] = [problem["vehicles"][0] | {"max_trips": 2}]
    for job in problem["jobs"]:
        job |= {"time_windows": [[0, 20 * HOUR]], "pickup": [1]}
    assert run("solve", saved(tmp_path, problem), "-x", 0).err.splitlines()[-4:] == [
        "Trips     2, up to 2 a vehicle",
        "Unserved  0 of 2 tasks",
        "Skipped   1 row of the order sheet",
        "Dock 7    peak 1 of 1 door, 2 loadings, 2 unloadings, 50% in use from the first to the last",
    ]


@pytest.mark.parametrize("gaining", [False, True])
def test_the_summary_says_when_more_time_may_help(day, monkeypatch, gaining):
    real = engine.solve
    monkeypatch.setattr(engine, "solve", lambda *a, **k: replace(real(*a, **k), still_gaining=gaining))
    assert ("More time (-l) may help." in run("solve", day, "-x", 0).err) == gaining


def test_the_summary_gives_money_the_gap_and_the_reasons(tmp_path, monkeypatch):
    real = engine.solve
    monkeypatch.setattr(
        engine, "solve", lambda *given, **hooks: replace(real(*given, **hooks), lower_bound=900)
    )
    problem = edited(
        dock_day(units={"money_scale": 100}), {"jobs[1].delivery": [99], "jobs[1].reference": "B-2"}
    )
    summary = run("solve", saved(tmp_path, problem), "-o", page := tmp_path / "plan.html").err
    assert "Cost      12.00 (lower bound 9.00, gap 25.00%)" in summary
    assert "lower bound 9.00, gap 25.00%" in page.read_text("utf-8")
    assert "order B-2: " in summary


def test_quiet_keeps_only_warnings(tmp_path):
    (line,) = run("solve", saved(tmp_path, map_day()), "--quiet").err.splitlines()
    assert line.startswith("[Warning] Travel times are estimates")


def test_the_problem_may_come_packed_from_standard_input_or_after_i(day):
    packed = run("solve", "-", stdin=gzip.compress(day.read_bytes()))
    assert packed.json["routes"] == run("solve", "-i", day).json["routes"]


def test_an_output_file_takes_the_plan_and_survives_a_failure(day, tmp_path):
    plan = tmp_path / "plan.json"
    assert run("solve", day, "-o", plan).out == ""
    written = plan.read_bytes()
    failed = run("solve", saved(tmp_path, edited(dock_day(), {"docks[0].count": -1})), "-o", plan)
    assert (failed.code, list(failed.json), plan.read_bytes()) == (2, ["code", "error"], written)
    assert failed.err == f"[Error] {failed.json['error']}\n"


@pytest.mark.parametrize(
    ("name", "mark"), [("a.html", b"<!doctype"), ("a.csv", b"vehicle"), ("a.xlsx", b"pk")]
)
def test_the_name_of_the_output_chooses_a_report(day, tmp_path, name, mark):
    assert run("solve", day, "-o", tmp_path / name).code == 0
    assert mark in (tmp_path / name).read_bytes()[:200].lower()


def test_an_order_sheet_is_imported_and_solved_in_one_step(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init")
    assert run("solve", "orders.csv", "--depot", "depot.toml", "-x", 0).json["summary"]["unassigned"] == 0
    assert "Add --depot depot.toml" in run("solve", "orders.csv").json["error"]
    assert "`dockvrp import`" in run("matrix", "orders.csv").json["error"]
    assert "replace the input" in run("solve", "orders.csv", "--depot", "depot.toml", "-o", "orders.csv").out


def test_without_options_the_engine_gets_its_defaults(day, engine_calls):
    run("solve", day)
    assert engine_calls[0][1] == Settings()


def test_every_option_reaches_the_engine(day, engine_calls):
    paper = "--method paper --states 9 --expansions 8 --routes 7 --starts 6 --stall 5 --keep-columns 400"
    run("solve", day, *f"{paper} --interval 600 --max-intervals 999 -x 1 -t 1 --seed 3 -l 50 --bound".split())
    ((problem, settings),) = engine_calls
    assert astuple(settings.paper) == (9, 8, 7, 6, 5, 400)
    assert (settings.method, settings.interval, settings.max_intervals) == ("paper", 600, 999)
    assert (settings.effort, settings.threads, settings.seed, problem.max_avoidable_wait) == (1, 1, 3, 0)
    assert settings.bound
    assert 0 < settings.time_limit < 50  # reading and writing have their share


@pytest.mark.parametrize("method", ["default", "paper", "search", "columns"])
def test_each_method_serves_a_small_day(day, method):
    outcome = run("solve", day, "--method", method, "--starts", 8)  # the paper's must reach past one loading
    assert (outcome.json["summary"]["cost"], outcome.json["summary"]["unassigned"]) == (3600, 0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-l", "soon"], "'soon' is not a valid float"),
        (["-l", "-1"], "`time_limit` is -1"),
        (["--metod", "paper"], "--method"),
        (["-i", "other.json"], "Two problems are named"),
        (["-o", "nowhere/plan.json"], "there is no folder nowhere"),
        (["--max-tasks", "1"], "2 tasks; the limit is 1. Raise it with --max-tasks."),
    ],
)
def test_a_bad_command_line_gets_the_error_object(day, arguments, words):
    outcome = run("solve", day, *arguments)
    assert outcome.code == outcome.json["code"] == 2
    assert words in outcome.json["error"]


def test_a_bug_gets_code_1_and_no_traceback(day, monkeypatch):
    monkeypatch.setattr(engine, "solve", lambda *_, **__: 1 / 0)
    outcome = run("solve", day)
    assert (outcome.code, outcome.err.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in outcome.json["error"]
