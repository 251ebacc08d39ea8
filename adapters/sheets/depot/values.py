"""The depot file's values that carry a unit. Each type's `read` takes what TOML gives."""

import re
from decimal import Decimal
from typing import ClassVar, Self

from dockvrp.wording import log

from ...local_time import LocalTime
from .. import notation
from ..notation import DAY, NEVER, fold, merge_windows, read_clock, whole_seconds, within_shift


class Duration(int):
    """Seconds, from `"10min"`."""

    @classmethod
    def read(cls, value: object) -> Self:
        return cls(whole_seconds(_seconds(value)))


class Share(float):
    """From `"97%"` or `0.97`."""

    @classmethod
    def read(cls, value: object) -> Self:
        return cls(notation.read_share(str(value)))


class Size(int):
    """A figure with one of its kind's `units`, as a whole number of the first."""

    noun: ClassVar[str]
    units: ClassVar[dict[str, str]]

    @classmethod
    def read(cls, value: object) -> Self:
        match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(\D+)", fold(str(value)))
        if not match or match[2] not in cls.units:
            raise ValueError(f'"{value}" is not {cls.noun}. Write it with a unit: {", ".join(cls.units)}.')
        return cls(min(NEVER, int(Decimal(match[1]) * Decimal(cls.units[match[2]]))))


class Distance(Size):
    noun, units = "a distance", {"m": "1", "km": "1000", "mi": "1609.344"}


class Length(Size):
    noun, units = "a length", {"mm": "1", "cm": "10", "m": "1000", "in": "25.4", "ft": "304.8"}


class Weight(Size):
    noun, units = "a weight", {"kg": "1", "t": "1000", "lb": "0.45359237"}


class Speed(Size):
    noun, units = "a speed", {"km/h": "1", "mph": "1.609344"}


class Hours(list[tuple[int, int]]):
    """Windows, from `"03:30-14:00"` or a list of such. An end before its start is on the next day."""

    @classmethod
    def read(cls, value: object) -> Self:
        texts = value if isinstance(value, list) else [value]
        windows = [_window(*ends) for text in texts for ends in notation.split_windows(str(text))]
        if not windows:
            raise ValueError('No hours are given. Write them like "03:30-14:00", or leave the key out.')
        return cls(merge_windows(windows))

    def during(self, shift: tuple[int, int], local: LocalTime) -> list[tuple[int, int]]:
        """The windows on the day on which they meet the shift, in the seconds of a problem."""
        placed = (within_shift(window, shift) for window in self)
        return merge_windows([(local.elapsed(start), local.elapsed(end)) for start, end in placed])


class WorkingHours(Hours):
    """The hours of a vehicle, a dock or a crew. `"06:00-06:00"` is 24 hours, not an instant."""

    def __init__(self, windows: list[tuple[int, int]]) -> None:
        super().__init__(merge_windows([(start, end + DAY * (start == end)) for start, end in windows]))


class Departure(Hours):
    """A time, or the period in which it lies."""

    @classmethod
    def read(cls, value: object) -> Self:
        return super().read(f"{value}-{value}" if re.fullmatch(r"[\d:]+", str(value)) else value)


class Daily(Hours):
    """Hours that come back every day, or `"none"`."""

    @classmethod
    def read(cls, value: object) -> Self:
        daily = cls([]) if fold(str(value)) == "none" else super().read(value)
        return cls([(start, DAY if end == NEVER else end) for start, end in daily])

    def until(self, last: int) -> Hours:
        """Each period that begins before `last`, from the one that is under way at time 0."""
        days = range(-DAY, min(last, NEVER - 2 * DAY), DAY)
        return Hours([(max(0, day + a), day + b) for day in days for a, b in self if day + b > 0])


class Amounts(dict[str | int, Decimal]):
    """A figure for each amount: `26`, `[26, 12000]` or `{pallets = 26, kg = 12000}`.

    Figures without a name are keyed by their position.
    """

    @classmethod
    def read(cls, value: object) -> Self:
        if isinstance(value, dict):
            return cls({name.strip(): cls._figure(figure) for name, figure in value.items()})
        return cls(dict(enumerate(map(cls._figure, value if isinstance(value, list) else [value]))))

    def in_order(self, amounts: list[str | int]) -> list[Decimal]:
        """The figures in the order of the first capacity."""
        return [self.get(key, self.get(at, Decimal())) for at, key in enumerate(amounts)]

    @staticmethod
    def _figure(value: object) -> Decimal:
        grouped = isinstance(value, str) and re.search(r"\.\d{3}\b", value)  # "12.000" may be 12000
        plain = not grouped and re.fullmatch(r" *\d+(\.\d+)?(e-\d\d)? *", str(value))
        figure = Decimal(str(value)) if plain else None
        if figure is None or figure > NEVER:
            raise ValueError(f'"{value}" is not a number from 0 to {NEVER}.')
        return figure


class Rates(Amounts):
    """Seconds for one unit of each amount: `"1min"` or `{pallets = "1min", kg = "0.05s"}`."""

    @staticmethod
    def _figure(value: object) -> Decimal:
        seconds = _seconds(value)
        whole_seconds(seconds)  # checks the range; a rate keeps its fraction
        return seconds


class Names(list[str]):
    """One name or a list of names."""

    @classmethod
    def read(cls, value: object) -> Self:
        items = value if isinstance(value, list) else [value]
        if not all(type(item) in (str, int) and str(item).strip() for item in items):
            raise ValueError(f'{value} is not a list of names. Write it like ["chilled", "tail lift"].')
        return cls([str(item).strip() for item in items])


def _seconds(value: object) -> Decimal:
    if type(value) in (int, float):
        if value == 0:
            return Decimal()
        raise ValueError(f'{value} has no unit. Write it like "10min", "45s" or "1h30".')
    return notation.read_duration(str(value))


def _window(start_text: str, end_text: str) -> tuple[int, int]:
    start = read_clock(start_text) if start_text else 0
    end = read_clock(end_text) if end_text else NEVER
    if 0 < end < start <= DAY // 2 and end_text.isdecimal():
        raise ValueError(
            f'"{start_text}-{end_text}" is not clear. Use the 24-hour clock, like "09:00-17:00".'
        )
    if 0 < end < start <= DAY // 2 and re.fullmatch(r"[1-9][:.]\d\d", end_text):
        log.warning(
            f'The depot file\'s hours "{start_text}-{end_text}" are read as ending in the afternoon. '
            f'For the night, write "{notation.write_clock(end)}".'
        )
        end += DAY // 2
    if end < start or end == 0:
        end += DAY
    if end < start:
        raise ValueError(f"{end_text} is more than a day before {start_text}. Swap the two times.")
    return start, end
