"""Each order's time windows, in seconds from midnight on the plan's day."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from dockvrp.model import Window

from ..depot.schema import DepotFile
from ..notation import DAY, HOUR, NEVER, fold, merge_windows, split_windows, within_shift, write_clock
from .cells import ANY_TIME, is_date, is_time
from .column import Column
from .dates import Moment, Moments
from .fields import WINDOWS
from .sheet import Sheet
from .table import Row

_LONGEST_NIGHT = 16 * HOUR  # a longer window that ends before it starts is taken for a slip
_LATEST_AFTERNOON = 18 * HOUR  # a customer may close then, although the vehicles are home earlier
_SINGLE_TIMES = ("deadline", "appointment")  # what a lone time in a window's cell may be


class _Span(NamedTuple):
    """A window as written. None is an open end."""

    row: Row
    start: Moment | None
    end: Moment | None
    column: Column | None


def read_times(sheet: Sheet, moments: Moments) -> None:
    """Gives each job its windows and release time, and the depot file the date that the sheet names."""
    depot, days = sheet.depot, sheet.read(sheet.columns.get("date"), moments.read_date)
    spans = [span for names in WINDOWS for span in _spans(sheet, names, moments)]
    spans = _read_as_afternoon(sheet, spans, mixed=moments.has_24_hour_times)
    ready = {row: moment for row, moment in _moments(sheet, "release_time", moments).items() if moment}
    last_ready = max((moment.day for moment in ready.values() if moment.day), default=None)
    depot.date = depot.date or _first_day([*days.values()], spans, depot.shift) or last_ready
    days = days if {*days.values()} - {depot.date} else {}
    spans += [_Span(row, None, None, None) for row in days.keys() - {span.row for span in spans}]
    _write_windows(sheet, spans, days)
    for row, moment in ready.items():
        day = moment.day or (days.get(row) if days.get(row) != depot.date else None)
        seconds = _midnight(depot, day) + moment.seconds
        seconds = seconds if day else within_shift((seconds, NEVER), depot.shift)[0]
        if seconds > 0:
            row.job["release_time"] = depot.local.elapsed(min(seconds, NEVER), moment.fold)


def _write_windows(sheet: Sheet, spans: list[_Span], days: dict[Row, datetime.date]) -> None:
    depot, windows, overnight = sheet.depot, defaultdict(list), []
    for row, start, end, column in spans:
        try:
            windows[row].append(_window(depot, start, end, days.get(row)))
            overnight += [row] if start and end and not end.day and 0 < end.seconds < start.seconds else []
        except ValueError as error:
            row.fault(str(error), column)
    sheet.warn(overnight, "The window ends before it starts, so it runs over midnight.")
    opens, closes = map(depot.local.elapsed, depot.shift)
    missed = [row for row, own in windows.items() if own and all(e < opens or s > closes for s, e in own)]
    hint = f" To plan one day alone, add --date {depot.date}." if days else ""
    sheet.warn(missed, f"The window lies outside the vehicles' hours, so the order cannot be served.{hint}")
    usual = depot.orders.hours.during(depot.shift, depot.local) if depot.orders.hours else []
    for row in sheet.rows:
        row.job["time_windows"] = list(map(list, merge_windows(windows[row]) or usual))


def _moments(sheet: Sheet, field: str, moments: Moments) -> dict[Row, Moment | None]:
    column = sheet.columns.get(field)
    return sheet.read(column, partial(moments.read, column=column)) if column else {}


def _ends(cell: str, column: Column, moments: Moments) -> list[tuple[Moment | None, Moment | None]]:
    """Both ends of each window in a cell."""
    try:
        pairs = [] if fold(cell) in ANY_TIME else split_windows(cell)
    except ValueError:
        if is_date(fold(cell)) and not is_time(fold(cell)):
            pairs = [(cell, cell)]  # any time on that day
        elif column.unit in _SINGLE_TIMES:
            pairs = [(cell if column.unit == "appointment" else "", cell)]
        elif is_time(fold(cell)):
            options = column.options(*(f"window:{kind}" for kind in _SINGLE_TIMES), "ignore")
            raise ValueError(f"One time is not a window. Answer with {options}.") from None
        else:
            raise
    return [(moments.read(start, column), moments.read(end, column)) for start, end in pairs]


def _spans(sheet: Sheet, names: tuple[str, str, str], moments: Moments) -> Iterator[_Span]:
    for column in sheet.columns.of(names[0]):
        for row, pairs in sheet.read(column, partial(_ends, column=column, moments=moments)).items():
            yield from (_Span(row, *pair, column) for pair in pairs)
    starts, ends = (_moments(sheet, field, moments) for field in names[1:])
    for row in (row for row in sheet.rows if starts.get(row) or ends.get(row)):
        yield _Span(row, starts.get(row), ends.get(row), sheet.columns.get(names[2 if ends.get(row) else 1]))


def _read_as_afternoon(sheet: Sheet, spans: list[_Span], *, mixed: bool) -> list[_Span]:
    """Reads `10-2` and `1-3` on the 12-hour clock where only that fits a day shift.

    In a `mixed` sheet, which also has times such as 14:00, `1-3` stays as it is.
    """
    opens, closes = sheet.depot.shift

    def later(moment: Moment | None) -> Moment | None:
        return moment and Moment(moment.seconds % (DAY // 2) + DAY // 2)

    def reread(span: _Span, slack: int) -> _Span:
        _, start, end, _ = span
        if start and end and end.may_be_pm and end.seconds < start.seconds < end.seconds + DAY // 2:
            fits = end.seconds + DAY // 2 <= max(closes, _LATEST_AFTERNOON)
            return span._replace(end=later(end)) if fits else span
        given = [moment for moment in (start, end) if moment]
        if mixed or not (end or slack) or not given or not all(moment.may_be_pm for moment in given):
            return span
        early = given[0].seconds < opens and given[-1].seconds <= opens + slack
        fits = given[0].seconds + DAY // 2 < closes
        return span._replace(start=later(start), end=later(end)) if early and fits else span

    # Once one window needs the 12-hour clock, so do an early "after 2" and a "4-6".
    if closes > DAY or all(reread(span, 0) == span for span in spans):
        return spans
    changed = [reread(span, 2 * HOUR) for span in spans]
    rows = [span.row for span in {*changed} - {*spans}]
    sheet.warn(rows, "Read as afternoon, to fit the vehicles' hours. For the small hours, write 02:00.")
    return changed


def _first_day(days: list[datetime.date], spans: list[_Span], shift: Window) -> datetime.date | None:
    """The earliest day named, or its eve if a window on it can be met only by the night shift."""
    stamped = [(start or end, end or start) for _, start, end, _ in spans]
    dated = [(start, end) for start, end in stamped if start and end and start.day]
    first = min(filter(None, [*days, *(start.day for start, _ in dated)]), default=None)
    early = [(start.seconds, end.seconds) for start, end in dated if start.day == end.day == first]
    eve = any(within_shift(window, shift) != window for window in early)
    return first and first - datetime.timedelta(eve)


def _window(depot: DepotFile, first: Moment | None, last: Moment | None, day: datetime.date | None) -> Window:
    """A window on the plan's time line. `day` is from the row's date cell."""
    day = (first and first.day) or (last and last.day) or day
    start = _midnight(depot, day) + (first.seconds if first else 0)
    if last:
        end = _midnight(depot, last.day or day) + (DAY if last.whole_day else last.seconds)
        end += DAY if _runs_over_midnight(start, end, last) else 0
    else:
        end = _midnight(depot, day) + DAY if day and not (first and first.day) else NEVER
    if (start < 0 and end <= 0) or start > NEVER - DAY or NEVER - DAY < end != NEVER:
        raise ValueError(f"The window lies before {depot.date or 'midnight'}, or too long after it.")
    if not day:
        start, end = within_shift((start, end), depot.shift)
    open_start = not first and (not day or (last and last.day))  # a date cell still bounds it
    start = 0 if open_start else depot.local.elapsed(max(0, start), first.fold if first else 0)
    end = depot.local.elapsed(end, last.fold if last else 0)
    return min(start, end), end  # only one of them may say which turn of a repeated hour it means


def _runs_over_midnight(start: int, end: int, last: Moment) -> bool:
    if last.seconds == 0 and not last.whole_day and end <= start < end + DAY:
        return True
    if end >= start or (last.fold and end + HOUR >= start):
        return False
    if last.day or not 0 <= end + DAY - start <= _LONGEST_NIGHT:
        raise ValueError(
            f"{write_clock(last.seconds)} is before the window's start, {write_clock(start % DAY)}. "
            f"Swap the two times, or write {write_clock(last.seconds + DAY)} for the next day."
        )
    return True


def _midnight(depot: DepotFile, day: datetime.date | None) -> int:
    return (day - depot.date).days * DAY if day and depot.date else 0
