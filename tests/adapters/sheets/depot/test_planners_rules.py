"""A planner's rules, as keys of the depot file and as columns."""

import pytest

from tests.sheets import HOUR, SITE, depot_file

ORDER = {"Service": [10]}
LOADING = '[loading]\nfixed = "10min"\n'
COLD_AND_DRY = LOADING + '[[docks]]\ncount = 1\ngoods = "Chilled"\n[[docks]]\ncount = 2\ngoods = ["dry"]\n'
STORES = """Name,Lat,Lon,Service,Bays
A,46.1,5.1,10,2
A,46.1,5.1,10,1
B,46.2,5.2,10,
C,46.3,5.3,10,3
D,46.4,5.4,0,1"""


def test_the_keys_for_punctuality_and_costs_reach_the_problem(desk):
    top = 'on_time = "97%"\nvariability = {travel = 0.1}\nlateness = {max = "15min", per_hour = 60.5}'
    tables = f'{LOADING}[[docks]]\ncount = 1\nchangeover = "3min"'
    problem = desk.problem(ORDER, depot_file('overtime = {after = "8h", per_hour = 12}', top) + tables)
    assert (problem["on_time"], problem["variability"]) == (0.97, {"travel": 0.1})
    assert (problem["lateness"], problem["docks"][0]["changeover"]) == ({"max": 900, "per_hour": 6050}, 180)
    assert problem["vehicles"][0]["costs"]["overtime"] == [{"after": 8 * HOUR, "per_hour": 1200}]


def periods(desk, hours, tables, top=""):
    problem = desk.problem(ORDER, depot_file(f'hours = "{hours}"', top) + tables)
    return [(period["from"] / HOUR, period.get("factor", 1)) for period in problem["traffic"]]


def test_traffic_comes_back_on_each_day_and_periods_may_touch(desk):
    tables = (
        '[[traffic]]\nhours = "09:00-10:00"\nfactor = 1.2\n[[traffic]]\nhours = "07:00-09:00"\nfactor = 1.4'
    )
    one_day = [(7, 1.4), (9, 1.2), (10, 1)]
    assert periods(desk, "05:00-19:00", tables) == one_day
    assert periods(desk, "05:00-40:00", tables) == one_day + [(hour + 24, factor) for hour, factor in one_day]


def test_traffic_follows_the_clock_over_midnight_and_when_it_goes_forward(desk):
    tables = '[[traffic]]\nhours = "22:00-05:00"\nfactor = 0.8'
    top = 'date = 2027-03-28\ntimezone = "Europe/Paris"'
    assert periods(desk, "01:00-23:00", tables, top) == [(0, 0.8), (4, 1), (21, 0.8), (28, 1)]


def test_a_periods_profile_keeps_the_size_of_each_kind(desk):
    kinds = '[[vehicles]]\nheight = "4m"\n[[vehicles]]\nprofile = "bike"\n'
    problem = desk.problem(
        ORDER, depot_file(kinds) + '[[traffic]]\nhours = "7-9"\nprofiles = {truck = "rush"}'
    )
    assert problem["traffic"][0]["profiles"] == {"car": "rush", "truck 2": "rush 2"}
    assert problem["routing"]["rush 2"] == {"mode": "rush", "height": 4}


