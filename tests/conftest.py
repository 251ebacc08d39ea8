"""Fixtures for the whole suite."""

import gc

import pytest

from tests import osrm as real_osrm


def pytest_unconfigure():
    """Hypothesis's callback keeps modules alive at exit, and nanobind would report their constants."""
    gc.callbacks.clear()


@pytest.fixture(autouse=True)
def cache_dir(tmp_path_factory, monkeypatch):
    """Keeps every test, and the programs that it starts, out of the user's cache and routing server."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("DOCKVRP_CACHE_DIR", str(folder))
    monkeypatch.delenv("DOCKVRP_OSRM_URL", raising=False)
    return folder


@pytest.fixture(scope="session")
def street_map(tmp_path_factory):
    """The town, prepared for OSRM. Without OSRM a test is skipped, unless DOCKVRP_REQUIRE_OSRM is set."""
    real_osrm.WHEEL.install()
    return real_osrm.town(tmp_path_factory.mktemp("osrm"))


@pytest.fixture(scope="session")
def osrm(street_map):
    """The URL of a real OSRM whose table limit forces splitting. See `tests.osrm` for its map."""
    with real_osrm.running(street_map, "--max-table-size", "10", "--max-viaroute-size", "8") as url:
        yield url


@pytest.fixture
def desk(tmp_path):
    """A folder in which to import order sheets."""
    from tests.sheets import Desk

    return Desk(tmp_path)
