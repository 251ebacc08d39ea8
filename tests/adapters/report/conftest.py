import pytest

from tests.browser import Page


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
