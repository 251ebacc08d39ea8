"""Reads XLSX workbooks."""

import datetime
import logging
import math
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape

from dockvrp.errors import InputError

from ...io.limits import SizeLimits
from ..notation import fold
from .table import TITLE_ROWS, Formula, HeaderScore, Number, Row, Table, name_rows, require_few_rows, tidy

log = logging.getLogger("dockvrp")

_LAST_ROW = 1_048_576
_WIDEST = 1_000  # columns; formatting can stretch every row to 16,384
_FIRST_DATE = datetime.datetime(1905, 1, 1)  # earlier ones are times of over 24 hours
_NO_RESULTS = (None, 0, datetime.time(), datetime.timedelta())
# openpyxl's streaming reader tells none of these, and its other reader expands every range in memory.
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?(?:</(?:\w+:)?row>|\Z)", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_COMPUTE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FAR_CELL = re.compile(rb'c r="([A-Z]{3})\d{1,7}"[^<>]*><(?:\w+:)?(?:f|v|is)[ >]')  # filled, past column ZZ
_HIDDEN = re.compile(rb'row r="(\d{1,7})"[^<>]* hidden="(?:1|true)"')


def read_workbook(
    data: bytes, name: str, worksheet: str | None, score: HeaderScore, limits: SizeLimits
) -> Table:
    """The named worksheet, or else the only visible one that has a header."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            unpacked = sum(member.file_size for member in archive.infolist())  # zipfile reads no further
            limits.require("sheet_megabytes", math.ceil(unpacked / 1e6), name + " unpacks to {} MB")
            book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _named(book, name, worksheet) if worksheet else _with_orders(book, name, score)
            if len(book.worksheets) > 1:
                name = f'{name}, worksheet "{sheet.title}"'
            # Programs that cannot compute write 0 for each result, and ask for computing on opening.
            books = (archive.read(member) for member in archive.namelist() if "book.xml" in member)
            stale = any(map(_COMPUTE_ON_OPENING.search, books))
            rows, merged = _read(data, sheet, archive.read(sheet._worksheet_path), name, limits, stale=stale)
            others = _titles([other for other in book.worksheets if other is not sheet])
            return Table(name, rows, None, others and f"--worksheet chooses another: {others}.", merged)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error type for a damaged file
        raise InputError(f"{name} is damaged, or is no XLSX workbook. Save it as XLSX or CSV.") from None


def _named(book: Any, name: str, title: str) -> Any:
    for sheet in book.worksheets:
        if fold(sheet.title) == fold(title):
            return sheet
    raise InputError(f'{name} has no worksheet "{title}". It has {_titles(book.worksheets)}.')


def _with_orders(book: Any, name: str, score: HeaderScore) -> Any:
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    scores = [max((score(row.cells) for row in islice(_rows(s), TITLE_ROWS)), default=0) for s in visible]
    likely = [sheet for sheet, known in zip(visible, scores, strict=True) if known > 1]
    if len(likely) > 1:
        raise InputError(f"{name} may have orders on {_titles(likely)}. Choose one with --worksheet.")
    best = visible[scores.index(max(scores))]
    if others := [sheet for sheet, known in zip(visible, scores, strict=True) if known and sheet is not best]:
        log.warning(f'{name}: Read "{best.title}", and not {_titles(others)}. --worksheet chooses another.')
    return best


def _titles(sheets: list[Any]) -> str:
    return ", ".join(f'"{sheet.title}"' for sheet in sheets)


def _read(
    data: bytes, sheet: Any, xml: bytes, name: str, limits: SizeLimits, *, stale: bool
) -> tuple[list[Row], list[tuple[int, list[int]]]]:
    require_few_rows(name, _FILLED_ROW.finditer(xml), limits)
    rows = {row.number: row for row in _rows(sheet)}
    if _FORMULA.search(xml):
        formulas = load_workbook(BytesIO(data), read_only=True, keep_links=False)[sheet.title]
        _mark_formulas(rows, sheet, formulas, stale)
    merged = [span for area in _MERGED.findall(xml) if (span := _fill_down(rows, area.decode()))]
    if hidden := rows.keys() & set(map(int, _HIDDEN.findall(xml))):
        log.warning(f"{name}, {name_rows(hidden)}: Hidden or filtered out, but read like the other rows.")
    last = get_column_letter(_WIDEST)
    if (farthest := max(_FAR_CELL.findall(xml), default=b"").decode()) > last:
        log.warning(f"{name}: Cells are filled up to column {farthest}, but those past {last} are not read.")
    return [rows[number] for number in sorted(rows)], merged


def _lines(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare too few rows, and openpyxl would stop there
    return ((number, cells[:_WIDEST]) for number, cells in enumerate(islice(sheet.rows, _LAST_ROW), 1))


def _rows(sheet: Any) -> Iterator[Row]:
    rows = (Row(number, [_text(cell) for cell in cells]) for number, cells in _lines(sheet))
    return (row for row in rows if any(row.cells))


def _mark_formulas(rows: dict[int, Row], results: Any, formulas: Any, stale: bool) -> None:
    """A formula without a result must not pass for an empty cell, nor a `stale` column of them for zeros."""
    found = defaultdict(list)
    for (number, values), (_, sources) in zip(_lines(results), _lines(formulas), strict=True):
        for index, (value, source) in enumerate(zip(values, sources, strict=True)):
            if source.data_type == "f" and (value.value is not None or value.data_type == "n"):
                found[index].append((number, value.value, source.value))
    for index, cells in found.items():
        zeros = stale and all(value in _NO_RESULTS for _, value, _ in cells)
        for number, _, source in (cell for cell in cells if zeros or cell[1] is None):
            rows.setdefault(number, Row(number, [])).put(index, Formula(source))


def _fill_down(rows: dict[int, Row], area: str) -> tuple[int, list[int]] | None:
    """Copies a merged cell into the other rows that it spans, and returns its column and its rows."""
    column, top, _, bottom = (bound or 0 for bound in range_boundaries(area))
    text = rows[top].cell(column - 1) if top in rows else ""
    spanned = [number for number in range(top, bottom + 1) if number in rows] if text else []
    for number in spanned:
        rows[number].put(column - 1, text)
    return (column - 1, spanned) if spanned[1:] else None


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case str() | bool():
            return tidy(unescape(str(value))).encode(errors="replace").decode()
        case int() if re.fullmatch("00+", cell.number_format or ""):  # a postcode or id with leading zeros
            return Number(str(value).zfill(len(cell.number_format)))
        case int():
            return Number(value)
        case float():
            return Number(f"{value:.15g}")  # all that Excel shows; more is noise such as 0.30000000000000004
        case datetime.datetime() if value >= _FIRST_DATE and _is_whole_day(value, cell.number_format):
            return value.date().isoformat()
        case _:
            return _time_text(value, cell.parent.parent.epoch)


def _is_whole_day(value: datetime.datetime, number_format: str) -> bool:
    return value.time() == datetime.time() and "h" not in number_format.lower()


def _time_text(value: datetime.date | datetime.time | datetime.timedelta, epoch: datetime.datetime) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(epoch, value) - epoch
    elif isinstance(value, datetime.datetime):
        if value >= _FIRST_DATE:
            return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        value = value - epoch - datetime.timedelta(days=epoch.year < 1900)  # Excel's day 1 is 1 January
    if not isinstance(value, datetime.timedelta):
        return value.isoformat()
    minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
    return f"{'-' if value.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
