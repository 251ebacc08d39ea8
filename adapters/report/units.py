"""Stored integers as the planner gave them: clock times, kilometres, money and amounts."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from dockvrp.errors import InputError
from dockvrp.model import ALWAYS, Amount, Window

from ..sheets.notation import DAY, write_clock
from ..vroom.spec import AmountUnitSpec, ProblemSpec

_UNIX_TIMES_FROM = 10**9  # September 2001: no plan that counts from its own midnight is this long


class Units:
    """How to show the numbers of a plan that begins at `start`. `first_day` counts from time 0."""

    def __init__(self, problem: ProblemSpec, start: int) -> None:
        given, dimensions = problem.units, len(problem.vehicles[0].capacity)
        self.money_scale, self.local = given.money_scale, given.local
        self.measures = [*given.amounts, *[AmountUnitSpec()] * dimensions][:dimensions]
        self.epoch = given.date or (date(1970, 1, 1) if start >= _UNIX_TIMES_FROM else None)  # of time 0
        self.first_day = given.local.on_clock(max(0, start)) // DAY

    def moment(self, seconds: int) -> datetime | timedelta:
        """A time on the calendar or, without a date, since the midnight that begins the plan's day."""
        if self.epoch is None:
            return timedelta(seconds=seconds - self.first_day * DAY)
        try:
            return datetime.combine(self.epoch, time()) + timedelta(seconds=self.local.on_clock(seconds))
        except OverflowError:
            raise InputError(f"`units.date` is {self.epoch}: time {seconds} is off the calendar.") from None

    def clock(self, seconds: int) -> str:
        return clock_time(self.local.on_clock(seconds) - self.first_day * DAY)

    def period(self, start: int, end: int) -> str:
        if end == ALWAYS[1]:
            return f"from {self.clock(start)}"
        return f"{self.clock(start)}\N{EN DASH}{self.clock(end)}"

    def periods(self, windows: Iterable[Window]) -> str:
        return ", ".join(self.period(*window) for window in windows)

    @property
    def day_name(self) -> str:
        """The plan's day in words, or nothing if the problem has no date."""
        day = self.moment(self.local.elapsed(self.first_day * DAY))
        return f"{day:%A} {day.day} {day:%B %Y}" if isinstance(day, datetime) else ""

    def money(self, stored: int) -> str:
        """Cents if the scale has any fractions, since finer ones only serve the rates."""
        return f"{stored / self.money_scale:,.{2 if self.money_scale > 1 else 0}f}"

    def difference(self, stored: int) -> str:
        """A sum of money with its sign."""
        return ("\N{MINUS SIGN}" if stored < 0 else "+") + self.money(abs(stored))

    def amount(self, stored: Amount) -> str:
        """`12 pallets, 840.5 kg`"""
        pairs = ((value / unit.scale, unit.name) for unit, value in zip(self.measures, stored, strict=False))
        return ", ".join(
            (f"{value:,.6f}".rstrip("0").rstrip(".") + f" {name}").strip() for value, name in pairs
        )


def clock_time(since_midnight: int) -> str:
    """`07:30`, or `07:30+1d` on the day after."""
    day, rest = divmod(since_midnight, DAY)
    return write_clock(rest - rest % 60) + (f"{day:+}d" if day else "")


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
