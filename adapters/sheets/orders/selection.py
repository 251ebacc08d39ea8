"""Completes the rows, and leaves out those that are no orders of the plan's day."""

import datetime
from contextlib import suppress
from itertools import pairwise

from dockvrp.errors import InputError

from ..notation import DAY, fold
from . import cells as cell
from .column import Column
from .dates import Moments
from .fields import AMOUNTS, PLACE, POINT, WINDOWS
from .mapping import VERDICTS
from .sheet import Sheet
from .table import Formula, Row, is_uncomputed
from .vocabulary import CANCELLED, NOT_DUE, TYPE, has_word, key

_NOT_COMPUTED = (
    "A formula was never computed. Open the file in a spreadsheet, recalculate (in LibreOffice, with "
    "Ctrl+Shift+F9) and save it."
)


def select_orders(sheet: Sheet, moments: Moments) -> None:
    """Afterwards each cell says what holds for its row, and `sheet.rows` has only what is to be planned."""
    _complete_lines(sheet)
    _count_merged_amounts_once(sheet)
    _clear_failed_formulas(sheet)
    if sheet.settings.skip_hidden_rows:
        sheet.skip(sheet.table.hidden, "The row is hidden or filtered out.")
    _pick_day(sheet, moments)
    answered = {column for column in sheet.columns.answers if column.use in VERDICTS}
    for column in sorted({*sheet.columns.of("status"), *answered}):
        _skip_by_status(sheet, column)
    _skip_depot(sheet)
    sheet.warn(sheet.table.hidden, "Hidden or filtered out, but planned. --skip-hidden-rows leaves them out.")


def _complete_lines(sheet: Sheet) -> None:
    """A line without a place takes its empty cells, but no amount, from the first line of its order."""
    if not (reference := sheet.columns.by_lines):
        return
    further = {row for row in sheet.rows[1:] if not sheet.texts(row, *PLACE)}
    shared = [column.index for column in sheet.columns.used if column not in sheet.columns.of(*AMOUNTS)]
    firsts = {sheet.rows[0][reference.index]: sheet.rows[0]}
    for above, row in pairwise(sheet.rows):
        label = row[reference.index] or (above[reference.index] if row in further else "")
        first = firsts.setdefault(label, row)
        if label and row in further:
            row.cells = {index: first[index] for index in shared} | row.cells


def _count_merged_amounts_once(sheet: Sheet) -> None:
    """An amount in a merged cell is that of one order, whose lines the cell spans."""
    amounts = {column.index: column for column in sheet.columns.of(*AMOUNTS)}
    reference = sheet.columns.by_lines
    for index, rows in (span for span in sheet.table.merged if span[0] in amounts):
        owners = {row[reference.index] if reference else "" for row in rows}
        for row in rows:
            if len(owners) > 1 or "" in owners:
                row.fault("One amount is merged over several orders. Split it.", amounts[index])
            elif row is not rows[0]:
                row.cells[index] = "0"


def _clear_failed_formulas(sheet: Sheet) -> None:
    """They make a bad row if the plan needs them. A failed look-up of coordinates leaves the address."""
    needed = {column.index: column for column in sheet.columns.used if column.use not in ("phone", "notes")}
    for row in sheet.rows:
        for index, text in [item for item in row.cells.items() if is_uncomputed(item[1])]:
            del row.cells[index]
            if index in needed and not (needed[index].use in POINT and text in ("#N/A", "#NV", "#N/B")):
                error = f"{text} is a spreadsheet error. Repair the formula."
                row.fault(_NOT_COMPUTED if isinstance(text, Formula) else error, needed[index])


