"""Numbers and durations in a column, with its own decimal mark and unit."""

import re
from collections.abc import Callable, Container
from decimal import Context, Decimal
from functools import cache, partial
from statistics import median

from ..notation import DAY, HOUR, NEVER, SECONDS_IN, fold, read_duration, whole_seconds
from .cells import NO, as_number
from .column import Column
from .fields import AMOUNTS
from .sheet import Sheet
from .table import Number, Row
from .vocabulary import key, words

_MARKS = {"point": ".", "comma": ","}
_FORMS = {  # by decimal mark; the other mark, a space or an apostrophe may group thousands
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*)"
        rf"(?:[{mark}]\d*)?(?:e[-+]?\d{{1,2}})?"
    )
    for mark, other in (".,", ",.")
}
_FIGURE = re.compile(r"([-+.,\d](?:[\d.,' ]*[\d.,])?(?:e[-+]?\d+)?) ?(.*)")
_COMMA_PRICE = re.compile(r"[\d.]+,\d\d")
_SIGNIFICANT = Context(prec=13)  # further digits are the noise of binary floats, as in 55.120000000000005
_ON_THE_CLOCK = {"mmss": 60, "hhmm": HOUR, "hhmmss": HOUR}  # the seconds in the part before the colon
_LONG_STOP = 4 * HOUR  # from here on, a duration without a unit is likelier to be misread than real


def number_reader(sheet: Sheet, column: Column, units: Container[str] = ()) -> Callable[[str], Decimal]:
    """Reads a cell's number, which one of the `units` may follow."""
    settled = cache(partial(_decimal_mark, sheet, column))  # seldom needed, and it looks at many cells

    def read(cell: str) -> Decimal:
        figure, unit = _split(cell)
        readings = _readings(figure)
        if not readings or (unit and unit not in units):
            raise ValueError(f'"{cell}" is not a number.')
        if len(set(readings.values())) == 1 or isinstance(cell, Number):
            return next(iter(readings.values()))
        if (mark := settled()) is None:
            raise ValueError("The mark may group thousands. Add --decimal point or --decimal comma.")
        return readings[mark]

    return read


def _decimal_mark(sheet: Sheet, column: Column) -> str | None:
    """What settles `1,234`: the mark that the column shows, or else the option, or else the whole sheet."""
    if len(own := _marks(column)) == 1:
        return own.pop()
    if sheet.settings.decimal:
        return _MARKS[sheet.settings.decimal]
    shown = _marks(*sheet.columns.of(*AMOUNTS))
    # Coordinates and times have a point in many sheets whose amounts do not, but hardly where commas delimit.
    prices = [other for other in sheet.columns.unused if other.most(_COMMA_PRICE.fullmatch)]
    english = sheet.table.delimiter == "," and not any("." in text for text in column.texts)
    shown |= _marks(*sheet.columns.of("latitude", "longitude", "service"), *prices) - {"" if english else "."}
    return shown.pop() if len(shown) == 1 else None


def _marks(*columns: Column) -> set[str]:
    """The decimal marks of the typed numbers that can be read in only one way."""
    typed = {cell for column in columns for cell in column.texts if not isinstance(cell, Number)}
    return {next(iter(readings)) for cell in typed if len(readings := _readings(_split(cell)[0])) == 1}


def _split(cell: str) -> tuple[str, str]:
    match = _FIGURE.fullmatch(fold(cell[:100]).removeprefix("'"))
    return (match[1], match[2].rstrip(".")) if match else ("", "")


def _readings(figure: str) -> dict[str, Decimal]:
    """The figure's value under each decimal mark that can have written it."""
    return {
        mark: _SIGNIFICANT.create_decimal(re.sub(rf"[^-+\de{mark}]", "", figure).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(figure)
    }


def read_prices(sheet: Sheet, column: Column) -> dict[Row, float | None]:
    """Money, with or without its currency. "No" is no price at all."""

    def read(cell: str) -> float | None:
        if fold(cell) in NO - {"0"}:
            return None
        figure = type(cell)(re.sub(r"(?i)[$€£]|eur|usd|gbp|chf", "", cell))
        if not 0 <= (price := number(figure)) <= NEVER:
            raise ValueError(f'"{cell}" is not a price from 0 to {NEVER:,}.')
        return float(price)

    number = number_reader(sheet, column)
    return sheet.read(column, read)


def duration_unit(column: Column) -> str:
    """The unit that the user or the header names, as "Minutes on site" does."""
    spelt = [word for word in words(column.header) if word[2:] and SECONDS_IN.get(word, DAY) < DAY]
    return next((unit for unit in (column.unit, *spelt) if unit in SECONDS_IN or unit in _ON_THE_CLOCK), "")


def read_durations(sheet: Sheet, column: Column) -> dict[Row, int]:
    """Seconds. A bare number is in the column's unit, and in minutes if it has none."""
    unit, number = duration_unit(column), number_reader(sheet, column)
    size = SECONDS_IN.get(unit) or _ON_THE_CLOCK.get(unit)

    def read(cell: str) -> int:
        figure, rest = _split(cell)
        if figure and not rest:
            if unit in _ON_THE_CLOCK and cell != "0":
                raise ValueError(f'"{cell}" is not written as the header says. Write it like 00:10:00.')
            return whole_seconds(number(cell) * (size or 60))
        seconds, longest = read_duration(cell), HOUR if size == 60 and cell.count(":") == 1 else _LONG_STOP
        if unit == "mmss" and re.fullmatch(r"\d+:\d\d|(?!0+:)\d+:\d\d:00", cell):  # Excel adds the :00
            seconds /= 60
        elif ":" in cell and size != HOUR and seconds >= longest:  # 10:00 may be meant as ten minutes
            options = column.options(f"{column.use}:mm:ss", f"{column.use}:hh:mm")
            raise ValueError(f'"{cell}" would be {seconds // HOUR} h or more. Answer with {options}.')
        return whole_seconds(seconds)

    if not unit and (figures := list(filter(None, map(as_number, column.texts)))):
        _doubt_minutes(sheet, column, figures)
    return sheet.read(column, read)


def _doubt_minutes(sheet: Sheet, column: Column, figures: list[float]) -> None:
    """Asks for the unit if the stops would be unusually long or short in minutes, or like service levels."""
    usual = median(figures)
    short = usual <= 2 and max(figures) * HOUR <= 2 * _LONG_STOP
    if short or usual * 60 >= _LONG_STOP or ({*figures} <= {24, 48, 72} and key(column.header) == "service"):
        likely = "d" if usual < 0.08 else "h" if short else "s"
        options = column.options(f"{column.use}:{likely}", f"{column.use}:min", "ignore")
        doubt = f"The column has no unit, and {usual:.4g} minutes a stop is unusual. Answer with {options}."
        if short and all(map(float.is_integer, figures)):
            sheet.warn(sheet.rows, f"{column}: {doubt}")
        else:
            sheet.questions.append(f"column {column}: {doubt}")
