"""Which rows become orders, and what else they carry into the problem."""

import datetime

import pytest

from tests.sheets import HOUR, depot_file

PALLETS = depot_file('capacity = 26\nhours = "05:00-19:00"')
WEEK = {"Order": ["a", "b", "c"], "Date": ["01/03/2027", "02/03/2027", "13/03/2027"], "Pallets": ["?", 2, 3]}


def test_the_address_phone_notes_and_other_columns_become_details(desk):
    sheet = {
        "Name": ["Deli", "Bar"],
        "Street": ["1 Quay", ""],
        "Town": ["Balan", ""],
        "Mobile no": ["06 12 34", ""],
    }
    sheet |= {"Notes": ["Ring", ""], "Driver remarks": ["Dog", ""], "Gate code": ["0042", ""], "": ["x", ""]}
    sheet |= {"Margin": ["secret", "secret"]}
    first, second = desk.values("details", sheet, columns=["ignore=Margin"])
    assert first == {
        "address": "1 Quay, Balan",
        "phone": "06 12 34",
        "notes": "Ring; Dog",
        "Gate code": "0042",
        "Column J": "x",
    }
    assert second is None


def test_bad_and_cancelled_rows_are_listed_in_the_problem(desk, caplog):
    sheet = {"Order": ["a", "b", "c"], "Pallets": ["two", 2, "?"], "Status": ["Open", "Open", "Cancelled"]}
    problem = desk.problem(sheet, PALLETS, skip_bad_rows=True)
    assert [(job["id"], job["reference"], job["delivery"]) for job in problem["jobs"]] == [(1, "b", [2])]
    assert problem["skipped_rows"] == [
        {"row": 2, "reference": "a", "reason": '"Pallets": "two" is not a number.'},
        {"row": 4, "reference": "c", "reason": '"Status" is "Cancelled".'},
    ]
    assert 'row 2, column "Pallets": "two" is not a number. Skipped.' in caplog.text


@pytest.mark.parametrize(
    "status",
    ["Delivered", "On hold", "DRAFT", "30 - Credit hold", "Livrée", "Gesperrt", "Cancelled - no stock"],
)
def test_an_order_that_is_plainly_not_due_is_skipped_and_listed(desk, status):
    problem = desk.problem({"Order": [*"abc"], "Status": ["Open", status, "To be delivered"]})
    assert [job["reference"] for job in problem["jobs"]] == ["a", "c"]
    assert problem["skipped_rows"] == [{"row": 3, "reference": "b", "reason": f'"Status" is "{status}".'}]


@pytest.mark.parametrize(
    "status", ["Completed", "Partly delivered", "Cancelled due to snow", "Hold - released"]
)
def test_an_order_that_may_not_be_due_needs_the_users_word(desk, status):
    sheet = {"Order": [*"ab"], "Status": ["Open", status]}
    assert f'"{status}" may mean that an order does not go out' in desk.refusal(sheet, skip_bad_rows=True)
    assert desk.values("reference", sheet, columns=[f"skip:{status}=Status"]) == ["a"]
    assert desk.values("reference", sheet, columns=[f"plan:{status}=Status"]) == ["a", "b"]


def test_an_unknown_status_is_named_until_the_user_answers_for_it(desk, caplog):
    sheet = {"Order": [*"abc"], "Status": ["Open", "Parked", "10 - Released"], "Service": [5] * 3}
    assert desk.values("reference", sheet) == ["a", "b", "c"]
    (message,) = caplog.messages
    assert 'row 3: Planned, but "Status" is the unknown "Parked"' in message
    caplog.clear()
    assert len(desk.values("reference", sheet, columns=["plan:parked=Status"])) == 3 and not caplog.messages
    assert desk.values("reference", sheet, columns=["skip:parked=Status"]) == ["a", "c"]


def test_a_past_day_can_be_planned_again_without_its_cancelled_orders(desk):
    sheet = {"Order": [*"ab"], "Status": ["Delivered", "Cancelled"]}
    assert '--column "plan:delivered=Status"' in desk.refusal(sheet)
    assert desk.values("reference", sheet, columns=["plan:delivered=Status"]) == ["a"]


def test_an_option_for_one_status_leaves_the_depot_files_other_answers(desk):
    sheet = {"Order": [*"abcd"], "Zustand": ["storniert", "wartet", "geliefert", "später"]}
    depot = depot_file() + '[columns]\nZustand = ["status", "skip:wartet", "skip:später"]'
    options = ["plan:geliefert=Zustand", "plan:später=Zustand"]
    assert desk.values("reference", sheet, depot, columns=options) == ["c", "d"]


