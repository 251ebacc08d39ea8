"""A grocery depot's day, from the sheet to the plan, with the rules that its planner needs."""

from collections import defaultdict
from itertools import pairwise

from dockvrp.adapters import solve
from tests.command import run
from tests.sheets import HOUR, as_text, depot_file

DEPOT = depot_file('count = 8\ncapacity = 12\nhours = "05:00-20:00"\ncost_per_hour = 25') + (
    '[loading]\nfixed = "20min"\n'
    '[[docks]]\ncount = 1\ngoods = ["chilled"]\nchangeover = "5min"\n'
    '[[docks]]\ncount = 2\ngoods = ["ambient"]\nchangeover = "5min"\n'
    '[orders]\nservice = "40min"\nbackhauls_last = true'
)
ROWS = [["Name", "Type", "Lat", "Lon", "Temp", "Pallets", "Window", "Bays"]]
ROWS += [
    [f"Store {n}", "Delivery", 46.3 + n / 20, 5.2, temp, 5, "07:00-11:00", 1]
    for n in range(4)
    for temp in ("Chilled", "Ambient")
]
ROWS += [["Supplier", "Pickup", 46.15, 5.1, "", 2, "", ""]]


def gaps(uses):
    return [b[0] - a[1] for periods in uses.values() for a, b in pairwise(sorted(periods))]


def test_goods_load_at_their_doors_in_turn_trucks_queue_at_stores_and_the_backhaul_is_last(desk):
    problem = desk.problem(as_text(ROWS), DEPOT)
    plan, jobs = solve(problem, effort=1, threads=1), {job["id"]: job for job in problem["jobs"]}
    doors, bays = defaultdict(list), defaultdict(list)
    for route in plan["routes"]:
        loading, steps = route["loading"], [step for step in route["steps"] if step["type"] == "job"]
        doors[loading["dock"], loading["door"]].append((loading["start"], loading["end"]))
        assert {jobs[step["id"]].get("goods") for step in steps} <= {
            None,
            ("chilled", "ambient")[loading["dock"] - 1],
        }
        assert "Supplier" not in [step["description"] for step in steps[:-1]]
        for step in steps:
            begin = step["arrival"] + step["waiting_time"]
            bays[step["description"]].append((begin, begin + step["service"]))
    assert not plan["unassigned"] and min(gaps(doors)) >= 300 and min(gaps(bays)) >= 0


def test_two_trucks_that_are_due_at_one_bay_at_seven_unload_one_after_the_other(desk):
    sheet = {"Pallets": [16, 16], "Window": ["07:00-11:00"] * 2, "Service (min)": [40, 40], "Bays": [1, 1]}
    depot = depot_file('count = 2\ncapacity = 26\ncost_per_hour = 25\nhours = "04:00-20:00"')
    routes = solve(desk.problem(sheet, depot), effort=1, threads=1)["routes"]
    first, second = sorted(
        route["steps"][1]["arrival"] + route["steps"][1]["waiting_time"] for route in routes
    )
    assert first >= 7 * HOUR and second - first >= 40 * 60


def test_the_summary_has_one_line_for_the_bays_of_many_stores(tmp_path):
    rows = [[f"Store {n}", "Delivery", 46 + n / 100, 5.1, "Ambient", 1, "", 1] for n in range(1, 22)]
    (tmp_path / "orders.csv").write_text(as_text([ROWS[0], *rows]))
    (tmp_path / "depot.toml").write_text(DEPOT + '\n[columns]\nTemp = "goods"')
    said = run("solve", tmp_path / "orders.csv", "--depot", tmp_path / "depot.toml", "-x", 0, "-t", 1).err
    assert "21 dock groups at customers" in said and said.count("\nDock ") == 2
