"""Against a real Valhalla, on the town of `tests.osrm` with a long road and a street for local traffic."""

import polyline
import pytest
import requests

from dockvrp.adapters import solve
from dockvrp.adapters.travel import TravelSettings
from dockvrp.adapters.travel.geometry import fetch_geometry
from dockvrp.errors import RoutingError
from tests.osrm import CORNERS, corner, streets_of_town, write_map
from tests.routing import at, fetch
from tests.valhalla import running

LONG_ROAD = [corner(7, 7 + 25 * n) for n in range(85)]
FAR = LONG_ROAD[-1]  # 467 km north of the town
BEHIND = corner(-2.5, 5)  # beyond the street for local traffic
YARD = corner(9, 5)  # east of the town, by a short way with a low, weak bridge or by a long one
WAYS = [
    ([corner(7, 5), corner(8, 5)], {"highway": "residential"}),
    ([corner(8, 5), corner(8.5, 5)], {"highway": "residential", "maxheight": "3.5", "maxweight": "12"}),
    ([corner(8.5, 5), YARD], {"highway": "residential"}),
    ([corner(7, 0), corner(10, 0), corner(10, 5), YARD], {"highway": "residential"}),
    *streets_of_town(),
    (LONG_ROAD, {"highway": "trunk"}),
    ([corner(0, 5), corner(-1, 5)], {"highway": "residential", "motor_vehicle": "destination"}),
    *(([corner(-n, 5), corner(-n - 1, 5)], {"highway": "residential"}) for n in (1, 2)),
]


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with running(write_map(tmp_path_factory.mktemp("valhalla") / "town.osm.pbf", WAYS)) as url:
        yield url


def plain_route(url, *stops):
    """Seconds and metres, asked for without dockvrp."""
    request = {"locations": [{"lon": lon, "lat": lat} for lon, lat in stops], "costing": "auto"}
    summary = requests.post(f"{url}/route", json=request, timeout=30).json()["trip"]["summary"]
    return pytest.approx([summary["time"], 1000 * summary["length"]], abs=1)


def leg(travel, origin, destination):
    return [int(travel.durations[origin, destination]), int(travel.distances[origin, destination])]


def test_a_matrix_over_the_size_limit_is_split_and_then_cached(url, caplog):
    caplog.set_level("INFO")
    travel, source = fetch(at(url, "valhalla"), CORNERS)
    assert source == "valhalla"
    for origin, destination in ((2, 3), (3, 2), (56, 8), (9, 57)):
        assert leg(travel, origin, destination) == plain_route(url, CORNERS[origin], CORNERS[destination])
    fetched = []
    again, _ = fetch(at(url, "valhalla"), CORNERS[::-1], progress=lambda *cells: fetched.append(cells))
    assert (again.durations[::-1, ::-1] == travel.durations).all()
    assert fetched == [] and caplog.text == ""


@pytest.mark.parametrize("point", [FAR, LONG_ROAD[70], BEHIND], ids=["467 km", "389 km", "local traffic"])
def test_legs_that_the_matrix_service_leaves_out_come_from_the_route_service(url, point):
    travel, source = fetch(at(url, "valhalla"), [point, *CORNERS[9:13]])
    assert source == "valhalla"
    assert leg(travel, 1, 0) == plain_route(url, CORNERS[9], point)
    assert leg(travel, 0, 4) == plain_route(url, point, CORNERS[12])
    assert leg(travel, 1, 4) == plain_route(url, CORNERS[9], CORNERS[12])


def test_with_too_many_such_legs_the_cure_is_named_and_only_they_are_estimated(url, monkeypatch, caplog):
    monkeypatch.setattr("dockvrp.adapters.travel.valhalla._MOST_SINGLE_LEGS", 0)
    points = [*CORNERS[9:13], FAR]
    with pytest.raises(RoutingError, match=r"job 4 .*allow_second_pass.*limits\.auto\.max_matrix_distance"):
        fetch(at(url, "valhalla"), points)
    travel, source = fetch(at(url, "valhalla", fallback=True), points)
    assert source == "mixed" and "8 of 20 legs are estimates" in caplog.text
    assert leg(travel, 0, 3) == plain_route(url, points[0], points[3])
    assert leg(travel, 0, 4) == leg(fetch(TravelSettings(), points)[0], 0, 4)


@pytest.mark.parametrize("off_the_map", [CORNERS[9][::-1], (5.0, 51.0), (9.0, 46.0)])
@pytest.mark.parametrize("position", [0, 3])
def test_an_order_off_the_map_is_named_and_no_other(url, off_the_map, position):
    points = CORNERS[9:14]
    points.insert(position, off_the_map)
    with pytest.raises(RoutingError, match=f"no usable road within 5000 m of job {position} ") as raised:
        fetch(at(url, "valhalla"), points)
    assert str(raised.value).count("job ") == 1


def test_geometry_passes_more_stops_than_one_request_takes(url):
    stops = [CORNERS[n * 11 % 64] for n in range(25)]
    (line,) = fetch_geometry(at(url, "valhalla"), "car", [stops])
    passed = iter(polyline.decode(line, geojson=True))
    assert all(stop in passed for stop in stops)


def test_a_low_or_weak_bridge_sends_only_the_trucks_that_are_too_large_the_long_way(url, desk):
    """They share a cache, and the depot file's small truck comes first."""

    def metres(keys):
        depot = "[depot]\nlongitude = {}\nlatitude = {}\n[[vehicles]]\ncost_per_km = 1\n".format(
            *corner(6, 5)
        )
        problem = desk.problem("Longitude,Latitude\n{},{}".format(*YARD), depot + keys)
        return solve(problem, router="valhalla", servers={"car": url}, effort=0)["summary"]["distance"]

    assert metres('height = "3.2m"\nweight = "7.5t"') == metres('profile = "car"') < 1500
    assert metres('height = "380cm"\nweight = "7.5t"') > 4000
    assert metres('height = "3.2m"\nweight = "18000kg"') > 4000
    assert metres("") > 4000  # Valhalla's own truck
