"""Leaves out the rows that are no orders of the plan's day, and completes the further lines of an order."""

import datetime
from contextlib import suppress
from itertools import pairwise

from dockvrp.errors import InputError

from ..notation import DAY, fold
from .cells import NO, UNKNOWN, YES, as_number, is_flag, is_not_due, may_not_be_due, order_type
from .dates import Moments
from .fields import AMOUNTS, PLACE, TYPE
from .sheet import Sheet
from .table import Row
from .vocabulary import CANCELLED, NOT_DUE, has_word, key


def complete_lines(sheet: Sheet) -> None:
    """A line without a place takes its empty cells, but no amount, from the first line of its order."""
    columns, places = sheet.columns, sheet.columns.parts(*PLACE)
    if not (reference := columns.by_lines):
        return
    further = {row.number for row in sheet.rows[1:] if not any(row.cell(each.index) for each in places)}
    shared = [part.index for part in columns.parts("") if part not in columns.parts(*AMOUNTS)]
    firsts = {sheet.rows[0].cell(reference.index): sheet.rows[0]}
    for above, row in pairwise(sheet.rows):
        label = row.cell(reference.index) or (above.cell(reference.index) if row.number in further else "")
        first = firsts.setdefault(label, row)
        for index in shared if label and row.number in further else ():
            row.put(index, row.cell(index) or first.cell(index))


def skip_by_status(sheet: Sheet) -> None:
    """Skips the orders that plainly do not go out, and asks about those that may not."""
    statuses, verdicts = sheet.columns.parts("status"), sheet.columns.verdicts
    for column in sorted({*statuses, *(column for column, _ in verdicts)}):
        is_tick_box = has_word(column.header, NOT_DUE if column.cells.every(is_flag) else CANCELLED)
        for cell in sorted(set(sheet.cells(column))):
            verdict, status = verdicts.get((column, key(cell))), fold(cell)
            judged = column in statuses and verdict != "plan"
            not_due = status not in NO | UNKNOWN if is_tick_box else is_not_due(status)
            skip, keep = (column.option(f"{use}:{key(cell)}") for use in ("skip", "plan"))
            if verdict == "skip" or (judged and not_due):
                places = [place for place, own in enumerate(sheet.cells(column)) if own == cell]
                sheet.skip(places, f'{column} is "{cell}".', "" if verdict else f"To keep it, add {keep}.")
            elif judged and may_not_be_due(status):
                doubt = f'"{cell}" may mean that an order does not go out.'
                sheet.fault(None, column, f"{doubt} Answer with {skip}, or {keep}.")


def skip_depot(sheet: Sheet) -> None:
    """Skips a row that has no load and is marked as the depot."""
    columns = sheet.columns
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


def pick_day(sheet: Sheet, moments: Moments) -> None:
    """Keeps the rows of the day that was asked for, or else of the depot file's date."""
    depot, asked = sheet.depot, sheet.settings.date
    day = depot.date = asked or depot.date
    if day is None:
        return
    spans = [_days(row, sheet, moments) for row in sheet.rows]
    if asked and not any(spans):
        sheet.warn([*range(len(spans))], f"No date, so the order is planned for {asked}.")
    several = asked or any(span and span[1] < day for span in spans)
    # Unless the sheet plainly covers other plans, vehicles that work past midnight serve later days too.
    last = day + datetime.timedelta(0 if several else (depot.shift[1] - 1) // DAY)
    night = day + datetime.timedelta(DAY < depot.shift[1] < 2 * DAY and "date" not in sheet.fields)
    others = [p for p, span in enumerate(spans) if span and (span[1] < day or span[0] > max(last, night))]
    if len(others) == len(spans):
        found = sorted({span[0] for span in spans if span})
        raise InputError(
            f"{sheet.name} has no order for {day}. Its dates run from {found[0]} to {found[-1]}. "
            f"To plan the first, add --date {found[0]}."
        )
    sheet.skip(others, f"The order is not for {day}.", listed=False)


def _days(row: Row, sheet: Sheet, moments: Moments) -> tuple[datetime.date, datetime.date] | None:
    """The first and the last day that a row names. A faulty date is left for the windows to report."""
    days = {}
    for field in ("date", "window", "window_start", "window_end"):
        with suppress(ValueError, KeyError):
            cell = row.cell(sheet.fields[field].index)
            if field == "date" or not cell.isdecimal():
                days[field] = moments.read_date(cell)
    if days.keys() == {"window_end"}:  # a deadline on a later day can be met earlier
        return min(days["window_end"], datetime.date(1970, 1, 1)), days["window_end"]
    return (min(days.values()), max(days.values())) if days else None
