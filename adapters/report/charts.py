"""The axis of time, along which the report and the board draw doors and routes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from dockvrp.model import Window

from ..sheets.notation import DAY, HOUR
from .day import Day
from .routes import NamedRoute

_MOST_TICKS = 8
_MINOR_TICKS = 6  # from one tick to the next. They show where there is room.


class Axis:
    """From one full hour to another, around all the periods. `ticks` has a major one each `step` seconds."""

    def __init__(self, day: Day, periods: list[Window]) -> None:
        start = min((start for start, _ in periods), default=0) // HOUR * HOUR
        end = -(-max((end for _, end in periods), default=0) // HOUR) * HOUR
        self.day, self.start, self.length = day, start, max(end - start, HOUR)
        self.span, least = (start, start + self.length), self.length / _MOST_TICKS
        hours = (count * HOUR for count in (1, 2, 3, 4, 6, 12))
        self.step = next((step for step in hours if step >= least), (int(least) // DAY + 1) * DAY)
        minor = self.step // _MINOR_TICKS
        self.ticks = range((start // minor + 1) * minor, self.span[1], minor)

    def box(self, start: int, end: int) -> str:
        """The style that lays an element over this period."""
        left, right = (100 * min(max((time - self.start) / self.length, 0), 1) for time in (start, end))
        return f"left:{left:.3f}%;width:{right - left:.3f}%"

    def steps(self, times: list[int], counts: list[int]) -> str:
        """An SVG path over counts that hold from each time. Its sides lie outside the span."""
        steps = (f"V{count}H{time - self.start}" for time, count in zip(times[1:], counts, strict=False))
        return f"M{-self.length} 0{''.join(steps)}H{2 * self.length}V0"

    def strokes(self, route: NamedRoute) -> dict[str, str]:
        """For each activity, an SVG path in a box that is one unit high and `length` wide."""
        paths: dict[str, str] = defaultdict(str)
        for activity, start, end in self._activities(route):
            if start < end:
                paths[activity] += f"M{start - self.start} .5H{end - self.start}"
        return paths

    def _activities(self, route: NamedRoute) -> Iterator[tuple[str, int, int]]:
        """The traffic, and then what the vehicle does from when to when, under the style sheet's names."""
        yield from (("rush", max(a, self.start), min(b, self.span[1])) for a, b in self.day.rush_hours)
        tasks = self.day.problem.tasks
        for before, step in pairwise(route.planned.steps):
            yield "driving", before.end, step.arrival
            yield "waiting", step.arrival, step.begin
            if step.use is None:
                work = "late" if step.task is not None and tasks[step.task].delay(step.begin) else "service"
                yield "break" if step.kind == "break" else work, step.begin, step.end
        for stop in route.dock_stops:
            at = stop.operation
            yield "excess" if stop.lacks_door else at.use, at.start, at.end
