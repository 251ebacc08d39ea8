"""Reads a time, a date or both, in the notation that the sheet's other cells show."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ..notation import DAY, HOUR, SECONDS_IN, fold, is_whole, read_clock, whole_seconds
from .cell_words import MONTHS
from .sheet import Column
from .table import Number

_DATE = re.compile(r"(?:[a-z]{2,10}\.?,? )?(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)(?:t|,? |$)")
_OFFSET = re.compile(r" ?(?:z|utc|gmt|(?P<sign>[-+])(?P<h>[01]\d):?(?P<m>[0-5]\d)?)$")
_BARE = re.compile(r"(\d{1,10})(?:[.,](\d{1,20}))?")
_TWELVE_HOUR = re.compile(r"(?:1[0-2]|[1-9])(?:[:.][0-5]\d)?")
_NEXT_DAY = re.compile(r" ?\(?(?:[dj]? ?\+ ?1 ?(?:d|day)?|next day)\)?$")
_DAY_NUMBER = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAMED_DATES = [
    re.compile(rf"(?:[a-z-]{{2,13}}\.?,? )??{form}[-/., ]+(?:de )?(?P<year>\d{{4}}|\d\d(?!:))\b")
    for form in (
        rf"{_DAY_NUMBER}[-/. ]*(?:de )?(?P<month>[a-z]{{3,}})",
        rf"(?P<month>[a-z]{{3,}})[-. ]+{_DAY_NUMBER}",
    )
]
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_EXCEL_DAYS = range(36_526, 73_051)  # the years 2000 to 2099


class Moment(NamedTuple):
    """Seconds after midnight, on a day if the cell names one."""

    seconds: int
    day: datetime.date | None = None
    whole_day: bool = False  # a date without a time
    may_be_pm: bool = False  # written like 2 or 2:30, which the 12-hour clock also has
    fold: int = 0  # 1 if the clocks have gone back, and show this time for the second time


class Moments:
    """`texts` are all times and dates of the sheet. Together they tell what `01/02` and `0.25` mean."""

    def __init__(self, texts: Iterable[str], date_order: str | None, timezone: str | None) -> None:
        distinct = {_with_iso_date(text) for text in set(texts)}
        dates = [date for date in map(_DATE.match, distinct) if date and len(date[1]) < 4]
        orders = {"dmy" for date in dates if int(date[1]) > 12 or date[2] == "."}
        orders |= {"mdy" for date in dates if int(date[3]) > 12}
        self._order = date_order or (orders.pop() if len(orders) == 1 else None)
        self._zone = ZoneInfo(timezone) if timezone else None
        self._offsets = {_offset(text)[1] for text in distinct if _DATE.match(text)} - {None}
        bare = [number for number in map(_BARE.fullmatch, distinct) if number]
        decimals = {number[2] for number in bare if number[2] and int(number[2])}
        self._military = any(len(number[0]) == 4 and number[0][0] == "0" and not number[2] for number in bare)
        self._quarters = decimals <= {"25", "5", "50", "75"}  # as likely decimal hours as minutes
        unlike_minutes = bool(decimals) and (self._quarters or any(len(each) > 2 for each in decimals))
        self._counts = [Decimal(number[0].replace(",", ".")) for number in bare]
        self.has_24_hour_times = any(re.match(r"(?:1[3-9]|2[0-3])(?:[:.h]|$)", text) for text in distinct)
        self._fractions = unlike_minutes and all(int(number[1]) <= 1 for number in bare)

    def read(self, text: str, column: Column, field: str) -> Moment:
        """A cell or one end of a window."""
        folded = _with_iso_date(text)
        if date := _DATE.match(folded):
            return self._timestamp(self._day(text, date), folded[date.end() :])
        if later := _NEXT_DAY.search(folded):
            return Moment(self.read(folded[: later.start()], column, field).seconds + DAY)
        number = _BARE.fullmatch(folded)
        moment = self._bare(text, number, column, field) if number else Moment(read_clock(text))
        return moment._replace(
            may_be_pm=bool(_TWELVE_HOUR.fullmatch(folded)) and HOUR <= moment.seconds < 13 * HOUR
        )

    def read_date(self, text: str) -> datetime.date:
        """A cell of the date column."""
        if date := _DATE.match(_with_iso_date(text)):
            return self._day(text, date)
        if re.fullmatch(r"\d{5}", text) and int(text) in _EXCEL_DAYS:
            return _EXCEL_EPOCH + datetime.timedelta(int(text))
        raise ValueError(f'"{text}" is not a date. Write it like 2026-12-21.')

    def _day(self, text: str, date: re.Match[str]) -> datetime.date:
        first, second, third = int(date[1]), int(date[3]), int(date[4])
        if len(date[1]) == 4:
            year, month, day = first, second, third
        elif self._order is None and first != second:
            raise ValueError(
                f'"{date[0].strip()}" may have the day or the month first. Add --date-order dmy or mdy.'
            )
        else:
            year = third + 2000 * (third < 100)
            month, day = (first, second) if self._order == "mdy" else (second, first)
        try:
            if not 1970 <= year < 2200:
                raise ValueError
            return datetime.date(year, month, day)
        except ValueError:
            raise ValueError(f'"{text}" is not a date. Write it like 2026-12-21.') from None

    def _timestamp(self, day: datetime.date, rest: str) -> Moment:
        if not rest:
            return Moment(0, day, whole_day=True)
        clock, offset = _offset(rest)
        seconds = read_clock(clock)
        if offset is None:
            return Moment(seconds, day)
        if self._zone is None:
            if offset and len(self._offsets) == 1:
                return Moment(seconds, day)  # the local time, as written
            raise ValueError("The times are in UTC or in several zones. Give the depot file a `timezone`.")
        midnight = datetime.datetime.combine(day, datetime.time(), datetime.UTC)
        local = (midnight + datetime.timedelta(seconds=seconds - offset)).astimezone(self._zone)
        return Moment(local.hour * HOUR + local.minute * 60 + local.second, local.date(), fold=local.fold)

    def _bare(self, text: str, number: re.Match[str], column: Column, field: str) -> Moment:
        """A number may be hours, `7.30` or `0730` on the clock, a part of a day, or a count from midnight."""
        value, digits, decimals = Decimal(number[0].replace(",", ".")), number[1], number[2] or ""
        unit = SECONDS_IN.get(column.unit)
        if unit == HOUR and not column.unit_chosen and (not self._quarters or len(digits) > 2):
            unit = None  # "Start (h)" also stands above 7.30, and "Dock hours" above 0800
        if int(value) in _EXCEL_DAYS and (unit == DAY or (decimals and not unit)):
            return Moment(whole_seconds(value % 1 * DAY), _EXCEL_EPOCH + datetime.timedelta(int(value)))
        if unit or self._is_fraction(text, value):
            return Moment(whole_seconds(value * (unit or DAY)))
        on_the_clock = column.unit in ("hhmm", "uhr", "uur")
        if value <= 24 and is_whole(value) and len(digits) < 3:
            return Moment(int(value) * HOUR)
        if not decimals and len(digits) in (3, 4) and (on_the_clock or self._military):
            return Moment(read_clock(f"{digits[:-2]}:{digits[-2:]}"))
        if decimals and value < 48 and (on_the_clock or (len(decimals) == 2 and not self._quarters)):
            return Moment(read_clock(f"{digits}:{decimals:0<2}"))
        options = (
            f"For {words}, add {column.option(f'{field}:{unit}')}." for unit, words in self._likely_units()
        )
        raise ValueError(
            f"A bare number is no clear time. Write times like 07:30. {' '.join(options)}".strip()
        )

    def _likely_units(self) -> list[tuple[str, str]]:
        """The units in which all bare numbers of the sheet are times within two days, the likeliest first."""
        largest = max(self._counts, default=0)
        if largest <= 48:
            return [("h", "decimal hours")]
        if largest > 48 * 60:
            return [("s", "seconds after midnight")] * (largest <= 2 * DAY)
        units = [("min", "minutes after midnight")]
        if all(is_whole(count) and count % 100 < 60 for count in self._counts):
            quarters = all(count % 100 % 15 == 0 for count in self._counts)
            units.insert(0 if quarters else 1, ("hh:mm", "730 as 07:30"))
        return units

    def _is_fraction(self, text: str, value: Decimal) -> bool:
        """Excel's time is a part of a day, and shows as one in a cell that has lost its format."""
        return self._fractions or (isinstance(text, Number) and value < 1)


def _with_iso_date(text: str) -> str:
    """The folded text, in which a date such as `16-Mar-2027` or `20270316` has become `2027-03-16`."""
    folded = re.sub(r"^(20\d\d)([01]\d)([0-3]\d)(?=$|[t ])", r"\1-\2-\3", fold(text))
    for date in filter(None, (pattern.match(folded) for pattern in _NAMED_DATES)):
        for month, names in enumerate(MONTHS, 1):
            if re.match(names, date["month"]):
                return f"{int(date['year']) % 2000 + 2000}-{month}-{date['day']}{folded[date.end() :]}"
    return folded


def _offset(text: str) -> tuple[str, int | None]:
    """A timestamp without its UTC offset, and the offset in seconds."""
    match = _OFFSET.search(text)
    if not match or ":" not in text[: match.start()]:
        return text, None
    seconds = int(match["h"] or 0) * HOUR + int(match["m"] or 0) * 60
    return text[: match.start()], -seconds if match["sign"] == "-" else seconds
