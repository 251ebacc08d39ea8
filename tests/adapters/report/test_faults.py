"""Every form of a plan begins with its faults, under the planner's names."""

import csv
import html
import json
import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from dockvrp.adapters import check, replan, solve
from dockvrp.adapters.report.reading import read_day
from dockvrp.adapters.report.rendering import render
from tests.command import run
from tests.documents import ABSENT, dock_day, edited, saved
from tests.planned_days import as_vroom_plans_it, at, day_with_trips, small_day

HEAVY = ["heavy.csv", "--depot", "road.toml"]
OVERLOAD = (
    "vehicle 1 carries 40 pallets from the start, but holds 26 pallets. The trip serves order S1, order S2."
)
FORMS = ["-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.csv"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("inputs"), tmp_path / "day"))


def words(page):
    """The text of a page's main part."""
    main = page.partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<.*?>", " ", main)).split())


def faults(problem, solution):
    return [fault.message for fault in read_day(problem, solution).faults]


def by_schedule():
    return run("schedule", *HEAVY, "heavy-edit.json", *FORMS, "--quiet")


def by_report():
    run("schedule", *HEAVY, "heavy-edit.json", "-o", "plan.json")
    return run("report", *HEAVY, "plan.json", *FORMS, "--quiet")


def by_plan_mode():
    steps = json.loads(Path("heavy-edit.json").read_text())["routes"][0]["steps"]
    problem = edited(run("import", *HEAVY).json, {"vehicles[0].steps": steps})
    return run("solve", saved(Path(), problem), "-c", *FORMS, "--quiet")


@pytest.mark.parametrize("command", [by_schedule, by_report, by_plan_mode])
def test_forty_pallets_on_a_truck_for_26_come_first_everywhere(folder, command):
    assert f"[Warning] The plan has 1 fault:\n          {OVERLOAD}\n" in command().err
    page = Path("plan.html").read_text("utf-8")
    assert words(page).startswith(f"This plan has 1 fault. {OVERLOAD}")
    assert f"This route has 1 fault. {OVERLOAD}" in words(page)
    assert 'class="notice good"' not in page
    assert {sheet["A2"].value for sheet in openpyxl.load_workbook("plan.xlsx")} == {OVERLOAD}
    assert list(csv.reader(Path("plan.csv").read_text("utf-8-sig").splitlines()))[1][0] == OVERLOAD


def test_check_names_the_orders_of_a_sheet(folder):
    run("schedule", *HEAVY, "heavy-edit.json", "-o", "plan.json")
    assert run("check", *HEAVY, "plan.json").out.splitlines()[0] == OVERLOAD


def test_after_a_stop_is_moved_by_hand_the_broken_rule_comes_first_and_no_total_is_blamed(folder):
    problem = run("import", *HEAVY).json
    solution = solve(problem, effort=0)
    first, second = solution["routes"]
    first["steps"].insert(1, second["steps"].pop(1))
    del solution["routes"][1]
    messages = [fault["message"] for fault in check(problem, solution)["faults"]]
    assert "carries 40 pallets from the start, but holds 26 pallets. The trip serves order S" in messages[0]
    assert not any("adds up to" in message or "job" in message for message in messages)


def test_an_orders_skills_are_on_every_list(folder):
    assert run("solve", "bay.csv", "--depot", "bay.toml", "-x", 0, *FORMS).code == 0
    page = words(Path("plan.html").read_text("utf-8"))
    assert "C1 Derby Skills: chilled" in page and "C1 Derby (chilled)" in page
    for sheet in openpyxl.load_workbook("plan.xlsx").worksheets[:-1]:  # the last has the risks
        rows = [dict(zip(next(sheet.values), row, strict=True)) for row in sheet.values]
        skills = {(row["Order"], row["Skills"]) for row in rows[1:] if row["Order"]}
        assert skills and skills <= {("C1", "chilled"), ("A1", "ambient")}


