import csv
import io
from datetime import datetime, timedelta
from itertools import accumulate

import openpyxl
import pytest

from dockvrp.adapters.report.reading import read_day
from dockvrp.adapters.report.rendering import render
from dockvrp.adapters.report.sheets import csv_bytes
from tests.planned_days import as_vroom_plans_it, at, day_with_trips, small_day

FORMULAS = ["=1+1", "+31 20 555", "-2+3", "@SUM(A1)", "\t=1", "  =1"]


def columns(problem, solution, *names, only=None):
    text = render(".csv", read_day(problem, solution), only=only).decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return [tuple(row[name] for name in names) for row in rows if not row.get("Fault")]


def workbook(problem, solution, **options):
    return openpyxl.load_workbook(io.BytesIO(render(".xlsx", read_day(problem, solution), **options)))


def shifted(solution, seconds):
    for route in solution["routes"]:
        route["loading"]["start"] += seconds
        route["loading"]["end"] += seconds
        for step in route["steps"]:
            step["arrival"] += seconds
    return solution


def test_the_loading_list_puts_the_last_delivery_on_board_first():
    names = "Door", "Loading starts", "Loading ends", "Vehicle", "Order", "Deliver (pallets)", "Stop"
    assert columns(*small_day(), *names, only="loading") == [
        ("Door 1", "06:00", "06:30", "rigid 1", "A-2", "10", "2"),
        ("Door 1", "06:00", "06:30", "rigid 1", "A-1", "2.5", "1"),
        ("Door 1", "06:30", "07:00", "rigid 2", "B-1", "7", "1"),
    ]


def test_the_stop_list_has_every_step_with_its_loading_and_ends_with_the_unserved_orders():
    rows = columns(
        *small_day(), "Action", "Order", "Arrive", "Start", "Leave", "Km driven", "Door", "Load order"
    )
    assert rows[:5] == [
        ("Depart", "", "06:30", "06:30", "06:30", "0", "Door 1", ""),
        ("Delivery", "A-1", "07:00", "07:15", "07:25", "20", "Door 1", "2"),
        ("Break", "", "07:40", "07:40", "08:25", "30", "Door 1", ""),
        ("Delivery", "A-2", "08:40", "08:40", "09:00", "42.5", "Door 1", "1"),
        ("Finish", "", "09:30", "09:30", "09:30", "65", "Door 1", ""),
    ]
    last = columns(*small_day(), "Action", "Order", "Note")[-1]
    assert last == ("Not served", "C-1", "It is larger than any vehicle.")


def test_a_pickup_is_a_stop_but_is_not_loaded_at_the_depot():
    problem, solution = small_day()
    problem["jobs"][1]["pickup"] = problem["jobs"][1].pop("delivery")
    assert columns(problem, solution, "Order", only="loading") == [("A-1",), ("B-1",)]
    assert ("Pickup", "A-2", "10") in columns(problem, solution, "Action", "Order", "Collect (pallets)")


def test_a_loading_without_a_free_door_is_listed_as_such():
    problem, solution = small_day()
    rows = columns(problem, as_vroom_plans_it(solution), "Door", "Loading starts", "Order", only="loading")
    assert rows[-1] == ("No free door", "06:10", "B-1")


def test_a_stop_outside_its_window_is_noted():
    problem, solution = small_day()
    problem["jobs"][2]["time_windows"] = [[at("05:00"), at("07:29")]]
    assert ("B-1", "1 min late") in columns(problem, solution, "Order", "Note")
    problem["jobs"][2]["time_windows"] = [[at("07:31"), at("09:00")]]
    solution["routes"][1]["steps"][1]["waiting_time"] = 0
    assert ("B-1", "Outside its window") in columns(problem, solution, "Order", "Note")


def test_a_window_without_an_end_shows_only_its_start():
    problem, solution = small_day()
    problem["jobs"][2]["time_windows"] = [[at("05:00"), 2**32 - 1]]
    assert ("B-1", "from 05:00") in columns(problem, solution, "Order", "Window")


def test_breaks_keep_their_own_names_in_whatever_order_they_are_given():
    problem, solution = small_day()
    problem["vehicles"][0]["breaks"] = [
        {"id": 8, "description": "Lunch", "time_windows": [[at("12:00"), at("13:00")]]},
        {"id": 9, "description": "Coffee", "time_windows": [[at("07:00"), at("08:00")]]},
    ]
    assert ("Break", "Coffee") in columns(problem, solution, "Action", "Name")


