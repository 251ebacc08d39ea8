from types import SimpleNamespace

import pytest
import responses

from dockvrp.adapters.travel import client


@pytest.fixture
def mock():
    """Catches every request, so none reaches the network."""
    with responses.RequestsMock(assert_all_requests_are_fired=False) as caught:
        yield caught


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between tries, recorded and not slept."""
    asked = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=asked.append))
    return asked
