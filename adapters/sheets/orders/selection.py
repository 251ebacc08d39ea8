"""Leaves out the rows that are no orders of the plan's day, and completes the further lines of an order."""

import datetime
from contextlib import suppress
from itertools import pairwise

from dockvrp.errors import InputError

from ..depot.schema import DepotFile
from ..notation import DAY, fold
from .cells import NO, UNKNOWN, YES, as_number, is_cancelled, is_not_due, order_type
from .dates import Moments
from .fields import AMOUNTS, CANCELLED, PLACE, TYPE
from .mapping import ColumnMap
from .sheet import Column, Sheet
from .table import Row
from .vocabulary import has_word, key


def complete_lines(sheet: Sheet, columns: ColumnMap) -> None:
    """A line without a place takes its empty cells, but no amount, from the first line of its order."""
    places, reference = columns.parts(*PLACE), columns.fields.get("id")
    if not (reference and reference.unit == "lines"):
        return
    further = {row.number for row in sheet.rows[1:] if not any(row.cell(each.index) for each in places)}
    shared = [part.index for part in columns.parts("") if part not in columns.parts(*AMOUNTS)]
    firsts = {sheet.rows[0].cell(reference.index): sheet.rows[0]}
    for above, row in pairwise(sheet.rows):
        label = row.cell(reference.index) or above.cell(reference.index) * (row.number in further)
        first = firsts.setdefault(label, row)
        for index in shared if label and row.number in further else ():
            row.put(index, row.cell(index) or first.cell(index))


def skip_by_status(sheet: Sheet, columns: ColumnMap) -> None:
    """Skips the cancelled orders, and those with a word that the user named."""
    for column, word in columns.skips:
        _skip(sheet, column, {cell for cell in sheet.cells(column) if key(cell) == word})
    for column in columns.parts("status"):
        cells, is_tick_box = set(sheet.cells(column)), has_word(column.header, CANCELLED)
        ticks = {cell for cell in cells if is_tick_box and fold(cell) not in NO | UNKNOWN}
        _skip(sheet, column, ticks | {cell for cell in cells if is_cancelled(fold(cell))})
        for cell in sorted(cell for cell in cells if is_not_due(fold(cell)) and not column.chosen):
            advice = f"To leave it out, add {column.option(f'skip:{key(cell)}')}."
            sheet.warn(sheet.places_of(column, cell), f'Planned, although {column} is "{cell}". {advice}')


def _skip(sheet: Sheet, column: Column, cells: set[str]) -> None:
    for cell in sorted(cells):
        sheet.skip(sheet.places_of(column, cell), f'{column} is "{cell}".')


def skip_depot(sheet: Sheet, columns: ColumnMap) -> None:
    """Skips a row that has no load and is marked as the depot."""
    loads, labels = columns.parts(*AMOUNTS), columns.parts("id", "name", "type")
    labels += [column for column in columns.unused if has_word(column.header, TYPE)]
    flags = [each for each in columns.unused if order_type(key(each.header).removeprefix("is")) == "depot"]

    def is_depot(row: Row) -> bool:
        return all(as_number(row.cell(column.index) or "0") == 0 for column in loads) and (
            any(order_type(row.cell(column.index)) == "depot" for column in labels)
            or any(fold(row.cell(column.index)) in YES for column in flags)
        )

    depots = [place for place, row in enumerate(sheet.rows) if is_depot(row)]
    if len(depots) < len(sheet.rows):
        sheet.skip(depots, "It is the depot, not an order.")


def pick_day(
    sheet: Sheet, columns: ColumnMap, moments: Moments, depot: DepotFile, asked: datetime.date | None
) -> None:
    """Keeps the rows of the day that was asked for, or else of the depot file's date."""
    day = asked or depot.date
    if day is None:
        return
    spans = [_days(row, columns, moments) for row in sheet.rows]
    if asked and not any(spans):
        sheet.warn([*range(len(spans))], f"No date, so the order is planned for {asked}.")
    several = asked or any(span and span[1] < day for span in spans)
    # Unless the sheet plainly covers other plans, vehicles that work past midnight serve later days too.
    last = day + datetime.timedelta(0 if several else (depot.shift[1] - 1) // DAY)
    dated = columns.fields.get("date")
    night = day + datetime.timedelta(DAY < depot.shift[1] < 2 * DAY and not dated)
    others = [p for p, span in enumerate(spans) if span and (span[1] < day or span[0] > max(last, night))]
    if len(others) == len(spans):
        found = sorted({span[0] for span in spans if span})
        raise InputError(
            f"{sheet.name} has no order for {day}. Its dates run from {found[0]} to {found[-1]}. "
            f"To plan the first, add --date {found[0]}."
        )
    sheet.skip(others, f"The order is not for {day}.", listed=False)


def _days(row: Row, columns: ColumnMap, moments: Moments) -> tuple[datetime.date, datetime.date] | None:
    """The first and the last day that a row names. A faulty date is left for the windows to report."""
    days = {}
    for field in ("date", "window", "window_start", "window_end"):
        with suppress(ValueError, KeyError):
            cell = row.cell(columns.fields[field].index)
            if field == "date" or not cell.isdecimal():
                days[field] = moments.read_date(cell)
    if days.keys() == {"window_end"}:  # a deadline on a later day can be met earlier
        return min(days["window_end"], datetime.date(1970, 1, 1)), days["window_end"]
    return (min(days.values()), max(days.values())) if days else None
