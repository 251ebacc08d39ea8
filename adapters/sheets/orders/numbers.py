"""Numbers and durations in a column, with its own decimal mark and unit."""

import logging
import re
from collections.abc import Iterable
from decimal import Context, Decimal
from functools import cached_property, lru_cache
from statistics import median

from ..notation import HOUR, SECONDS_IN, fold, is_whole, read_duration, whole_seconds
from .column import Column
from .fields import AMOUNTS
from .sheet import Sheet
from .table import Number
from .vocabulary import key

log = logging.getLogger("dockvrp")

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


class Numbers:
    """Reads a column's numbers. `1,234` follows the decimal mark that the other cells show."""

    def __init__(self, sheet: Sheet, column: Column) -> None:
        self._sheet, self._column = sheet, column
        self._doubt = ""

    def read(self, cell: str, units: Iterable[str] = ()) -> Decimal:
        """The cell's number, which one of the `units` may follow."""
        figure, unit = _split(cell)
        readings = _readings(figure)
        if not readings or (unit and unit not in units):
            raise ValueError(f'"{cell}" is not a number.')
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        mark = "." if isinstance(cell, Number) else self._mark
        if mark is None:
            low, high = sorted(readings.values())
            self._doubt = self._doubt or f'"{cell}" may be {high} or {low.normalize():f}'  # one line for all
            raise ValueError(f"{self._doubt}. Add --decimal point or --decimal comma.")
        return readings[mark]

    @cached_property
    def _mark(self) -> str | None:
        """The mark that the column shows, or else the option, or else the sheet as a whole."""
        own, columns = _marks(self._sheet.cells(self._column)), self._sheet.columns
        if len(own) == 1:
            return own.pop()
        if self._sheet.settings.decimal:
            return _MARKS[self._sheet.settings.decimal]
        shown = _marks(cell for column in columns.parts(*AMOUNTS) for cell in column.cells.texts)
        # Coordinates and times have a point in many sheets whose amounts do not, so only their commas count.
        others = columns.parts("latitude", "longitude", "service")
        shown |= _marks(cell for column in others for cell in column.cells.texts[:100]) - {"."}
        shown |= {"," for column in columns.unused if column.cells.most(_COMMA_PRICE.fullmatch)}
        return shown.pop() if len(shown) == 1 else None


def _marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of the typed numbers that can be read in only one way."""
    typed = {_split(cell)[0] for cell in {cell for cell in cells if not isinstance(cell, Number)}}
    return {next(iter(readings)) for readings in map(_readings, typed) if len(readings) == 1}


def _split(cell: str) -> tuple[str, str]:
    match = _FIGURE.fullmatch(fold(cell[:100]).removeprefix("'"))
    return (match[1], match[2].rstrip(".")) if match else ("", "")


@lru_cache(maxsize=2**14)
def _readings(figure: str) -> dict[str, Decimal]:
    """The figure's value under each decimal mark that can have written it."""
    return {
        mark: _SIGNIFICANT.create_decimal(re.sub(rf"[^-+\de{mark}]", "", figure).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(figure)
    }


def read_durations(sheet: Sheet, field: str) -> list[int | None]:
    """Seconds for each row. A bare number is in the column's unit, and in minutes if it has none."""
    if (column := sheet.fields.get(field)) is None:
        return [None] * len(sheet.rows)
    unit = SECONDS_IN.get(column.unit) or _ON_THE_CLOCK.get(column.unit)
    numbers = Numbers(sheet, column)
    bare: dict[str, Decimal] = {}

    def read(cell: str) -> int:
        figure, rest = _split(cell)
        if figure and not rest:
            if column.unit in _ON_THE_CLOCK and cell != "0":
                raise ValueError(f'"{cell}" is not written as the header says. Write it like 00:10:00.')
            bare[cell] = numbers.read(cell)
            return whole_seconds(bare[cell] * (unit or 60))
        seconds = read_duration(cell)
        if column.unit == "mmss" and re.fullmatch(r"\d+:\d\d|(?!0+:)\d+:\d\d:00", cell):  # Excel adds the :00
            seconds /= 60
        elif _may_be_minutes(cell, seconds, unit):
            options = column.options(f"{field}:mm:ss", f"{field}:hh:mm")
            raise ValueError(f'"{cell}" would be {seconds // HOUR} h or more. Answer with {options}.')
        return whole_seconds(seconds)

    durations = sheet.read(column, read)
    if not unit and any(bare.values()):
        _doubt_minutes(sheet, column, field, list(filter(None, map(bare.get, sheet.cells(column)))))
    return durations


def _doubt_minutes(sheet: Sheet, column: Column, field: str, figures: list[Decimal]) -> None:
    """Asks for the unit if the stops would be unusually long or short in minutes."""
    usual, fractional = median(figures), not all(map(is_whole, figures))
    if usual * 60 >= _LONG_STOP:
        likely = [f"{field}:s"]
    elif usual <= 2 and max(figures) * HOUR <= 2 * _LONG_STOP:
        likely = [f"{field}:d" if usual < Decimal("0.08") else f"{field}:h"]
    elif set(figures) <= {24, 48, 72} and key(column.header) == "service":
        likely = []  # a service level
    else:
        return
    options = column.options(*likely, f"{field}:min", "ignore")
    message = f"The column has no unit, and {usual:.4g} minutes a stop is unusual. Answer with {options}."
    if fractional or likely != [f"{field}:h"]:
        sheet.fault(None, column, message)
    else:
        log.warning(f"{sheet.name}, column {column}: {message}")


def _may_be_minutes(cell: str, seconds: Decimal, unit: int | None) -> bool:
    """Whether `10:00` was meant as ten minutes. Excel itself turns that into 10:00:00."""
    longest = HOUR if unit == 60 and cell.count(":") == 1 else _LONG_STOP
    return ":" in cell and unit != HOUR and seconds >= longest
