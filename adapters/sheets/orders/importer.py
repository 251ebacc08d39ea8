"""The way from two files to a problem."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from dockvrp.errors import InputError

from ...io.files import FilePath, display_name, read_bytes
from ...io.limits import SizeLimits
from ...travel import Point
from ..depot.document import DepotWriter, bring_pickups_home, money_scale, without_gaps
from ..depot.read import read_depot
from ..depot.schema import DepotFile
from .account import fill_gaps, log_reading, warn_of_columns
from .dates import Moments
from .delimited import read_delimited
from .gaps import Question
from .header import columns_of, order_rows, split_header
from .jobs import read_details, read_job_keys, read_skills, write_jobs
from .loads import read_loads
from .locating import find_strays, find_swaps, locate_depots, locate_orders
from .mapping import ColumnMap, Mapper
from .numbers import decimal_of
from .places import read_addresses, read_points
from .selection import complete_lines, pick_day, skip_by_status, skip_depot
from .settings import ImportSettings
from .sheet import Column, Sheet
from .table import Table
from .windows import read_times, time_texts

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def import_sheet(path: FilePath, settings: ImportSettings, limits: SizeLimits) -> dict[str, Any]:
    """Reads every column before it refuses any, so that one message lists all bad rows."""
    depot = read_depot(_read_file(settings.depot, limits), display_name(settings.depot), limits)
    mapper = Mapper(settings.columns, depot)
    sheet, columns, taken = _outline(_read_table(path, settings, mapper, limits), mapper, settings)
    limits.require("tasks", len(sheet.rows), sheet.name + " has {} orders")
    fields = columns.fields
    complete_lines(sheet, columns)
    moments = Moments(time_texts(sheet, fields), settings.date_order, depot.timezone)
    pick_day(sheet, columns, moments, depot, settings.date)
    depot.date = settings.date or depot.date
    skip_by_status(sheet, columns)
    skip_depot(sheet, columns)
    decimal = settings.decimal or decimal_of(fields, columns.unused)
    addresses = read_addresses(sheet, columns)
    keys = read_job_keys(sheet, fields, depot, addresses, decimal)
    keys["skills"], skill_texts, skill_numbers = read_skills(sheet, fields, depot)
    keys["time_windows"], keys["release_time"], depot.date = read_times(sheet, fields, depot, moments)
    keys["details"] = read_details(sheet, columns, addresses, skill_texts)
    loads = read_loads(sheet, columns, decimal)
    points, wanted = read_points(sheet, fields, addresses)
    warn_of_columns(sheet.name, columns, taken)
    keys["location"], marks = _locate(sheet, fields, points, wanted, depot, settings)
    for place, mark in marks.items():
        keys["details"][place]["position"] = mark
    money = money_scale(depot)
    jobs = write_jobs(sheet, fields.get("id"), keys, loads)
    log_reading(sheet, columns, loads, jobs)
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
        **without_gaps(skipped_rows=sheet.skipped_rows(fields.get("id"))),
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


def _outline(
    table: Table, mapper: Mapper, settings: ImportSettings
) -> tuple[Sheet, ColumnMap, list[Question]]:
    """The orders' rows, the use of each column, and the columns that were taken for their cells alone."""
    header, body = split_header(table, mapper)
    every = columns_of(header, body)
    columns = mapper.map(table.name, every)
    about = f"The headers are {', '.join(map(str, every))}."
    if not header.cells:
        about = "The sheet has no header, so its columns go by their letters."
    where, about = f"{table.name}, row {header.number}", f"{about} {table.other_worksheets}".strip()
    taken = fill_gaps(where, columns, about, may_take=bool(header.cells))
    sheet = Sheet(table, order_rows(table.name, header, body, columns), skips_bad_rows=settings.skip_bad_rows)
    width = len(header.cells or body[0].cells)
    for place in (
        place for place, row in enumerate(sheet.rows) if table.delimiter and any(row.cells[width:])
    ):
        cure = f"Put quotes around a cell that holds {table.delimiter!r}."
        sheet.fault(place, None, f"More cells than the {width} headers. {cure}")
    return sheet, columns, taken


def _locate(
    sheet: Sheet,
    fields: Mapping[str, Column],
    points: dict[int, Point],
    wanted: Mapping[int, str],
    depot: DepotFile,
    settings: ImportSettings,
) -> tuple[list[list[float]], dict[int, str]]:
    depots = locate_depots(depot, display_name(settings.depot), settings.geocoder)
    if not settings.trust_coordinates:
        find_swaps(sheet, fields, points, depots)
    found, marks = locate_orders(sheet, wanted, settings.geocoder)
    points = points | found
    if not settings.trust_coordinates:
        find_strays(sheet, points, wanted, depots)
    sheet.refuse_faults()
    return [list(points.get(place, ())) for place in range(len(sheet.rows))], marks
