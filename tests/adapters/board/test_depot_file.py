"""The depot file as a form."""

import tomllib
from importlib.resources import files

import pytest

from dockvrp.adapters.board.depot_file import DepotForm, sections, text_of

EXAMPLE = files("dockvrp.adapters.sheets.depot").joinpath("depot.toml").read_bytes()
SECTIONS = {section.name: section for section in sections()}


def put(form, section, name, text, number=0):
    key = next(key for key in SECTIONS[section].keys if key.name == name)
    key.put(form.tables(SECTIONS[section])[number], text)


def read(form):
    return tomllib.loads(bytes(form).decode())


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("name", "7", "7"),
        ("name", 'a "b" = c, d', 'a "b" = c, d'),
        ("count", "3", 3),
        ("hours", "04:00-09:00", "04:00-09:00"),
        ("hazmat", "true", True),
        ("skills", "chilled, tail lift", ["chilled", "tail lift"]),
        ("capacity", "roll cages = 18, kg = 9000.5", {"roll cages": 18, "kg": 9000.5}),
        ("capacity", "[26, 12000]", [26, 12000]),
        (
            "loading",
            '{fixed = "5min", per_unit = {"m³" = "1min"}}',
            {"fixed": "5min", "per_unit": {"m³": "1min"}},
        ),
        ("breaks", '[{name = "Café", duration = "30min"}]', [{"name": "Café", "duration": "30min"}]),
    ],
)
def test_a_text_becomes_its_value_and_is_shown_as_it_was_typed(name, text, value):
    form = DepotForm(EXAMPLE)
    put(form, "vehicles", name, text)
    assert read(form)["vehicles"][0][name] == value
    assert text_of(DepotForm(bytes(form)).tables(SECTIONS["vehicles"])[0][name]) == text


def test_a_change_leaves_the_other_lines_and_the_comments():
    form = DepotForm(EXAMPLE)
    put(form, "docks", "count", "5")
    assert bytes(form) == EXAMPLE.replace(b"[[docks]]\ncount = 2", b"[[docks]]\ncount = 5")


def test_tables_and_rules_can_be_added_and_removed():
    form = DepotForm(EXAMPLE)
    for name in "crews", "docks", "depot", "unloading":
        form.add(SECTIONS[name])
    put(form, "crews", "count", "1")
    put(form, "docks", "count", "4", 1)
    put(form, "", "night", "none")
    put(form, "orders", "service", "")
    form.remove(SECTIONS["vehicles"], 0)
    depot = read(form)
    assert (depot["crews"], depot["docks"][1], depot["night"]) == ([{"count": 1}], {"count": 4}, "none")
    assert [site.get("name") for site in depot["depot"]] == ["Utrecht", None]
    assert (depot["unloading"], "service" in depot["orders"], len(depot["vehicles"])) == ({}, False, 1)


def test_a_field_goes_to_the_column_that_was_chosen_last():
    form = DepotForm(EXAMPLE)
    for header, use in ("A", "name"), ("B", "ignore"), ('C "x"', "name"), ("D", "ignore"):
        form.choose(header, use)
    assert read(form)["columns"] == {"B": "ignore", 'C "x"': "name", "D": "ignore"}
