import os

import pytest

from tests.browser import MISSING, Page, start_chromium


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
def show(chromium, tmp_path):
    """Opens a page. When the test ends, the console must be empty and no request left unaccounted for."""
    opened = []

    def open_page(content, **size):
        (path := tmp_path / "page.html").write_bytes(content)
        opened.append(Page(chromium, path, **size))
        return opened[-1]

    yield open_page
    for page in opened:
        assert page.complaints() == []
        assert page.requests() == []