@pytest.mark.parametrize(
    ("date", "shift", "expected"),
    [
        (None, 16 * 3600, ["22:00", "01:30+1d"]),
        (None, 17 * 3600, ["23:00-1d", "02:30"]),  # the first stop falls after midnight, and names the day
        ("2026-03-02", 16 * 3600, ["2026-03-02 22:00", "2026-03-03 01:30"]),
        (None, 1_772_409_600, ["2026-03-02 06:00", "2026-03-02 09:30"]),  # Unix time
    ],
)
def test_times_on_another_day_say_so(date, shift, expected):
    problem, solution = small_day()
    problem["units"] |= {"date": date} if date else {}
    rows = columns(problem, shifted(solution, shift), "Action", "Loading starts", "Arrive")
    assert rows[4] == ("Finish", *expected)


def test_dimensions_without_names_get_a_column_each():
    problem, solution = small_day()
    del problem["units"]
    for item in problem["vehicles"] + problem["jobs"]:
        item["capacity" if "capacity" in item else "delivery"] = [9, 400]
    assert columns(problem, solution, "Deliver (1)", "Deliver (2)", only="loading")[0] == ("9", "400")


def test_the_workbook_has_its_lists_with_real_times_and_numbers():
    problem, solution = small_day()
    book = workbook(problem, solution)
    assert book.sheetnames == ["Loading list", "Stops", "rigid 1", "rigid 2", "At risk"]
    times = timedelta(hours=6), timedelta(hours=6.5)
    assert list(book["Loading list"].values)[2] == ("Door 1", *times, "rigid 1", 2, "A-1", "Bakery", 2.5, 1)
    problem["units"]["date"] = "2026-03-02"
    (sheet,) = workbook(problem, solution, only="loading")
    assert sheet["B2"].value == datetime(2026, 3, 2, 6)
    start = workbook(problem, solution, only="drivers")["rigid 2"]["G2"]
    assert (start.value, start.number_format) == (datetime(2026, 3, 2, 6, 30), "hh:mm")


@pytest.mark.parametrize("text", FORMULAS)
def test_a_formula_in_csv_gets_an_apostrophe_and_a_negative_number_does_not(text):
    problem, solution = small_day()
    problem["jobs"][0] |= {"reference": text, "location": [-5.2, 52.1]}
    assert columns(problem, solution, "Order", "Longitude")[1] == ("'" + text, "-5.2")


def test_a_formula_after_a_semicolon_gets_an_apostrophe_too():
    assert csv_bytes([["Gate 2;=1+1"]]).decode("utf-8-sig") == "Gate 2;'=1+1\r\n"


