"""Reads a time, a date or both, in the notation that the sheet's other cells show."""

import datetime
import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dateutil import parser

from ..notation import DAY, HOUR, SECONDS_IN, fold, is_whole, read_clock, whole_seconds
from .cells import ANY_TIME, MONTHS, range_ends
from .column import Column
from .fields import TIMES
from .mapping import Columns
from .table import Number

_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_WEEKDAY = r"[a-z-]{2,13}\.?,? "
_IN_FIGURES = r"20\d{6}|\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
_DAY_AND_MONTH = rf"\d\d?[a-z]{{0,2}}[-/. ]*(?:de )?{_MONTH}|{_MONTH}[-. ]+\d\d?[a-z]*"
_YEAR = r"[-/., ]+(?:de )?\d\d(?:\d\d)?"
_DATE = re.compile(rf"(?:{_WEEKDAY})??({_IN_FIGURES}|(?:{_DAY_AND_MONTH}){_YEAR})(?:t|,? |$)")
_OFFSET = re.compile(r"(.*:.*?) ?(z|utc|gmt|[-+][01]\d(?::?[0-5]\d)?)")
_BARE = re.compile(r"(\d{1,10})(?:[.,](\d{1,20}))?")
_TWELVE_HOUR = re.compile(r"(?:1[0-2]|[1-9])(?:[:.][0-5]\d)?")
_NEXT_DAY = re.compile(r" ?\(?(?:[dj]? ?\+ ?1 ?(?:d|day)?|next day)\)?$")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_EXCEL_DAYS = range(36_526, 73_051)  # the years 2000 to 2099


class _MonthNames(parser.parserinfo):  # type: ignore[misc]
    def month(self, name: str) -> int | None:
        return next((month for month, names in enumerate(MONTHS, 1) if re.match(names, name)), None)


class Moment(NamedTuple):
    """Seconds after midnight, on a day if the cell names one."""

    seconds: int
    day: datetime.date | None = None
    whole_day: bool = False  # a date without a time
    may_be_pm: bool = False  # written like 2 or 2:30, which the 12-hour clock also has
    fold: int = 0  # 1 if the clocks have gone back, and show this time for the second time


