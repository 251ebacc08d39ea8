"""The demo: a plan that ignores the doors as it would turn out, beside one that respects them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Unpack

from dockvrp import engine, solve
from dockvrp.check import require_valid
from dockvrp.wording import counted

from ..api.solving import Control, time_left
from ..report.day import Day
from ..report.docks import at_the_docks
from ..report.units import length_of_time
from ..vroom.reader import Input
from .table import text_table

DOCKED_SHARE = 0.7  # of the time; the run without docks is the easier one
STEP = 1800  # seconds in a line of the chart
AT_A_DOOR, QUEUEING = "#", "!"


def introduction(day: dict[str, Any]) -> str:
    return (
        f"An invented day: {len(day['jobs'])} shops in three waves, {len(day['vehicles'])} trucks that come "
        f"back to unload and load again, and {counted(day['docks'][0]['count'], 'door')}.\n"
        "It is planned twice: with the docks ignored, as other solvers do, and with the docks respected.\n"
        "Both plans are then carried out at the doors that there are.\n"
    )


def plan_twice(given: Input, **control: Unpack[Control]) -> tuple[Day, Day]:
    """Without the docks, and with them. The first starts from the second, so luck cannot make it dearer."""
    settings, free = time_left(given), replace(given.problem, docks=(), crews=())
    settings = replace(settings, time_limit=settings.time_limit and DOCKED_SHARE * settings.time_limit)
    respected = solve(given.problem, settings, **control)
    tours = (route.tour for route in respected.routes)
    start = [replace(tour, dock=None, slots=tuple((at, None) for at, _ in tour.slots)) for tour in tours]
    ignored = engine.solve(free, time_left(given), start=start, **control)
    require_valid(free, ignored)
    return Day(given, ignored), Day(given, respected)


def verdict(on_paper: Day, ignored: Day, respected: Day) -> str:
    """The docks through the day, and the figures. `ignored` is `on_paper` as carried out."""
    heads = ["", "Docks ignored", "Docks respected"]
    first, second = _figures(on_paper, ignored), _figures(respected, respected)
    change = respected.plan.cost / ignored.plan.cost - 1
    return "\n".join(
        [
            f"\nTrucks at the docks ({AT_A_DOOR} has a door, {QUEUEING} is in the queue):\n",
            text_table([heads, *_chart(ignored, respected)], words=(0, 1, 2)),
            text_table([heads, *([label, first[label], second[label]] for label in first)], words=[0]),
            f"Ignoring the docks makes {counted(ignored.outside_window, 'order')} late.\nThe plan that "
            f"respects them has {respected.outside_window or 'none'}, and costs {abs(change):.1%} "
            f"{'less' if change < 0 else 'more'} once the queue is paid for.\n",
        ]
    )


def _chart(*days: Day) -> Iterator[list[str]]:
    demands, doors = [at_the_docks(day.bookings) for day in days], days[0].problem.docks[0].count
    first, last = min(each.times[0] for each in demands), max(each.times[-1] for each in demands)
    for time in range(first - first % STEP, last, STEP):
        peaks = (max(demand.between(time, time + STEP))[0] for demand in demands)
        yield [
            days[0].units.clock(time),
            *(AT_A_DOOR * min(n, doors) + QUEUEING * (n - doors) for n in peaks),
        ]


def _figures(planned: Day, real: Day) -> dict[str, str]:
    return {
        "Trucks": str(len(real.routes)),
        "Trips": str(real.trips),
        "Unserved orders": str(len(real.unserved)),
        "Late orders": str(real.outside_window),
        "Worst lateness": length_of_time(max(stop.lateness for stop in real.visits)),
        "Time in the queue": length_of_time(sum(real.queued.values())),
        "Cost as planned": real.units.money(planned.plan.cost),
        "Cost with the queue": real.units.money(real.plan.cost),
    }
