import csv
import json
import re

import pytest
import responses

from dockvrp.adapters import check
from dockvrp.adapters.workers.runs import Workers, attempt
from tests.command import run
from tests.full_loads import HOUR, full_loads


def sweep(*arguments, problem=None):
    return run("sweep", "-", "-x", 0, "-t", 1, *arguments, stdin=json.dumps(problem or full_loads()).encode())


def test_the_table_says_what_doors_gain_and_when_they_are_full(tmp_path):
    done = sweep("--docks", "1,2,4,5", "--ignore-docks", "-o", tmp_path / "rows.json", "--plans", tmp_path)
    rows = json.loads((tmp_path / "rows.json").read_text())
    assert [
        (row["settings"], row["cost"], row["routes"], row["unassigned"], row["peak"]) for row in rows
    ] == [
        ({"docks": 1}, 700, 2, 2, 1),
        ({"docks": 2}, 1400, 4, 0, 2),
        ({"docks": 4}, 1200, 4, 0, 4),
        ({"docks": 5}, 1200, 4, 0, 4),
        ({"ignore_docks": True}, 1200, 4, 0, 4),
    ]
    assert rows[1]["bottlenecks"] == [{"dock": 7, "start": HOUR, "end": 2 * HOUR}]
    for sentence in (
        "Going from 1 to 2 doors serves 2 more orders.",
        "Going from 2 to 4 doors saves 200, 100 per door.",
        "Going from 4 to 5 doors gains nothing.",
        "With 2 doors, the bottleneck is the doors at 01:00\N{EN DASH}02:00.",
        "With 4 doors, neither doors nor crews hold the plan back.",
    ):
        assert sentence in done.out
    for doors in (1, 2, 4, 5):
        solution = json.loads((tmp_path / f"docks-{doors}.json").read_text())
        assert check(full_loads(doors=doors), solution)["valid"]


def test_a_single_crew_is_the_bottleneck_though_it_keeps_one_groups_door_busy():
    docks = [{"id": 1, "count": 1}, {"id": 2, "count": 4}]
    text = sweep("--docks", "2=4,6", problem=full_loads() | {"docks": docks, "crews": [{"count": 1}]}).out
    assert text.count("the bottleneck is the single crew at 01:00\N{EN DASH}02:00.") == 2


def test_no_doors_serve_no_order_and_are_not_said_to_have_room():
    text = sweep("--docks", "0,1").out
    assert "Going from 0 to 1 door serves 2 more orders." in text
    assert "With 0 doors, the bottleneck is the doors" in text


def test_lists_combine_and_json_goes_alone_to_standard_output():
    done = sweep("--docks", "7=4", "--crews", "1, 2", "--max-avoidable-wait", "0,3600", "--json")
    assert [(*row["settings"].items(), row["unassigned"]) for row in done.json] == [
        (("docks.7", 4), ("crews", crews), ("max_avoidable_wait", wait), unserved)
        for crews, wait, unserved in [(1, 0, 3), (1, 3600, 2), (2, 0, 2), (2, 3600, 0)]
    ]


def test_a_sheet_shows_the_planners_money(tmp_path):
    problem = full_loads(doors=4, units={"money_scale": 100})
    sweep("--loading-time", "1800,3600", "-o", tmp_path / "rows.csv", problem=problem)
    rows = csv.DictReader((tmp_path / "rows.csv").read_text("utf-8-sig").splitlines())
    assert [(row["loading_time"], float(row["cost"])) for row in rows] == [("1800", 10), ("3600", 12)]


def test_the_page_plots_against_the_longest_list(tmp_path):
    sweep("--docks", "4", "--crews", "1,2", "--ignore-docks", "-o", tmp_path / "sweep.html")
    page = (tmp_path / "sweep.html").read_text("utf-8")
    assert ">Crews</text>" in page
    assert "Docks ignored" in page
    assert "Going from 1 to 2 crews (4 doors) serves 2 more orders." in page


