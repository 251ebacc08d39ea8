import json
import subprocess
import sys
from pathlib import Path

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from scripts.benchmarks.parts.slots import as_plan, obstacle
from tests.full_loads import full_loads

SCRIPTS = Path(__file__).parents[2] / "scripts" / "benchmarks"


def script(name, *arguments):
    command = [sys.executable, SCRIPTS / f"{name}.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def cells(text):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line[:1] == "|"]


def test_a_peers_routes_get_their_cheapest_slots_and_the_rest_go_unserved():
    problem = read_problem(full_loads(orders=3)).problem
    plan = as_plan(problem, [(0, (order,)) for order in range(3)])
    assert (plan.cost, len(plan.unassigned), faults(problem, plan)) == (700, 1, [])


def test_peers_are_kept_from_rules_that_they_cannot_be_given():
    assert obstacle(read_problem(full_loads()).problem) is None
    assert obstacle(read_problem(full_loads(driving_rules="eu")).problem) == "driving rules"


def test_the_benchmark_sets_every_solver_beside_the_best_peer(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(full_loads(doors=2)))
    rows = cells(script("compare", tmp_path, "-l", 0.2, "--plot", tmp_path / "plot.svg"))[2:]
    assert [row[:4] for row in rows] == [
        ["day", solver, "1,400", "1.0000"] for solver in ("dockvrp", "PyVRP", "VROOM")
    ]
    assert "PyVRP" in (tmp_path / "plot.svg").read_text()


def test_a_public_instance_gets_its_gap_whatever_the_unit_of_its_best_cost(tmp_path):
    head = "TYPE: VRPTW\nDIMENSION: 3\nVEHICLES: 2\nCAPACITY: 9\nSERVICE_TIME: 1\nEDGE_WEIGHT_TYPE: EUC_2D"
    sections = {
        "NODE_COORD": "1 0 0\n2 3 4\n3 3 5",
        "DEMAND": "1 0\n2 1\n3 1",
        "TIME_WINDOW": "1 0 99\n2 0 6\n3 0 6",  # too early for one vehicle to serve both
        "DEPOT": "1\n-1",
    }
    body = "".join(f"{name}_SECTION\n{rows}\n" for name, rows in sections.items())
    (tmp_path / "two.vrp").write_text(f"{head}\n{body}EOF\n")
    (tmp_path / "two.sol").write_text("Route #1: 1\nRoute #2: 2\nCost 20.0\n")  # 2 * (5.0 + 5.8) is 8% more
    rows = cells(script("compare", tmp_path, "-l", 0.2, "--peer", "pyvrp"))
    assert rows[2] == ["VRPTW", "two", "8.00%", "8.00%", ""]


def test_the_experiments_fill_their_place_in_a_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- results: begin -->\nold\n<!-- results: end -->\nAfter\n")
    printed = script("experiments", "--orders", 6, "-x", 0, "--update", page)
    assert page.read_text() == f"Before\n<!-- results: begin -->\n\n{printed}<!-- results: end -->\nAfter\n"
    sources = [row[1] for row in cells(printed) if row[0] == "1"]
    assert sources == ["Published", "Paper's method", "Default engine"] * 4


def test_a_folders_list_of_best_costs_also_covers_problems_in_json(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(full_loads(doors=2)))
    (tmp_path / "best.json").write_text(json.dumps({"day": {"set": "doors", "best": 1000}}))
    rows = cells(script("compare", tmp_path, "-l", 0.1, "-t", 1, "--peer", "none"))
    assert rows[2] == ["doors", "day", "40.00%", ""]


def test_the_table_of_interfaces_has_a_figure_for_each_job_and_size():
    options = "--interface", "python", "--interface", "board", "--feature", "traffic", "--feature", "rules"
    header, _, *rows = cells(script("interfaces", *options, "--orders", 10, "--orders", 12))
    assert header == ["Interface", "Job", "traffic", "rules"]
    assert [row[1] for row in rows if row[0] == "board"] == ["open", "solve", "best places", "move"]
    assert {len([*map(float, cell.split(" / "))]) for row in rows for cell in row[2:]} == {2}
