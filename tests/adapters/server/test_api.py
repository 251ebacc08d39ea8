"""What clients see of a running server."""

import gzip
import importlib.metadata  # noqa: F401  (openrouteservice uses it without importing it)
import json
import re
import zlib
from concurrent.futures import ThreadPoolExecutor

import openrouteservice
import polyline
import pytest
import requests
from openrouteservice.optimization import Job, Vehicle

from dockvrp.adapters import check
from dockvrp.adapters.server.jobs import EXAMPLE
from tests.full_loads import depot_steps, two_trips
from tests.osrm import corner
from tests.server import PATIENCE, on_the_road, routing, started

AT_ONCE = {  # as a solver that knows no docks would plan EXAMPLE
    "routes": [
        {
            "vehicle": n,
            "steps": [
                {"type": "start", "arrival": 1800},
                {"type": "job", "id": n, "arrival": 1800 + leg},
                {"type": "end", "arrival": 1800 + 2 * leg},
            ],
        }
        for n, leg in ((1, 600), (2, 900))
    ]
}
BAD_BODIES = [
    (b"", 400, "empty"),
    (b'{"vehicles": [', 400, "not valid JSON"),
    (b"\xff\x00\xfe", 400, "The request's body"),
    (b"[" * 5000, 400, "nested"),
    ([1, 2], 400, "is an object"),
    ({"jobs": EXAMPLE["jobs"]}, 400, "vehicles"),
    ({"vehicles": EXAMPLE["vehicles"], "matrices": EXAMPLE["matrices"]}, 400, "jobs"),
    ({**EXAMPLE, "docks": [{"id": 1, "count": -1}]}, 400, "count"),
    ({**EXAMPLE, "options": {"l": -1}}, 400, "-1"),
    (on_the_road(jobs=51), 413, "51 tasks; the limit is 50"),
    ({**EXAMPLE, "vehicles": EXAMPLE["vehicles"] * 101}, 413, "202 vehicles; the limit is 200"),
    (gzip.compress(b" " * 3_000_000), 413, "unpacks to"),
    (b" " * 3_000_000, 413, "3 MB; the limit is 1"),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory, router):
    options = ["--workers", "2", "--max-tasks", "50", "--max-megabytes", "1"]
    with started(tmp_path_factory.mktemp("serve"), router.url, *options) as running:
        yield running


def test_a_problem_gets_a_valid_plan_with_vroom_expresss_headers(server):
    reply = server.post(EXAMPLE)
    assert reply.status_code == 200 and reply.json()["summary"]["unassigned"] == 0
    assert check(EXAMPLE, reply.json())["valid"]
    assert reply.headers["Content-Type"] == "application/json"
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    assert requests.options(server.url, timeout=PATIENCE).status_code == 200


def test_a_day_with_trips_is_solved_scheduled_and_checked(server):
    day = two_trips()
    solved = server.post(day).json()
    scheduled = server.post({"problem": day, "solution": solved}, "/schedule").json()
    assert depot_steps(solved) == depot_steps(scheduled) == ["unload", "reload", "unload"]
    assert server.post({"problem": day, "solution": scheduled}, "/check").json()["valid"]


@pytest.mark.parametrize(("body", "status", "words"), BAD_BODIES, ids=[words for *_, words in BAD_BODIES])
def test_a_bad_body_gets_vroom_expresss_status_and_code(server, body, status, words):
    reply = server.post(body)
    assert (reply.status_code, reply.json()["code"]) == (status, {400: 2, 413: 4}[status])
    assert words in reply.json()["error"]


@pytest.mark.parametrize(("encoding", "window_bits"), [("gzip", 31), ("deflate", 15), ("Deflate", -15)])
def test_a_body_may_be_compressed_within_the_limit(server, encoding, window_bits):
    def post(text, end=None):
        return server.post(
            zlib.compress(text, wbits=window_bits)[:end], headers={"Content-Encoding": encoding}
        )

    assert post(json.dumps(EXAMPLE).encode()).json()["summary"]["cost"] == 3000
    assert "Cannot unpack" in post(json.dumps(EXAMPLE).encode(), -5).json()["error"]
    assert post(b" " * 3_000_000).status_code == 413


def test_an_encoding_that_cannot_be_read_is_named(server):
    assert "Content-Encoding br" in server.post(b"\x1b", headers={"Content-Encoding": "br"}).json()["error"]


def test_whole_floats_count_as_whole_numbers(server):
    floats = json.loads(json.dumps({**EXAMPLE, "options": {"t": 1, "x": 0}}), parse_int=float)
    assert server.post(floats).json()["summary"]["cost"] == 3000
    assert "whole number" in server.post({**EXAMPLE, "options": {"x": 0.5}}).json()["error"]


def test_a_body_of_unknown_length_is_cut_off_at_the_limit(server):
    assert server.post(b" " * 100_000 for _ in range(30)).status_code == 413


def test_a_routing_failure_is_code_3(server):
    """The imitated server has no route service."""
    reply = server.post(on_the_road(options={"g": True}))
    assert (reply.status_code, reply.json()["code"]) == (500, 3)


def test_unknown_routes_get_an_error_object(server):
    for path, status in (("/", 405), ("/nothing", 404)):
        reply = server.get(path)
        assert (reply.status_code, reply.json()["code"]) == (status, 2)


