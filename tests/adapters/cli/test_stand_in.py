"""`dockvrp` without a subcommand behaves as `vroom` does. Every routing server here is a mock."""

import json
import re

import pytest
import responses

from dockvrp.adapters.cli import COMMANDS
from tests.command import run
from tests.documents import edited, line_day, map_day, saved

LINE_DAY, MAP_DAY = json.dumps(line_day()), json.dumps(map_day())


@pytest.fixture(autouse=True)
def network():
    """Refuses every request that a test has not provided for."""
    with responses.RequestsMock() as mock:
        yield mock


def serve_table(network, base):
    cells = [[0, 60, 120], [60, 0, 60], [120, 60, 0]]
    ends = [{"location": [5, 52], "distance": 0}] * 3
    table = {"code": "Ok", "durations": cells, "distances": cells, "sources": ends, "destinations": ends}
    network.get(re.compile(re.escape(base) + "/table/v1/"), json=table)


def test_the_problem_comes_from_a_file_an_argument_or_standard_input(tmp_path):
    outcomes = run("-i", saved(tmp_path, line_day()), "{}"), run(LINE_DAY), run(stdin=LINE_DAY.encode())
    assert [(outcome.code, outcome.json["summary"]["cost"], outcome.err) for outcome in outcomes] == [
        (0, 3600, "")
    ] * 3


def test_it_takes_the_flags_that_vroom_express_passes():
    flags = "-r osrm -a car:0.0.0.0 -p car:5000 -a bike:0.0.0.0 -p bike:5001 -t 4 -x 7 -l 2.5 -f"
    assert run(*flags.split(), LINE_DAY).code == 0


def test_plan_mode_keeps_the_steps_and_reports_violations():
    steps = [{"type": "job", "id": 12}, {"type": "job", "id": 11}]
    outcome = run("-c", json.dumps(edited(line_day(), {"vehicles[0].steps": steps})))
    assert (outcome.code, outcome.json["summary"]["violations"]) == (0, [{"cause": "load"}])
    assert [step.get("id") for step in outcome.json["routes"][0]["steps"]] == [None, 12, 11, None]


@pytest.mark.parametrize(
    "arguments", [["{"], ["-x", "many", LINE_DAY], ["-r", "magic", LINE_DAY], ["-i", "no.json"]]
)
def test_the_error_object_goes_to_the_output_file(tmp_path, arguments):
    outcome = run(*arguments, "-o", tmp_path / "out.json")
    error = json.loads((tmp_path / "out.json").read_bytes())
    assert (outcome.code, error["code"], outcome.out, outcome.err) == (
        2,
        2,
        "",
        f"[Error] {error['error']}\n",
    )


@pytest.mark.parametrize(
    ("arguments", "base"),
    [
        ([], "http://127.0.0.1:5000"),
        (["-p", "5001"], "http://127.0.0.1:5001"),
        (["-a", "roads.test/osrm"], "http://roads.test:5000/osrm"),
        (["-a", "bike:b.test,car:c.test", "-p", "car:443"], "https://c.test:443"),
        (["--osrm", "http://roads.test"], "http://roads.test"),
    ],
)
def test_missing_travel_data_comes_from_osrm(network, arguments, base):
    serve_table(network, base)
    summary = run(*arguments, MAP_DAY).json["summary"]
    assert (summary["cost"], summary["travel_source"]) == (240, "osrm")
    assert "distance" not in summary


def test_the_environment_names_the_server_unless_an_option_does(network, monkeypatch):
    monkeypatch.setenv("DOCKVRP_OSRM_URL", "http://usual.test")
    serve_table(network, "http://usual.test")
    serve_table(network, "http://other.test:5000")
    assert run("solve", "-", stdin=MAP_DAY.encode()).json["summary"]["travel_source"] == "osrm"
    assert run("-a", "other.test", MAP_DAY).code == 0


def test_a_dead_server_is_code_3_unless_estimates_are_allowed():
    assert run("--routing-retries", 0, MAP_DAY).code == 3
    for flags in ["--fallback", "haversine", "--routing-retries", 0], ["-r", "haversine"]:
        outcome = run(*flags, MAP_DAY)
        assert outcome.json["summary"]["travel_source"] == "haversine"
        assert "estimate" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["slove", "day.json"], 'Did you mean "solve"?'),
        (["day.json"], "run `dockvrp solve FILE`"),
        (["-l", 2, "solve", "day.json"], "The command comes first"),
        (['{"jobs":', "[]}"], "one pair of quotes"),
        (["-z"], "No such option"),
        (["-a", "http://roads.test", MAP_DAY], "For a URL, use --osrm"),
        (["-a", "localhost:5000", MAP_DAY], "For a URL, use --osrm"),
        (["-p", "car:http", MAP_DAY], "port 'http'"),
        (["-a", "bike:b.test", MAP_DAY], "No routing server is named for profile 'car'"),
        (["-g", "-r", "haversine", MAP_DAY], "server"),
    ],
)
def test_a_slip_on_the_command_line_gets_a_hint(arguments, words):
    outcome = run(*arguments)
    assert outcome.code == 2
    assert words in outcome.json["error"]


@pytest.mark.parametrize("flags", [["-i", "-o"], ["-o", "-i"]])
def test_not_even_an_error_replaces_the_input(tmp_path, flags):
    day = saved(tmp_path, line_day())
    outcome = run(flags[0], day, flags[1], day, "-x", "many")
    assert (outcome.code, day.read_text()) == (2, LINE_DAY)
    assert "would replace the input" in outcome.json["error"]


def test_the_version_is_one_line():
    assert re.fullmatch(r"dockvrp \d+\.\d+\S*\n", run("-v").out)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_lists_each_command_and_each_has_its_own(name):
    assert f"\n  {name} " in run("--help").out
    assert run(name, "-h").out.startswith(f"Usage: dockvrp {name} ")
