"""geopy's real Nominatim client against a stand-in server, and the cache behind it."""

import hashlib
import json
import logging
import re
import signal
import sqlite3
import subprocess
import threading
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pytest
import responses

from dockvrp.adapters.sheets.geocoding import GeocoderSettings, Hit, cache
from dockvrp.adapters.sheets.geocoding.lookup import Service, extent_of, geocode
from dockvrp.adapters.travel import client
from dockvrp.errors import InputError, RoutingError
from tests.command import PROGRAM, run
from tests.nominatim import answer, drop, nominatim, reply, stall, trickle
from tests.sheets import depot_file

PLACES = {"Balan": (5.1, 45.8), "Arbent": (5.6, 46.2), "1 Rue A&B #2, 01340 Attignat, France": (5.2, 46.3)}
FAULTS = {  # what the server does, the words of the error, and the number of requests
    "slow": (stall, "did not answer within", 2),
    "trickling": (trickle, "did not answer within", 2),
    "dropped": (drop, "dropped the connection", 3),
    "cut short": (reply(200, '[{"lat": "4', Content_Length=99), "dropped the connection", 3),
    "429": (reply(429, "{path}"), "HTTP 429. Its rate limit", 5),
    "429 for an hour": (reply(429, "", Retry_After=3600), "HTTP 429. Its rate limit", 1),
    "402": (reply(402, "{path}"), "HTTP 402. Its quota", 1),
    "500": (reply(500, "{path}"), "HTTP 500", 3),
    "503": (reply(503, ""), "HTTP 503", 3),
    "403": (reply(403, "{path}"), "HTTP 403. Check the password or key", 1),
    "404": (reply(404, "{path}"), "HTTP 404. Check its URL", 1),
    "HTML": (reply(200, "<html>{path}</html>"), "a web page", 1),
    "empty": (reply(200, ""), "unexpected data", 1),
    "null": (reply(200, "null"), "no place", 1),
    "other JSON": (reply(200, "[1, 2]"), "no place", 1),
    "error object": (reply(200, '{"error": "{path}"}'), "refused", 1),
    "no coordinates": (reply(200, '[{"display_name": "Balan"}]'), "no place", 1),
    "NaN": (reply(200, '[{"display_name": "Balan", "lat": "nan", "lon": "5"}]'), "no place", 1),
}


