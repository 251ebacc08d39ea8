"""Against replies in the form that openrouteservice documents."""

import json

import polyline
import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.options import Options
from dockvrp.adapters.travel.geometry import fetch_geometry
from dockvrp.errors import InputError, RoutingError
from tests.routing import at, expected, fetch, road, seconds
from tests.sheets import depot_file

URL = "http://ors.test/ors/v2"
MATRIX = f"{URL}/matrix/driving-hgv"
ORS = at(URL, "ors")


def error(status, code, message):
    return status, {}, json.dumps({"error": {"code": code, "message": message}, "info": {}})


def matrix(request):
    """Takes 2,500 pairs, as a server does by default, and has no map north of 60 degrees."""
    asked = json.loads(request.body)
    points = asked["locations"]
    origins, destinations = (
        [points[n] for n in asked.get(key, range(len(points)))] for key in ("sources", "destinations")
    )
    if len(origins) * len(destinations) > 2500:
        return error(400, 6004, "Request parameters exceed the server configuration limits.")
    if any(lat > 60 for _, lat in points):
        return error(404, 6010, "Point out of bounds")
    durations = [[seconds(origin, destination) for destination in destinations] for origin in origins]
    return 200, {}, json.dumps({"durations": durations, "distances": durations})


def test_a_matrix_is_asked_for_as_vroom_does_and_rounded_half_up(mock):
    places = [{"location": point, "snapped_distance": 3.1} for point in road(2)]
    reply = {"durations": [[0, 10.5], [20.49, 0]], "distances": [[0, 68.5], [70, 0]]}
    mock.post(MATRIX, json={**reply, "sources": places, "destinations": places, "metadata": {}})
    travel, source = fetch(ORS, road(2), "driving-hgv")
    assert json.loads(mock.calls[0].request.body) == {
        "locations": [[5, 52], [5.001, 52]],
        "metrics": ["duration", "distance"],
    }
    assert source == "ors"
    assert (travel.durations.tolist(), travel.distances.tolist()) == ([[0, 11], [20, 0]], [[0, 69], [70, 0]])


def test_a_large_matrix_is_split(mock):
    mock.add_callback("POST", MATRIX, matrix)
    assert fetch(ORS, road(101), "driving-hgv")[0].durations.tolist() == expected(road(101))


@pytest.mark.parametrize("position", [0, 30, 70])
def test_the_order_for_which_a_whole_request_is_refused_is_found(mock, position):
    mock.add_callback("POST", MATRIX, matrix)
    points = road(71)
    points[position] = (5.0, 70.0)
    with pytest.raises(RoutingError, match=f"job {position} at .*out of bounds") as raised:
        fetch(ORS, points, "driving-hgv")
    assert str(raised.value).count("job ") == 1


def test_an_order_that_comes_back_as_null_is_named(mock):
    cells = [[0, None, 5], [None, None, None], [5, None, 0]]
    mock.post(MATRIX, json={"durations": cells, "distances": cells, "sources": [{}, None, {}]})
    with pytest.raises(RoutingError, match="cannot reach job 1 at"):
        fetch(ORS, road(3), "driving-hgv")


def test_a_key_goes_in_the_header_and_a_plain_error_is_quoted(mock):
    mock.post(MATRIX, status=403, json={"error": "Access with s3cret-key has been disallowed"})
    with pytest.raises(RoutingError, match=r"Access with \*\*\* has been disallowed"):
        fetch(at(f"{URL}?api_key=s3cret-key", "ors"), road(2), "driving-hgv")
    assert mock.calls[0].request.headers["Authorization"] == "s3cret-key"


def test_the_variable_names_the_server_of_any_router(mock, monkeypatch):
    monkeypatch.setenv("DOCKVRP_OSRM_URL", f"{URL}?api_key=s3cret-key")
    mock.add_callback("POST", MATRIX, matrix)
    assert fetch(Options.of(router="ors").travel, road(2), "driving-hgv")[1] == "ors"
    assert mock.calls[0].request.headers["Authorization"] == "s3cret-key"
    assert Options.of(router="valhalla").travel.server("truck").startswith(URL)
    assert Options.of(router="haversine").travel.is_estimated("car")


@pytest.fixture
def one_connection(monkeypatch):
    monkeypatch.setattr("dockvrp.adapters.travel.blocks._CONNECTIONS", 1)