def test_plan_mode_keeps_the_steps(server):
    problem = on_the_road(jobs=3, options={"c": True})
    problem["vehicles"][0]["steps"] = [{"type": "job", "id": n} for n in (3, 1)]
    (route,) = server.post(problem).json()["routes"]
    assert [step["id"] for step in route["steps"][1:-1]] == [3, 1]


def test_check_finds_the_queue_and_schedule_ends_it(server):
    pair = {"problem": EXAMPLE, "solution": AT_ONCE}
    verdict = server.post(pair, "/check")
    assert verdict.status_code == 200 and "queue" in {fault["cause"] for fault in verdict.json()["faults"]}
    for repair in (False, True):
        scheduled = server.post({**pair, "repair": repair}, "/schedule").json()
        assert sorted(route["shift"] for route in scheduled["routes"]) == [0, 1800]
        assert server.post({**pair, "solution": scheduled}, "/check").json()["valid"]
    simulated = server.post({**pair, "days": 7, "seed": 1}, "/simulate").json()["summary"]
    assert simulated["simulation"]["days"] == 7 and simulated["at_risk"]["doors"]


def test_replan_takes_the_events_beside_the_problem_and_the_solution(server):
    pair = {"problem": EXAMPLE, "solution": server.post(EXAMPLE).json()}
    result = server.post({**pair, "now": "00:10", "closed": [{"dock": 1, "door": 1}]}, "/replan").json()
    assert (result["replan"]["now"], result["summary"]["routes"], result["summary"]["unassigned"]) == (
        600,
        1,
        1,
    )
    for events, message in ({}, "has no `now`"), ({"now": 0, "close": []}, 'unknown key "close"'):
        reply = server.post(pair | events, "/replan")
        assert reply.status_code == 400 and message in reply.json()["error"]


@pytest.mark.parametrize("path", ["/schedule", "/replan", "/simulate", "/check"])
def test_a_file_name_is_no_problem_or_solution(server, tmp_path, path):
    file = tmp_path / "solution.json"
    file.write_text(server.post(EXAMPLE).text)
    reply = server.post({"problem": EXAMPLE, "solution": str(file)}, path)
    assert reply.status_code == 400 and "no `solution` object" in reply.json()["error"]


def test_a_request_cannot_choose_a_routing_server_or_a_file(server, router, tmp_path):
    with routing() as other:
        port, file = other.url.rpartition(":")[2], str(tmp_path / "chosen")
        wishes = {"a": "car:127.0.0.1", "p": f"car:{port}", "r": "haversine", "i": file, "o": file}
        wishes |= {"osrm": other.url, "servers": {"car": other.url}, "cache": True, "cache_dir": file}
        for profile in ("car", f"@127.0.0.1:{port}/", "../../other"):
            router.paths.clear()
            reply = server.post(on_the_road(profile=profile, options=wishes, **wishes), params=wishes)
            assert reply.json()["summary"]["travel_source"] == "osrm"
            assert re.match(r"/table/v1/\w+/5\.0", router.paths[0])
    assert other.paths == [] and list(tmp_path.iterdir()) == []


def test_the_openapi_page_is_complete_and_loads_only_from_this_server(server):
    description = server.get("/openapi.json")
    assert set(description.json()["paths"]) == {"/", "/schedule", "/replan", "/simulate", "/check", "/health"}
    named = set(re.findall(r'"#/components/schemas/([^"]+)"', description.text))
    assert "DockSpec" in named and named <= set(description.json()["components"]["schemas"])
    links = re.findall(r'(?:src|href)="([^"]+)"', server.get("/docs").text)
    assert links and all(link.startswith("/") and server.get(link).ok for link in links)


def test_200_requests_from_16_clients_survive_bad_bodies_and_a_killed_worker(server):
    def ask(number):
        if number == 60:
            server.workers()[0].kill()
        body, status, _ = BAD_BODIES[number // 4 % len(BAD_BODIES)] if number % 4 == 0 else (EXAMPLE, 200, "")
        reply = server.post(body)
        assert server.get("/health").status_code == 200
        if reply.status_code == 500:
            assert reply.json()["code"] == 1 and "died" in reply.json()["error"]
        else:
            assert (reply.status_code, reply.json()["code"]) == (status, {200: 0, 400: 2, 413: 4}[status])
        return reply.status_code

    with ThreadPoolExecutor(16) as clients:
        statuses = list(clients.map(ask, range(200)))
    assert statuses.count(500) <= 1
    assert server.post(EXAMPLE).ok and len(server.workers()) == 2


def test_the_openrouteservice_client_gets_a_plan_on_real_streets(osrm, tmp_path):
    depot, shops = corner(1, 1), [corner(5, 2), corner(2, 6), corner(6, 6)]
    jobs = [Job(n, location=shop, amount=[1]) for n, shop in enumerate(shops, 1)]
    vehicles = [Vehicle(n, start=depot, end=depot, capacity=[2]) for n in (1, 2)]
    with started(tmp_path, osrm, "--base-path", "/vroom/v0", "--workers", "1") as server:
        client = openrouteservice.Client(base_url=server.url.removesuffix("/vroom/v0"))
        plan = client.optimization(jobs=jobs, vehicles=vehicles, geometry=True)
        assert server.post(EXAMPLE).ok and server.get("/health").ok and server.get("/docs").ok
    assert (plan["summary"]["routes"], plan["summary"]["unassigned"]) == (2, 0)
    passed = {point for route in plan["routes"] for point in polyline.decode(route["geometry"], geojson=True)}
    assert passed > {depot, *shops}
