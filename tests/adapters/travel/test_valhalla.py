"""Against replies in the form that Valhalla documents."""

import json

import polyline
import pytest

from dockvrp.adapters.travel.geometry import fetch_geometry
from dockvrp.errors import RoutingError
from tests.routing import at, expected, fetch, road, seconds

URL = "http://valhalla.test"
MATRIX = f"{URL}/sources_to_targets"
VALHALLA = at(URL, "valhalla")


def asked(request):
    return json.loads(request.body or request.params["json"])


def error(code, message):
    return 400, {}, json.dumps({"error_code": code, "error": message, "status_code": 400})


def matrix(request):
    """Takes 2,500 pairs, as a server does by default, and has no roads north of 60 degrees."""
    origins, destinations = (
        [(place["lon"], place["lat"]) for place in asked(request)[key]] for key in ("sources", "targets")
    )
    if len(origins) * len(destinations) > 2500:
        return error(150, "Exceeded max locations: 2500")
    if any(lat > 60 for _, lat in origins + destinations):
        return error(171, "No suitable edges near location")
    rows = [[{"time": seconds(origin, to), "distance": 1} for to in destinations] for origin in origins]
    return 200, {}, json.dumps({"sources_to_targets": rows, "units": "kilometers"})


@pytest.fixture
def server(mock):
    for method in ("GET", "POST"):
        mock.add_callback(method, MATRIX, matrix)
    return mock


@pytest.mark.parametrize(("profile", "costing"), [("truck", "truck"), ("car", "auto")])
def test_kilometres_become_metres_and_the_profile_is_the_costing(mock, profile, costing):
    here, there = {"time": 0, "distance": 0.0}, {"time": 95, "distance": 1.234}
    mock.get(MATRIX, json={"sources_to_targets": [[here, there], [there, here]]})
    travel, source = fetch(VALHALLA, road(2), profile)
    request = asked(mock.calls[0].request)
    assert request["costing"] == costing
    assert request["sources"][1] == {"lon": 5.001, "lat": 52, "search_cutoff": 5000}
    assert (source, travel.durations[0, 1], travel.distances[0, 1]) == ("valhalla", 95, 1234)


def test_a_large_matrix_is_split_and_posted_where_a_url_would_be_too_long(server):
    assert fetch(VALHALLA, road(101))[0].durations.tolist() == expected(road(101))
    assert {call.request.method for call in server.calls} == {"GET", "POST"}


def test_orders_far_from_a_road_are_found(server):
    with pytest.raises(RoutingError, match=r"job 4 at .*No suitable edges.*job 8 at") as raised:
        fetch(VALHALLA, [*road(4), (5.0, 70.0), *road(7)[4:], (6.0, 70.0)])
    assert str(raised.value).count("job ") == 2


def test_a_dead_end_that_cannot_be_left_is_named(mock):
    way, none = {"time": 5, "distance": 0.1}, {"time": None, "distance": None}
    mock.get(MATRIX, json={"sources_to_targets": [[way] * 3, [none, way, none], [way] * 3]})
    mock.add_callback("GET", f"{URL}/route", lambda _: error(442.0, "No path could be found for input"))
    with pytest.raises(RoutingError, match=r"cannot reach job 1 at .*no route back to job 0"):
        fetch(VALHALLA, road(3))


@pytest.mark.parametrize(("slower", "dropped"), [(3, False), (200, True)])
def test_the_cache_outlives_a_few_cells_that_differ_but_not_a_new_map(mock, caplog, slower, dropped):
    caplog.set_level("INFO")
    cells = [{"time": 60, "distance": 1}] * 400
    for answer in (cells, [{"time": 111, "distance": 1}] * slower + cells[slower:]):
        mock.get(MATRIX, json={"sources_to_targets": [answer[n : n + 20] for n in range(0, 400, 20)]})
    fetch(VALHALLA, road(20))
    assert fetch(VALHALLA, road(20))[0].durations[0, 1] == (111 if dropped else 60)
    assert ("cache is dropped" in caplog.text) == dropped


def test_its_own_error_is_quoted(mock):
    mock.add_callback("GET", MATRIX, lambda _: error(125, "No costing method found: 'van'"))
    with pytest.raises(RoutingError, match="No costing method found"):
        fetch(VALHALLA, road(2), "van")


def test_legs_of_precision_6_are_joined_at_precision_5(mock):
    legs = [{"shape": polyline.encode(road(3)[n : n + 2], 6, geojson=True)} for n in range(2)]
    mock.get(f"{URL}/route", json={"trip": {"legs": legs, "status": 0}})
    (line,) = fetch_geometry(VALHALLA, "truck", [road(3)])
    assert list(dict.fromkeys(polyline.decode(line, 5, geojson=True))) == road(3)
