"""The hours in which the docks hold a plan back."""

from dataclasses import dataclass

from dockvrp.model import Problem
from dockvrp.model.calendar import Calendar
from dockvrp.plan import Plan

from ..sheets.notation import HOUR

FULL = 0.9  # of an hour's door time; loadings of different lengths always leave some gaps


@dataclass(frozen=True, slots=True)
class Bottleneck:
    """Whole hours in a row in which the doors of the group with the id `dock` are full."""

    dock: int
    start: int
    end: int


def bottlenecks(problem: Problem, plan: Plan) -> list[Bottleneck]:
    """The hours in which a group's doors are in use for nearly all the time that they are open."""
    periods = [period for route in plan.routes for _, period in route.bookings]
    found: list[Bottleneck] = []
    for index, group in enumerate(problem.docks):
        busy = [(each.start, each.end, 1) for each in periods if each.dock == index]
        in_use, doors = Calendar.of(busy), Calendar.when_open([group])
        for hour in sorted(
            {hour for start, end, _ in busy for hour in range(start - start % HOUR, end, HOUR)}
        ):
            if in_use.area(hour, hour + HOUR) < FULL * doors.area(hour, hour + HOUR):
                continue
            goes_on = found and (found[-1].dock, found[-1].end) == (group.id, hour)
            found.append(Bottleneck(group.id, found.pop().start if goes_on else hour, hour + HOUR))
    return found
