"""Every way for a routing server to fail ends in a clear error, a retry or an announced estimate."""

import json
import logging
import re
import socket
import traceback
from base64 import b64encode
from types import SimpleNamespace

import polyline
import pytest
import requests

from dockvrp.adapters import solve
from dockvrp.adapters.travel import TravelSettings
from dockvrp.adapters.travel.geometry import fetch_geometry
from dockvrp.errors import InputError, RoutingError
from tests.routing import at, expected, fetch, osrm_table, road, serving
from tests.server import on_the_road

URL = "http://routing.test"
ANY = re.compile(".*")
PAGE = "<html><body>Please log in</body></html>"


def table(durations):
    return {"json": {"code": "Ok", "durations": durations, "distances": [[0, 1], [1, 0]]}}


REPLIES = {
    "401": ({"status": 401, "body": PAGE}, "HTTP 401. Check the password or key"),
    "404": ({"status": 404, "body": PAGE}, "HTTP 404. Check its URL"),
    "413 for any size": ({"status": 413}, "too large"),
    "429": ({"status": 429}, "rate limit"),
    "429 for an hour": ({"status": 429, "headers": {"Retry-After": "3600"}}, "rate limit"),
    "500": ({"status": 500, "body": "oops"}, "HTTP 500"),
    "502": ({"status": 502, "body": PAGE}, "HTTP 502"),
    "web page": ({"body": PAGE}, "a web page"),
    "empty": ({"body": ""}, "unexpected data"),
    "binary": ({"body": b"\xff\xfe\x00"}, "unexpected data"),
    "half a document": ({"body": '{"code": "Ok", "durations": [[0,'}, "unexpected data"),
    "other JSON": ({"json": [1, 2]}, "unexpected data"),
    "no distances": ({"json": {"code": "Ok", "durations": [[0, 1], [1, 0]]}}, "distances"),
    "own error": ({"status": 400, "json": {"code": "InvalidQuery", "message": "No\x1b\nway"}}, "No way"),
    "too few rows": (table([[0, 1]]), "wrong size"),
    "ragged": (table([[0, 1], [1]]), "wrong size"),
    "too large": (table([[0, 1, 2]] * 3), "wrong size"),
    "text cell": (table([[0, "1"], [1, 0]]), "unexpected data"),
    "negative cell": (table([[0, -500], [1, 0]]), "impossible"),
    "huge cell": (table([[0, 1e300], [1, 0]]), "impossible"),
    "bad certificate": ({"body": requests.exceptions.SSLError("at /?key=s3cret-key")}, "TLS handshake"),
}


@pytest.mark.parametrize(("reply", "words"), REPLIES.values(), ids=REPLIES)
def test_a_bad_reply_is_an_error_or_an_estimate_and_is_never_cached(mock, cache_dir, caplog, reply, words):
    mock.get(ANY, **reply)
    with pytest.raises(RoutingError, match=words) as raised:
        fetch(at(URL), road(2))
    assert "OSRM at http://routing.test" in str(raised.value)
    travel, source = fetch(at(URL, fallback=True), road(2))
    assert source == "haversine" and words in caplog.text
    assert travel.durations.tolist() == fetch(TravelSettings(), road(2))[0].durations.tolist()
    assert list(cache_dir.iterdir()) == []


def test_passing_faults_are_retried_with_growing_pauses_and_retry_after(mock, pauses):
    mock.get(ANY, status=500)
    mock.get(ANY, body=requests.ConnectionError())
    mock.get(ANY, status=429, headers={"Retry-After": "7"})
    mock.add_callback("GET", ANY, osrm_table)
    assert fetch(at(URL), road(3))[0].durations.tolist() == expected(road(3))
    assert pauses == [0.25, 0.5, 7]


@pytest.mark.parametrize(
    ("status", "retries", "calls"), [(503, 2, 3), (503, 0, 1), (429, 3, 5), (429, 0, 1), (403, 3, 1)]
)
def test_retries_are_bounded_and_only_for_faults_that_may_pass(mock, status, retries, calls):
    mock.get(ANY, status=status)
    with pytest.raises(RoutingError):
        fetch(at(URL, retries=retries), road(2))
    assert len(mock.calls) == calls


def test_a_server_that_dies_midway_leaves_its_answers_to_the_fallback(mock):
    answers = iter([osrm_table])
    mock.add_callback("GET", ANY, lambda request: next(answers, lambda _: (500, {}, ""))(request))
    travel, source = fetch(at(URL, fallback=True), road(400))
    assert source == "mixed"
    assert travel.durations[:150, :150].tolist() == expected(road(150))
    assert travel.durations.max() < 10_000