@pytest.mark.parametrize(
    ("top", "lines", "words"),
    [
        ('on_time = "most"', "", 'on_time: "most" is not a share'),
        ('lateness = {max = "5min"}', "", "lateness has no `per_hour`"),
        (
            "",
            "overtime = [{after = 8, per_hour = 1}]",
            "[[vehicles]] 1, [[overtime]] 1, after: 8 has no unit",
        ),
        ("", 'departure = "06:30"', "[[vehicles]] 1: A `departure` needs locked = true"),
        ("", '[[traffic]]\nhours = "7-9"\nfactor = 0', "[[traffic]] 1, factor is 0"),
        ("", '[[traffic]]\nhours = "7-9"', "[[traffic]] 1: Give a `factor`"),
        ("", '[[traffic]]\nhours = "7-9"\nprofiles = {lorry = "rush"}', 'profiles: No vehicle has "lorry"'),
        (
            "",
            '[[traffic]]\nhours = "22:00-08:00"\nfactor = 2\n[[traffic]]\nhours = "7-9"\nfactor = 2',
            "overlap at 07:00",
        ),
    ],
)
def test_a_wrong_rule_is_named_with_its_key(desk, top, lines, words):
    message = desk.refusal(ORDER, depot_file(lines, top))
    assert message.startswith("depot.toml") and words in message


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Bays", "1.5"), ("Trip stage", "101"), ("Outsourcing cost", "-4"), ("Max lateness", "soon")],
)
def test_a_wrong_cell_is_named_with_its_row(desk, header, cell):
    assert f'row 3, column "{header}": "{cell}" is not' in desk.refusal({header: ["5", cell]})


def test_a_percentage_without_its_sign_is_refused(desk):
    assert "`on_time` is 97" in desk.refusal(ORDER, depot_file(top="on_time = 97"))


def test_a_price_is_refused_where_plans_cost_seconds(desk):
    assert "`outsourcing_cost` is money" in desk.refusal({"Outsourcing cost": [80]}, SITE + "[[vehicles]]")


def test_an_orders_own_price_and_lateness_replace_the_depot_files(desk):
    depot = depot_file(top='lateness = {max = "15min", per_hour = 60}') + "[orders]\noutsourcing_cost = 150"
    sheet = {
        "Outsourcing cost": ["€ 80,50", "", ""],
        "Max lateness": ["", 0, ""],
        "Lateness cost": ["", "", 5],
    }
    assert desk.values("outsourcing_cost", sheet, depot) == [8050, 15000, 15000]
    assert desk.values("lateness", sheet, depot) == [
        None,
        {"max": 0, "per_hour": 6000},
        {"max": 900, "per_hour": 500},
    ]


def test_an_order_can_be_kept_from_the_carrier(desk):
    depot = depot_file() + "[orders]\noutsourcing_cost = 150"
    assert desk.values("outsourcing_cost", {"Outsourcing cost": ["no", 80]}, depot) == [None, 8000]


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Carrier price", "outsourcing_cost"),
        ("Stage", "stage"),
        ("Doors", "bays"),
        ("Tolerance (min)", "max_lateness"),
    ],
)
def test_a_column_that_may_only_inform_is_offered_and_changes_no_plan(desk, caplog, header, field):
    sheet = {"Service": [10], header: [5]}
    assert desk.problem(sheet)["jobs"][0].keys() == {"id", "location", "service", "details"}
    assert "docks" not in desk.problem(sheet) and f'--column "{field}={header}"' in caplog.text


def test_backhauls_come_last_but_empties_at_a_delivery_do_not(desk):
    sheet = {"Pallets": [5, 5, 0, 0], "Pickup pallets": [0, 2, 9, 9], "Trip stage": ["", "", "", "first"]}
    depot = depot_file("capacity = 26")
    assert desk.values("stage", sheet, depot) == [None, None, None, -1]
    assert desk.values("stage", sheet, depot + "[orders]\nbackhauls_last = true") == [None, None, 1, -1]


def test_the_column_that_names_the_docks_goods_is_found_and_a_skill_of_that_name_is_needed(desk):
    problem = desk.problem({"Zone": ["CHILLED", "Dry", ""]}, depot_file('skills = "chilled"') + COLD_AND_DRY)
    assert [group["goods"] for group in problem["docks"]] == [["chilled"], ["dry"]]
    assert [(job.get("goods"), job.get("skills")) for job in problem["jobs"]] == [
        ("chilled", [1]),
        ("dry", None),
        (None, None),
    ]


