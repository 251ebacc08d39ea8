"""Which column is which, and what is said about it."""

import logging

import pytest

from tests.sheets import depot_file

PALLETS = depot_file("capacity = 26")


def test_the_mapping_the_assumed_units_and_the_unused_columns_are_printed(desk, caplog):
    caplog.set_level(logging.INFO)
    desk.problem({"Stop time": [10], "Qty": ["2,5"], "Driver": ["x"]}, PALLETS)
    assert '"Stop time", in minutes (assumed)' in caplog.text
    assert '"Qty"' in caplog.text and "delivery 2.5 units" in caplog.text
    assert '"Driver" = "show"  # x' in caplog.text


def test_three_orders_are_shown_and_what_was_read_against_what_is_planned(desk, caplog):
    caplog.set_level(logging.INFO)
    sheet = {"Order": [*"abcde"], "Pallets": [1, 2, 3, 4, 5], "Window": ["8-9", "", "", "", "?"]}
    desk.problem(sheet | {"Status": ["", "", "Cancelled", "", ""]}, PALLETS, skip_bad_rows=True)
    lines = [" ".join(line.split()) for line in caplog.text.splitlines()]
    assert {"rows 5 read, 3 planned", "all pallets 15 read, 7 planned"} <= {*lines}
    assert "order 1 a, at 46.10000 5.10000, delivery 1 pallets, 08:00-09:00, 0 min" in lines
    assert "order 3 d, at 46.10000 5.10000, delivery 4 pallets, 0 min" in lines


def test_the_lines_for_the_depot_file_silence_the_sheet_until_its_headers_change(desk, caplog):
    """Also for a column without a header, one with quotes in it, and two that were taken for their cells."""
    sheet = {"Pallets": [1], "Service": [5], "Od": ["8:00"], "Do": ["9:00"], 'Size "é"': ["L"], "": [7]}
    problem = desk.problem(sheet, PALLETS)
    (message,) = caplog.messages
    answered = PALLETS + message[message.index("[columns]") :]
    caplog.clear()
    assert desk.problem(sheet, answered) == problem and not caplog.messages
    assert "Size" not in str(desk.problem(sheet, answered.replace('"show"', '"ignore"')))
    desk.problem(sheet | {"Colour": ["red"]}, answered)
    assert caplog.messages[0].splitlines()[2:] == ["# under [columns]", '"Colour" = "show"  # red']


def test_a_status_still_cancels_orders_once_the_user_has_answered_for_it(desk):
    sheet = {"Order": [*"abc"], "Status": ["Open", "On hold", "Cancelled"]}
    assert desk.values("reference", sheet, depot_file() + '[columns]\nStatus = ["skip:on hold"]') == ["a"]
    sheet = {"Order": [*"ab"], "Estado": ["Abierto", "Cancelado"]}
    assert desk.values("reference", sheet, depot_file() + '[columns]\nEstado = "show"') == ["a"]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Gate": ["9:00"]}, '"Gate" (9:00) may be the time window'),
        ({"Dock": ["8:00-9:00"], "Gate": ["10:00-11:00"]}, '--column "window=Gate"'),
        ({"Dry pallets": [2]}, "may be load"),
    ],
)
def test_a_sheet_is_never_planned_without_a_window_or_a_load_that_it_may_hold(desk, columns, words):
    sheet = {"Pallets": [1]} | columns
    assert words in desk.refusal(sheet, PALLETS, skip_bad_rows=True)


def test_two_columns_for_one_field_name_the_option_that_settles_it(desk):
    sheet = {"Service time": [10], "Stop duration": [20]}
    assert '--column "service=Service time"' in desk.refusal(sheet)
    assert desk.values("service", sheet, columns=["service=stop duration"]) == [1200]
    assert desk.values("service", sheet, columns=["ignore=Stop duration"]) == [600]


def test_equal_headers_are_told_apart_by_their_letters(desk):
    sheet = "Lat,Lon,Name,Name\n46.1,5.1,a,b\n"
    assert '--column "name=C"' in desk.refusal(sheet)
    assert "C or D" in desk.refusal(sheet, columns=["name=Name"])
    assert desk.values("description", sheet, columns=["name=D"]) == ["b"]


def test_a_window_in_one_cell_and_in_two_is_ambiguous(desk):
    sheet = {"Window": ["7:00-8:00"], "Window start": ["9:00"], "Window end": ["10:00"]}
    assert "could each be" in desk.refusal(sheet)
    assert desk.values("time_windows", sheet, columns=["window=Window"]) == [[[25200, 28800]]]


