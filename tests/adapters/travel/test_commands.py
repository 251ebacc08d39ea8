"""Travel data as a user of the command line meets it."""

import json
import signal
import subprocess

import pytest

from tests.command import PROGRAM, run
from tests.osrm import CORNERS, ISLAND, running
from tests.server import PATIENCE, on_the_road, routing

QUICK = ["-x", "0", "-t", "1"]


def day(shops):
    jobs = [{"id": n, "location": shop} for n, shop in enumerate(shops, 1)]
    return json.dumps({"vehicles": [{"id": 1, "start": CORNERS[9]}], "jobs": jobs}).encode()


def test_an_unreachable_order_is_code_3_unless_it_may_be_estimated(osrm, tmp_path):
    problem, plan = day([*CORNERS[20:40], ISLAND]), tmp_path / "plan.json"
    plan.write_text("yesterday's")
    refused = run("solve", "-", "--osrm", osrm, "-o", plan, stdin=problem)
    assert refused.code == 3 and "job 21 at" in refused.json["error"].lower()
    assert plan.read_text() == "yesterday's"
    solved = run(
        "solve", "-", "--osrm", osrm, "--fallback", "haversine", "-g", "--quiet", *QUICK, stdin=problem
    )
    assert solved.json["summary"]["travel_source"] == "mixed" and solved.json["routes"][0]["geometry"]
    assert "job 21 at" in solved.err.lower() and "42 of 462 legs are estimates" in solved.err


def test_a_day_of_more_than_100_places_is_planned_through_an_osrm_with_default_limits(street_map, tmp_path):
    problem = tmp_path / "day.json"
    problem.write_bytes(day([[lon + east / 10**4, lat] for lon, lat in CORNERS[:44] for east in range(3)]))
    with running(street_map) as url:
        solved = run("solve", problem, "--osrm", url, *QUICK)
        checked = run("check", problem, "-", "--osrm", url, "--no-cache", stdin=solved.out.encode())
    assert (solved.json["summary"]["travel_source"], solved.json["summary"]["unassigned"]) == ("osrm", 0)
    assert checked.code == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_fetch_that_hangs_and_leaves_no_file(tmp_path, cache_dir, number):
    problem = tmp_path / "day.json"
    problem.write_text(json.dumps(on_the_road(jobs=400, profile="hold")))
    with routing() as router:
        command = [*PROGRAM, "matrix", problem, "--osrm", router.url, "--routing-timeout", "999", "-o", "out"]
        with subprocess.Popen(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as process:
            try:
                router.next_held().set()
                router.next_held()  # several requests are now under way
                process.send_signal(number)
                out, err = process.communicate(timeout=PATIENCE / 2)
            finally:
                process.kill()
    assert "Interrupted" in json.loads(out)["error"] and b"Traceback" not in err
    assert [*tmp_path.iterdir(), *cache_dir.iterdir()] == [problem]
