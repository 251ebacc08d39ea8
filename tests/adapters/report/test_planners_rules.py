"""Late stops, overtime, the carrier, changeovers and rush hours, as the lists and the page show them."""

import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.report.docks import DockSchedule
from dockvrp.adapters.report.reading import read_day
from dockvrp.adapters.report.rendering import render
from tests.adapters.report.test_sheets import columns, workbook
from tests.documents import dock_day, edited, shipment
from tests.planned_days import at, small_day


@pytest.fixture
def day():
    """B-1 starts 10 minutes late, rigid 1 works half an hour of overtime, and C-1 goes with the carrier."""
    problem, solution = small_day()
    rules = {
        "jobs[0].goods": "chilled",
        "jobs[2].time_windows": [[at("07:00"), at("07:20")]],
        "jobs[2].lateness": {"max": 900, "per_hour": 6000},
        "jobs[3].outsourcing_cost": 9950,
        "vehicles[0].costs": {"overtime": [{"after": 3 * 3600, "per_hour": 1000}]},
        "traffic": [{"from": at("07:00"), "factor": 1.4}, {"from": at("08:00")}],
    }
    delay = {"routes[1].steps[1].violations": [{"cause": "delay", "duration": 600}]}
    return edited(problem, rules), edited(solution, delay)


def test_the_lists_price_late_stops_overtime_and_the_carriers_orders(day):
    notes = [row for row in columns(*day, "Action", "Order", "Note") if row[2]]
    assert notes == [
        ("Finish", "", "30 min of overtime, at a cost of 5.00"),
        ("Delivery", "B-1", "10 min late, at a cost of 10.00"),
        ("Outsourced", "C-1", "At a price of 99.50"),
    ]
    assert ("A-1", "chilled") in columns(*day, "Order", "Goods", only="loading")
    assert [row[0] for row in workbook(*day)["Carrier"].values] == ["Order", "C-1"]


def test_allowed_lateness_is_no_fault_and_an_outsourced_order_is_not_unserved(day):
    shown = read_day(*day)
    assert (shown.faults, shown.unserved) == ([], [])


def test_the_page_shows_them_too_and_shades_the_rush_hour(day, show):
    page = show(render(".html", read_day(*day)))
    figures = dict(zip(page.texts(".figures dt"), page.texts(".figures dt + dd"), strict=True))
    assert [figures[f"{kind} cost"] for kind in ("Lateness", "Overtime", "Carrier")] == [
        "10.00",
        "5.00",
        "99.50",
    ]
    assert page.texts("#late b") == ["B-1"]
    assert page.texts("#carrier b") == ["C-1"]
    assert page.all("#timelines .rush")[0].get_attribute("d") == "M3600 .5H7200"


def test_a_changeover_follows_each_vehicle_in_the_door_chart():
    problem, solution = small_day()
    [row] = DockSchedule(read_day(edited(problem, {"docks[0].changeover": 300}), solution)).rows
    assert row.changeovers == ((at("06:30"), at("06:35")), (at("07:00"), at("07:05")))


def test_a_stores_bay_has_its_own_row_and_a_shipment_is_on_the_depots_loading_list():
    order = edited(shipment(0, 2), {"pickup.service": 60, "pickup.reference": "S-1"})
    problem = dock_day(shipments=[order], docks=[{"id": 8, "count": 1, "location_index": 1}])
    problem["docks"].append({"id": 7, "count": 1})
    problem["jobs"][0] |= {"service": 600, "description": "Mill"}
    solution = solve(problem, effort=0)
    depot, store = DockSchedule(read_day(problem, solution)).rows
    assert (len(depot.bars), store.name, store.number) == (3, "Mill", None)
    assert [bar.end - bar.start for bar in store.bars] == [600]
    assert sorted(columns(problem, solution, "Order", only="loading")) == [("11",), ("12",), ("S-1",)]
