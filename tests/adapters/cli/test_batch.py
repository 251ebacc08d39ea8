import csv
import gzip
import json
import os
import signal
import subprocess

import pytest

from dockvrp.adapters import check
from tests.command import PROGRAM, run
from tests.full_loads import depot_steps, full_loads, two_trips
from tests.worker_runs import wait_for


@pytest.fixture
def days(tmp_path):
    (folder := tmp_path / "days").mkdir()
    return folder


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def write(path, **changes):
    path.write_text(json.dumps(full_loads(**changes)))


def batch(days, out, *arguments):
    return run("batch", days, "-o", out, "-x", 0, "-t", 1, "--json", *arguments)


def statuses(done):
    return {entry["problem"]: entry["status"] for entry in done.json}


def identities(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.iterdir()}


def test_an_interrupted_batch_of_twenty_with_a_broken_file_goes_on_where_it_stopped(days, out):
    """Day 12 is at first a pipe that nobody fills, so that the batch cannot end before Ctrl-C comes."""
    for number in set(range(20)) - {3, 12}:
        write(days / f"{number:02}.json", doors=number + 1)
    (days / "03.json").write_text('{"vehicles": [')
    os.mkfifo(days / "12.json")
    command = [*PROGRAM, "batch", days, "-o", out, "-x", "0", "-t", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0) as first:
        try:
            wait_for(lambda: len(list(out.glob("*.json"))) >= 5)
            os.killpg(first.pid, signal.SIGINT)
            answer, said = first.communicate(timeout=60)
        finally:
            first.kill()
    assert "The same command does the rest" in json.loads(answer)["error"]
    assert b"Traceback" not in said
    before = identities(out)

    (days / "12.json").unlink()
    write(days / "12.json", doors=13)
    second = batch(days, out)
    assert second.code == 2
    assert {name for name, status in statuses(second).items() if status == "kept"} == set(before)
    assert [entry["problem"] for entry in second.json if entry["error"]] == ["03.json"]
    assert "03.json: The file is not valid JSON" in second.err
    assert before.items() < identities(out).items()
    assert len(list(out.iterdir())) == 19
    for path in out.iterdir():
        assert check(json.loads((days / path.name).read_text()), json.loads(path.read_text()))["valid"]


def test_a_solution_of_another_release_is_made_again(days, out, monkeypatch):
    """It may keep a rule that has been corrected since."""
    write(days / "monday.json")
    batch(days, out)
    monkeypatch.setattr("dockvrp.adapters.studies.batch.version", lambda _: "99")
    assert statuses(batch(days, out)) == {"monday.json": "solved"}


def test_a_second_run_does_what_is_changed_missing_or_damaged(days, out):
    for name in ("changed", "damaged", "missing", "touched"):
        write(days / f"{name}.json")
    batch(days, out)
    write(days / "changed.json", doors=4)
    (out / "damaged.json").write_bytes((out / "damaged.json").read_bytes()[:-20])
    (out / "missing.json").unlink()
    write(days / "touched.json")
    second = batch(days, out)
    assert list(statuses(second).values()) == ["solved", "solved", "solved", "kept"]
    assert [entry["cost"] for entry in second.json] == [1200, 700, 700, 700]


def test_another_path_on_the_routing_server_makes_a_plan_stale_and_another_login_does_not(days, out):
    """A proxy may serve a map for cars and one for trucks. This problem has matrices, and asks neither."""
    write(days / "day.json")
    urls = (
        "http://me:old@osrm.test/car?key=old",
        "http://me:new@osrm.test/car?key=new",
        "http://osrm.test/truck",
    )
    assert [statuses(batch(days, out, "--osrm", url))["day.json"] for url in urls] == [
        "solved",
        "kept",
        "solved",
    ]


def test_only_options_that_can_change_a_plan_make_it_stale(days, out):
    (days / "day.json.gz").write_bytes(gzip.compress(json.dumps(full_loads()).encode()))
    batch(days, out)
    assert statuses(batch(days, out, "-t", 2, "--max-tasks", 50)) == {"day.json.gz": "kept"}
    assert statuses(batch(days, out, "--ignore-docks")) == {"day.json.gz": "solved"}
    assert json.loads(gzip.decompress((out / "day.json.gz").read_bytes()))["summary"]["cost"] == 1200


def test_warnings_and_the_summary_name_their_file_as_text(days, out):
    write(days / "=1+1.json", dock=[])
    done = run("batch", days, "-o", out, "-x", 0, "--summary", out / "all.csv")
    assert done.code == 0
    assert "[Warning] =1+1.json: " in done.err
    assert done.out.splitlines()[1].split()[:5] == ["=1+1.json", "solved", "700", "2", "2"]
    [row] = csv.DictReader((out / "all.csv").read_text("utf-8-sig").splitlines())
    assert (row["problem"], row["cost"]) == ("'=1+1.json", "700")


def test_no_problem_is_ever_replaced_by_a_solution(days, out):
    out.mkdir()
    write(days / "day.json")
    write(out / "day.json", doors=9)
    before = identities(days), identities(out)
    assert "would replace the problems" in batch(days, days).json["error"]
    assert "which is a problem" in batch(days, out).json[0]["error"]
    assert batch(days, out, "--summary", days / "day.json").json["code"] == 2
    assert (identities(days), identities(out)) == before


def test_a_folder_without_problems_is_refused(days, out):
    (days / "notes.txt").touch()
    (days / ".hidden.json").touch()
    assert "holds no problem" in batch(days, out).json["error"]
    assert "Cannot read the folder" in batch(days / "absent", out).json["error"]
    assert not out.exists()


def test_a_day_with_trips_keeps_its_unloadings_and_reloads(days, out):
    (days / "day.json").write_text(json.dumps(two_trips()))
    assert statuses(batch(days, out)) == {"day.json": "solved"}
    assert depot_steps(json.loads((out / "day.json").read_text())) == ["unload", "reload", "unload"]
