"""Order sheets: a planner's CSV, TSV or XLSX file and a depot file, as a problem."""

from collections.abc import Callable
from typing import Any

from dockvrp.errors import InputError

from ...io.files import FilePath, display_name, read_bytes
from ...io.limits import DEFAULT_LIMITS, SizeLimits
from .. import ImportSettings
from ..depot.document import write_problem
from ..depot.read import read_depot
from .account import account_for
from .dates import Moments
from .header import columns_of, order_rows, split_header
from .jobs import log_reading, read_keys, read_skills, write_jobs
from .loads import read_loads
from .mapping import Columns
from .places import locate
from .selection import select_orders
from .sheet import Sheet
from .table import Table, read_delimited
from .windows import read_times

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def import_orders(
    path: FilePath,
    settings: ImportSettings,
    limits: SizeLimits = DEFAULT_LIMITS,
    see: Callable[[Columns], None] = lambda _: None,
) -> dict[str, Any]:
    """The problem as a VROOM dict. One error lists all bad rows, and what was assumed goes to the log.

    `see` gets the columns as soon as they have their uses, even if the sheet is then refused.
    """
    depot = read_depot(settings.depot, limits)
    columns = Columns(settings.columns, depot)
    table = _read_table(path, settings, columns, limits)
    header, body = split_header(table, columns)
    columns.assign(columns_of(table, header, body))
    see(columns)
    account_for(table.name, header, columns)
    sheet = Sheet(table, order_rows(table, header, body, columns), columns, settings)
    limits.require("tasks", len(sheet.rows), sheet.name + " has {} orders")
    moments = Moments(columns, settings.date_order)
    select_orders(sheet, moments)
    read_keys(sheet)
    read_skills(sheet)
    read_times(sheet, moments)
    read_loads(sheet)
    locate(sheet)
    jobs = write_jobs(sheet)
    log_reading(sheet, jobs)
    return write_problem(depot, sheet.scales, jobs, sheet.skipped_rows())


def _read_table(path: FilePath, settings: ImportSettings, columns: Columns, limits: SizeLimits) -> Table:
    """The content tells the format, as a file's name often lies."""
    data, name = read_bytes(path, limits, "sheet_megabytes"), display_name(path)
    if data.startswith(_OLD_OFFICE_MARK):
        raise InputError(f"{name} is an old .xls workbook, or has a password. Save it as plain XLSX or CSV.")
    if not data.startswith(_ZIP_MARK):
        return read_delimited(data, name, settings.encoding, columns.score, limits)
    from .workbook import read_workbook

    return read_workbook(data, name, settings.worksheet, columns.score, limits)