@pytest.mark.parametrize("day", [small_day, day_with_trips])
def test_a_valid_plan_has_a_green_banner(day):
    page = render(".html", read_day(*day())).decode()
    assert 'class="notice good"' in page and "fault" not in words(page)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"jobs[2].skills": [4]}, "rigid 2 serves order B-1 but lacks skill 4."),
        (
            {"jobs[2].time_windows": [[0, at("07:10")]]},
            "rigid 2 starts order B-1 at 07:30, 20 min after its window closes.",
        ),
        ({"jobs[1].release_time": at("08:40")}, "rigid 1 begins a trip at 08:30, 10 min before order A-2 is"),
        (
            {"jobs[1].delivery": [265]},
            "rigid 1 carries 26.5 pallets from the reloading at 08:30, but holds 26",
        ),
        ({"vehicles[1].time_window": [0, at("08:00")]}, "rigid 2 ends at 08:10, 10 min after its window"),
        ({"vehicles[1].max_travel_time": 3000}, "rigid 2 drives for 1 h, but max_travel_time is 50 min."),
        ({"vehicles[1].max_distance": 50_000}, "rigid 2 drives 60000 m, but max_distance is 50000 m."),
        ({"vehicles[0].max_trips": ABSENT}, "rigid 1 makes 2 trips, but max_trips is 1."),
        ({"docks[0].time_windows": [[0, at("08:45")]]}, "rigid 1 loads at dock group 1 from 08:30 to 09:00,"),
        (
            {"crews": [{"count": 1, "time_windows": [[0, at("08:45")]]}]},
            "Too few crews from 08:45 to 09:00: 1 loading for 0 crews (rigid 1).",
        ),
    ],
)
def test_a_report_finds_each_kind_of_fault_without_travel_data(changes, fault):
    problem, solution = day_with_trips()
    (found,) = faults(edited(problem, changes), solution)
    assert found.startswith(fault)


def test_a_fault_is_on_the_list_of_each_driver_that_it_names():
    problem, solution = small_day()
    day = read_day(problem, as_vroom_plans_it(solution))
    queue = (
        "A queue at the docks from 06:10 to 06:30: up to 2 loadings at once for 1 door (rigid 1, rigid 2)."
    )
    assert [[fault.message for fault in route.faults] for route in day.routes] == [[queue], [queue]]
    day = read_day(edited(problem, {"jobs[2].skills": [4]}), solution)
    assert [len(route.faults) for route in day.routes] == [0, 1]
    assert words(render(".html", day, only="drivers").decode()).startswith("This plan has 1 fault. rigid 2")


def test_a_plan_made_without_the_docks_is_at_fault_only_where_no_door_is_free():
    solution = solve(dock_day(), effort=0, ignore_docks=True)
    assert faults(edited(dock_day(), {"docks[0].count": 2}), solution) == []
    (found,) = faults(dock_day(), solution)
    assert "has no door for its loading from 00:00 to 00:30: none is open and free" in found


def test_the_problems_durations_show_a_time_that_cannot_be_kept():
    solution = solve(dock_day(), effort=0)
    (found,) = faults(edited(dock_day(), {"matrices.car.durations[0][1]": 900}), solution)
    assert "allows 10 min for the drive to order 11, but it takes 15 min" in found


def test_a_violation_that_only_the_solver_knew_of_is_a_fault_too():
    problem, solution = small_day()
    solution["routes"][1]["steps"][0]["violations"] = [{"cause": "max_avoidable_wait"}]
    assert faults(problem, solution) == ["rigid 2 breaks `max_avoidable_wait`."]


def test_a_late_truck_that_passes_its_hours_is_a_fault_of_the_replanned_day(caplog):
    problem = edited(dock_day(), {f"vehicles[{n}].time_window": [0, 7200] for n in (0, 1)})
    problem["vehicles"][0]["description"] = "rigid 1"
    late = replan(problem, solve(problem, effort=0), now=3700, late=[{"vehicle": 1, "delay": "3h"}], effort=0)
    (found,) = faults(problem, late)
    assert re.fullmatch(r"rigid 1 ends at \d\d:\d\d, .* after its window closes\.", found)
    assert found in caplog.text
