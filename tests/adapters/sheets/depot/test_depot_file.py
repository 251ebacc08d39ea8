"""The depot file as a problem, and what is said about a wrong one."""

from decimal import Decimal
from importlib.resources import files

import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.sheets import depot as depot_package
from dockvrp.adapters.sheets.depot.document import scale_for
from tests.sheets import HOUR, SITE, depot_file

ORDER = {"Pallets": [1.5], "Kg": [100]}
EVERYTHING = """
driving_rules = {max_driving = "4h", max_working = "5h30", break = "30 min"}
max_avoidable_wait = 0
date = 2026-12-21

[[depot]]
name = "North"
latitude = 46.0
longitude = 5.0

[[depot]]
name = "South"
latitude = 45.0
longitude = 5.5

[loading]
fixed = "10min"
per_unit = {pallets = "1min", kg = "0.05s"}

[[docks]]
id = 7
name = "Cold side"
count = 2
hours = ["22:00-01:00", "02:00-04:00"]
vehicle_types = "reefer"
depot = "North"

[[crews]]
count = 1
depot = "North"

[[vehicles]]
type = "reefer"
name = "AB-123"
capacity = {pallets = 26, kg = 12000}
hours = "22:00-08:00"
start = "North"
end = "South"
skills = ["chilled"]
profile = "truck"
speed_factor = 0.9
fixed_cost = 100
cost_per_km = 0.335
cost_per_hour = 35
cost_per_driving_hour = 1.1
cost_per_service_hour = 2
max_orders = 12
max_distance = "400km"
max_travel_time = "9h"
max_route_time = "10:00"
loading = {fixed = "20min"}
driving_rules = "EU"
breaks = [{name = "Meal", duration = "30min", hours = "02:00-03:00", max_load = {kg = 500, pallets = 2}}]
"""


def test_every_key_reaches_the_problem(desk):
    problem = desk.problem(ORDER, EVERYTHING)
    del problem["jobs"]
    assert problem.pop("vehicles") == [
        {
            "id": 1,
            "description": "AB-123",
            "type": "reefer",
            "profile": "truck",
            "start": [5.0, 46.0],
            "end": [5.5, 45.0],
            "capacity": [260, 12000],
            "skills": [1],
            "time_window": [22 * HOUR, 32 * HOUR],
            "costs": {
                "fixed": 100000,
                "per_hour": 1100,
                "per_task_hour": 2000,
                "per_km": 335,
                "per_route_hour": 35000,
            },
            "speed_factor": 0.9,
            "max_tasks": 12,
            "max_distance": 400000,
            "max_travel_time": 9 * HOUR,
            "max_route_time": 10 * HOUR,
            "loading": {"fixed": 1200},
            "driving_rules": "eu",
            "breaks": [
                {
                    "id": 1,
                    "description": "Meal",
                    "service": 1800,
                    "time_windows": [[26 * HOUR, 27 * HOUR]],
                    "max_load": [20, 500],
                }
            ],
        }
    ]
    amounts = [{"name": "pallets", "scale": 10}, {"name": "kg", "scale": 1}]
    assert problem == {
        "units": {"money_scale": 1000, "amounts": amounts, "date": "2026-12-21"},
        "loading": {"fixed": 600, "per_unit": [6, 0.05]},
        "docks": [
            {
                "id": 7,
                "count": 2,
                "description": "Cold side",
                "vehicle_types": ["reefer"],
                "time_windows": [[22 * HOUR, 25 * HOUR], [26 * HOUR, 28 * HOUR]],
                "location": [5.0, 46.0],
            }
        ],
        "crews": [{"count": 1, "location": [5.0, 46.0]}],
        "driving_rules": {"max_driving": 4 * HOUR, "max_working": 19800, "break": 1800},
        "max_avoidable_wait": 0,
    }