@pytest.mark.usefixtures("one_connection")
def test_a_limit_of_40_requests_in_a_sliding_minute_is_waited_out(mock, pauses):
    """Time is the sum of the pauses. Refused requests count too."""
    moments = []

    def limited(request):
        moments.append(sum(pauses))
        recent = sum(moment > moments[-1] - 60 for moment in moments)
        return matrix(request) if recent <= 40 else (429, {}, '{"error": "Rate Limit Exceeded"}')

    mock.add_callback("POST", MATRIX, limited)
    assert fetch(ORS, road(450), "driving-hgv")[0].durations.tolist() == expected(road(450))
    assert sum(pauses) == 2 * 65


@pytest.mark.usefixtures("one_connection")
def test_a_spent_quota_is_named_and_the_next_run_fetches_only_the_rest(mock):
    quota = iter(range(3 + 15))  # three sizes are refused, and then 15 of the 25 blocks are sent
    spent = 403, {}, '{"error": "Quota exceeded"}'
    mock.add_callback("POST", MATRIX, lambda ask: spent if next(quota, None) is None else matrix(ask))
    with pytest.raises(RoutingError, match=r"quota is spent.*cached for the next run"):
        fetch(ORS, road(250), "driving-hgv")
    quota = iter(range(3 + 1 + 10 + 1))  # a sample, the rest, and a request of the first run still under way
    shuffled = road(250)[::2] + road(250)[1::2]
    assert fetch(ORS, shuffled, "driving-hgv")[0].durations.tolist() == expected(shuffled)
    quota = iter(range(3 + 1))
    assert fetch(ORS, road(250), "driving-hgv")[0].durations.tolist() == expected(road(250))


def too_wide(when):
    def answer(request):
        wide = when(json.loads(request.body)["locations"])
        return error(500, 6020, "Search exceeds the limit of visited nodes.") if wide else matrix(request)

    return answer


def test_a_search_that_visits_too_many_nodes_is_split_and_not_repeated(mock, pauses):
    mock.add_callback("POST", MATRIX, too_wide(lambda points: len(points) > 25))
    assert fetch(ORS, road(41), "driving-hgv")[0].durations.tolist() == expected(road(41))
    assert pauses == []


def test_the_one_order_whose_search_is_always_too_wide_is_named(mock):
    mock.add_callback("POST", MATRIX, too_wide(lambda points: [5.037, 52] in points))
    with pytest.raises(RoutingError, match=r"job 37 at .*visited nodes") as raised:
        fetch(ORS, road(50), "driving-hgv")
    assert str(raised.value).count("job ") == 1 and len(mock.calls) < 80


def test_a_profile_cannot_change_the_path(mock):
    with pytest.raises(InputError, match="cannot be an openrouteservice profile"):
        fetch(ORS, road(2), "../status")
    assert len(mock.calls) == 0


def test_geometry_is_joined_from_requests_of_at_most_50_stops(mock):
    def directions(request):
        stops = json.loads(request.body)["coordinates"]
        assert len(stops) <= 50
        return 200, {}, json.dumps({"routes": [{"geometry": polyline.encode(stops, geojson=True)}]})

    mock.add_callback("POST", f"{URL}/directions/driving-hgv", directions)
    (line,) = fetch_geometry(ORS, "driving-hgv", [road(120)])
    assert polyline.decode(line, geojson=True) == road(120)


@pytest.mark.parametrize(
    ("keys", "mode"),
    [("", "driving-hgv"), ('profile = "truck"', "driving-hgv"), ('profile = "car"', "driving-car")],
)
def test_a_depot_files_vehicles_are_trucks_unless_it_says_otherwise(mock, desk, keys, mode):
    mock.add_callback("POST", f"{URL}/matrix/{mode}", matrix)
    problem = desk.problem("Lat,Lon\n46,5.1", depot_file(keys))
    assert solve(problem, router="ors", osrm=URL, effort=0)["summary"]["travel_source"] == "ors"


def test_a_trucks_size_reaches_the_directions_and_a_warning_says_that_the_matrix_takes_none(mock, caplog):
    settings = at(
        URL, "ors", routing={"tall": {"mode": "truck", "height": 4, "axle_load": 11.5, "axle_count": 3}}
    )
    mock.add_callback("POST", MATRIX, matrix)
    mock.post(f"{URL}/directions/driving-hgv", json={"routes": [{"geometry": polyline.encode(road(2))}]})
    fetch(settings, road(2), "tall")
    assert "not told the size of profile 'tall'" in caplog.text
    fetch_geometry(settings, "tall", [road(2)])
    options = json.loads(mock.calls[-1].request.body)["options"]
    assert options["profile_params"] == {"restrictions": {"height": 4, "axleload": 11.5}}
