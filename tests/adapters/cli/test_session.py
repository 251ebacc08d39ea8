"""The answer to signals."""

import signal

import pytest

from dockvrp.adapters.cli import session


def test_one_request_that_arrives_as_two_signals_only_stops_the_search(monkeypatch):
    monkeypatch.setattr(session, "_REPEAT_SECONDS", 3600)
    before = signal.getsignal(signal.SIGTERM)
    with session.on_signal(deferred=True) as stop:
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    assert stop.is_set()
    assert signal.getsignal(signal.SIGTERM) == before


def test_a_later_signal_aborts(monkeypatch):
    monkeypatch.setattr(session, "_REPEAT_SECONDS", 0)
    with session.on_signal(deferred=True):
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
