"""Amounts, durations and skills."""

import pytest

from tests.sheets import as_workbook, depot_file, rows_with

ONE = depot_file("capacity = 20000")
TWO = depot_file("capacity = {pallets = 26, kg = 12000}")


def test_a_number_that_may_have_either_mark_needs_the_option(desk):
    sheet = {"Weight": ["1,250", "800"]}
    assert 'row 2, column "Weight": The mark may group thousands. Add --decimal' in desk.refusal(sheet, ONE)
    assert desk.values("delivery", sheet, ONE, decimal="point") == [[1250], [800]]
    assert desk.values("delivery", sheet, ONE, decimal="comma") == [[125], [80000]]


@pytest.mark.parametrize(("other", "expected"), [("2,5", 125), ("2.5", 12500), ("0,125", 1250)])
def test_other_cells_of_the_column_settle_the_mark(desk, other, expected):
    assert desk.values("delivery", {"Weight": ["1,250", other]}, ONE)[0] == [expected]


def test_commas_group_thousands_where_they_also_delimit_and_the_coordinates_have_points(desk):
    assert desk.values("delivery", 'Lat,Lon,Weight\n46.1,5.1,"1,250"', ONE) == [[1250]]
    assert "--decimal" in desk.refusal("Lat,Lon,Weight\n46.1,5.1,1.250", ONE)


def test_an_unnamed_amount_without_a_column_is_0(desk):
    depot = depot_file("capacity = [9, 9]")
    assert desk.values("delivery", {"Pallets": [2]}, depot, columns=["delivery:2=Pallets"]) == [[0, 2]]


def test_a_column_with_both_marks_settles_nothing(desk):
    assert "row 4" in desk.refusal({"Weight": ["2,5", "2.5", "1,250"]}, ONE)


def test_a_numeric_cell_has_a_decimal_point_whatever_the_text_cells_have(desk):
    sheet = as_workbook(rows_with({"Weight": [1.125, "2,5", 0.1 + 0.2]}))
    assert desk.values("delivery", sheet, ONE) == [[1125], [2500], [300]]


@pytest.mark.parametrize(
    "cell", ["-1", "nan", "inf", "1e99", "1,2,3", "3 t", "1/2", "2-3", "12 34", "n/a", "5%"]
)
def test_what_is_no_amount_is_refused(desk, cell):
    assert 'row 2, column "Weight (kg)"' in desk.refusal({"Weight (kg)": [cell]}, ONE)


def test_rounding_never_overloads_a_vehicle(desk, caplog):
    """Two orders of 0.500001 do not fit into 1.000001, although all three round to a half or to one."""
    problem = desk.problem({"Volume": ["0.500001"] * 2}, depot_file("capacity = 1.000001"))
    assert [job["delivery"] for job in problem["jobs"]] == [[5001], [5001]]
    assert problem["vehicles"][0]["capacity"] == [10000]
    assert "rows 2-3: Rounded up" in caplog.text


def test_amounts_follow_the_capacity_and_not_the_order_of_columns(desk):
    problem = desk.problem({"Poids (lb)": [1000], "Quantité (palettes)": [2]}, TWO)
    assert problem["jobs"][0]["delivery"] == [2, 4535924]
    assert problem["units"]["amounts"] == [{"name": "pallets", "scale": 1}, {"name": "kg", "scale": 10000}]


def test_an_amount_may_have_any_name(desk):
    depot = depot_file('capacity = {kegs = 9, "frozen pallets" = 4}')
    assert desk.values("delivery", {"Frozen pallets": [1], "Number of kegs": [2]}, depot) == [[2, 1]]


def test_an_unnamed_capacity_does_not_guess_between_amounts(desk):
    sheet, listed = {"Pallets": [2], "Kg": [900]}, depot_file("capacity = [12000, 26]")
    assert "could each be the delivery" in desk.refusal(sheet, ONE)
    assert '--column "delivery:1=Kg"' in desk.refusal(sheet, listed)
    assert desk.values("delivery", sheet, listed, columns=["delivery:1=Kg", "delivery:2=Pallets"]) == [
        [900, 2]
    ]


def test_an_unknown_unit_is_not_taken_for_the_capacitys(desk):
    assert 'is in "oz"' in desk.refusal({"Weight (oz)": [5]}, TWO)


