"""Reads XLSX workbooks."""

import datetime
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from dockvrp.errors import InputError
from dockvrp.wording import log

from ...io.limits import SizeLimits
from ..notation import DAY, fold, write_clock
from .table import TITLE_ROWS, Formula, HeaderScore, Number, Row, Table, require_few_rows, tidy

_FIRST_YEAR = 1905  # earlier dates are times of over 24 hours
_NO_RESULTS = (None, 0, datetime.time(), datetime.timedelta())
_HIDDEN = {("hidden", "1"), ("hidden", "true"), ("ht", "0")}
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?(?:</(?:\w+:)?row>|\Z)", re.DOTALL)
_COMPUTE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(?:1|true)"')  # openpyxl takes that for the default


def read_workbook(
    data: bytes, name: str, worksheet: str | None, score: HeaderScore, limits: SizeLimits
) -> Table:
    """The named worksheet, or else the only visible one that has a header."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            unpacked = sum(member.file_size for member in archive.infolist())  # zipfile reads no further
            limits.require_bytes(unpacked, name + " unpacks to {} MB", "sheet_megabytes")
            book = load_workbook(BytesIO(data), read_only=True, keep_links=False)
            sheet = _worksheet(book.worksheets, name, worksheet, score)
            name = f'{name}, worksheet "{sheet.title}"' if book.worksheets[1:] else name
            require_few_rows(name, _FILLED_ROW.finditer(archive.read(sheet._worksheet_path)), limits)
            parts = (archive.read(part) for part in archive.namelist() if "book.xml" in part)
            return _Parser(sheet).table(name, stale=any(map(_COMPUTE_ON_OPENING.search, parts)))
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error type for a damaged file
        raise InputError(f"{name} is damaged, or is no XLSX workbook. Save it as XLSX or CSV.") from None


def _worksheet(sheets: list[Any], name: str, title: str | None, score: HeaderScore) -> Any:
    if title:
        if named := [sheet for sheet in sheets if fold(sheet.title) == fold(title)]:
            return named[0]
        raise InputError(f'{name} has no worksheet "{title}". It has {_titles(sheets)}.')
    visible = (sheet for sheet in sheets if sheet.sheet_state == "visible")
    scores = {each: max(map(score, islice(_Parser(each).rows(), TITLE_ROWS)), default=-1) for each in visible}
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    if (likely := [sheet for sheet in scores if scores[sheet] > 1])[1:]:
        raise InputError(f"{name} may have orders on {_titles(likely)}. Choose one with --worksheet.")
    if filled := [sheet for sheet in others if scores[sheet] >= 0]:
        log.warning(f'{name}: Read "{best.title}", and not {_titles(filled)}. --worksheet chooses another.')
    return best


def _titles(sheets: list[Any]) -> str:
    return ", ".join(f'"{sheet.title}"' for sheet in sheets)


class _Parser(WorkSheetParser):
    """Of openpyxl's two readers above this parser, one tells too little and the other fills the memory."""

    def __init__(self, sheet: Any) -> None:
        styles = sheet.parent.epoch, sheet.parent._date_formats, sheet.parent._timedelta_formats
        super().__init__(sheet._get_source(), sheet._shared_strings, True, *styles)
        self._sheet, self._results = sheet, defaultdict[int, dict[int, Any]](dict)  # by column and row

    def parse_cell(self, element: Any) -> Any:
        cell = ReadOnlyCell(self._sheet, **super().parse_cell(element))
        if element.find(FORMULA_TAG) is not None and (cell.value is not None or cell.data_type == "n"):
            self._results[cell.column - 1][cell.row] = cell.value
        return cell

    def rows(self) -> Iterator[Row]:
        for number, cells in self.parse():
            row = Row(number)
            if texts := {cell.column - 1: text for cell in cells if (text := _text(cell))}:
                row.cells, row.width = texts, cells[-1].column
                yield row

    def table(self, name: str, *, stale: bool) -> Table:
        """Programs that cannot compute write 0 for each result, and mark the workbook as `stale`."""
        rows, merged = {row.number: row for row in self.rows()}, []
        for index, results in self._results.items():
            zeros = stale and all(value in _NO_RESULTS for value in results.values())
            for number in (number for number, value in results.items() if zeros or value is None):
                rows.setdefault(number, Row(number)).cells[index] = Formula("=...")
        for area in self.merged_cells.mergeCell if self.merged_cells else ():
            spanned = [rows[number] for number in range(area.min_row, area.max_row + 1) if number in rows]
            if spanned[1:] and (text := rows.get(area.min_row, Row(0))[area.min_col - 1]):
                merged.append((area.min_col - 1, spanned))
                for row in spanned:
                    row.cells[area.min_col - 1] = text
        shown = {row: self.row_dimensions.get(str(number), {}) for number, row in sorted(rows.items())}
        hidden = [row for row, looks in shown.items() if looks.items() & _HIDDEN]
        return Table(name, list(shown), None, merged, hidden)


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