def test_a_tick_box_that_may_be_a_status_needs_the_users_word(desk):
    sheet = {"Order": [*"abc"], "On hold": ["yes", "no", ""]}
    assert '--column "status=On hold"' in desk.refusal(sheet)
    assert desk.values("reference", sheet, columns=["status=On hold"]) == ["b", "c"]


def test_skipping_bad_rows_settles_no_question_about_a_column_and_leaves_an_order(desk):
    assert "has no unit" in desk.refusal({"Service": [600, "10min"]}, skip_bad_rows=True)
    assert "not a number" in desk.refusal({"Pallets": ["two"]}, PALLETS, skip_bad_rows=True)


def test_one_date_is_picked_although_only_another_shows_that_the_day_comes_first(desk):
    problem = desk.problem(WEEK, PALLETS, date=datetime.date(2027, 3, 2))
    assert [(job["reference"], job.get("time_windows")) for job in problem["jobs"]] == [("b", None)]
    assert (problem["units"]["date"], "skipped_rows" in problem) == ("2027-03-02", False)
    assert "no order for 2027-03-09" in desk.refusal(WEEK, PALLETS, date=datetime.date(2027, 3, 9))


def test_vehicles_that_stay_out_for_days_keep_the_later_orders(desk):
    depot = depot_file('hours = "05:00-40:00"', top="date = 2027-03-01")
    assert desk.values("reference", WEEK, depot) == ["a", "b"]


def test_the_depot_file_keeps_column_choices_and_an_option_overrides_them(desk):
    sheet, depot = (
        {"P": [90], "Q": [2]},
        depot_file() + '[orders]\ncolumns = ["service:s=P", "ignore=Absent"]',
    )
    assert desk.values("service", sheet, depot) == [90]
    assert desk.values("service", sheet, depot, columns=["service:min=Q"]) == [120]
    assert 'The depot file: The sheet has no single column "P"' in desk.refusal({"Q": [2]}, depot)


def test_goods_are_ready_at_a_time_of_the_shift_or_of_the_day_before(desk):
    night = depot_file('hours = "22:00-06:00"')
    assert desk.values("release_time", {"Ready at": ["23:00", "01:00", ""]}, night) == [
        23 * HOUR,
        25 * HOUR,
        None,
    ]
    sheet = {"Ready at": ["2027-03-15 16:00", "2027-03-16 09:00"]}
    assert desk.values("release_time", sheet) == [None, 9 * HOUR]


def test_an_order_has_the_name_that_its_row_gives_in_any_column(desk):
    sheet = {"SO Number": ["S1", "S2"], "Nom prénom": ["Ann", ""], "Raison sociale": ["", "Alder SA"]}
    jobs = desk.problem(sheet)["jobs"]
    assert [(job["reference"], job["description"]) for job in jobs] == [("S1", "Ann"), ("S2", "Alder SA")]


def test_further_lines_without_an_id_or_a_place_share_the_fate_of_their_order(desk):
    sheet = (
        "Order,Lat,Lon,Status,Window,Pallets\na,46.1,5.1,Open,8-9,1\n,,,,,2\nb,46.2,5.2,Cancelled,,8\nb,,,,,9"
    )
    (job,) = desk.problem(sheet, PALLETS, columns=["id:lines=Order"])["jobs"]
    assert (job["delivery"], job["time_windows"]) == ([3], [[8 * HOUR, 9 * HOUR]])


def test_further_lines_are_not_lost_as_bad_rows(desk):
    sheet = "Order,Lat,Lon,Pallets\na,46.1,5.1,1\na,,,2\nb,46.2,5.2,3\nc,,,4"
    refusal = desk.refusal(sheet, PALLETS, skip_bad_rows=True)
    assert '--column "id:lines=Order"' in refusal and "--skip-bad-rows" not in refusal


def test_a_sheet_with_priorities_ranks_them_strictly(desk):
    assert desk.problem({"Priority": ["high", "normal"]})["strict_priority"] is True
    assert "strict_priority" not in desk.problem({"Priority": ["", ""]})


def test_skills_are_among_the_details_by_name(desk):
    sheet, depot = (
        {"Skills": ["Chilled", ""], "Tail lift": ["x", ""]},
        depot_file('skills = ["chilled", "tail lift"]'),
    )
    assert desk.values("details", sheet, depot) == [{"skills": "chilled, tail lift"}, None]


def test_padding_with_nul_and_a_depot_file_copied_from_the_web_are_read(desk):
    depot = depot_file('name =\xa0"Van\xa0A"')
    problem = desk.problem("Lat,Lon,Name\n46.1,5.1,Alder\0\0\n46.2,5.1,Birch\n", depot)
    assert problem["jobs"][0]["description"] == "Alder"
    assert problem["vehicles"][0]["description"] == "Van\xa0A"