def test_a_vague_header_yields_to_an_exact_one(desk):
    job = desk.problem({"No": [1], "Order no": ["A"], "Customer": ["C9"], "Customer name": ["Deli"]})["jobs"][
        0
    ]
    assert (job["reference"], job["description"]) == ("A", "Deli")


def test_options_alone_can_map_a_sheet_in_another_language(desk):
    sheet = "Pedidos\nNorte;Este;Parada\n46,1;5,1;90\n"
    job = desk.problem(sheet, columns=["latitude=Norte", "longitude=Este", "service:s=Parada"])["jobs"][0]
    assert (job["location"], job["service"]) == ([5.1, 46.1], 90)


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("servce=Stop", 'Did you mean "service"?'),
        ("service", "names no header"),
        ("service=Halt", 'no single column "Halt". It has "Lat", "Lon", "Stop"'),
        ("service:weeks=Stop", '"weeks" is no unit'),
        ("window_end:weeks=Stop", '"weeks" is no unit'),
        ("delivery=Stop", "No vehicle in the depot file has a capacity"),
    ],
)
def test_a_wrong_option_is_explained(desk, option, words):
    assert words in desk.refusal({"Stop": [1]}, columns=[option])


def test_a_sheet_without_a_header_keeps_its_first_order(desk):
    by_letter = ["latitude=B", "longitude=C", "type=D", "name=A"]
    sheet = "Client,46.1,5.1,Delivery\nBar,46.2,5.2,Pickup\n"
    assert desk.values("description", sheet, columns=by_letter) == ["Client", "Bar"]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("", "is empty"),
        ("Lat,Lon\n", "no orders"),
        ("46.1,5.1\n46.2,5.2\n", "has no header"),
        ("Lat,Name\n46.1,a\n", "No column holds the longitude"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"%PDF-1.7\0\0 stream", "not text"),
        ('Lat,Lon,Name\n46.1,5.1,"Deli\n46.2,5.2,Bar\n', "row 2: A quote"),
        ('Lat,Lon,Name\n46.1,5.1,"\n46.2,5.2,"\n46.3,5.3,Bar\n', "row 2: A quote"),
        ("Lat,Lon,Name\n46.1,5.1,Deli, north\n", "row 2: More cells than the 3 headers"),
    ],
)
def test_a_file_that_is_no_sound_sheet_is_refused(desk, sheet, words):
    assert words in desk.refusal(sheet)


def test_all_bad_rows_are_listed_at_once_by_row_and_column(desk):
    sheet = (
        "Monday\n\nLat,Lon,Pallets,From,To,Priority\n"
        "46.1,5.1,two,7:00,8:00,\n"
        "46.1,5.1,1,9:00,7:30,\n"
        "46.1,5.1,1,7:00,8:00,\n"
        "46.1,,#N/A,7:61,8:00,101\n"
        ",,1\n"
    )
    assert [line.split(":")[0] for line in desk.refusal(sheet, PALLETS).splitlines()] == [
        'orders, row 4, column "Pallets"',
        'orders, row 5, column "To"',
        'orders, row 7, column "Pallets"',
        'orders, row 7, column "Priority"',
        'orders, row 7, column "From"',
        'orders, row 7, column "Lon"',
        "orders, row 8",
        "To plan the other rows and list these, add --skip-bad-rows.",
    ]


def test_no_row_is_dropped_in_silence(desk, caplog):
    sheet = "Z,46.3,5.3\nId,Lat,Lon\nA,46.1,5.1\nId,Lat,Lon\nTotal,46.2,5.2\nA,46.1,5.1\nTotal,,\n"
    assert desk.values("reference", sheet) == ["A", "Total", "A"]
    assert "row 1: Skipped" in caplog.text
    assert "rows 4, 7: Skipped" in caplog.text
    assert "rows 3, 6: The same order id" in caplog.text


def test_a_sheet_of_shipments_is_not_taken_for_deliveries_in_silence(desk, caplog):
    desk.problem({"Pickup address": ["Balan"]})
    assert "Shipments need a JSON problem" in caplog.text


def test_an_empty_column_is_no_rival(desk):
    assert desk.values("service", {"Service time": [""], "Duration": [20]}) == [1200]
