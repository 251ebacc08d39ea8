from dataclasses import replace

import numpy as np
import pytest
from geopy.distance import great_circle

from dockvrp import Settings, solve
from dockvrp.adapters.io.limits import SizeLimits
from dockvrp.adapters.options import Options
from dockvrp.adapters.travel import TravelSettings, haversine
from dockvrp.adapters.vroom import profiles
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.writer import with_matrices
from dockvrp.check import faults
from dockvrp.errors import InputError
from dockvrp.model.nearest import NearestTasks
from tests.generated_days import generate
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
        fetch(TravelSettings(speed=0.001), [(0, 0), (90, 0)])


@pytest.mark.parametrize(
    "option", [{"speed": 0}, {"detour": float("nan")}, {"timeout": -1}, {"retries": -1}, {"router": "map"}]
)
def test_nonsense_settings_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        TravelSettings(**option)


def test_geometry_needs_a_server():
    with pytest.raises(InputError, match="needs a routing server"):
        read_problem(generate("windows", 5), Options(geometry=True))


@pytest.fixture
def unstored(monkeypatch):
    """Makes every day one of those that get no matrices."""
    monkeypatch.setattr(haversine, "MOST_STORED", 0)
    monkeypatch.setattr(profiles, "MOST_STORED", 0)


@pytest.mark.parametrize(
    "cells", [(3, 7), 4, slice(2, 9), (slice(None), 5), np.ix_([8, 1, 1], [0, 6]), ([1, 2], [9, 0]), (-1, 0)]
)
def test_estimates_without_a_matrix_read_as_the_matrix_does(cells, request):
    stored = fetch(TravelSettings(), road(10))[0].distances
    request.getfixturevalue("unstored")
    estimated = fetch(TravelSettings(), road(10))[0].distances
    assert isinstance(stored, np.ndarray) and not isinstance(estimated, np.ndarray)
    assert np.array_equal(estimated[cells], stored[cells]) and estimated.max() >= stored.max()


def test_a_day_without_matrices_gets_the_plan_of_the_matrices_that_are_written_for_it(unstored):
    document = generate("windows", 40, seed=1)
    given = read_problem(document, Options(limits=SizeLimits(cells=1)))
    with pytest.raises(InputError, match="--max-cells"):
        with_matrices(given, document)
    written = read_problem(with_matrices(replace(given, options=Options()), document)).problem
    settings = Settings(effort=0, threads=1)
    plan = solve(given.problem, settings)
    assert plan == solve(written, settings) and faults(given.problem, plan) == faults(written, plan) == []


@pytest.mark.parametrize(("stored", "least_for_tree"), [(True, 0), (False, 0), (False, 100)])
def test_the_nearest_tasks_are_those_with_the_shortest_drives(stored, least_for_tree, unstored, monkeypatch):
    monkeypatch.setattr("dockvrp.model.nearest._LEAST_FOR_TREE", least_for_tree)
    problem = read_problem(generate("windows", 60, seed=1)).problem
    durations = problem.travel["car"].durations
    nearest = NearestTasks(problem, np.asarray(durations) if stored else durations)
    drives = durations[problem.tasks[5].place, [task.place for task in problem.tasks]]
    assert drives[nearest.of(5, 20)].tolist() == sorted(drives)[:20]
    assert sorted(nearest.of(5, 100)) == list(range(60))
