"""Each order's time windows, in seconds from midnight on the plan's day."""

import datetime
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from dockvrp.model import Window

from ..notation import DAY, HOUR, NEVER, fold, merge_windows, split_windows, within_shift, write_clock
from .cells import ANY_TIME, is_date, is_time
from .column import Column
from .dates import Moment, Moments
from .fields import WINDOWS
from .sheet import Sheet

_LONGEST_NIGHT = 16 * HOUR  # a longer window that ends before it starts is taken for a slip
_LATEST_AFTERNOON = 18 * HOUR  # a customer may close then, although the vehicles are home earlier
_SINGLE_TIMES = ("deadline", "appointment")  # what a lone time in a window's cell may be


class _Span(NamedTuple):
    """A window as written. None is an open end."""

    start: Moment | None
    end: Moment | None
    column: Column


def read_times(sheet: Sheet, moments: Moments) -> dict[str, list[Any]]:
    """Each row's windows and release time. The depot file gets the plan's date, if the sheet names it."""
    depot, days = sheet.depot, sheet.read(sheet.fields.get("date"), moments.read_date)
    spans: list[list[_Span]] = [[] for _ in sheet.rows]
    for names in WINDOWS:
        for place, span in _spans(sheet, names, moments):
            spans[place].append(span)
    _read_as_afternoon(sheet, spans, mixed=moments.has_24_hour_times)
    ready = _moments(sheet, "release_time", moments)
    last_ready = max((moment.day for moment in ready if moment and moment.day), default=None)
    first_day = depot.date = depot.date or _first_day(days, spans, depot.shift) or last_ready
    placer, several_days = _Placer(sheet), bool(set(days) - {None, first_day})
    windows = [placer.windows(at, row, days[at] if several_days else None) for at, row in enumerate(spans)]
    sheet.warn(placer.overnight, "The window ends before it starts, so it runs over midnight.")
    opens, closes = map(depot.local.elapsed, depot.shift)
    missed = [p for p, row in enumerate(windows) if row and all(e < opens or s > closes for s, e in row)]
    hint = f" To plan one day alone, add --date {first_day}." if several_days else ""
    sheet.warn(missed, f"The window lies outside the vehicles' hours, so the order cannot be served.{hint}")
    usual = depot.orders.hours.during(depot.shift, depot.local) if depot.orders.hours else []
    return {
        "time_windows": [[list(window) for window in row or usual] for row in windows],
        "release_time": list(map(placer.release, ready, days)),
    }


def time_texts(sheet: Sheet) -> Iterator[str]:
    """Every date and time of the sheet."""
    for column in sheet.columns.parts("window", "date", "release_time"):
        is_whole = column in (sheet.fields.get(whole) for whole, *_ in WINDOWS)
        for cell in set(sheet.cells(column)):
            try:
                yield from chain(*split_windows(cell[:200])) if is_whole else [cell]
            except ValueError:
                yield cell[:200]


def _moment(text: str, column: Column, field: str, moments: Moments) -> Moment | None:
    return None if fold(text) in ANY_TIME else moments.read(text, column, field)


def _moments(sheet: Sheet, field: str, moments: Moments) -> list[Moment | None]:
    return sheet.read(sheet.fields.get(field), lambda c: _moment(c, sheet.fields[field], field, moments))


def _ends(cell: str, column: Column) -> list[tuple[str, str]]:
    try:
        return [] if fold(cell) in ANY_TIME else split_windows(cell)
    except ValueError:
        if is_date(fold(cell)) and not is_time(fold(cell)):
            return [(cell, cell)]  # any time on that day
        if column.unit in _SINGLE_TIMES:
            return [(cell if column.unit == "appointment" else "", cell)]
        if is_time(fold(cell)):
            options = column.options(*(f"window:{kind}" for kind in _SINGLE_TIMES), "ignore")
            raise ValueError(f"One time is not a window. Answer with {options}.") from None
        raise


def _spans(sheet: Sheet, names: tuple[str, str, str], moments: Moments) -> Iterator[tuple[int, _Span]]:
    def read_whole(cell: str) -> list[tuple[Moment | None, Moment | None]]:
        read = partial(_moment, column=fields[names[0]], field=names[0], moments=moments)
        return [(read(start), read(end)) for start, end in _ends(cell, fields[names[0]])]

    fields = sheet.fields
    for place, pairs in enumerate(sheet.read(fields.get(names[0]), read_whole)):
        yield from ((place, _Span(*pair, fields[names[0]])) for pair in pairs or [])
    starts, ends = (_moments(sheet, field, moments) for field in names[1:])
    for place, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start or end:
            yield place, _Span(start, end, fields[names[2] if end else names[1]])


