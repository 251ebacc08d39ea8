"""Fixtures for the whole suite."""

import gc
import os

import pytest

from tests import osrm as real_osrm
from tests.browser import MISSING, start_chromium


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


@pytest.fixture(scope="module")
def chromium():
    """Without a browser the test is skipped, unless DOCKVRP_REQUIRE_BROWSER is set."""
    driver = start_chromium()
    if driver is None:
        (pytest.fail if os.environ.get("DOCKVRP_REQUIRE_BROWSER") else pytest.skip)(MISSING)
    with driver:
        # Far from UTC, since the charts must show the plan's clock and not the browser's.
        driver.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": "Asia/Kolkata"})
        yield driver


@pytest.fixture
def desk(tmp_path):
    """A folder in which to import order sheets."""
    from tests.sheets import Desk

    return Desk(tmp_path)
