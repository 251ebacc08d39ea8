"""Tables as CSV and XLSX files in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from .tables import FAULT, Cell, Listing
from .units import clock_time

# Where a formula could begin. A spreadsheet in a country with a decimal comma starts a cell at each ";".
_FORMULA = re.compile(r'^(?=[\t\r\n]|\s*[=+\-@])|(?<=;)(?="*[=+\-@])')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAME = re.compile(r"[][\\/*?:'\t\r\n]")
_LONGEST_NAME = 31  # characters in the name of a worksheet
_LONGEST_LINE = 41  # characters; longer texts wrap
_LONGEST_TEXT = 32_767  # characters that a cell can hold
_STYLES: dict[str, dict[str, object]] = {
    "header": {"num_format": "@", "bold": True},
    "text": {"num_format": "@"},  # so that it also stays text when someone edits it
    "lines": {"num_format": "@", "text_wrap": True},
    "fault": {"num_format": "@", "text_wrap": True, "bold": True, "font_color": "#cf3a2c"},
    "date": {"num_format": "yyyy-mm-dd hh:mm"},
    "clock": {"num_format": "hh:mm"},
    "hours": {"num_format": "[hh]:mm"},
    "number": {},
}


def csv_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. An apostrophe goes before formula-like text."""
    text = io.StringIO()
    csv.writer(text).writerows([_defused(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _defused(cell: Cell) -> Cell:
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else _shown(cell)


def _shown(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, timedelta):
        return clock_time(int(cell.total_seconds()))
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def xlsx_bytes(tables: Iterable[Listing]) -> bytes:
    """A workbook with one worksheet for each table, set up for filtering and printing."""
    from xlsxwriter import Workbook

    file, names = io.BytesIO(), {"history"}  # Excel keeps this name for itself
    with Workbook(file, {"in_memory": True}) as workbook:
        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        for table in tables:
            sheet = workbook.add_worksheet(_worksheet_name(table.name, names))
            names.add(sheet.name.lower())
            rows = list(table.cells())
            _lay_out(sheet, rows, table.hide_dates)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell is not None and cell != "":
                        style = "fault" if rows[0][column] == FAULT else _style(cell, table.hide_dates)
                        _write(sheet, row, column, cell, styles[style if row else "header"])
    return file.getvalue()


def _worksheet_name(text: str, taken: set[str]) -> str:
    """The nearest name that Excel allows and that is still free, whatever the case of its letters."""
    allowed = _NOT_IN_NAME.sub(" ", _NOT_IN_XML.sub(" ", text)).strip() or "Vehicle"
    units = allowed.encode("utf-16-le")  # Excel counts an emoji as two characters
    suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (units[: 2 * (_LONGEST_NAME - len(end))].decode("utf-16-le", "ignore") + end for end in suffixes)
    return next(name for name in names if name.lower() not in taken)


def _lay_out(sheet: Any, rows: list[list[Cell]], hide_dates: bool) -> None:
    for number, column in enumerate(zip(*rows, strict=True)):
        cells = {cell for cell in column if cell and not (hide_dates and isinstance(cell, datetime))}
        longest = max((len(str(_shown(cell))) for cell in cells), default=0)
        sheet.set_column(number, number, min(longest, _LONGEST_LINE) + 4)  # with room for the filter's button
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    sheet.set_header("&L&A&R&P / &N")  # the worksheet's name on the left, and the page on the right
    sheet.hide_gridlines(0)  # 0 also prints them
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _style(cell: Cell, hide_dates: bool) -> str:
    if isinstance(cell, str):
        return "lines" if len(cell) > _LONGEST_LINE or "\n" in cell else "text"
    if isinstance(cell, datetime):
        return "clock" if hide_dates else "date"
    return "hours" if isinstance(cell, timedelta) else "number"


def _write(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if isinstance(cell, timedelta) and cell.days < 0:  # Excel has no negative times
        cell = _shown(cell)
    if isinstance(cell, str):
        text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", cell)[:_LONGEST_TEXT]
        sheet.write_string(row, column, text, style)  # `write` would take "=..." for a formula
    else:
        write = sheet.write_number if isinstance(cell, int | float) else sheet.write_datetime
        write(row, column, cell, style)
