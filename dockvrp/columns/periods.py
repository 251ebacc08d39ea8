"""Sample intervals: how the master counts the doors and crews that loadings take."""

from dataclasses import dataclass

from ..model.calendar import Calendar

NONE = -1  # how the kernels write no dock and no route
DAY = 86_400


@dataclass(frozen=True, slots=True)
class Periods:
    """Intervals of equal length from time 0.

    With `whole`, a loading takes a door for all of each interval that it touches. That is a restriction:
    its solutions respect the docks. Otherwise it takes only its seconds of the interval's door time. That
    is a relaxation: every valid plan is among its solutions.
    """

    length: int
    whole: bool

    def shares(self, start: int, end: int) -> list[tuple[int, float]]:
        """Where each interval begins that `[start, end)` touches, and the part of it that counts."""
        length = self.length
        return [
            (begin, 1.0 if self.whole else (min(end, begin + length) - max(start, begin)) / length)
            for begin in (range(start - start % length, end, length) if start < end else ())
        ]

    def capacity(self, calendar: Calendar, begin: int) -> float:
        """The doors or crews of the interval: the fewest at any time with `whole`, else their mean."""
        if self.whole:
            return min(count for count, _ in calendar.between(begin, begin + self.length))
        return calendar.area(begin, begin + self.length) / self.length