def test_docks_for_certain_goods_are_never_ignored(desk):
    depot = depot_file() + COLD_AND_DRY
    assert "goods=HEADER" in desk.refusal({"Zone": ["A"]}, depot)
    assert "could each be the goods" in desk.refusal(
        {"Zone": ["dry"], "Store": ["x"], "Aisle": ["dry"]}, depot
    )


def test_the_lines_of_an_order_stay_apart_if_their_goods_differ(desk):
    sheet = {"Order": [*"aaa"], "Zone": ["dry", "chilled", "dry"], "Pallets": [1, 2, 4]}
    depot = depot_file("capacity = 26") + COLD_AND_DRY
    assert desk.values("delivery", sheet, depot, columns=["id:lines=Order"]) == [[5], [2]]


def test_bays_are_one_group_for_each_place_where_an_order_takes_time(desk):
    docks = desk.problem(STORES, depot_file() + '[orders]\nchangeover = "2min"')["docks"]
    assert docks == [
        {"id": 1, "count": 1, "changeover": 120, "description": "A", "location": [5.1, 46.1]},
        {"id": 2, "count": 3, "changeover": 120, "description": "C", "location": [5.3, 46.3]},
    ]


def test_the_depot_file_has_doors_and_crews_at_a_customer_in_place_of_its_bays(desk, caplog):
    tables = '[[docks]]\ncustomer = "c"\ncount = 2\nhours = "6-8"\n[[crews]]\ncustomer = "C"\ncount = 1\n'
    problem = desk.problem(STORES, depot_file() + tables + '[[docks]]\ncustomer = "Z"\ncount = 1')
    assert [(group["count"], group["location"]) for group in problem["docks"]] == [
        (2, [5.3, 46.3]),
        (1, [5.1, 46.1]),
    ]
    assert problem["crews"] == [{"count": 1, "location": [5.3, 46.3]}]
    assert 'at "Z", which has no order' in caplog.text


def test_the_ids_of_the_files_groups_do_not_depend_on_the_sheet(desk):
    tables = (
        LOADING + '[[docks]]\ncustomer = "Z"\ncount = 1\n[[docks]]\ncount = 1\n[[docks]]\ncount = 1\nid = 4'
    )
    assert [group["id"] for group in desk.problem(STORES, depot_file() + tables)["docks"]] == [2, 4, 5, 6]


def test_an_order_is_tied_to_one_vehicle_or_to_a_kind(desk):
    depot = depot_file('type = "van"\ncount = 2\n[[vehicles]]\nname = "AB-12"')
    problem = desk.problem({"Truck": ["ab-12", "2", "Van"]}, depot, columns=["vehicle=Truck"])
    assert [(job.get("vehicle"), job.get("skills")) for job in problem["jobs"]] == [
        (3, None),
        (2, None),
        (None, [1]),
    ]
    assert [vehicle.get("skills") for vehicle in problem["vehicles"]] == [[1], [1], None]


@pytest.mark.parametrize(("departure", "hours"), [("01:30", (25.5, 25.5)), ("23:00-23:30", (23, 23.5))])
def test_a_locked_vehicle_gets_its_orders_in_the_sheets_order(desk, departure, hours):
    depot = depot_file(f'hours = "22:00-06:00"\nlocked = true\ndeparture = "{departure}"\n[[vehicles]]')
    locked, free = desk.problem({"Truck": [1, 2, "", 1]}, depot, columns=["vehicle=Truck"])["vehicles"]
    start, *stops = locked["steps"]
    assert (start["service_after"] / HOUR, start["service_before"] / HOUR) == hours
    assert [stop["id"] for stop in stops] == [1, 4] and locked["locked"] and "steps" not in free


def test_a_locked_vehicle_that_no_order_names_is_said_to_stay_at_home(desk, caplog):
    desk.problem(ORDER, depot_file("locked = true\n[[vehicles]]"))
    assert '"vehicle 1" is locked, but no order names it' in caplog.text
