"""`dockvrp init`, `import`, and `solve` with a sheet."""

import re
from pathlib import Path

import pytest

from tests.command import run

FILES = ("orders.csv", "--depot", "depot.toml")


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("init").code == 0


def test_the_examples_give_a_valid_plan_with_the_orders_own_ids():
    assert run("import", *FILES, "-o", "day.json").code == 0
    solved = run("solve", *FILES, "-x", 0, "-t", 1)
    Path("plan.json").write_text(solved.out)
    served = {step.get("reference") for route in solved.json["routes"] for step in route["steps"]}
    assert served == {None, *(f"SO-{number}" for number in range(101, 113))}
    assert run("check", "day.json", "plan.json").code == 0


def test_every_key_that_the_example_comments_out_is_valid():
    depot = Path("depot.toml")
    depot.write_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", depot.read_text()))
    problem = run("import", *FILES).json
    assert problem["unloading"] and problem["crews"] and problem["vehicles"][0]["breaks"]


def test_init_replaces_no_file():
    Path("orders.csv").write_text("mine")
    assert run("init").code == 2
    Path("depot.toml").unlink()
    assert run("init").code == 0
    assert (Path("orders.csv").read_text(), Path("depot.toml").exists()) == ("mine", True)


def test_the_mapping_goes_to_standard_error_unless_quiet():
    assert '"Service (min)", in minutes' in run("import", *FILES).err
    assert "Service (min)" not in run("import", *FILES, "--quiet").err


def test_options_reach_the_reader_and_a_sheet_may_be_piped():
    sheet = b"Lat;Lon;Pallets;Gew;Halt\n52.1;5.1;1;1,250;90"
    options = ["--column", "service:s=Halt", "--column", "delivery:kg=Gew", "--decimal", "point"]
    (job,) = run("import", "-", *FILES[1:], *options, stdin=sheet).json["jobs"]
    assert (job["service"], job["delivery"]) == (90, [1, 1250])


def test_a_day_is_picked_and_its_bad_rows_are_skipped_aloud_even_when_quiet():
    sheet = b"Lat,Lon,Kg,Date\n52.1,5.1,1,2027-03-15\n52.1,5.1,2,2027-03-16\n,,3,2027-03-16"
    outcome = run(
        "import", "-", *FILES[1:], "--date", "2027-03-16", "--skip-bad-rows", "--quiet", stdin=sheet
    )
    assert [job["delivery"] for job in outcome.json["jobs"]] == [[0, 2]]
    assert "row 2: Skipped" in outcome.err and "row 4: No coordinates" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["orders.csv"], "--depot"),
        (["orders.csv", "--decimal", "comma"], "--depot"),
        (["absent.csv", *FILES[1:]], "Cannot read absent.csv"),
        ([*FILES, "--country", "fr"], "need --geocoder"),
        (
            [*FILES, "--geocoder", "http://127.0.0.1", "--geocoder-delay", "nan"],
            "is nan. It must be a number from 0 to 3600",
        ),
        ([*FILES, "--encoding", "klingon"], "not an encoding"),
        ([*FILES, "--max-tasks", 5], "12 orders"),
        ([*FILES, "-o", "orders.csv"], "orders.csv"),
        ([*FILES, "-o", "depot.toml"], "depot.toml"),
    ],
)
def test_a_wrong_call_is_an_input_error(arguments, words):
    outcome = run("import", *arguments)
    assert outcome.code == 2 and words in outcome.json["error"]
