"""Writes small order sheets and depot files, and imports them."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest

from dockvrp.adapters.io.limits import DEFAULT_LIMITS
from dockvrp.adapters.sheets import ImportSettings
from dockvrp.adapters.sheets.orders import import_orders
from dockvrp.adapters.vroom.reader import parse_problem
from dockvrp.errors import InputError

HOUR = 3600
NEVER = 2**32 - 1
SITE = "[depot]\nlatitude = 46.0\nlongitude = 5.0\n"


def depot_file(vehicle="", top=""):
    """A depot near Lyon with one kind of vehicle."""
    return f"{top}\n{SITE}[[vehicles]]\ncost_per_km = 1\n{vehicle}\n"


def as_text(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def as_workbook(rows, change=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(data)
    return data.getvalue()


def rows_with(columns):
    """A header and rows from {header: cells}. Every order is at the same place."""
    return [["Lat", "Lon", *columns], *([46.1, 5.1, *cells] for cells in zip(*columns.values(), strict=True))]


@dataclass
class Desk:
    """A planner's folder. A sheet is bytes, text, or {header: cells}."""

    folder: Path

    def problem(self, sheet, depot=None, limits=DEFAULT_LIMITS, **settings):
        if isinstance(sheet, dict):
            sheet = as_text(rows_with(sheet), ";")
        for name, content in (("orders", sheet), ("depot.toml", depot or depot_file())):
            (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        settings = ImportSettings(depot=self.folder / "depot.toml", **settings)
        document = import_orders(self.folder / "orders", settings, limits)
        parse_problem(document)
        return document

    def values(self, key, *files, **settings):
        return [job.get(key) for job in self.problem(*files, **settings)["jobs"]]

    def refusal(self, *files, **settings):
        with pytest.raises(InputError) as refused:
            self.problem(*files, **settings)
        return str(refused.value).replace(f"{self.folder}/", "")