def test_a_route_may_end_anywhere(desk):
    assert "end" not in desk.problem(ORDER, depot_file('end = "anywhere"'))["vehicles"][0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_read(desk, encoding):
    text = depot_file('name = "Camion à hayon"')
    assert desk.problem(ORDER, text.replace("\n", "\r\n").encode(encoding)) == desk.problem(ORDER, text)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("capacty = 26", '[[vehicles]] 1: "capacty" is not a key. Did you mean "capacity"?'),
        ('time_window = "7-9"', "The keys here are type, name, count, capacity, hours"),
        ("[[dock]]\ncount = 1", 'Did you mean "docks"?'),
        ('timezone = "UTC"', "Move it to the top of the file"),
        ("[[docks]]", "[[docks]] 1 has no `count`, which is required"),
        ("count = -1", "[[vehicles]] 1, count is -1. It must be a whole number from 0 to"),
        ("count = 0", "Every count is 0"),
        ("count = 4000000000", "4,000,000,000 vehicles; the limit is 20,000"),
        ("fixed_cost = nan", "fixed_cost"),
        ("speed_factor = 1e-320", "speed_factor"),
        ("fixed_cost = 0,5", "The line is: fixed_cost = 0,5"),
        ("max_route_time = 10", "max_route_time: 10 has no unit"),
        ('max_distance = "far"', '"far" is not a distance'),
        ('hours = "9-5"', "24-hour clock"),
        ('hours = "6:00-9:00, 10:00-12:00"', "one period of work"),
        ('driving_rules = "us"', 'driving_rules is "us". It must be "eu" or "eu-day"'),
        ('capacity = "lots"', '"lots" is not a number'),
        ('capacity = "12.000"', '"12.000" is not a number'),
        ('end = "Lyon"', 'No depot has the name "Lyon"'),
        ('type = "rigid"\n[[docks]]\ncount = 1\nvehicle_types = ["rigit"]', 'Did you mean "rigid"?'),
        (
            "capacity = {pallets = 1}\n[[vehicles]]\ncapacity = {kg = 1}",
            "[[vehicles]] 2, capacity: Use the amounts",
        ),
        (
            'capacity = {pallets = 1, kg = 1}\n[loading]\nper_unit = "1min"',
            "[loading], per_unit: Use the amounts",
        ),
        ("[[docks]]\ncount = 2", "[[docks]] 1: No vehicle takes time to load"),
        ("max_trips = 0", "max_trips is 0. It must be a whole number from 1"),
        ('[[docks]]\ncount = 1\nuse = "in"', '[[docks]] 1, use is "in". It must be "both" or'),
        (
            'driving_rules = {max_driving = "4h", break = "1h", split = ["15min"]}',
            'split is ["15min"]. It must be a list of 2',
        ),
        ('[unloading]\nper_unit = {kg = "1s"}', "[unloading], per_unit: No vehicle has a capacity"),
    ],
)
def test_a_mistake_is_named_in_the_files_own_terms(desk, lines, words):
    message = desk.refusal(ORDER, depot_file(lines))
    assert message.startswith("depot.toml") and words in message


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('max_trips = 2\nstart = "anywhere"', "`max_trips` is 2, but it has no `start`"),
        (
            'unloading = {fixed = "5min"}\n[[docks]]\ncount = 1\nuse = "loading"',
            "has to unload, but no group",
        ),
        ('[loading]\nfixed = "1s"\n[[docks]]\ncount = 1\nid = 2\n[[docks]]\ncount = 1', "duplicate `id`"),
    ],
)
def test_the_rules_of_every_problem_hold_for_a_depot_file(desk, lines, words):
    assert words in desk.refusal(ORDER, depot_file(lines))


def test_doors_that_no_vehicle_can_use_are_refused(desk):
    depot = EVERYTHING.replace('start = "North"', 'start = "South"')
    assert "Dock group 7" in desk.refusal(ORDER, depot)
    assert "[[docks]] 1: There are several depots" in desk.refusal(
        ORDER, depot.replace('depot = "North"', "")
    )


def test_trips_unloading_and_a_drivers_whole_day(desk):
    rules = 'max_driving = "8h", break = "30min", split = ["10min", "20min"], stops_count = true'
    vehicle = f'max_trips = 3\ndriving_rules = {{{rules}, max_daily_driving = "11h", max_duty = "14h"}}'
    tables = '[unloading]\nfixed = "5min"\n[[docks]]\ncount = 1\nuse = "Unloading"'
    problem = desk.problem(ORDER, depot_file(vehicle, 'driving_rules = "us-day"') + tables)
    assert (problem["driving_rules"], problem["unloading"]) == ("us-day", {"fixed": 300})
    assert (problem["docks"][0]["use"], problem["vehicles"][0]["max_trips"]) == ("unloading", 3)
    assert problem["vehicles"][0]["driving_rules"] == {
        "max_driving": 28800,
        "break": 1800,
        "split": [600, 1200],
        "stops_count": True,
        "max_daily_driving": 39600,
        "max_duty": 50400,
    }


def test_equal_ends_are_a_whole_day_of_work_but_a_fixed_time_for_a_break(desk):
    lines = 'hours = "06:00-06:00"\nbreaks = [{duration = "30min", hours = "12:00-12:00"}]'
    (vehicle,) = desk.problem(ORDER, depot_file(lines))["vehicles"]
    assert (vehicle["time_window"], vehicle["breaks"][0]["time_windows"]) == (
        [21600, 108000],
        [[43200, 43200]],
    )


