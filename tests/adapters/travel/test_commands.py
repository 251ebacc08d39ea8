"""Travel data as a user of the command line meets it."""

import json
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.command import PROGRAM, run
from tests.osrm import CORNERS, ISLAND, prepare, running
from tests.server import PATIENCE, on_the_road, routing

CASES = Path(__file__).parents[4] / "shared/cases"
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


@pytest.mark.skipif(not (CASES / "monaco.json").exists(), reason="needs the Monaco case")
@pytest.mark.usefixtures("street_map")
def test_monaco_is_planned_through_an_osrm_with_default_limits(tmp_path):
    problem = CASES / "monaco.json"
    with running(prepare(Path(shutil.copy(CASES / "monaco.osm.pbf", tmp_path)))) as url:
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