def _read_as_afternoon(sheet: Sheet, spans: list[list[_Span]], *, mixed: bool) -> None:
    """Reads `10-2` and `1-3` on the 12-hour clock where only that fits a day shift.

    In a `mixed` sheet, which also has times such as 14:00, `1-3` stays as it is.
    """
    opens, closes = sheet.depot.shift

    def later(moment: Moment | None) -> Moment | None:
        return moment and Moment(moment.seconds % (DAY // 2) + DAY // 2)

    def reread(span: _Span, slack: int) -> _Span:
        start, end, column = span
        if start and end and end.may_be_pm and end.seconds < start.seconds < end.seconds + DAY // 2:
            fits = end.seconds + DAY // 2 <= max(closes, _LATEST_AFTERNOON)
            return _Span(start, later(end), column) if fits else span
        given = [moment for moment in (start, end) if moment]
        if mixed or not (end or slack) or not given or not all(moment.may_be_pm for moment in given):
            return span
        early = given[0].seconds < opens and given[-1].seconds <= opens + slack
        fits = given[0].seconds + DAY // 2 < closes
        return _Span(later(start), later(end), column) if early and fits else span

    if closes > DAY:
        return
    # Once one window needs the 12-hour clock, so do an early "after 2" and a "4-6".
    slack = 2 * HOUR if any(reread(span, 0) != span for row in spans for span in row) else 0
    changed = [[reread(span, slack) for span in row] for row in spans]
    places = [place for place, row in enumerate(spans) if row != changed[place]]
    sheet.warn(places, "Read as afternoon, to fit the vehicles' hours. For the small hours, write 02:00.")
    spans[:] = changed


def _first_day(
    days: list[datetime.date | None], spans: list[list[_Span]], shift: Window
) -> datetime.date | None:
    """The earliest day named, or its eve if a window on it can be met only by the night shift."""
    stamped = [(start or end, end or start) for row in spans for start, end, _ in row]
    dated = [(start, end) for start, end in stamped if start and end and start.day]
    first = min(filter(None, [*days, *(start.day for start, _ in dated)]), default=None)
    early = [(start.seconds, end.seconds) for start, end in dated if start.day == end.day == first]
    if first and any(within_shift(window, shift) != window for window in early):
        return first - datetime.timedelta(1)
    return first


class _Placer:
    """Puts windows on the plan's time line."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._shift = sheet, sheet.depot.shift
        self._first_day, self._elapsed = sheet.depot.date, sheet.depot.local.elapsed
        self.overnight: list[int] = []

    def windows(self, place: int, spans: list[_Span], day: datetime.date | None) -> list[Window]:
        """The windows of one row. `day` is from its date cell."""
        windows = []
        for span in spans or ([_Span(None, None, Column(0, ""))] if day else []):
            try:
                windows.append(self._window(place, span, day))
            except ValueError as error:
                self._sheet.fault(place, span.column if spans else None, str(error))
        return merge_windows(windows)

    def release(self, moment: Moment | None, day: datetime.date | None) -> int | None:
        """When a row's goods are ready, or None if that is before time 0."""
        if moment is None:
            return None
        day = moment.day or (day if day != self._first_day else None)
        seconds = self._midnight(day) + moment.seconds
        if not day:
            seconds = within_shift((seconds, NEVER), self._shift)[0]
        return self._elapsed(min(seconds, NEVER), moment.fold) if seconds > 0 else None

    def _window(self, place: int, span: _Span, day: datetime.date | None) -> Window:
        first, last = span.start, span.end
        day = (first and first.day) or (last and last.day) or day
        start = self._midnight(day) + (first.seconds if first else 0)
        if last:
            end = self._midnight(last.day or day) + (DAY if last.whole_day else last.seconds)
            end += DAY if self._runs_over_midnight(place, start, end, last) else 0
        else:
            end = self._midnight(day) + DAY if day and not (first and first.day) else NEVER
        if start < 0 and end <= 0:
            raise ValueError(f"{day} is before the depot file's date, {self._first_day}. Change one of them.")
        if start > NEVER - DAY or NEVER - DAY < end != NEVER:
            raise ValueError(f"The window lies too long after {self._first_day or 'midnight'}.")
        if not day:
            start, end = within_shift((start, end), self._shift)
        open_start = not first and (not day or (last and last.day))  # a date cell still bounds it
        start = 0 if open_start else self._elapsed(max(0, start), first.fold if first else 0)
        end = self._elapsed(end, last.fold if last else 0)
        return min(start, end), end  # only one of them may say which turn of a repeated hour it means

    def _runs_over_midnight(self, place: int, start: int, end: int, last: Moment) -> bool:
        if last.seconds == 0 and not last.whole_day and end <= start < end + DAY:
            return True
        if end >= start or (last.fold and end + HOUR >= start):
            return False
        if last.day or not 0 <= end + DAY - start <= _LONGEST_NIGHT:
            ends = write_clock(last.seconds)
            raise ValueError(
                f"{ends} is before the window's start, {write_clock(start % DAY)}. Swap the two times, "
                f"or write {write_clock(last.seconds + DAY)} for the next day."
            )
        self.overnight.append(place)
        return True

    def _midnight(self, day: datetime.date | None) -> int:
        return (day - self._first_day).days * DAY if day and self._first_day else 0
