"""Bytes as text."""

import pytest

from dockvrp.adapters.io.encodings import decode
from dockvrp.errors import InputError


def sheet(name):
    return f"Lat,Lon,Name\n46.1,5.1,{name}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["Crèmerie à côté", "Señor Peña", "Søren Ågård", "Città", "Straße 5, 20 €"])
def test_unicode_and_the_western_code_page_need_no_option(caplog, encoding, name):
    assert decode(sheet(name).encode(encoding), "orders.csv", remedy="Name it.") == sheet(name)
    assert ("Name it." in caplog.text) == (encoding == "cp1252")


def test_another_code_page_is_never_misread_in_silence(caplog):
    decode(sheet("Wrocław").encode("cp1250"), "orders.csv", remedy="Name it.")
    assert "read as cp1252" in caplog.text
    with pytest.raises(InputError, match="unusual encoding"):
        decode(sheet("Příliš žluťoučký").encode("cp1250"), "orders.csv", remedy="Name it.")


@pytest.mark.parametrize("name", ["\u221246.5", "🚚 ✓ ½", "ÉÀÈÌÒ", "東京"])
def test_utf8_wins_however_odd_it_looks(name):
    text = f"Lat,Lon\n46.5S,W 5.25\n{name}"
    assert decode(text.encode(), "orders.csv", remedy="") == text
