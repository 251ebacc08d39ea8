"""What became of each problem of a batch, as text, JSON or CSV."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from ..io.jsontext import encode_json
from ..report.sheets import csv_bytes
from .table import text_table


class Entry(NamedTuple):
    """One problem. `kept` means that its solution was up to date. A failed one has an error, not figures."""

    problem: str
    status: Literal["solved", "kept", "failed"]
    cost: int | None = None
    routes: int | None = None
    unassigned: int | None = None
    seconds: float | None = None
    error: str | None = None


def entry_of(name: str, status: Literal["solved", "kept"], summary: Mapping[str, Any]) -> Entry:
    """With the figures of a solution's summary."""
    seconds = round(sum(summary["computing_times"].values()) / 1000, 1)
    unserved = summary["unassigned"] - summary.get("outsourced", 0)
    return Entry(printable(name), status, summary["cost"], summary["routes"], unserved, seconds)


def printable(name: str) -> str:
    """A file name without bytes that are not text, or characters that would steer a terminal."""
    text = os.fsencode(name).decode(errors="replace")
    return "".join(character if character.isprintable() else "?" for character in text)


def as_text(entries: Sequence[Entry]) -> str:
    rows = [[f"{cell:,}" if isinstance(cell, int | float) else cell or "" for cell in row] for row in entries]
    return text_table([[column.title() for column in Entry._fields], *rows], words=(0, 1, 6))


def as_json(entries: Sequence[Entry]) -> bytes:
    return encode_json([entry._asdict() for entry in entries]) + b"\n"


def as_csv(entries: Sequence[Entry]) -> bytes:
    return csv_bytes([Entry._fields, *entries])