@pytest.mark.parametrize("limit", [8000, 2000])
def test_urls_stay_within_what_a_proxy_takes(mock, limit):
    mock.add_callback("GET", ANY, lambda ask: osrm_table(ask) if len(ask.url) <= limit else (414, {}, PAGE))
    assert fetch(at(URL), road(310))[0].durations.tolist() == expected(road(310))
    assert max(len(call.request.url) for call in mock.calls) <= 8000


def test_a_server_run_by_volunteers_gets_one_request_a_second(mock, pauses):
    mock.add_callback("GET", ANY, osrm_table)
    fetch(at("https://router.project-osrm.org"), road(160))
    assert pauses == [1] * len(mock.calls)
    assert mock.calls[0].request.headers["User-Agent"].startswith("dockvrp/")


def test_a_single_place_needs_no_request(mock):
    travel, source = fetch(at(URL), road(1))
    assert (travel.durations.tolist(), source, len(mock.calls)) == ([[0]], "osrm", 0)


def test_a_profile_without_a_server_is_refused_or_left_to_the_fallback(mock, caplog):
    with pytest.raises(InputError, match="-a bike:HOST"):
        fetch(TravelSettings(router="osrm", servers={"car": URL}), road(2), "bike")
    lenient = TravelSettings(router="osrm", servers={"car": URL}, fallback=True)
    assert fetch(lenient, road(2), "bike")[1] == "haversine"
    assert polyline.decode(fetch_geometry(lenient, "bike", [road(2)])[0], geojson=True) == road(2)
    assert len(mock.calls) == 0 and caplog.text.count("'bike' has no routing server") == 2


def test_a_profile_cannot_change_the_path(mock):
    mock.add_callback("GET", ANY, osrm_table)
    fetch(at(f"{URL}/base"), road(2), profile="../../other?x=#")
    assert mock.calls[0].request.url.startswith(f"{URL}/base/table/v1/otherx/5.0")


def test_a_failed_geometry_server_is_asked_once_for_all_routes(mock, caplog):
    mock.get(ANY, json={"code": "Ok", "routes": [{"geometry": "_"}]})
    assert fetch_geometry(at(URL), "car", [road(3)] * 5) == [None] * 5
    assert "not a polyline" in caplog.text
    lines = fetch_geometry(at(URL, fallback=True), "car", [road(3)] * 5)
    assert [polyline.decode(line, geojson=True) for line in lines] == [road(3)] * 5
    assert len(mock.calls) == 2 and "has straight lines" in caplog.text


def test_a_server_without_geometry_fails_the_run_before_its_search(mock):
    mock.add_callback("GET", re.compile(".*/table/"), osrm_table)
    mock.get(re.compile(".*/route/"), status=404)
    plans = []
    with pytest.raises(RoutingError, match="HTTP 404"):
        solve(on_the_road(), osrm=URL, geometry=True, effort=0, progress=plans.append)
    assert plans == []
    solve(on_the_road(), osrm=URL, effort=0, progress=plans.append)
    assert plans


def test_a_server_that_fails_after_the_search_costs_only_the_geometry(mock, caplog):
    mock.add_callback("GET", re.compile(".*/table/"), osrm_table)
    line = polyline.encode(road(2), geojson=True)
    mock.get(re.compile(".*/route/"), json={"code": "Ok", "routes": [{"geometry": line}]})
    mock.get(re.compile(".*/route/"), status=502)
    solution = solve(on_the_road(), osrm=URL, geometry=True, effort=0)
    assert (solution["code"], solution["summary"]["cost"], solution["summary"]["unassigned"]) == (0, 60, 0)
    assert "geometry" not in solution["routes"][0]
    assert "HTTP 502" in caplog.text and "no geometry for 1 of 1 route" in caplog.text


def trickle(_path, stream, over):
    stream.write(b"HTTP/1.1 200 OK\r\n\r\n")
    while not over.wait(0.02):
        stream.write(b" ")


def trickle_headers(_path, stream, over):
    stream.write(b"HTTP/1.1 200 OK\r\nServer: ")
    while not over.wait(0.02):
        stream.write(b"x")


def flood(_path, stream, over):
    stream.write(b"HTTP/1.1 200 OK\r\n\r\n")
    while not over.is_set():
        stream.write(b" " * 2**20)


