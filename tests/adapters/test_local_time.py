"""Days on which the clocks change. In Amsterdam 02:00 becomes 03:00 in spring, and 03:00 02:00 in autumn."""

import json
from datetime import date
from pathlib import Path

import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.local_time import LocalTime
from dockvrp.errors import InputError
from tests.command import run
from tests.sheets import HOUR, NEVER, depot_file

SPRING, AUTUMN = date(2027, 3, 27), date(2027, 10, 30)  # the evenings before


def depot(day, vehicle='hours = "23:30-09:00"'):
    return depot_file(vehicle, f'timezone = "Europe/Amsterdam"\ndate = {day}')


@pytest.mark.parametrize(
    ("day", "on_clock", "fold", "elapsed"),
    [
        (SPRING, 25.5, 0, 25.5),
        (SPRING, 26.5, 0, 26),  # skipped
        (SPRING, 27.5, 0, 26.5),
        (AUTUMN, 26.5, 0, 26.5),
        (AUTUMN, 26.5, 1, 27.5),
        (AUTUMN, 27.5, 0, 28.5),
    ],
)
def test_a_time_on_the_clock_becomes_the_seconds_that_truly_pass(day, on_clock, fold, elapsed):
    local = LocalTime(day, "Europe/Amsterdam")
    assert local.elapsed(int(on_clock * HOUR), fold) == elapsed * HOUR
    assert local.on_clock(int(elapsed * HOUR)) == (27 if elapsed == 26 else on_clock) * HOUR
    assert local.elapsed(NEVER) == local.on_clock(NEVER) == NEVER


def test_the_hours_of_the_depot_and_of_the_orders_follow_the_clocks(desk):
    more = '\nbreaks = [{duration = "1min", hours = "03:00-04:00"}]\n[orders]\nhours = "04:00-05:00"'
    sheet = {
        "Window": ["03:00-04:00", "2027-10-31T02:40+02:00 to 2027-10-31T02:10+01:00", ""],
        "Ready at": ["03:00", "", ""],
    }
    problem = desk.problem(sheet, depot(AUTUMN, 'hours = "23:30-09:00"' + more))
    (vehicle,) = problem["vehicles"]
    assert vehicle["time_window"] == [23.5 * HOUR, 34 * HOUR]
    assert vehicle["breaks"][0]["time_windows"] == [[28 * HOUR, 29 * HOUR]]
    assert [job["time_windows"] for job in problem["jobs"]] == [
        [[28 * HOUR, 29 * HOUR]],
        [[26 * HOUR + 2400, 27 * HOUR + 600]],
        [[29 * HOUR, 30 * HOUR]],
    ]
    assert problem["jobs"][0]["release_time"] == 28 * HOUR


@pytest.mark.parametrize(("day", "closes", "unserved"), [(SPRING, "03:15", 1), (AUTUMN, "03:00", 0)])
def test_a_drive_over_the_change_takes_its_true_time(desk, day, closes, unserved):
    """From 23:30, 03:15 is 2 h 45 min away in spring, and 03:00 is 4 h 30 min away in autumn."""
    problem = desk.problem(f"Lat,Lon,Window\n47.3,5,00:30-{closes}", depot(day, 'hours = "23:30-12:00"'))
    assert solve(problem, effort=0, speed=52)["summary"]["unassigned"] == unserved  # 3 h 37 min


def test_lists_and_replanning_go_by_the_local_clock(desk, monkeypatch):
    monkeypatch.chdir(desk.folder)
    problem = desk.problem({"Window": ["05:00-05:00"], "Name": ["Baker"]}, depot(SPRING))
    Path("day.json").write_text(json.dumps(problem))
    assert run("solve", "day.json", "-x", 0, "-o", "plan.json", "-o", "plan.csv").code == 0
    (line,) = (line for line in Path("plan.csv").read_text("utf-8").splitlines() if "Baker" in line)
    assert "05:00" in line and "04:00" not in line
    again = run("replan", "day.json", "plan.json", "--now", "04:00", "-x", 0)
    assert again.json["replan"]["now"] == 27 * HOUR
    assert "04:00" in again.err


def test_a_problem_with_an_unknown_zone_is_refused(desk):
    problem = desk.problem({"Name": ["Baker"]}) | {"units": {"timezone": "../Paris"}}
    with pytest.raises(InputError, match="not a known time zone"):
        solve(problem)
