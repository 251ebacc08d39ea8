"""`dockvrp replan` on the order sheet that `dockvrp init` writes."""

import json
import re
from pathlib import Path

import pytest

from tests.command import run
from tests.documents import edited, trip_day, trip_solution

SHEET = ["orders.csv", "plan.json", "--depot", "depot.toml"]


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init")
    assert run("solve", "orders.csv", "--depot", "depot.toml", "-x", 0, "-t", 1, "-o", "plan.json").code == 0
    return json.loads(Path("plan.json").read_text())


def orders_by_vehicle(solution):
    return {
        r["description"]: [s["reference"] for s in r["steps"] if "reference" in s] for r in solution["routes"]
    }


def rewrite_sheet(without=None, extra=()):
    """With the rows in reverse, so that every order gets another id."""
    header, *rows = Path("orders.csv").read_text().splitlines()
    rows = [row for row in reversed(rows) if not without or not row.startswith(without)]
    Path("orders.csv").write_text("\n".join([header, *extra, *rows]))


def test_orders_are_matched_by_reference_and_the_plan_in_force_may_be_replaced(plan):
    rewrite_sheet(extra=["SO-200,New shop,52.1,5.2,1,100,10,11:00,13:00,"])
    outcome = run("replan", *SHEET, "--now", "09:00", "-t", 1, "-o", "plan.json", "-o", "drivers.xlsx")
    assert outcome.code == 0, outcome.err
    before, after = orders_by_vehicle(plan), orders_by_vehicle(json.loads(Path("plan.json").read_text()))
    (newcomer,) = after.keys() - before.keys()
    assert after == before | {newcomer: ["SO-200"]}
    assert f"Drivers   1 with changes\n          {newcomer}: gets order SO-200\n" in outcome.err
    assert re.search(r"Door \d: new: 10:", outcome.err)
    assert run("check", *SHEET).code == 0


def test_orders_without_an_id_are_matched_by_name_and_place_or_refused(plan):
    header, *rows = (row.partition(",")[2] for row in Path("orders.csv").read_text().splitlines())

    def replan(before, after):
        Path("orders.csv").write_text("\n".join([header, *before]))
        run("solve", "orders.csv", *SHEET[2:], "-x", 0, "-t", 1, "-o", "plan.json")
        Path("orders.csv").write_text("\n".join([header, *after]))
        return run("replan", *SHEET, "--now", "04:00", "-x", 0, "-t", 1)

    def vehicles(solution):
        return {
            s["description"]: r["vehicle"]
            for r in solution["routes"]
            for s in r["steps"]
            if s["type"] == "job"
        }

    after = replan(rows, rows[:9] + rows[10:])
    assert re.findall("cancelled: (.*)", after.err) == ["order Amstelveen market"]
    assert vehicles(after.json).items() < vehicles(json.loads(Path("plan.json").read_text())).items()
    assert "an id column" in replan([rows[5], *rows], rows).json["error"]


def test_vehicles_go_by_their_names_and_the_events_are_repeated(plan):
    name = plan["routes"][0]["description"]
    events = ["--late", f"{name}=1h10", "--close", "1:2", "--withdraw", 6]
    outcome = run("replan", *SHEET, "--now", "8:00", "-x", 0, *events)
    late = [{"vehicle": plan["routes"][0]["vehicle"], "delay": 4200}]
    assert outcome.json["replan"] == {
        "now": 28800,
        "late": late,
        "closed": [{"dock": 1, "door": 2}],
        "withdrawn": [6],
        "broken_down": [],
    }
    for sentence in f"{name} is 1 h 10 min late.", "Door 2 is closed.", "reefer 6 is withdrawn.":
        assert sentence in outcome.err


@pytest.mark.parametrize(
    ("cancelled", "options", "message"),
    [
        ("SO-103", [], "Order SO-103 is cancelled, but is already on vehicle"),
        (None, ["--late", "7"], "Write it like 7=40min"),
        (None, ["--close", "1:A"], "a door is a number"),
    ],
)
def test_a_failure_leaves_the_plan_in_force_as_it_was(plan, cancelled, options, message):
    rewrite_sheet(without=cancelled)
    outcome = run("replan", *SHEET, "--now", "09:00", "-o", "plan.json", *options)
    assert (outcome.code, json.loads(Path("plan.json").read_text())) == (2, plan)
    assert message in outcome.json["error"]


ROAD = """Order,Name,Lat,Lon,Pallets,Window,Service (min),Phone,Bays
A1,Zeist,52.09,5.23,4,08:00-08:00,30,030 111,1
A2,Doorn,52.03,5.35,4,09:00-09:30,30,030 222,1
A3,Ede,52.04,5.66,4,10:30-11:00,30,030 333,1
"""
ROAD_DEPOT = """driving_rules = "eu-day"
depot = {latitude = 52.0, longitude = 5.0}
loading = {fixed = "30min"}
docks = [{count = 1}]
vehicles = [{name = "Truck", count = 2, capacity = 12, fixed_cost = 100, cost_per_km = 0.5}]
"""


@pytest.fixture
def on_the_road(tmp_path, monkeypatch):
    """Replans at 08:45, when the first truck has served the first of its three orders."""
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ROAD)
    Path("depot.toml").write_text(ROAD_DEPOT)
    assert run("solve", "orders.csv", *SHEET[2:], "-x", 0, "-t", 1, "-o", "plan.json").code == 0
    rewrite_sheet()
    return lambda *options: run("replan", *SHEET, "--now", "08:45", "-x", 0, "-t", 1, *options)


def test_the_summary_the_report_and_the_lists_have_a_late_trucks_new_times_and_who_to_ring(on_the_road):
    said = on_the_road("--late", "1=2h", "-o", "plan.html", "-o", "lists.csv").err
    assert "To ring   2 customers whose window is missed" in said
    (time,) = re.findall(r"Order A2 Doorn: now at (10:4\d), for 09:00.09:30, 030 222", said)
    ringing = Path("plan.html").read_text().partition("Customer to ring")[2].partition("</table>")[0]
    assert all(text in ringing for text in (time, "030 222", "030 333")) and "030 111" not in ringing
    assert re.search(f"A2,Doorn,.*,{time},.* late", Path("lists.csv").read_text())


def test_the_summary_tells_a_withdrawal_from_a_breakdown(on_the_road):
    assert "It finishes its trip. If it cannot, use --breakdown." in on_the_road("--withdraw", 1).err
    outcome = on_the_road("--breakdown", "Truck 1", "-o", "plan.json", "-o", "plan.html")
    assert "Truck 1 has broken down, with 8 pallets on board." in outcome.err
    assert "still on board: orders A2, A3" in outcome.err
    assert run("check", *SHEET).code == 0


def test_the_summary_says_what_a_truck_cannot_unload_once_the_doors_have_closed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day.json").write_text(json.dumps(edited(trip_day(), {"docks[0].time_windows": [[0, 8400]]})))
    Path("plan.json").write_text(json.dumps(trip_solution()))
    outcome = run("replan", "day.json", "plan.json", "--now", 5000, "--late", "1=1h", "-x", 0)
    assert (outcome.code, outcome.json["routes"][0]["steps"][-1]["load"]) == (0, [2])
    assert "Vehicle 1 finds no open door, and cannot unload 2." in outcome.err