def cut_short(_path, stream, _over):
    stream.write(b'HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{"code"')


@pytest.mark.parametrize(
    ("misbehave", "timeout", "words"),
    [
        pytest.param(
            lambda _path, _stream, over: over.wait(), 0.1, "did not answer within 0.1 s", id="silent"
        ),
        pytest.param(trickle, 0.1, "did not answer within 0.1 s", id="trickle"),
        pytest.param(trickle_headers, 0.1, "did not answer within 0.1 s", id="trickling headers"),
        pytest.param(flood, 60, "over 64 MB", id="endless"),
        pytest.param(lambda *_: None, 60, "dropped the connection", id="dropped"),
        pytest.param(cut_short, 60, "dropped the connection", id="cut short"),
        pytest.param(lambda _path, stream, _over: stream.write(b"hello\r\n"), 60, "dropped", id="not HTTP"),
    ],
)
def test_a_broken_connection_is_a_routing_error(misbehave, timeout, words):
    with serving(misbehave) as url, pytest.raises(RoutingError, match=words):
        fetch(at(url, timeout=timeout), road(2))


def test_a_redirect_is_followed_without_reading_its_body():
    def moved(path, stream, over):
        if path.startswith("/new/"):
            body = osrm_table(SimpleNamespace(url=path))[2]
            stream.write(f"HTTP/1.0 200 OK\r\n\r\n{body}".encode())
        else:
            stream.write(f"HTTP/1.0 307 Moved\r\nLocation: /new{path}\r\n\r\n".encode())
            over.wait()

    with serving(moved) as url:
        assert fetch(at(url, timeout=5, retries=0), road(2))[0].durations.tolist() == expected(road(2))


def test_a_redirect_to_another_host_does_not_get_the_password(mock):
    mock.get(
        re.compile(URL), status=307, headers={"Location": "http://other.test/table/v1/car/5,52;5.001,52"}
    )
    mock.add_callback("GET", re.compile("http://other.test"), osrm_table)
    fetch(at("http://me:s3cret@routing.test"), road(2))
    assert ["Authorization" in call.request.headers for call in mock.calls] == [True, False]


def test_a_server_that_is_down_is_named_without_its_secrets():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{deaf.getsockname()[1]}"
        url = f"http://me:s3cret@{host}/s3cret-path?key=s3cret-key"
        with pytest.raises(RoutingError, match=f"Cannot connect to OSRM at http://{host}\\.") as raised:
            fetch(at(url), road(2))
    assert "s3cret" not in "".join(traceback.format_exception(raised.value))


SECRET_URL = "https://me:s3cret%2Fword@routing.test/s3cret-path?key=s3cret-key"


def test_secrets_reach_the_server_but_not_the_cache_or_log(mock, cache_dir, caplog):
    caplog.set_level(logging.DEBUG, "dockvrp")
    mock.add_callback("GET", ANY, osrm_table)
    fetch(at(SECRET_URL), road(2))
    request = mock.calls[0].request
    assert request.headers["Authorization"] == "Basic " + b64encode(b"me:s3cret/word").decode()
    assert "/s3cret-path/table/" in request.url and request.url.endswith("&key=s3cret-key")
    (file,) = cache_dir.iterdir()
    assert b"s3cret" not in file.read_bytes()
    assert "s3cret" not in file.name + caplog.text + repr(at(SECRET_URL))


def test_secrets_that_the_server_echoes_are_blanked(mock):
    def echo(request):
        login = request.headers["Authorization"]
        return (
            403,
            {},
            json.dumps({"code": "No", "message": f"s3cret/word {login} may not get {request.url}"}),
        )

    mock.add_callback("GET", ANY, echo)
    with pytest.raises(RoutingError, match="may not get") as raised:
        fetch(at(SECRET_URL), road(2))
    assert "s3cret" not in str(raised.value)
    assert b64encode(b"me:s3cret/word").decode() not in str(raised.value)


@pytest.mark.parametrize(
    "url",
    [
        "http://me:s3cret/x@routing.test",
        "http://me:s3cret",
        "ftp://me:s3cret@routing.test",
        "http://[s3cret",
        "",
    ],
)
def test_a_malformed_url_is_refused_without_being_shown(mock, url):
    with pytest.raises(InputError, match="malformed") as raised:
        fetch(at(url), road(2))
    assert "s3cret" not in str(raised.value)
