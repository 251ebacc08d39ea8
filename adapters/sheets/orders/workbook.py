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
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape

from dockvrp.errors import InputError

from ...io.limits import SizeLimits
from ..notation import DAY, fold, write_clock
from .table import TITLE_ROWS, Formula, HeaderScore, Number, Row, Table, require_few_rows, tidy

log = logging.getLogger("dockvrp")

_LAST_ROW = 1_048_576
_WIDEST = 1_000  # columns; formatting can stretch every row to 16,384
_FIRST_YEAR = 1905  # earlier dates are times of over 24 hours
_NO_RESULTS = (None, 0, datetime.time(), datetime.timedelta())
# openpyxl's streaming reader tells none of these, and its other reader expands every range in memory.
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?(?:</(?:\w+:)?row>|\Z)", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_COMPUTE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FAR_CELL = re.compile(rb'c r="([A-Z]{3})\d{1,7}"[^<>]*><(?:\w+:)?(?:f|v|is)[ >]')  # filled, past column ZZ
_HIDDEN = re.compile(rb'row(?=[^<>]* (?:hidden="(?:1|true)"|ht="0"))[^<>]* r="(\d{1,7})"')


def read_workbook(
    data: bytes, name: str, worksheet: str | None, score: HeaderScore, limits: SizeLimits
) -> Table:
    """The named worksheet, or else the only visible one that has a header."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            unpacked = sum(member.file_size for member in archive.infolist())  # zipfile reads no further
            limits.require("sheet_megabytes", math.ceil(unpacked / 1e6), name + " unpacks to {} MB")
            book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _worksheet(book.worksheets, name, worksheet, score)
            if len(book.worksheets) > 1:
                name = f'{name}, worksheet "{sheet.title}"'
            xml = archive.read(sheet._worksheet_path)
            require_few_rows(name, _FILLED_ROW.finditer(xml), limits)
            rows = {row.number: row for row in _rows(sheet)}
            if _FORMULA.search(xml):
                _mark_formulas(rows, sheet, data, archive)
            return _table(name, rows, xml)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error type for a damaged file
        raise InputError(f"{name} is damaged, or is no XLSX workbook. Save it as XLSX or CSV.") from None


def _worksheet(sheets: list[Any], name: str, title: str | None, score: HeaderScore) -> Any:
    if title:
        if named := [sheet for sheet in sheets if fold(sheet.title) == fold(title)]:
            return named[0]
        raise InputError(f'{name} has no worksheet "{title}". It has {_titles(sheets)}.')
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    scores = {sheet: max(map(score, islice(_rows(sheet), TITLE_ROWS)), default=-1) for sheet in visible}
    best, *others = sorted(visible, key=scores.__getitem__, reverse=True)
    if (likely := [sheet for sheet in visible if scores[sheet] > 1])[1:]:
        raise InputError(f"{name} may have orders on {_titles(likely)}. Choose one with --worksheet.")
    if filled := [sheet for sheet in others if scores[sheet] >= 0]:
        log.warning(f'{name}: Read "{best.title}", and not {_titles(filled)}. --worksheet chooses another.')
    return best


def _titles(sheets: list[Any]) -> str:
    return ", ".join(f'"{sheet.title}"' for sheet in sheets)


def _table(name: str, rows: dict[int, Row], xml: bytes) -> Table:
    """Copies each merged cell into the other rows that it spans, and finds the hidden rows."""
    merged = []
    for area in _MERGED.findall(xml):
        column, top, _, bottom = (bound or 0 for bound in range_boundaries(area.decode()))
        text = rows[top][column - 1] if top in rows else ""
        if text and (below := [rows[number] for number in range(top + 1, bottom + 1) if number in rows]):
            merged.append((column - 1, [rows[top], *below]))
            for row in below:
                row.cells[column - 1] = text
    last = get_column_letter(_WIDEST)
    if (farthest := max(_FAR_CELL.findall(xml), default=b"").decode()) > last:
        log.warning(f"{name}: Cells are filled up to column {farthest}, but those past {last} are not read.")
    hidden = [rows[number] for number in map(int, _HIDDEN.findall(xml)) if number in rows]
    return Table(name, [rows[number] for number in sorted(rows)], None, merged, hidden)


def _lines(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare too few rows, and openpyxl would stop there
    return ((number, cells[:_WIDEST]) for number, cells in enumerate(islice(sheet.rows, _LAST_ROW), 1))


def _rows(sheet: Any) -> Iterator[Row]:
    rows = (Row(number, [_text(cell) for cell in cells]) for number, cells in _lines(sheet))
    return (row for row in rows if row.cells)


def _mark_formulas(rows: dict[int, Row], results: Any, data: bytes, archive: zipfile.ZipFile) -> None:
    """A formula without a result must not pass for an empty cell, nor a column of them for zeros."""
    formulas = load_workbook(BytesIO(data), read_only=True, keep_links=False)[results.title]
    # Programs that cannot compute write 0 for each result, and ask for computing on opening.
    stale = any(_COMPUTE_ON_OPENING.search(archive.read(at)) for at in archive.namelist() if "book.xml" in at)
    found = defaultdict(list)
    for (number, values), (_, sources) in zip(_lines(results), _lines(formulas), strict=True):
        for index, (value, source) in enumerate(zip(values, sources, strict=True)):
            if source.data_type == "f" and (value.value is not None or value.data_type == "n"):
                found[index].append((number, value.value, source.value))
    for index, cells in found.items():
        zeros = stale and all(value in _NO_RESULTS for _, value, _ in cells)
        for number, _, source in (cell for cell in cells if zeros or cell[1] is None):
            rows.setdefault(number, Row(number)).cells[index] = Formula(source)


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case str() | bool():
            return tidy(unescape(str(value))).encode(errors="replace").decode()
        case int():  # a postcode or an id may be shown with leading zeros
            zeros = re.fullmatch("0*", cell.number_format or "")
            return Number(str(value).zfill(len(zeros[0]) if zeros else 0))
        case float():
            return Number(f"{value:.15g}")  # all that Excel shows; more is noise such as 0.30000000000000004
        case datetime.date() if value.year >= _FIRST_YEAR:
            stamp = str(value + datetime.timedelta(seconds=0.5))[:19]
            return stamp if "h" in cell.number_format.lower() else stamp.removesuffix(" 00:00:00")
    seconds = round(to_excel(value, cell.parent.parent.epoch) * DAY)  # type: ignore[no-untyped-call]
    return f"{'-' * (seconds < 0)}{write_clock(abs(seconds) // 60 * 60)}:{abs(seconds) % 60:02}"