@pytest.mark.parametrize("text", [*FORMULAS[:2], "#N/A", "<r>R&D</r>", "{=1}", "007", 'a,"b"\nc'])
def test_text_in_a_workbook_stays_exactly_that_text(text):
    problem, solution = small_day()
    problem["jobs"][1]["reference"] = text
    cell = workbook(problem, solution)["Loading list"]["F2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_characters_that_a_workbook_cannot_hold_are_replaced():
    problem, solution = small_day()
    problem["jobs"][1]["reference"] = "A\x00\x0b2"
    assert workbook(problem, solution)["Loading list"]["F2"].value == "A\ufffd\ufffd2"


def test_loading_and_unloading_lists_go_trip_by_trip():
    assert columns(*day_with_trips(), "Loading starts", "Vehicle", "Trip", "Order", only="loading") == [
        ("06:00", "rigid 1", "1", "A-1"),
        ("06:30", "rigid 2", "1", "B-1"),
        ("08:30", "rigid 1", "2", "A-2"),
    ]
    names = "Door", "Unloading starts", "Unloading ends", "Order", "Collect (pallets)"
    assert columns(*day_with_trips(), *names, only="unloading") == [("Door 1", "08:00", "08:10", "A-1", "1")]


def test_the_loading_list_says_when_goods_are_ready():
    problem, solution = day_with_trips()
    problem["jobs"][1]["release_time"] = at("08:30")
    assert columns(problem, solution, "Ready at", only="loading") == [("",), ("",), ("08:30",)]


def test_a_drivers_list_has_each_loading_and_then_its_stops():
    names = "Trip", "Action", "Door", "Name", "Address", "Start", "Leave", "Notes"
    assert columns(*day_with_trips(), *names, only="drivers")[:6] == [
        ("1", "Load", "Door 1", "2.5 pallets", "", "06:00", "06:30", ""),
        ("1", "Delivery and pickup", "", "Bakery", "Kerkstraat 1", "07:15", "07:25", "Ring twice"),
        ("1", "Unload", "Door 1", "1 pallets", "", "08:00", "08:10", ""),
        ("2", "Load", "Door 1", "10 pallets", "", "08:30", "09:00", ""),
        ("2", "Delivery", "", "Café Noël", "", "09:30", "09:50", ""),
        ("2", "Finish", "", "", "", "10:20", "10:20", ""),
    ]


def test_details_and_skipped_rows_reach_the_workbook():
    book = workbook(*day_with_trips())
    assert book.sheetnames == [
        "Loading list",
        "Unloading list",
        "Stops",
        "Skipped rows",
        "rigid 1",
        "rigid 2",
        "At risk",
    ]
    cells = {sheet.title: {cell for row in sheet.values for cell in row} for sheet in book}
    for name in "Loading list", "Stops", "rigid 1":
        assert {"Kerkstraat 1", "Ring twice", "+31 20 555", "Gate", "4"} <= cells[name], name
    assert {"Molenweg 9", "Row 14: It has no address."} <= cells["Stops"]
    assert "Phone" not in cells["rigid 2"]
    assert list(book["Skipped rows"].values)[1:] == [(14, "D-1", "It has no address.")]


def test_a_detail_never_replaces_a_column_of_the_same_name():
    problem, solution = small_day()
    problem["jobs"][0]["details"] = {"Door": "Rear", "Notes": "Old", "notes": "New", "": "Blank"}
    row = columns(problem, solution, "Door", "Door (2)", "Notes", "Notes (2)", "")[1]
    assert row == ("Door 1", "Rear", "New", "Old", "Blank")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Van", "VAN"], ["Van", "VAN (2)"]),
        (["Stops", "History"], ["Stops (2)", "History (2)"]),
        (["'AB/12: [x]?'", "*"], ["AB 12   x", "Vehicle"]),
        (["x" * 40] * 2, ["x" * 31, "x" * 27 + " (2)"]),
    ],
)
def test_each_drivers_worksheet_gets_a_name_that_excel_allows(names, expected):
    problem, solution = small_day()
    for vehicle, name in zip(problem["vehicles"], names, strict=True):
        vehicle["description"] = name
    assert workbook(problem, solution).sheetnames[2:-1] == expected


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ([15, 30], ["Driving break (part 1 of 2)", "Driving break (part 2 of 2)"]),
        ([30, 15], ["Driving break", "Driving break"]),
        ([15, 45, 30], ["Driving break"] * 3),
    ],
)
def test_the_parts_of_a_split_break_are_named(minutes, expected):
    problem, solution = small_day()
    problem["driving_rules"] = "eu-day"
    steps = solution["routes"][0]["steps"]
    starts = accumulate(minutes, lambda start, length: start + 60 * length, initial=at("07:40"))
    steps[2:3] = [steps[2] | {"arrival": next(starts), "service": 60 * length} for length in minutes]
    assert [
        name for action, name in columns(problem, solution, "Action", "Name") if action == "Break"
    ] == expected


def test_the_drivers_lists_give_the_expected_share_on_time_beside_the_assumptions():
    """B-1 is reached as its window closes, so an ordinary delay makes it late on about half of the days."""
    problem, solution = small_day()
    problem["jobs"][2]["time_windows"] = [[at("05:00"), at("07:30")]]
    assumed = "loading ±20%, travel ±15%, service ±25%"
    shares = dict(columns(problem, solution, "Order", f"On time ({assumed})", only="drivers"))
    assert (shares["A-2"], shares[""]) == ("100%", "")
    assert 20 < int(shares["B-1"].removesuffix("%")) < 60
    assert assumed in render(".html", read_day(problem, solution), only="drivers").decode()
