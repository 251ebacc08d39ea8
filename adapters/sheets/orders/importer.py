"""The way from two files to a problem."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

from dockvrp.errors import InputError

from ...io.files import FilePath, display_name, read_bytes
from ...io.limits import SizeLimits
from ..depot.document import DepotWriter, bring_pickups_home, money_scale, without_gaps
from ..depot.read import read_depot
from .account import fill_gaps, log_reading, warn_of_columns
from .dates import Moments
from .delimited import read_delimited
from .gaps import Question
from .header import columns_of, order_rows, split_header
from .jobs import read_details, read_job_keys, read_skills, write_jobs
from .loads import read_loads
from .locating import locate
from .mapping import Mapper
from .places import read_addresses
from .selection import complete_lines, pick_day, skip_by_status, skip_depot
from .settings import ImportSettings
from .sheet import Sheet
from .table import Table
from .windows import read_times, time_texts

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def import_sheet(path: FilePath, settings: ImportSettings, limits: SizeLimits) -> dict[str, Any]:
    """Reads every column before it refuses any, so that one message lists all bad rows."""
    depot = read_depot(_read_file(settings.depot, limits), display_name(settings.depot), limits)
    sheet, moments, taken = _orders(path, Mapper(settings.columns, depot), settings, limits)
    addresses = read_addresses(sheet)
    keys = read_job_keys(sheet, addresses)
    keys["skills"], skill_texts, skill_numbers = read_skills(sheet)
    keys |= read_times(sheet, moments)
    keys["details"] = read_details(sheet, addresses, skill_texts)
    loads = read_loads(sheet)
    warn_of_columns(sheet.name, sheet.columns, taken)
    points, marks = locate(sheet, addresses)
    keys["location"] = [list(points.get(place, ())) for place in range(len(sheet.rows))]
    for place, mark in marks.items():
        keys["details"][place]["position"] = mark
    money = money_scale(depot)
    jobs = write_jobs(sheet, keys, loads)
    log_reading(sheet, loads, jobs)
    problem = {
        "units": without_gaps(
            money_scale=money,
            amounts=[{"name": load.name, "scale": load.scale} for load in loads],
            date=depot.date and depot.date.isoformat(),
            timezone=depot.date and depot.timezone,
        ),
        **DepotWriter(depot, [load.scale for load in loads], money, skill_numbers).document(jobs),
        **without_gaps(strict_priority=any(job.get("priority") for job in jobs) or None),
        "jobs": jobs,
        **without_gaps(skipped_rows=sheet.skipped_rows()),
    }
    bring_pickups_home(problem)
    return problem


def _read_file(path: FilePath, limits: SizeLimits) -> bytes:
    def require_small(size: int) -> None:
        limits.require("sheet_megabytes", math.ceil(size / 1e6), display_name(path) + " holds {} MB")

    with suppress(OSError, ValueError):  # reading says what is wrong with the path
        require_small(Path(path).stat().st_size)
    data = read_bytes(path, limits)
    require_small(len(data))  # a pipe or a gzip file does not tell its size
    return data


def _read_table(path: FilePath, settings: ImportSettings, mapper: Mapper, limits: SizeLimits) -> Table:
    """The content tells the format, as a file's name often lies."""
    data, name = _read_file(path, limits), display_name(path)
    if data.startswith(_OLD_OFFICE_MARK):
        raise InputError(f"{name} is an old .xls workbook, or has a password. Save it as plain XLSX or CSV.")
    if not data.startswith(_ZIP_MARK):
        return read_delimited(data, name, settings.encoding, mapper.score, limits)
    from .workbook import read_workbook

    return read_workbook(data, name, settings.worksheet, mapper.score, limits)


def _orders(
    path: FilePath, mapper: Mapper, settings: ImportSettings, limits: SizeLimits
) -> tuple[Sheet, Moments, list[Question]]:
    """The rows to plan, the reader of their times, and the columns that were taken for their cells alone."""
    table = _read_table(path, settings, mapper, limits)
    header, body = split_header(table, mapper)
    every = columns_of(header, body)
    columns = mapper.map(table.name, every)
    about = f"The headers are {', '.join(map(str, every))}."
    if not header.cells:
        about = "The sheet has no header, so its columns go by their letters."
    where, about = f"{table.name}, row {header.number}", f"{about} {table.other_worksheets}".strip()
    taken = fill_gaps(where, columns, about, may_take=bool(header.cells))
    sheet = Sheet(table, order_rows(table.name, header, body, columns), columns, settings)
    limits.require("tasks", len(sheet.rows), sheet.name + " has {} orders")
    complete_lines(sheet)
    moments = Moments(time_texts(sheet), settings.date_order, mapper.depot.timezone)
    pick_day(sheet, moments)
    skip_by_status(sheet)
    skip_depot(sheet)
    width = len(header.cells or body[0].cells)
    for place, row in enumerate(sheet.rows):
        if table.delimiter and any(row.cells[width:]):
            cure = f"Put quotes around a cell that holds {table.delimiter!r}."
            sheet.fault(place, None, f"More cells than the {width} headers. {cure}")
    return sheet, moments, taken
