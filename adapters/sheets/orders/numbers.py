"""Numbers and durations in a column, with its own decimal mark and unit."""

import logging
import re
from collections.abc import Iterable, Mapping
from decimal import Context, Decimal
from functools import lru_cache
from statistics import median

from ..notation import HOUR, SECONDS_IN, fold, is_whole, read_duration, whole_seconds
from .fields import AMOUNTS
from .sheet import Column, Sheet
from .table import Number
from .vocabulary import key

log = logging.getLogger("dockvrp")

_MARKS = {"point": ".", "comma": ","}
_UNIT_NAMES = {1: "seconds", 60: "minutes", HOUR: "hours", 24 * HOUR: "days"}
_FORMS = {  # by decimal mark; the other mark, a space or an apostrophe may group thousands
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*)"
        rf"(?:[{mark}]\d*)?(?:e[-+]?\d{{1,2}})?"
    )
    for mark, other in (".,", ",.")
}
_FIGURE = re.compile(r"([-+.,\d](?:[\d.,' ]*[\d.,])?(?:e[-+]?\d+)?) ?(.*)")
_SIGNIFICANT = Context(prec=13)  # further digits are the noise of binary floats, as in 55.120000000000005
_LONG_STOP = 4 * HOUR  # from here on, a duration without a unit is likelier to be misread than real


class Numbers:
    """Reads a column's numbers. `1,234` follows the decimal mark that the other cells show."""

    def __init__(self, cells: Iterable[str], decimal: str | None) -> None:
        shown = _marks(cells)
        self._mark = min(shown) if len(shown) == 1 else _MARKS.get(decimal or "")
        self._doubt = ""
        self.reading = "decimal comma" if shown == {","} else ""

    def read(self, cell: str, units: Iterable[str] = ()) -> Decimal:
        """The cell's number, which one of the `units` may follow."""
        figure, unit = _split(cell)
        readings = _readings(figure)
        if not readings or (unit and unit not in units):
            raise ValueError(f'"{cell}" is not a number.')
        mark = "." if isinstance(cell, Number) else self._mark
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if mark is None:
            low, high = sorted(readings.values())
            self._doubt = self._doubt or f'"{cell}" may be {high} or {low.normalize():f}'  # one line for all
            raise ValueError(f"{self._doubt}. Add --decimal point or --decimal comma.")
        return readings[mark]


def decimal_of(fields: Mapping[str, Column], unused: list[Column]) -> str | None:
    """The decimal mark that the sheet as a whole shows.

    Coordinates and times have a point in many sheets whose amounts do not, so only their commas count.
    """
    amounts = [column for field, column in fields.items() if field.startswith(AMOUNTS)]
    others = [fields[field] for field in ("latitude", "longitude", "service") if field in fields]
    shown = _marks(cell for column in amounts for cell in column.cells.texts)
    shown |= _marks(cell for column in others for cell in column.cells.texts[:100]) - {"."}
    shown |= {"," for column in unused if column.cells.most(re.compile(r"[\d.]+,\d\d").fullmatch)}  # prices
    return next((name for name, mark in _MARKS.items() if shown == {mark}), None)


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


def read_durations(sheet: Sheet, column: Column | None, field: str, decimal: str | None) -> list[int | None]:
    """Seconds for each row. A bare number is in the column's unit, and in minutes if it has none."""
    if column is None:
        return [None] * len(sheet.rows)
    unit = SECONDS_IN.get(column.unit) or {"mmss": 60, "hhmm": HOUR, "hhmmss": HOUR}.get(column.unit)
    numbers = Numbers(sheet.cells(column), decimal)
    bare: dict[str, Decimal] = {}

    def read(cell: str) -> int:
        figure, rest = _split(cell)
        if figure and not rest:
            bare[cell] = numbers.read(cell)
            return whole_seconds(bare[cell] * _bare_unit(cell, column, unit))
        seconds = read_duration(cell)
        if column.unit == "mmss" and re.fullmatch(r"\d+:\d\d|(?!0+:)\d+:\d\d:00", cell):  # Excel adds the :00
            seconds /= 60
        elif _may_be_minutes(cell, seconds, unit):
            options = column.options(f"{field}:mm:ss", f"{field}:hh:mm")
            raise ValueError(
                f'"{cell}" would be {seconds // HOUR} h or more. Write it like 10min, or add {options}.'
            )
        return whole_seconds(seconds)

    durations = sheet.read(column, read)
    sheet.readings[column] = _reading(unit, numbers) if bare else ""
    if not unit and any(bare.values()):
        _doubt_minutes(sheet, column, field, list(filter(None, map(bare.get, sheet.cells(column)))))
    return durations


def _doubt_minutes(sheet: Sheet, column: Column, field: str, figures: list[Decimal]) -> None:
    """Asks for the unit if the stops would be unusually long or short in minutes."""
    usual, fractional = median(figures), not all(map(is_whole, figures))
    if usual * 60 >= _LONG_STOP:
        likely = "s"
    elif usual <= 2 and max(figures) * HOUR <= 2 * _LONG_STOP:
        likely = "d" if usual < Decimal("0.08") else "h"
    elif set(figures) <= {24, 48, 72} and key(column.header) == "service":
        likely = ""  # a service level
    else:
        return
    options = column.options(*[f"{field}:{likely}"] * bool(likely), f"{field}:min", "ignore")
    message = f"The column has no unit, and {usual:.4g} minutes a stop is unusual. Answer with {options}."
    if fractional or likely != "h":
        sheet.fault(None, column, message)
    else:
        log.warning(f"{sheet.name}, column {column}: {message}")


def _may_be_minutes(cell: str, seconds: Decimal, unit: int | None) -> bool:
    """Whether `10:00` was meant as ten minutes. Excel itself turns that into 10:00:00."""
    longest = HOUR if unit == 60 and cell.count(":") == 1 else _LONG_STOP
    return ":" in cell and unit != HOUR and seconds >= longest


def _bare_unit(cell: str, column: Column, unit: int | None) -> int:
    if column.unit in ("hhmm", "hhmmss", "mmss") and cell != "0":
        raise ValueError(f'"{cell}" is not written as the header says. Write it like 00:10:00 or 10min.')
    return unit or 60


def _reading(unit: int | None, numbers: Numbers) -> str:
    name = f"in {_UNIT_NAMES[unit]}" if unit else "in minutes (assumed)"
    return ", ".join(filter(None, [name, numbers.reading]))
