"""Stored integers as the planner gave them: clock times, kilometres, money and amounts."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from dockvrp.errors import InputError
from dockvrp.model import ALWAYS, Amount, Window

from ..local_time import LocalTime
from ..sheets.notation import DAY, HOUR, write_clock, write_money

if TYPE_CHECKING:
    from ..vroom.spec import ProblemSpec

_UNIX_TIMES_FROM = 10**9  # September 2001: no plan that counts from its own midnight is this long


@dataclass(frozen=True, slots=True)
class Measure:
    """One dimension of the amounts. The stored integer is the planner's figure times `scale`."""

    name: str = ""
    scale: float = 1

    def value(self, stored: int) -> float:
        return stored if self.scale == 1 else stored / self.scale

    def number(self, stored: int) -> str:
        return f"{self.value(stored):,.6f}".rstrip("0").rstrip(".")


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    """How to show a problem's numbers. `first_day` is the plan's own day, counted from time 0."""

    money_scale: float = 1
    measures: tuple[Measure, ...] = ()
    epoch: date | None = None  # the date on which time 0 is midnight
    first_day: int = 0
    local: LocalTime = field(default_factory=LocalTime)

    def moment(self, seconds: int) -> datetime | timedelta:
        """A time on the calendar or, without a date, since the midnight that begins the plan's day."""
        if self.epoch is None:
            return timedelta(seconds=seconds - self.first_day * DAY)
        try:
            return datetime.combine(self.epoch, time()) + timedelta(seconds=self.local.on_clock(seconds))
        except OverflowError:
            raise InputError(f"`units.date` is {self.epoch}: time {seconds} is off the calendar.") from None

    def clock(self, seconds: int) -> str:
        """`07:30`, or `07:30+1d` on the day after the plan's own."""
        day, rest = divmod(self.local.on_clock(seconds), DAY)
        text = write_clock(rest - rest % 60)
        return text if day == self.first_day else f"{text}{day - self.first_day:+}d"

    def period(self, start: int, end: int) -> str:
        if end == ALWAYS[1]:
            return f"from {self.clock(start)}"
        return f"{self.clock(start)}\N{EN DASH}{self.clock(end)}"

    def periods(self, windows: tuple[Window, ...]) -> str:
        return ", ".join(self.period(*window) for window in windows)

    @property
    def day_name(self) -> str:
        """The plan's day in words, or nothing if the problem has no date."""
        day = self.moment(self.local.elapsed(self.first_day * DAY))
        return f"{day:%A} {day.day} {day:%B %Y}" if isinstance(day, datetime) else ""

    def money(self, stored: int) -> str:
        return write_money(stored, self.money_scale)

    def amount(self, stored: Amount) -> str:
        """`12 pallets, 840.5 kg`"""
        pairs = zip(self.measures, stored, strict=False)
        return ", ".join(f"{measure.number(value)} {measure.name}".strip() for measure, value in pairs)


def units_of(problem: "ProblemSpec", start: int = 0) -> Units:
    """For a plan that begins at `start`."""
    given, dimensions = problem.units, len(problem.vehicles[0].capacity)
    named = [Measure(unit.name, unit.scale) for unit in given.amounts]
    return Units(
        money_scale=given.money_scale,
        measures=tuple([*named, *[Measure()] * dimensions][:dimensions]),
        epoch=given.date or (date(1970, 1, 1) if start >= _UNIX_TIMES_FROM else None),
        first_day=given.local.on_clock(max(0, start)) // DAY,
        local=given.local,
    )


def whole_hours(periods: list[Window]) -> Window:
    """The shortest span from one full hour to another that holds all the periods."""
    first = min((start for start, _ in periods), default=0) // HOUR
    last = -(-max((end for _, end in periods), default=0) // HOUR)
    return first * HOUR, max(last, first + 1) * HOUR


def kilometres(metres: int) -> str:
    return f"{metres / 1000:,.{0 if metres >= 1_000_000 else 1}f}"


def length_of_time(seconds: int) -> str:
    """`40 s`, `25 min` or `3 h 05 min`."""
    if 0 < seconds < 60:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours:,} h {minutes:02} min" if minutes else f"{hours:,} h"