@pytest.fixture
def server():
    with nominatim(dict(PLACES)) as server:
        yield server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses before retries, noted instead of slept."""
    noted = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=noted.append))
    return noted


def ask(server, *addresses, **settings):
    answers = geocode(addresses, GeocoderSettings(service=server.url, **settings))
    return {address: found and found.point for address, found in answers.items()}


def asked(server):
    return [request["q"] for request in server.requests]


def test_each_address_is_asked_for_once_over_all_runs(server):
    for _ in range(2):
        assert ask(server, "Balan", "Nowhere", "Balan") == {"Balan": (5.1, 45.8), "Nowhere": None}
    assert asked(server) == ["Balan", "Nowhere"]
    assert server.requests[0]["User-Agent"].startswith("dockvrp/")


def test_a_miss_is_asked_for_again_after_a_week(server, monkeypatch):
    ask(server, "Balan", "Nowhere")
    monkeypatch.setattr(cache, "time", SimpleNamespace(time=lambda: time.time() + 8 * 86400))
    ask(server, "Balan", "Nowhere")
    assert asked(server) == ["Balan", "Nowhere", "Nowhere"]


def test_another_server_or_country_does_not_share_answers(server):
    ask(server, "Balan")
    ask(server, "Balan", country="FR")
    assert [request.get("countrycodes") for request in server.requests] == [None, "fr"]
    with nominatim({"Balan": (1.0, 2.0)}) as other:
        assert ask(other, "Balan") == {"Balan": (1.0, 2.0)}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_is_clear_shows_no_secret_and_is_not_cached(server, caplog, fault):
    caplog.set_level(logging.INFO, "dockvrp")
    server.usual, words, requests = FAULTS[fault]
    server.url = server.url.replace("//", "//user:s3cret@") + "/s3cret-path?key=s3cret"
    with pytest.raises(RoutingError, match=words) as failed:
        ask(server, "Balan", timeout=0.15 if "within" in words else 30)
    assert "s3cret" not in str(failed.value) + caplog.text
    assert len(server.requests) == requests or "within" in words
    server.usual = answer
    assert ask(server, "Balan") == {"Balan": (5.1, 45.8)}


def test_a_passing_failure_is_retried_after_the_pause_asked_for(server, pauses):
    server.script = [reply(429, "", Retry_After=7), drop]
    assert ask(server, "Balan") == {"Balan": (5.1, 45.8)}
    assert pauses == [7, 0.25]


def test_a_server_that_is_down_is_a_routing_error():
    with nominatim({}) as ended:
        pass
    with pytest.raises(RoutingError, match="Cannot connect"):
        ask(ended, "Balan")


def test_secrets_reach_the_server_but_not_the_cache(server, cache_dir):
    server.url = server.url.replace("//", "//user:s3cret@") + "/geo/?key=s3cret"
    ask(server, "Balan")
    (request,) = server.requests
    assert (request["path"], request["key"]) == ("/geo/search", "s3cret")
    assert request["Authorization"] == f"Basic {b64encode(b'user:s3cret').decode()}"
    stored = b"".join(path.read_bytes() for path in cache_dir.iterdir())
    assert stored and b"s3cret" not in stored and b"Balan" not in stored


def test_requests_keep_their_distance_over_depots_and_orders(server, desk, pauses):
    depot = "".join(f'[[depot]]\nname = "{name}"\naddress = "{name}"\n' for name in ("Balan", "Arbent"))
    server.places["Dagneux"] = (5.0, 45.9)
    geocoder = GeocoderSettings(service=server.url, delay=0.4)
    desk.problem("Address\nDagneux", depot + '[[vehicles]]\ndepot = "Balan"', geocoder=geocoder)
    assert pauses == [0.4] * 3


def of_rank(rank, name="Balan, Ain, France"):
    return reply(200, json.dumps([{"lat": 46, "lon": 5, "display_name": name, "place_rank": rank}]))


def test_the_centre_of_a_country_or_town_is_a_bad_row_also_from_the_cache(server, desk):
    server.script = [of_rank(4), of_rank(16), of_rank(30)]
    addresses = ["Atlantis", "1 Rue Haute Balan", "2 Rue Basse Balan"]
    sheet, geocoder = "\n".join(["Address", *addresses]), GeocoderSettings(service=server.url)
    for _ in range(2):
        region, town = desk.refusal(sheet, geocoder=geocoder).splitlines()[:2]
        assert 'row 2: "Atlantis" was not found, only its region or country' in region
        assert "row 3" in town and "only its town" in town and "--accept-town-centres" in town
    for address, words in zip(addresses, ["only its region", "only its town"], strict=False):
        depot = f'[depot]\naddress = "{address}"\n[[vehicles]]'
        assert words in desk.refusal("Lat,Lon\n46,5", depot, geocoder=geocoder)
    assert asked(server) == addresses


def test_an_accepted_centre_and_a_street_are_marked_on_the_drivers_list(server, tmp_path):
    server.script = [of_rank(16), of_rank(26), of_rank(30)]
    (tmp_path / "orders.csv").write_text("Address\n1 Rue Haute\n2 Rue Basse\n3 Rue Neuve\n")
    (tmp_path / "depot.toml").write_text(depot_file())
    files = [tmp_path / "orders.csv", "--depot", tmp_path / "depot.toml", "-o", tmp_path / "plan.csv"]
    assert run("solve", *files, "--geocoder", server.url, "--accept-town-centres", "-x", 0).code == 0
    lines = (tmp_path / "plan.csv").read_text("utf-8").splitlines()
    town, street, house = (
        next(line for line in lines if name in line) for name in ("Haute", "Basse", "Neuve")
    )
    assert "approximate: the centre" in town and "approximate: the street" in street
    assert "approximate" not in house


@pytest.mark.parametrize(
    ("address", "extent"),
    [
        ("BALAN", "area"),
        ("01360 Balan, FR", "area"),
        ("Rue Haute, Balan", "town"),
        ("Balan 12a", "town"),
        ("1600 Grande Avenue Balan", "town"),
    ],
)
def test_a_towns_centre_is_right_where_only_the_town_was_asked_for(address, extent):
    assert extent_of({"place_rank": 16}, address, "Balan, Ain, France") == extent


@pytest.mark.parametrize(
    ("answer", "extent"),
    [
        ({"place_rank": 8, "addresstype": "city"}, "town"),
        ({"place_rank": 24}, "town"),
        ({"place_rank": 26, "addresstype": "road"}, "street"),
        ({"place_rank": 30}, "address"),
        ({"properties": {"type": "state"}}, "region"),
        ({"properties": {"type": "street"}}, "street"),
        ({"properties": {"type": "house"}}, "address"),
        ({"components": {"_type": "village"}}, "town"),
        ({"components": {"_type": "road"}}, "street"),
        ({"types": ["country", "political"], "partial_match": True}, "region"),
        ({"types": ["locality", "political"]}, "town"),
        ({"types": ["street_address"], "partial_match": True}, "street"),
        ({"types": ["street_address"]}, "address"),
    ],
)
def test_each_provider_tells_how_exact_its_match_is(answer, extent):
    assert extent_of(answer, "1 Rue Haute, Balan", "Balan") == extent


@pytest.mark.parametrize("has_areas", [False, True], ids=["one table", "two tables"])
def test_a_cache_of_the_first_release_is_taken_over_whole(server, cache_dir, has_areas):
    def row(address, *point):
        return hashlib.sha256(f"{server.url}/ \n{address}".encode()).hexdigest(), *point, time.time() + 3600

    known = {"house": Hit((5.5, 46.5)), "nowhere": None}
    with closing(sqlite3.connect(cache_dir / "addresses-v1.sqlite", isolation_level=None)) as old:
        columns = "key TEXT PRIMARY KEY, lon REAL, lat REAL, expires REAL"
        old.execute(f"CREATE TABLE answers ({columns})")
        old.executemany(
            "INSERT INTO answers VALUES (?, ?, ?, ?)", [row("house", 5.5, 46.5), row("nowhere", None, None)]
        )
        if has_areas:
            old.execute(f"CREATE TABLE areas ({columns}, extent TEXT)")
            old.execute("INSERT INTO areas VALUES (?, ?, ?, ?, 'town')", row("lane", 5.0, 46.0))
            known["lane"] = Hit((5.0, 46.0), "town")
        for _ in range(2):
            assert geocode(known, GeocoderSettings(service=server.url)) == known
        assert old.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall() == [("answers",)]
    assert not server.requests


@pytest.mark.parametrize("name", ["nominatim", "https://nominatim.openstreetmap.org/", "photon"])
def test_a_free_public_service_gets_one_request_a_second(name):
    assert Service(GeocoderSettings(service=name)).delay == 1
    with pytest.raises(InputError, match="policy"):
        Service(GeocoderSettings(service=name, delay=0.5))


@pytest.mark.parametrize(
    ("name", "url", "body"),
    [
        (
            "photon",
            "photon.komoot.io/api",
            {"features": [{"geometry": {"coordinates": [5, 46]}, "properties": {}}]},
        ),
        (
            "opencage",
            "api.opencagedata.com/geocode/v1/json",
            {"status": {"code": 200}, "results": [{"formatted": "x", "geometry": {"lat": 46, "lng": 5}}]},
        ),
        (
            "google",
            "maps.googleapis.com/maps/api/geocode/json",
            {
                "status": "OK",
                "results": [{"formatted_address": "x", "geometry": {"location": {"lat": 46, "lng": 5}}}],
            },
        ),
    ],
)
def test_other_providers_are_called_with_their_key(monkeypatch, name, url, body):
    monkeypatch.setenv("DOCKVRP_GEOCODER_KEY", "s3cret")
    with responses.RequestsMock() as mock:
        mock.get(f"https://{url}", json=body)
        settings = GeocoderSettings(service=name, country="fr")
        assert geocode(["Balan"], settings) == {"Balan": Hit((5, 46))}
        assert re.search("country[a-z]*(=|%3A)fr", mock.calls[0].request.url, re.IGNORECASE)
        assert ("s3cret" in mock.calls[0].request.url) == (name != "photon")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"service": "google"}, "DOCKVRP_GEOCODER_KEY"),
        ({"service": "nominatin"}, "takes nominatim"),
        ({"service": "nominatim", "country": "France"}, "two-letter"),
    ],
)
def test_wrong_settings_are_refused(monkeypatch, settings, words):
    monkeypatch.delenv("DOCKVRP_GEOCODER_KEY", raising=False)
    with pytest.raises(InputError, match=words):
        Service(GeocoderSettings(**settings))


@pytest.mark.parametrize("damage", [lambda data: b"garbage" * 999, lambda data: data[: len(data) // 2]])
def test_a_corrupt_cache_is_rebuilt(server, cache_dir, caplog, damage):
    ask(server, "Balan")
    (file,) = cache_dir.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert ask(server, "Balan") == ask(server, "Balan") == {"Balan": (5.1, 45.8)}
    assert asked(server) == ["Balan", "Balan"]
    assert "damaged" in caplog.text


def test_nonsense_in_the_cache_is_asked_for_again(server, cache_dir):
    ask(server, "Balan")
    with closing(sqlite3.connect(next(cache_dir.iterdir()), isolation_level=None)) as database:
        database.execute("UPDATE answers SET lat = 'north'")
    assert ask(server, "Balan") == {"Balan": (5.1, 45.8)}


def test_a_cache_that_cannot_be_written_stops_nothing(server, tmp_path, caplog):
    (tmp_path / "file").touch()
    assert ask(server, "Balan", cache_dir=tmp_path / "file") == {"Balan": (5.1, 45.8)}
    assert caplog.text.count("Going on without it") == 1


def test_runs_can_share_a_cache(server, caplog):
    server.places = {f"{run} {number}": (run + 1.0, number + 1.0) for run in range(4) for number in range(8)}
    batches = [[f"{run} {number}" for number in range(8)] for run in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda batch: ask(server, *batch), batches))
    assert ask(server, *server.places) == server.places
    assert (len(server.requests), caplog.text) == (32, "")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_keeps_its_answers_and_writes_no_file(server, tmp_path, how):
    (tmp_path / "orders.csv").write_text("Address\nBalan\nArbent\n")
    (tmp_path / "depot.toml").write_text(depot_file())
    reached, output = threading.Event(), tmp_path / "day.json"
    server.script = [answer, lambda handler: (reached.set(), stall(handler))]
    command = [
        "import",
        tmp_path / "orders.csv",
        "--depot",
        tmp_path / "depot.toml",
        "--geocoder",
        server.url,
    ]
    with subprocess.Popen(
        [*PROGRAM, *command, "-o", output], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert reached.wait(60)
        process.send_signal(how)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode != 0 and not output.exists()
    assert run(*command, "-o", output).code == 0
    assert [job["location"] for job in json.loads(output.read_text())["jobs"]] == [[5.1, 45.8], [5.6, 46.2]]
    assert asked(server) == ["Balan", "Arbent", "Arbent"]


def test_only_rows_without_coordinates_are_looked_up(server, desk):
    sheet = (
        "Rue;N°;CP;Ville;Pays;Lat;Lon\nRue A&B #2;1;01340;Attignat;France;;\n;;;Balan;;0;0\n;;;Arbent;;46;5"
    )
    located = desk.values("location", sheet, geocoder=GeocoderSettings(service=server.url))
    assert located == [[5.2, 46.3], [5.1, 45.8], [5, 46]]
    assert len(server.requests) == 2


def test_no_address_is_sent_unasked_or_for_a_faulty_sheet(server, desk):
    with responses.RequestsMock() as mock:
        assert "rows 2-3: An address, but no coordinates" in desk.refusal("Address\nBalan\nArbent")
        assert not mock.calls
    assert "7:61" in desk.refusal("Address,To\nBalan,7:61", geocoder=GeocoderSettings(service=server.url))
    assert not server.requests


def test_addresses_not_found_or_found_far_away_are_listed_together(server, desk):
    server.places["Paris"] = (-95.5, 33.6)
    geocoder = GeocoderSettings(service=server.url)
    first, second, _ = desk.refusal("Address\nBalan\nNowhere\nParis\nArbent", geocoder=geocoder).splitlines()
    assert 'row 3: "Nowhere" was not found' in first
    assert 'row 4: "Paris" was found implausibly far away' in second
    assert desk.values("location", "Address\nParis", geocoder=geocoder, trust_coordinates=True) == [
        [-95.5, 33.6]
    ]


def test_a_depot_may_have_an_address(server, desk):
    depot = '[depot]\naddress = "Arbent"\n[[vehicles]]'
    problem = desk.problem("Address\nBalan", depot, geocoder=GeocoderSettings(service=server.url))
    assert problem["vehicles"][0]["start"] == [5.6, 46.2]
    assert "--geocoder" in desk.refusal("Lat,Lon\n46,5", depot)
