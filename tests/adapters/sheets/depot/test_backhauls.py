"""What a vehicle collects reaches a depot."""

import pytest

from dockvrp.adapters import solve
from tests.sheets import depot_file

ORDERS = {"Order": ["S1", "P1"], "Type": ["Delivery", "Pickup"], "Pallets": [10, 20]}
HIRED = 'capacity = 26\nend = "anywhere"'
OWN = "[[vehicles]]\ncapacity = 26\ncost_per_km = 5"


def served(solution):
    return {
        step["reference"]: route["vehicle"] for route in solution["routes"] for step in route["steps"][1:-1]
    }


def test_a_truck_that_ends_anywhere_leaves_a_backhaul_unserved_and_says_why(desk):
    solution = solve(desk.problem(ORDERS, depot_file(HIRED)), effort=0)
    assert served(solution) == {"S1": 1}
    assert "ends at a depot, to bring collected goods back" in solution["unassigned"][0]["reason"]


@pytest.mark.parametrize("skills", ["", 'skills = ["chilled"]'])
def test_a_backhaul_goes_to_a_dearer_truck_that_returns(desk, skills):
    solution = solve(desk.problem(ORDERS, depot_file(f"{HIRED}\n{skills}\n{OWN}")), effort=0)
    assert served(solution)["P1"] == 2
