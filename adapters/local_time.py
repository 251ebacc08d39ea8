"""A problem's times are the seconds that truly pass. People read the clock, which may change in the night."""

import datetime
from bisect import bisect_left
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from dockvrp.model import ALWAYS

_LONGEST_SKIP = 24 * 3600  # of a zone's clock at one change


def is_timezone(name: str) -> bool:
    """Whether this is a name such as "Europe/Paris"."""
    try:
        ZoneInfo(name)
    except (LookupError, OSError, ValueError):
        return False
    return True


@dataclass(frozen=True, slots=True)
class LocalTime:
    """Both counts begin at midnight on `date`. Without a date or a zone they are equal."""

    date: datetime.date | None = None
    timezone: str | None = None

    def on_clock(self, elapsed: int) -> int:
        """What the clock shows after so many seconds, with 24 hours for each day that has passed."""
        if not (self.date and self.timezone) or elapsed >= ALWAYS[1]:
            return elapsed
        zone, midnight = ZoneInfo(self.timezone), datetime.datetime.combine(self.date, datetime.time())
        shown = datetime.datetime.fromtimestamp(midnight.replace(tzinfo=zone).timestamp() + elapsed, zone)
        return int((shown.replace(tzinfo=None) - midnight).total_seconds())

    def elapsed(self, on_clock: int, fold: int = 0) -> int:
        """The seconds until the clock shows this time.

        A time that it skips is the moment of the change. Of a time that it shows twice the first is meant,
        or with `fold` 1 the second, as in `datetime`.
        """
        if not (self.date and self.timezone) or on_clock >= ALWAYS[1]:
            return on_clock
        midnight = datetime.datetime.combine(self.date, datetime.time(), ZoneInfo(self.timezone))
        moment = (midnight + datetime.timedelta(seconds=on_clock)).replace(fold=fold)
        seconds = int(moment.timestamp() - midnight.timestamp())
        if self.on_clock(seconds) != on_clock:
            around = range(seconds - _LONGEST_SKIP, seconds + _LONGEST_SKIP)
            seconds = around[bisect_left(around, on_clock, key=self.on_clock)]
        return min(seconds, ALWAYS[1])
