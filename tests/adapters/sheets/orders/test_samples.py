"""Whole sheets with their right answers, and the options that their messages suggest.

A sample starts with `# name | depot`. After the sheet, a line `? OPTIONS` holds what the messages must
suggest and the planner pastes, a line `! WORDS` what they must say, and each line `= ...` an order.
A sample without orders must be refused.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dockvrp.adapters.sheets.geocoding import GeocoderSettings, Hit, lookup
from dockvrp.adapters.sheets.notation import write_clock
from dockvrp.errors import InputError
from tests.sheets import NEVER, as_text

FOUND = (5.0, 52.0)  # where the geocoder puts every address
SKILLS = ["frozen", "tail lift"]
CAPACITIES = {"pallets": "pallets = 18", "kg": "kg = 3000", "two": "pallets = 18, kg = 3000"}
OPTION = re.compile(r"""--column (?:"[^"]*"|(?:'[^']*'|"'")+)|--skip-bad-rows""")


class Sample(NamedTuple):
    depot: str
    sheet: str
    pasted: list[str]
    said: list[str]
    orders: list[str]


def samples(file):
    for block in Path(__file__).with_name(file).read_text(encoding="utf-8").split("\n# ")[1:]:
        title, *lines = block.strip("\n").split("\n")
        name, depot = title.split(" | ")
        marked = ([line[2:] for line in lines if line[:2] == mark] for mark in ("? ", "! ", "= "))
        sheet = "\n".join(line for line in lines if line[:2] not in ("? ", "! ", "= "))
        yield name, Sample(depot, sheet, *marked)


SAMPLES = dict([*samples("faults.txt"), *samples("exports.txt")])


def depot_text(kind):
    return (
        f"{'date = 2027-03-16' * (kind == 'dated')}\n[depot]\nlatitude = 52.10\nlongitude = 5.05\n"
        '[orders]\nservice = "10min"\n[[vehicles]]\ncount = 3\nhours = "05:00-19:00"\ncost_per_km = 1\n'
        f"skills = {SKILLS}\ncapacity = {{{CAPACITIES.get(kind, CAPACITIES['pallets'])}}}"
    )


def describe(job, problem):
    """What matters to the plan, as the samples write it."""

    def amounts(figures):
        scales = (amount["scale"] for amount in problem["units"]["amounts"])
        return " ".join(f"{figure / scale:.10g}" for figure, scale in zip(figures, scales, strict=True))

    def skill(number):
        return SKILLS[number - 1]

    lon, lat = job["location"]
    windows = job.get("time_windows", [])
    parts = [
        job["details"]["address"] if (lon, lat) == FOUND else f"{lat},{lon}",
        amounts(job["delivery"]),
        "pickup" in job and f"back {amounts(job['pickup'])}",
        " ".join(f"{write_clock(start)}-{write_clock(end) * (end != NEVER)}" for start, end in windows),
        job["service"] != 600 and f"{job['service'] / 60:g} min",
        "skills" in job and f"needs {', '.join(map(skill, job['skills']))}",
        "vehicle" in job and f"needs vehicle {job['vehicle']}",
        "priority" in job and f"priority {job['priority']}",
        "release_time" in job and f"ready {write_clock(job['release_time'])}",
    ]
    return " | ".join(filter(None, parts))


@pytest.fixture
def read(desk, monkeypatch, caplog):
    """Imports a sheet with options as a shell splits them. Gives the orders, or None, and the messages."""

    monkeypatch.setattr(lookup, "geocode", lambda addresses, _: dict.fromkeys(addresses, Hit(FOUND)))

    def run(sheet, depot, options=""):
        words = shlex.split(options)
        columns = [word for word in words if not word.startswith("--")]
        chosen = {"columns": columns, "skip_bad_rows": "--skip-bad-rows" in words}
        caplog.clear()
        try:
            problem = desk.problem(
                sheet, depot_text(depot), geocoder=GeocoderSettings(service="stand-in"), **chosen
            )
        except InputError as error:
            return None, "\n".join([*caplog.messages, str(error)])
        return [describe(job, problem) for job in problem["jobs"]], "\n".join(caplog.messages)

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_read_right_at_once_or_with_the_options_that_it_is_offered(read, name):
    sample = SAMPLES[name]
    orders, messages = read(sample.sheet, sample.depot)
    for words in sample.pasted + sample.said:
        assert words in messages
    if sample.pasted:
        orders, messages = read(sample.sheet, sample.depot, " ".join(sample.pasted))
    assert orders == (sample.orders or None), messages


def offers(messages):
    """For each line, the sets of options that stand side by side in it."""
    runs = re.compile(rf"(?:(?:{OPTION.pattern}) ?)+")
    return [found for line in messages.splitlines() if (found := [run.strip() for run in runs.findall(line)])]


def assert_every_offer_settles_its_question(read, sheet, depot):
    """Each offer, with the first offer of every other line, gives a problem and is not made again."""
    lines = offers(read(sheet, depot)[1])
    for line in lines:
        for offer in line:
            others = [other[0] for other in lines if other is not line]
            orders, messages = read(sheet, depot, " ".join([offer, *others]))
            assert orders and offer not in messages, (offer, messages)
    return len(lines)


def test_every_option_that_a_sample_is_offered_works_when_pasted(read):
    asked = [
        assert_every_offer_settles_its_question(read, each.sheet, each.depot)
        for each in SAMPLES.values()
        if each.orders
    ]
    assert sum(map(bool, asked)) >= 25


DOUBTFUL_CELLS = [
    ["08:00", "09:30"],
    ["11:00", "16:00"],
    ["2027-03-16 14:00", "2027-03-16 15:00"],
    ["8am-10am", "any"],
    ["0730", "1400"],
    ["15 min", "1 min"],
    ["Ring twice", "Not before 9am"],
    ["Delivery", "Pickup"],
    ["open", "cancelled"],
    ["frozen", "ambient"],
    ["52.1512, 5.1012", "52.0512, 5.2012"],
]


@settings(
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(
    st.lists(
        st.tuples(st.text("qzé \"'$`!\\=:*(", max_size=5), st.sampled_from(DOUBTFUL_CELLS)),
        min_size=1,
        max_size=3,
        unique_by=lambda column: column[1][0],
    )
)
def test_a_doubtful_column_is_asked_about_with_a_working_option_whatever_its_header(read, columns):
    known = [["Lat", 52.15, 52.05], ["Lon", 5.1, 5.2], ["Pallets", 4, 6]]
    sheet = as_text(zip(*([header, *cells] for header, cells in columns), *known, strict=True))
    assert assert_every_offer_settles_its_question(read, sheet, "pallets") > 0