@pytest.mark.parametrize(
    ("header", "option", "kg"),
    [("Peso", "delivery:g", 1.5), ("Peso (kg)", "delivery:lb", 680.3886), ("Peso (grs)", "delivery:kg", 1.5)],
)
def test_an_option_gives_an_amount_its_unit_or_names_the_capacity(desk, header, option, kg):
    problem = desk.problem({"Pallets": [1], header: [1500]}, TWO, columns=[f"{option}={header}"])
    assert problem["jobs"][0]["delivery"][1] / problem["units"]["amounts"][1]["scale"] == kg


@pytest.mark.parametrize("unit", ["m3", "stones"])
def test_an_option_whose_unit_the_capacity_cannot_take_is_refused(desk, unit):
    depot = depot_file("capacity = {kg = 9}")
    assert "not clear which amount" in desk.refusal({"Peso": [1]}, depot, columns=[f"delivery:{unit}=Peso"])


def test_a_capacity_without_a_column_is_never_silent(desk, caplog):
    assert "No column matches" in desk.refusal({"Stuff": [1]}, TWO)
    desk.problem({"Pallets": [1, "", 27]}, TWO)
    assert "delivery:kg=HEADER" in caplog.text
    assert 'row 3: "Pallets" is empty' in caplog.text
    assert "row 4: More than the largest vehicle holds" in caplog.text


@pytest.mark.parametrize(
    "header", ["Pickup pallets", "Pallets (pickup)", "Retour palettes", "Abholung Paletten"]
)
def test_pickups_have_their_own_columns(desk, header):
    job = desk.problem({"Pallets": [2], "Kg": [900], header: [3]}, TWO)["jobs"][0]
    assert (job["delivery"], job["pickup"]) == ([2, 900], [3, 0])


def test_a_type_column_turns_an_amount_into_a_pickup(desk):
    sheet = {"Type": ["Livraison", "Enlèvement"], "Qty": [2, 3]}
    assert desk.values("delivery", sheet, ONE) == [[2], [0]]
    assert desk.values("pickup", sheet, ONE) == [None, [3]]
    assert desk.values("pickup", {"Soort": ["Lossen", "Laden"], "Qty": [2, 3]}, ONE) == [None, [3]]
    assert desk.values("pickup", {"Is pickup": ["f", "t"], "Qty": [2, 3]}, ONE) == [None, [3]]
    assert desk.values("pickup", {"Type": ["T"], "Qty": [1]}, ONE, columns=["type=Type"]) == [None]
    assert "neither" in desk.refusal({"Type": ["pickup", "swap"], "Qty": [2, 3]}, ONE)
    assert desk.values("delivery", {"Type": ["bakery"], "Qty": [2]}, ONE) == [[2]]


@pytest.mark.parametrize("cell", ["600", "0.006944", "10:00"])
def test_an_unlikely_duration_without_a_unit_is_not_guessed(desk, cell):
    assert '--column "service:' in desk.refusal({"Service": [cell]})


@pytest.mark.parametrize(
    ("unit", "cell"), [("s", "600"), ("d", "0.006944"), ("mm:ss", "10:00"), ("h", "0,1667")]
)
def test_the_option_gives_a_duration_its_unit(desk, unit, cell):
    assert desk.values("service", {"Service": [cell]}, columns=[f"service:{unit}=Service"]) == [600]


def test_empty_cells_take_the_depot_files_defaults(desk):
    depot = depot_file() + '[orders]\nservice = "15min"\nsetup = "1min"\nhours = "8:00-9:00"'
    first, second = desk.problem({"Service": ["", "0"], "Window": ["", "10-11"]}, depot)["jobs"]
    assert (first["service"], first["setup"], first["time_windows"]) == (900, 60, [[28800, 32400]])
    assert (second["service"], second["time_windows"]) == (0, [[36000, 39600]])


def test_a_skill_that_no_vehicle_has_stays_required(desk, caplog):
    problem = desk.problem({"Skills": ["CHILLED", "chiled"]}, depot_file('skills = "Chilled"'))
    assert [job["skills"] for job in problem["jobs"]] == [[1], [2]]
    assert problem["vehicles"][0]["skills"] == [1]
    assert 'Did you mean "chilled"?' in caplog.text


def test_a_column_named_after_a_skill_is_a_tick_box(desk):
    depot = depot_file('skills = ["tail lift"]')
    assert desk.values("skills", {"Tail-lift?": ["x", "", "Nee", "TRUE"]}, depot) == [[1], None, None, [1]]
    assert "neither" in desk.refusal({"Tail lift": ["maybe"]}, depot)


def test_minutes_with_a_colon_are_not_taken_for_hours(desk):
    assert "mm:ss" in desk.refusal({"Service (min)": ["2:30"]})
