"""The way from two files to a problem."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from dockvrp.errors import InputError

from ...io.files import FilePath, display_name, read_bytes
from ...io.limits import SizeLimits
from ..depot.document import write_problem
from ..depot.read import read_depot
from . import ImportSettings
from .account import account_for, log_reading
from .dates import Moments
from .header import columns_of, order_rows, split_header
from .jobs import read_keys, read_skills, write_jobs
from .loads import read_loads
from .mapping import Columns
from .places import locate
from .selection import select_orders
from .sheet import Sheet
from .table import Table, read_delimited
from .windows import read_times

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def import_sheet(
    path: FilePath,
    settings: ImportSettings,
    limits: SizeLimits,
    see: Callable[[Columns], None] = lambda _: None,
) -> dict[str, Any]:
    """Reads every column before it refuses any, so that one message lists all bad rows.

    `see` gets the columns as soon as they have their uses, even if the sheet is then refused.
    """
    depot = read_depot(_read_file(settings.depot, limits), display_name(settings.depot), limits)
    columns = Columns(settings.columns, depot)
    table = _read_table(path, settings, columns, limits)
    header, body = split_header(table, columns)
    columns.assign(table.name, columns_of(header, body))
    see(columns)
    account_for(table.name, header, columns)
    sheet = Sheet(table, order_rows(table, header, body, columns), columns, settings)
    limits.require("tasks", len(sheet.rows), sheet.name + " has {} orders")
    moments = Moments(columns, settings.date_order)
    select_orders(sheet, moments)
    read_keys(sheet)
    read_skills(sheet)
    read_times(sheet, moments)
    amounts = read_loads(sheet)
    locate(sheet)
    jobs = write_jobs(sheet)
    log_reading(sheet, amounts, jobs)
    scales = [{"name": amount.name, "scale": amount.scale} for amount in amounts]
    return write_problem(depot, scales, jobs, sheet.skipped_rows())


def _read_file(path: FilePath, limits: SizeLimits) -> bytes:
    def require_small(size: int) -> None:
        limits.require("sheet_megabytes", math.ceil(size / 1e6), display_name(path) + " holds {} MB")

    with suppress(OSError, ValueError):  # reading says what is wrong with the path
        require_small(Path(path).stat().st_size)
    data = read_bytes(path, limits)
    require_small(len(data))  # a pipe or a gzip file does not tell its size
    return data


def _read_table(path: FilePath, settings: ImportSettings, columns: Columns, limits: SizeLimits) -> Table:
    """The content tells the format, as a file's name often lies."""
    data, name = _read_file(path, limits), display_name(path)
    if data.startswith(_OLD_OFFICE_MARK):
        raise InputError(f"{name} is an old .xls workbook, or has a password. Save it as plain XLSX or CSV.")
    if not data.startswith(_ZIP_MARK):
        return read_delimited(data, name, settings.encoding, columns.score, limits)
    from .workbook import read_workbook

    return read_workbook(data, name, settings.worksheet, columns.score, limits)
