import numpy as np
import pytest
from geopy.distance import great_circle

from dockvrp.adapters.travel import TravelSettings, fetch_geometry
from dockvrp.errors import InputError
from tests.routing import fetch, road


def test_estimates_match_great_circles_all_over_the_earth(caplog):
    points = np.random.default_rng(1).uniform([-180, -90], [180, 90], (300, 2)).tolist()
    travel, source = fetch(TravelSettings(speed=36, detour=1.5), points)
    for origin, destination in zip(range(300), range(299, -1, -1), strict=True):
        metres = 1.5 * great_circle(points[origin][::-1], points[destination][::-1]).m
        assert int(travel.distances[origin, destination]) == pytest.approx(metres, abs=2)
        assert int(travel.durations[origin, destination]) == pytest.approx(metres / 10, abs=1)
    assert source == "haversine" and "estimates from straight lines, at 36 km/h" in caplog.text


def test_coordinates_off_the_earth_are_refused_by_name():
    with pytest.raises(InputError, match=r"job 1 are \[37.8, -122.4\]"):
        fetch(TravelSettings(), [(-122.4, 37.7), (37.8, -122.4)])


def test_a_speed_that_would_overflow_the_matrix_is_refused():
    with pytest.raises(InputError, match="Raise --speed"):
        fetch(TravelSettings(speed=1e-9), road(2))


@pytest.mark.parametrize(
    "option", [{"speed": 0}, {"detour": float("nan")}, {"timeout": -1}, {"retries": -1}, {"router": "map"}]
)
def test_nonsense_settings_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        TravelSettings(**option)


def test_geometry_needs_a_server():
    with pytest.raises(InputError, match="needs a routing server"):
        fetch_geometry(TravelSettings(), "car", [road(2)])
