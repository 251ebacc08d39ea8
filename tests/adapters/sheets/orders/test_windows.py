"""Times, dates and windows. Expected values are in hours."""

import datetime

import pytest

from tests.sheets import HOUR, NEVER, as_workbook, depot_file, rows_with

OPEN = NEVER / HOUR
NIGHT = depot_file('hours = "22:00-06:00"')


def hours(desk, *files, **settings):
    rows = desk.values("time_windows", *files, **settings)
    return [[(start / HOUR, end / HOUR) for start, end in row or []] for row in rows]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("7-9", [(7, 9)]),
        ("7h-9h30", [(7, 9.5)]),
        ("8h/12h", [(8, 12)]),
        ("2-4 pm", [(14, 16)]),
        ("9 to 4pm", [(9, 16)]),
        ("12 AM - 12 PM", [(0, 12)]),
        ("07:00-", [(7, OPEN)]),
        ("ab 7 Uhr", [(7, OPEN)]),
        ("before noon", [(0, 12)]),
        ("tussen 7u en 9u", [(7, 9)]),
        ("14:00-16:00; 7:00-9:00", [(7, 9), (14, 16)]),
        ("8:00-12:00/14:00-18:00", [(8, 12), (14, 18)]),
        ("7:00-9:00, 9:00-10:00", [(7, 10)]),
        ("22:00-02:00", [(22, 26)]),
        ("06:00-00:00", [(6, 24)]),
        ("00:00-00:00", [(0, 24)]),
        ("9:00-9:00", [(9, 9)]),
        ("any time", []),
    ],
)
def test_a_window_in_one_cell(desk, cell, expected):
    assert hours(desk, {"Window": [cell]}) == [expected]


@pytest.mark.parametrize("cell", ["9:00", "9-5", "9:00-7:30", "7:60-9:00", "morning", "13 pm-14 pm", "7-8-9"])
def test_what_is_no_window_is_refused(desk, cell):
    assert 'row 2, column "Window"' in desk.refusal({"Window": [cell]})


@pytest.mark.parametrize("cell", ["9" * 40, "7,5\N{SUPERSCRIPT TWO}1"])
def test_an_odd_number_is_no_time(desk, cell):
    assert 'row 2, column "To"' in desk.refusal({"To": [cell]})


def test_two_cells_with_open_ends_and_a_second_window(desk):
    sheet = {"From": ["7:00", "", "7:00", ""], "To": ["9:00", "9:00", "", ""]}
    sheet |= {"From 2": ["14:00", "", "", ""], "2nd window end": ["16:00", "", "", ""]}
    assert hours(desk, sheet) == [[(7, 9), (14, 16)], [(0, 9)], [(7, OPEN)], []]


def test_a_window_over_midnight_is_said_aloud(desk, caplog):
    assert hours(desk, {"From": ["22:00"], "To": ["6:00"]}, depot_file('hours = "07:00-18:00"')) == [
        [(22, 30)]
    ]
    assert "row 2: The window ends before it starts" in caplog.text
    assert "row 2: The window lies outside the vehicles' hours" in caplog.text


def test_early_hours_belong_to_the_night_shift(desk):
    sheet = {"Window": ["1:00-3:00", "before 3:00", "after 1:00", "after 20:00", "22:30-23:00"]}
    assert hours(desk, sheet, NIGHT) == [[(25, 27)], [(0, 27)], [(25, OPEN)], [(20, OPEN)], [(22.5, 23)]]


def test_a_night_shift_starts_on_the_eve_of_its_timestamps(desk):
    sheet = {"From": ["2026-12-22 01:00"], "To": ["2026-12-22 03:00"]}
    assert hours(desk, sheet, NIGHT) == [[(25, 27)]]
    assert desk.problem(sheet, NIGHT)["units"]["date"] == "2026-12-21"


def test_excel_times_may_pass_24_hours(desk):
    def as_clock(sheet):
        sheet["D2"].number_format = "h:mm"

    sheet = as_workbook(rows_with({"From": [datetime.timedelta(hours=25)], "To": [1.125]}), as_clock)
    assert hours(desk, sheet) == [[(25, 27)]]


def test_day_or_month_first_needs_the_option_unless_a_date_shows_it(desk):
    sheet = {"From": ["01/02/2027 07:00"], "To": ["01/02/2027 09:00"]}
    assert "--date-order" in desk.refusal(sheet)
    assert desk.problem(sheet, date_order="dmy")["units"]["date"] == "2027-02-01"
    assert desk.problem(sheet, date_order="mdy")["units"]["date"] == "2027-01-02"
    assert hours(desk, {"From": ["12/02/2027 07:00"], "To": ["13/02/2027 09:00"]}) == [[(7, 33)]]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-16",
        "2027/3/16",
        "16.03.27",
        "3/16/2027",
        "16-Mar-27",
        "Tue, March 16th, 2027",
        "46462",
        "mar. 16 mars 2027",
        "16. März 2027",
        "16 de marzo de 2027",
        "2027-03-16T00:00:00",
    ],
)
def test_a_date_is_read_in_its_usual_forms(desk, cell):
    assert desk.problem({"Delivery date": [cell]})["units"]["date"] == "2027-03-16"


@pytest.mark.parametrize(
    "cell", ["2027-16-03", "32/01/27", "30/02/2027", "03/16/2027", "45 Mar 27", "03/2027"]
)
def test_the_parts_of_a_date_are_never_exchanged_or_made_up(desk, cell):
    assert "is not a date" in desk.refusal({"Delivery date": [cell]}, date_order="dmy")


def test_a_date_column_puts_orders_on_their_days(desk):
    sheet = {"Date": ["21.12.2026", "22.12.2026", "21.12.2026", "22.12.2026"]}
    sheet["Window"] = ["7-9", "7-9", "", "before 9"]
    assert hours(desk, sheet) == [[(7, 9)], [(31, 33)], [(0, 24)], [(24, 33)]]
    assert hours(desk, sheet, depot_file(top="date = 2026-12-22")) == [[(7, 9)], [(0, 9)]]


def test_a_date_as_a_windows_end_includes_that_day(desk):
    assert hours(desk, {"From": ["2026-12-21"], "To": ["2026-12-22"]}) == [[(0, 48)]]


def test_utc_needs_the_depots_zone(desk):
    sheet = {"From": ["2026-07-01T05:00:00Z"], "To": ["2026-07-01T08:00:00+01:00"]}
    assert "timezone" in desk.refusal(sheet)
    assert hours(desk, sheet, depot_file(top='timezone = "Europe/Paris"')) == [[(7, 9)]]


@pytest.mark.parametrize(
    ("cell", "unit", "expected"),
    [("7.5", "h", 7.5), ("7.25", "h", 7.25), ("450", "min", 7.5), ("730", "hh:mm", 7.5), ("27000", "s", 7.5)],
)
def test_a_bare_number_is_a_time_only_with_its_unit(desk, cell, unit, expected):
    assert "no clear time" in desk.refusal({"To": [cell]})
    assert hours(desk, {"To": [cell]}, columns=[f"window_end:{unit}=To"]) == [[(0, expected)]]
    assert hours(desk, {f"To ({unit})": [cell]}) == [[(0, expected)]]


def test_hours_in_the_header_do_not_turn_half_past_seven_into_decimals(desk):
    assert hours(desk, {"Fin (h)": ["7.30"]}) == [[(0, 7.5)]]