def test_hours_on_the_12_hour_clock_end_in_the_afternoon(desk, caplog):
    def hours(text):
        return desk.problem(ORDER, depot_file(f'hours = "{text}"'))["vehicles"][0]["time_window"]

    assert hours("07:00-05:00") == [7 * HOUR, 29 * HOUR] and "afternoon" not in caplog.text
    assert hours("7:00-5:00") == [7 * HOUR, 17 * HOUR] and 'For the night, write "05:00"' in caplog.text


def test_an_unknown_time_zone_is_refused(desk):
    assert "not a known time zone" in desk.refusal(ORDER, depot_file(top='timezone = "Paris"'))


def test_without_costs_the_plan_minimises_driving(desk, caplog):
    assert "costs" not in desk.problem(ORDER, SITE + "[[vehicles]]")["vehicles"][0]
    assert "gives no costs" in caplog.text


def test_a_kind_of_vehicle_may_be_off_the_road_without_a_change_to_its_docks(desk):
    depot = depot_file('type = "van"\n[[vehicles]]\ntype = "reefer"\ncount = 0\n[loading]\nfixed = "5min"')
    for types in ('["van", "reefer"]', '"reefer"'):
        depot += f"[[docks]]\ncount = 2\nvehicle_types = {types}\n"
    docks = desk.problem(ORDER, depot)["docks"]
    assert docks == [{"id": 1, "count": 2, "vehicle_types": ["van"]}, {"id": 2, "count": 0}]


def test_a_figure_of_more_digits_than_a_decimal_holds_gets_the_coarsest_scale():
    assert scale_for([Decimal("9" * 40)], (1, 10)) == 1


def test_kinds_that_are_routed_alike_share_a_profile(desk):
    tall = 'height = "13ft"\nweight = "18t"\ntop_speed = "56mph"\nhazmat = true'
    kinds = "\n[[vehicles]]\n".join(["", tall, 'profile = "car"', tall, "", 'profile = "bike"'])
    problem = desk.problem(ORDER, depot_file(kinds))
    profiles = [vehicle.get("profile") for vehicle in problem["vehicles"]]
    assert profiles == [None, "truck 2", "car 3", "truck 2", None, "bike"]
    assert problem["routing"] == {
        "car": {"mode": "truck"},
        "truck 2": {"mode": "truck", "height": 3.962, "weight": 18, "top_speed": 90, "hazmat": True},
        "car 3": {"mode": "car"},
    }


@pytest.mark.parametrize(
    ("top", "hours", "nights"),
    [
        ('driving_rules = "eu-day"', "04:00-18:00", [(0, 5)]),
        ('driving_rules = "eu-day"', "18:00-50:00", [(0, 5), (24, 29), (48, 53)]),
        ('driving_rules = "eu-day"', "after 06:00", [(0, 5), (24, 29), (48, 53)]),
        ('driving_rules = "eu-day"\nnight = "23:00-06:00"', "04:00-23:30", [(0, 6), (23, 30)]),
        ('driving_rules = "eu-day"\nnight = "none"', "04:00-18:00", []),
        (
            'driving_rules = {max_driving = "4h", break = "1h", max_night_duty = "9h"}',
            "04:00-18:00",
            [(0, 5)],
        ),
        ('driving_rules = "eu"', "04:00-18:00", []),
    ],
)
def test_the_night_comes_back_on_every_day_of_the_plan(desk, top, hours, nights):
    problem = desk.problem(ORDER, depot_file(f'hours = "{hours}"', top))
    assert problem.get("night", []) == [[start * HOUR, end * HOUR] for start, end in nights]


@pytest.mark.parametrize(("top", "within_ten_hours"), [("", True), ('night = "none"\n', False)])
def test_the_template_keeps_a_day_that_begins_at_night_to_ten_hours_of_work(desk, top, within_ten_hours):
    """Without a night, the long route loads at 04:00 and has 11.6 hours of work."""
    latitudes = [52.3, 52.39, 52.48, 52.57, 52.66, 52.75, 52.84]
    places = [(lat, 5.5) for lat in latitudes] + [(lat, 5.8) for lat in latitudes[1:]]
    rows = [f"{lat},{lon},1,300,30,{'05:15-05:30' * (lat == 52.3)}" for lat, lon in places]
    sheet = "\n".join(["Lat,Lon,Pallets,Kg,Service (min),Window", *rows])
    template = files(depot_package).joinpath("depot.toml").read_text("utf-8")
    solution = solve(desk.problem(sheet, top + template), effort=1, threads=1)
    early = min(solution["routes"], key=lambda route: route["loading"]["start"])
    rest = sum(step["service"] for step in early["steps"] if step["type"] == "break")
    work = early["steps"][-1]["arrival"] - early["loading"]["start"] - rest
    assert not solution["unassigned"] and (work <= 10 * HOUR) == within_ten_hours