class Moments:
    """All times and dates of a sheet together tell what `01/02` and `0.25` mean."""

    def __init__(self, columns: Columns, date_order: str | None) -> None:
        distinct = set()
        for column in columns.of(*TIMES, "date", "release_time"):
            for text in (fold(text[:200]) for text in set(column.texts)):
                distinct.update((column.use in ("window", "window2") and range_ends(text)) or [text])
        dates = [date for date in map(_DATE.match, distinct) if date]
        orders = {order for date in dates if len(found := _readings(date[1])) == 1 for order in found}
        orders |= {"dmy" for date in dates if re.match(r"\d\d?\.\d", date[1])}
        self._order = date_order or (orders.pop() if len(orders) == 1 else None)
        self._zone = ZoneInfo(columns.depot.timezone) if columns.depot.timezone else None
        self._offsets = {_offset(date.string[date.end() :])[1] for date in dates} - {None}
        bare = [number for number in map(_BARE.fullmatch, distinct) if number]
        decimals = {number[2] for number in bare if number[2] and int(number[2])}
        self._military = any(len(number[0]) == 4 and number[0][0] == "0" and not number[2] for number in bare)
        self._quarters = decimals <= {"25", "5", "50", "75"}  # as likely decimal hours as minutes
        unlike_minutes = bool(decimals) and (self._quarters or any(len(each) > 2 for each in decimals))
        self.has_24_hour_times = any(re.match(r"(?:1[3-9]|2[0-3])(?:[:.h]|$)", text) for text in distinct)
        self._fractions = unlike_minutes and all(int(number[1]) <= 1 for number in bare)

    def read(self, text: str, column: Column) -> Moment | None:
        """A cell or one end of a window. None is no limit."""
        if (folded := fold(text)) in ANY_TIME:
            return None
        if date := _DATE.match(folded):
            return self._timestamp(self.read_date(text), folded[date.end() :])
        if later := _NEXT_DAY.search(folded):
            return (earlier := self.read(folded[: later.start()], column)) and Moment(earlier.seconds + DAY)
        number = _BARE.fullmatch(folded)
        moment = self._bare(text, number, column) if number else Moment(read_clock(text))
        may_be_pm = bool(_TWELVE_HOUR.fullmatch(folded)) and HOUR <= moment.seconds < 13 * HOUR
        return moment._replace(may_be_pm=may_be_pm)

    def read_date(self, text: str) -> datetime.date:
        """A cell of the date column."""
        if re.fullmatch(r"\d{5}", text) and int(text) in _EXCEL_DAYS:
            return _EXCEL_EPOCH + datetime.timedelta(int(text))
        date = _DATE.match(fold(text))
        readings = _readings(date[1]) if date else {}
        if date and self._order is None and len({*readings.values()}) > 1:
            raise ValueError(f'"{date[1]}" may have the day or the month first. Add --date-order dmy or mdy.')
        day = readings.get(self._order) if self._order else next(iter(readings.values()), None)
        if not day or not 1970 <= day.year < 2200:
            raise ValueError(f'"{text}" is not a date. Write it like 2026-12-21.')
        return day

    def _timestamp(self, day: datetime.date, rest: str) -> Moment:
        if not rest:
            return Moment(0, day, whole_day=True)
        clock, offset = _offset(rest)
        seconds = read_clock(clock)
        if offset is None or (offset and len(self._offsets) == 1 and not self._zone):
            return Moment(seconds, day)  # the local time, as written
        if self._zone is None:
            raise ValueError("The times are in UTC or in several zones. Give the depot file a `timezone`.")
        midnight = datetime.datetime.combine(day, datetime.time(), datetime.timezone(offset))
        local = (midnight + datetime.timedelta(seconds=seconds)).astimezone(self._zone)
        return Moment(local.hour * HOUR + local.minute * 60 + local.second, local.date(), fold=local.fold)

    def _bare(self, text: str, number: re.Match[str], column: Column) -> Moment:
        """A number may be hours, `7.30` or `0730` on the clock, a part of a day, or a count from midnight."""
        value, digits, decimals = Decimal(number[0].replace(",", ".")), number[1], number[2] or ""
        unit = SECONDS_IN.get(column.unit)
        if unit == HOUR and not column.detail and (not self._quarters or len(digits) > 2):
            unit = None  # "Start (h)" also stands above 7.30, and "Dock hours" above 0800
        if int(value) in _EXCEL_DAYS and (unit == DAY or (decimals and not unit)):
            return Moment(whole_seconds(value % 1 * DAY), _EXCEL_EPOCH + datetime.timedelta(int(value)))
        if unit or self._fractions or (isinstance(text, Number) and value < 1):  # Excel's part of a day
            return Moment(whole_seconds(value * (unit or DAY)))
        on_the_clock = column.unit in ("hhmm", "uhr", "uur")
        if value <= 24 and is_whole(value) and len(digits) < 3:
            return Moment(int(value) * HOUR)
        if not decimals and len(digits) in (3, 4) and (on_the_clock or self._military):
            return Moment(read_clock(f"{digits[:-2]}:{digits[-2:]}"))
        if decimals and value < 48 and (on_the_clock or (len(decimals) == 2 and not self._quarters)):
            return Moment(read_clock(f"{digits}:{decimals:0<2}"))
        counts = column.numbers or [float(value)]  # the offer is a unit in which all lie within two days
        hhmm = ["hh:mm"] if all(count.is_integer() and count % 100 < 60 for count in counts) else []
        fitting = {48: ["h"], 48 * 60: [*hhmm, "min"], 2 * DAY: ["s"]}
        units = next((names for most, names in fitting.items() if max(counts) <= most), [])
        options = column.options(*(f"{column.use}:{name}" for name in units), "ignore")
        raise ValueError(f"A bare number is no clear time. Write times like 07:30, or add {options}.")


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, datetime.date]:
    """The date under each order of day and month in which it is one."""
    with suppress(ValueError):
        return dict.fromkeys(("dmy", "mdy"), datetime.date.fromisoformat(text))
    parts, readings = re.findall(r"\d+|[a-z]{3,}", text), {}
    year_first = len(parts[0]) == 4 and parts[0].isdecimal()
    numbers = [int(part) for part in parts if part.isdecimal()]
    for order, day_at in (("dmy", 0), ("mdy", 1)):
        at = 2 if year_first else day_at if len(numbers) == 3 else 0
        with suppress(ValueError):
            day = parser.parse(" ".join(parts), _MonthNames(), dayfirst=at == 0).date()
            if day.day == numbers[at]:  # dateutil would exchange the parts to make a date
                readings[order] = day
    return readings


def _offset(clock: str) -> tuple[str, datetime.timedelta | None]:
    """A time without its UTC offset, and the offset."""
    if not (match := _OFFSET.fullmatch(clock)):
        return clock, None
    offset = "Z" if match[2].isalpha() else match[2]
    return match[1], datetime.time.fromisoformat(f"00:00{offset}").utcoffset()
