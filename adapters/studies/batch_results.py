"""What became of each problem of a batch, as text, JSON or CSV."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from dockvrp.errors import DockvrpError

from ..io.jsontext import encode_json
from ..report.sheets import csv_bytes
from .batch_files import Figures
from .table import text_table

COLUMNS = ("problem", "status", "cost", "routes", "unassigned", "seconds", "error")


@dataclass(frozen=True, slots=True)
class Entry:
    """One problem. `kept` means that its solution was up to date. A failed one has an error, not figures."""

    name: str
    status: Literal["solved", "kept", "failed"]
    figures: Figures | None = None
    error: DockvrpError | None = None


def printable(name: str) -> str:
    """A file name without bytes that are not text, or characters that would steer a terminal."""
    text = os.fsencode(name).decode(errors="replace")
    return "".join(character if character.isprintable() else "?" for character in text)


def as_text(entries: Sequence[Entry]) -> str:
    rows = [[_cell(record[column]) for column in COLUMNS] for record in map(_record, entries)]
    return text_table([[column.title() for column in COLUMNS], *rows], words=(0, 1, 6))


def as_json(entries: Sequence[Entry]) -> bytes:
    return encode_json(list(map(_record, entries))) + b"\n"


def as_csv(entries: Sequence[Entry]) -> bytes:
    return csv_bytes([COLUMNS, *(list(_record(entry).values()) for entry in entries)])


def _record(entry: Entry) -> dict[str, Any]:
    record: dict[str, Any] = dict.fromkeys(COLUMNS)
    record |= {"problem": printable(entry.name), "status": entry.status}
    if figures := entry.figures:
        record |= {"cost": figures.cost, "routes": figures.routes, "unassigned": figures.unassigned}
        record["seconds"] = round(sum(figures.computing_times.values()) / 1000, 1)
    if entry.error:
        record["error"] = printable(str(entry.error))
    return record


def _cell(value: str | float | None) -> str:
    return value or "" if value is None or isinstance(value, str) else f"{value:,}"
