"""`dockvrp replan` on the order sheet that `dockvrp init` writes."""

import json
import re
from pathlib import Path

import pytest

from tests.command import run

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
