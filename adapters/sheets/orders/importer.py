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
from ..depot.document import DepotWriter, money_scale, without_gaps
from ..depot.read import read_depot
from ..depot.schema import DepotFile
from .advice import log_columns
from .dates import Moments
from .delimited import read_delimited
from .header import outline
from .jobs import read_details, read_job_keys, read_skills, write_jobs
from .loads import read_loads
from .locating import find_strays, find_swaps, locate_depots, locate_orders
from .mapping import Mapper
from .numbers import decimal_of
from .places import read_addresses, read_points
from .selection import pick_day, skip_by_status, skip_depot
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
    sheet, columns = outline(_read_table(path, settings, mapper, limits), mapper, limits)
    sheet.skips_bad_rows, fields = settings.skip_bad_rows, columns.fields
    moments = Moments(time_texts(sheet, fields), settings.date_order, depot.timezone)
    pick_day(sheet, columns, moments, depot, settings.date)
    depot.date = settings.date or depot.date
    skip_by_status(sheet, columns)
    skip_depot(sheet, columns)
    decimal = settings.decimal or decimal_of(fields, columns.unused)
    addresses = read_addresses(sheet, columns)
    keys = read_job_keys(sheet, fields, depot, addresses, decimal)
    keys["skills"], skill_numbers = read_skills(sheet, fields, depot)
    keys["time_windows"], keys["release_time"], depot.date = read_times(sheet, fields, depot, moments)
    keys["details"] = read_details(sheet, columns, addresses)
    loads = read_loads(sheet, fields, mapper, decimal)
    points, wanted = read_points(sheet, fields, addresses)
    log_columns(sheet, columns)
    keys["location"], marks = _locate(sheet, fields, points, wanted, depot, settings)
    for place, mark in marks.items():
        keys["details"][place] = {**(keys["details"][place] or {}), "position": mark}
    money = money_scale(depot)
    jobs = write_jobs(sheet, fields.get("id"), keys, loads)
    return {
        "units": without_gaps(
            money_scale=money,
            amounts=[{"name": load.name, "scale": load.scale} for load in loads],
            date=depot.date and depot.date.isoformat(),
            timezone=depot.date and depot.timezone,
        ),
        **DepotWriter(depot, [load.scale for load in loads], money, skill_numbers).document(jobs),
        "jobs": jobs,
        **without_gaps(skipped_rows=sheet.skipped_rows(fields.get("id"))),
    }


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