@responses.activate
def test_travel_data_is_fetched_once():
    ends = {"start": [5.0, 52.0], "end": [5.0, 52.0]}
    problem = {
        "loading": {"fixed": 60},
        "vehicles": [{"id": 1, **ends}],
        "jobs": [{"id": 1, "location": [5.1, 52]}],
    }
    cells = [[0, 600], [600, 0]]
    table = responses.get(
        re.compile("http://127.0.0.1:5000/table/.*"),
        json={"code": "Ok", "durations": cells, "distances": cells},
    )
    done = sweep(
        "--docks", "1,2,3", "--osrm", "http://127.0.0.1:5000", "--no-cache", "--json", problem=problem
    )
    assert [row["cost"] for row in done.json] == [1200] * 3
    assert table.call_count == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to compare"),
        (["--docks", "six"], "--docks is 'six'"),
        (["--docks", "-1"], "--docks is '-1'"),
        (["--docks", "6,,8"], "--docks is '6,,8'"),
        (["--on-time", "90%,200%"], "`on_time` is 2"),
        (["--interval", "0"], "--interval is '0'"),
        (["--loading-time", "7=60"], "--loading-time is '7=60'"),
        (["--docks", "1", "-o", "rows.txt"], "End its name in .csv"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = sweep(*arguments)
    assert done.code == 2
    assert message in done.json["error"]


def test_an_order_sheet_can_be_swept(tmp_path):
    run("init", tmp_path)
    sheet = [tmp_path / "orders.csv", "--depot", tmp_path / "depot.toml"]
    [row] = run("sweep", *sheet, "--docks", 1, "-x", 0, "--method", "search", "--json").json
    assert (row["peak"], row["unassigned"]) == (1, 0)


def test_ctrl_c_keeps_the_finished_runs(monkeypatch):
    def two_runs(_workers, function, shared, items):
        yield from ((item, attempt(function, shared, item)) for item in items[1::-1])
        raise KeyboardInterrupt

    monkeypatch.setattr(Workers, "map", two_runs)
    done = sweep("--docks", "1,2,3", "--json")
    assert [row["settings"] for row in done.json] == [{"docks": 1}, {"docks": 2}]
    assert "Stopped early, after 2 of 3 runs." in done.err


def test_json_leaves_a_named_format_as_it_is(tmp_path):
    done = sweep("--docks", 1, "--json", "-o", tmp_path / "rows.csv")
    assert (tmp_path / "rows.csv").read_text("utf-8-sig").startswith("docks,")
    assert done.json[0]["settings"] == {"docks": 1}


def test_a_rows_plan_never_replaces_the_problem(tmp_path):
    (day := tmp_path / "docks-1.json").write_text(text := json.dumps(full_loads()))
    assert run("sweep", day, "--docks", 1, "-x", 0, "--plans", tmp_path).code == 2
    assert day.read_text() == text


def test_the_result_never_replaces_the_problem(tmp_path):
    (day := tmp_path / "day.json").write_text(text := json.dumps(full_loads()))
    assert run("sweep", day, "--docks", 1, "-o", day).code == 2
    assert day.read_text() == text


def test_a_list_of_aims_shows_what_punctuality_costs(tmp_path):
    done = sweep(
        "--on-time",
        "95%, 0.8",
        "-o",
        tmp_path / "a.json",
        "-o",
        tmp_path / "a.html",
        problem=full_loads(doors=4),
    )
    low, high = json.loads((tmp_path / "a.json").read_text())
    assert (low["settings"], high["settings"]) == ({"on_time": 0.8}, {"on_time": 0.95})
    assert 0.8 <= low["reached"] < 0.95 <= high["reached"] and 1200 < low["cost"] < high["cost"]
    assert f"Going from 80% to 95% on time costs {high['cost'] - low['cost']} more" in done.out
    assert ">95.0</text>" in (tmp_path / "a.html").read_text("utf-8")


def test_a_second_trip_serves_another_order(tmp_path):
    problem = full_loads(orders=2, unloading={"fixed": 600})
    del problem["vehicles"][1]
    for job in problem["jobs"]:
        job |= {"time_windows": [[0, 20 * HOUR]], "pickup": [1]}
    done = sweep("--trips", "1,2", "-o", tmp_path / "a.json", "-o", tmp_path / "a.html", problem=problem)
    rows = json.loads((tmp_path / "a.json").read_text())
    assert [(row["settings"], row["routes"], row["trips"], row["unassigned"]) for row in rows] == [
        ({"trips": 1}, 1, 1, 1),
        ({"trips": 2}, 1, 2, 0),
    ]
    assert [row["bottlenecks"] for row in rows] == [[], []]
    assert "Going from 1 to 2 trips serves 1 more order." in done.out
    assert ">Trips</th>" in (tmp_path / "a.html").read_text()
