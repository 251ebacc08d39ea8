"""Against a real OSRM, on the town of `tests.osrm`."""

from itertools import pairwise
from urllib.parse import urlsplit

import numpy as np
import polyline
import pytest
import requests

from dockvrp.adapters.travel import TravelSettings
from dockvrp.adapters.travel.geometry import fetch_geometry
from dockvrp.errors import RoutingError
from tests.osrm import CORNERS, ISLAND, corner, running, town
from tests.routing import at, fetch

SWAPPED = corner(3, 3)[::-1]


@pytest.fixture(scope="module")
def whole_table(street_map):
    """Durations and distances among all corners, from one plain request to a server that allows it."""
    with running(street_map) as url:
        path = ";".join(f"{lon},{lat}" for lon, lat in CORNERS)
        reply = requests.get(f"{url}/table/v1/car/{path}?annotations=duration,distance", timeout=30).json()
    return [np.floor(np.array(reply[kind]) + 0.5) for kind in ("durations", "distances")]


def test_a_table_split_by_the_size_limit_equals_the_whole_one(osrm, whole_table):
    reports = []
    travel, source = fetch(at(osrm), CORNERS, progress=lambda *report: reports.append(report))
    assert source == "osrm"
    assert np.array_equal(travel.durations, whole_table[0])
    assert np.allclose(travel.distances, whole_table[1], atol=2)  # equally quick ways differ a little
    assert len(reports) == 7 * 7  # 64 corners in blocks of 10
    assert reports == sorted(reports) and reports[-1] == (64 * 64, 64 * 64)


def test_rows_are_origins(osrm):
    """The southern street is one-way, so the way back goes round the block."""
    travel, _ = fetch(at(osrm), [corner(2, 0), corner(3, 0)])
    assert int(travel.distances[0, 1]) == pytest.approx(206, abs=2)
    assert int(travel.distances[1, 0]) == pytest.approx(206 + 2 * 222, abs=4)


def test_requests_shrink_until_the_server_takes_their_urls(street_map, whole_table):
    """OSRM hangs up on a long request without a word."""
    with running(street_map, "--max-header-size", "1200") as url:
        travel, _ = fetch(at(url), CORNERS)
    assert np.array_equal(travel.durations, whole_table[0])


def test_every_order_far_from_a_road_is_named(osrm):
    with pytest.raises(RoutingError) as raised:
        fetch(at(osrm), [*CORNERS[:12], SWAPPED, *CORNERS[12:24], (5.0, 53.0)])
    message = str(raised.value)
    assert "job 12 at [52.006, 5.009] (the nearest road is" in message
    assert "job 25 at [5.0, 53.0]" in message
    assert message.count("job ") == 2


def test_the_snap_radius_is_the_users_choice(osrm):
    points = [corner(0, 1), corner(2, -1)]  # 222 m south of the town
    assert fetch(at(osrm, snap_radius=250), points)[1] == "osrm"
    with pytest.raises(RoutingError, match=r"within 200 m of job 1 .* is 22\d m away"):
        fetch(at(osrm, snap_radius=200), points)


@pytest.mark.parametrize("position", [0, 7, 14])
def test_an_unreachable_order_is_named_and_no_other(osrm, position):
    points = CORNERS[:14]
    points.insert(position, ISLAND)
    with pytest.raises(RoutingError, match=rf"cannot reach job {position} at [^;]*no route from job \d\)\."):
        fetch(at(osrm), points)


def test_fallback_estimates_only_the_legs_without_a_road(osrm, whole_table, caplog):
    points = [*CORNERS[:12], ISLAND, SWAPPED]
    travel, source = fetch(at(osrm, fallback=True), points)
    assert "job 12" in caplog.text and "job 13" in caplog.text and "50 of 182 legs" in caplog.text
    guessed, _ = fetch(TravelSettings(), points)
    assert source == "mixed"
    assert np.array_equal(travel.durations[:12, :12], whole_table[0][:12, :12])
    assert np.array_equal(travel.durations[12:], guessed.durations[12:])
    assert np.array_equal(travel.distances[:, 12:], guessed.distances[:, 12:])


def test_a_wrong_path_is_reported_without_any_piece_of_it(osrm):
    url = osrm.replace("//", "//me:word@") + "/zzzzzzzzzz"
    with pytest.raises(RoutingError, match="URL string malformed") as raised:
        fetch(at(url), CORNERS[:2])
    assert "z" not in str(raised.value)


def test_estimates_are_not_cached_as_roads(osrm):
    points = [*CORNERS[:3], ISLAND]
    fetch(at(osrm, fallback=True), points)
    with pytest.raises(RoutingError, match="cannot reach job 3"):
        fetch(at(osrm), points)


def test_a_new_map_at_the_same_url_replaces_the_cache(street_map, tmp_path):
    with running(street_map) as url:
        slow, _ = fetch(at(url), CORNERS)
    with running(town(tmp_path, highway="primary"), port=urlsplit(url).port):
        fast, _ = fetch(at(url), CORNERS)
        uncached, _ = fetch(at(url, cache=False), CORNERS)
    assert np.array_equal(fast.durations, uncached.durations)
    assert fast.durations.sum() < slow.durations.sum()


def test_geometry_follows_the_streets_through_more_stops_than_one_request_takes(osrm):
    stops = [CORNERS[n * 11 % 64] for n in range(20)]
    long, still = fetch_geometry(at(osrm), "car", [stops, [stops[1]] * 3])
    line = polyline.decode(long, geojson=True)
    passed = iter(line)
    assert all(stop in passed for stop in stops)
    assert all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(line))
    assert polyline.decode(still, geojson=True) == [stops[1]] * 2


def test_geometry_names_the_leg_without_a_road_or_bridges_it(osrm, caplog):
    stops = [corner(0, 1), corner(1, 2), corner(7, 3), ISLAND]
    lacking, whole = fetch_geometry(at(osrm), "car", [stops, stops[:3]])
    assert lacking is None and polyline.decode(whole, geojson=True)[-1] == stops[2]
    assert "from [5.021, 52.006] to [5.0375, 52.006]" in caplog.text and "1 of 2 routes" in caplog.text
    caplog.clear()
    (line,) = fetch_geometry(at(osrm, fallback=True), "car", [stops])
    points = polyline.decode(line, geojson=True)
    assert points[-2:] == stops[-2:] and len(points) > len(stops)
    assert "has straight lines" in caplog.text


def test_geometry_does_not_snap_without_bound(osrm, caplog):
    assert fetch_geometry(at(osrm), "car", [[corner(1, 1), (4.0, 52.0)]]) == [None]
    assert "no road within 5000 m" in caplog.text