def _skip_by_status(sheet: Sheet, column: Column) -> None:
    """Skips the orders that plainly do not go out, asks about those that may not, and names unknown words."""
    verdicts = {c.detail: c.use for c in sheet.columns.answers[::-1] if c == column and c.use in VERDICTS}
    is_tick_box = has_word(column.header, NOT_DUE if column.every(cell.is_flag) else CANCELLED)
    for word in sorted({row[column.index] for row in sheet.rows}):
        verdict, status = verdicts.get(key(word)), fold(word)
        judged = column in sheet.columns.of("status") and not verdict and status not in cell.UNKNOWN
        rows = [row for row in sheet.rows if row[column.index] == word]
        skip, keep = (column.options(f"{use}:{key(word)}") for use in VERDICTS)
        if verdict == "skip" or (
            judged and (status not in cell.NO if is_tick_box else cell.is_not_due(status))
        ):
            sheet.skip(rows, f'{column} is "{word}".', "" if verdict else f"To keep it, add {keep}.")
        elif judged and cell.may_not_be_due(status):
            doubt = f'"{word}" may mean that an order does not go out. Answer with {skip}, or {keep}.'
            sheet.questions.append(f"column {column}: {doubt}")
        elif judged and not is_tick_box and not cell.is_due(status):
            sheet.warn(rows, f'Planned, but {column} is the unknown "{word}". Answer with {keep}, or {skip}.')


def _skip_depot(sheet: Sheet) -> None:
    """Skips a row that has no load and is marked as the depot."""
    unused = sheet.columns.unused
    labels = sheet.columns.of("id", "name", "type") + [each for each in unused if has_word(each.header, TYPE)]
    flags = [each for each in unused if cell.order_type(key(each.header).removeprefix("is")) == "depot"]

    def is_depot(row: Row) -> bool:
        named = any(cell.order_type(row[column.index]) == "depot" for column in labels)
        return named or any(fold(row[column.index]) in cell.YES for column in flags)

    empty = (row for row in sheet.rows if all(cell.as_number(at) == 0 for at in sheet.texts(row, *AMOUNTS)))
    if len(depots := list(filter(is_depot, empty))) < len(sheet.rows):
        sheet.skip(depots, "It is the depot, not an order.")


def _pick_day(sheet: Sheet, moments: Moments) -> None:
    """Keeps the rows of the day that was asked for, or else of the depot file's date."""
    depot, asked = sheet.depot, sheet.settings.date
    day = depot.date = asked or depot.date
    if day is None:
        return
    dated = sheet.columns.of("date", *WINDOWS[0])
    spans = {row: span for row in sheet.rows if (span := _days(row, dated, moments))}
    sheet.warn(sheet.rows if asked and not spans else [], f"No date, so the order is planned for {asked}.")
    several = asked or any(last < day for _, last in spans.values())
    # Unless the sheet plainly covers other plans, vehicles that work past midnight serve later days too.
    reach = day + datetime.timedelta(0 if several else (depot.shift[1] - 1) // DAY)
    night = day + datetime.timedelta(DAY < depot.shift[1] < 2 * DAY and not sheet.columns.has("date"))
    others = [row for row, (first, last) in spans.items() if last < day or first > max(reach, night)]
    if len(others) == len(sheet.rows):
        first, last = min(spans.values())[0], max(spans.values())[0]
        dates = f"Its dates run from {first} to {last}. To plan the first, add --date {first}."
        raise InputError(f"{sheet.name} has no order for {day}. {dates}")
    sheet.skip(others, f"The order is not for {day}.", listed=False)


def _days(row: Row, dated: list[Column], moments: Moments) -> tuple[datetime.date, datetime.date] | None:
    """The first and the last day that a row names. A faulty date is left for the windows to report."""
    days = {}
    for column in dated:
        with suppress(ValueError):
            if column.use == "date" or not row[column.index].isdecimal():
                days[column.use] = moments.read_date(row[column.index])
    if days.keys() == {"window_end"}:  # a deadline on a later day can be met earlier
        return min(days["window_end"], datetime.date(1970, 1, 1)), days["window_end"]
    return (min(days.values()), max(days.values())) if days else None
