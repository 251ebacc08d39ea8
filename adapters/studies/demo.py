"""The demo: a plan that ignores the doors as it would turn out, beside one that respects them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Unpack

from dockvrp import engine, solve
from dockvrp.check import require_valid
from dockvrp.model import Variability
from dockvrp.plan import Loading
from dockvrp.simulation import simulate
from dockvrp.timing.costs import route_cost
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
    settings, free = time_left(given), replace(given.problem, docks=(), crews=(), on_time=None)
    settings = replace(settings, time_limit=settings.time_limit and DOCKED_SHARE * settings.time_limit)
    respected = solve(given.problem, settings, **control)
    ignored = engine.solve(free, time_left(given), start=[each.tour for each in respected.routes], **control)
    require_valid(free, ignored)
    return Day(given, ignored), Day(given, respected)


def carried_out(day: Day) -> Day:
    """The day as it goes if nothing but the queue delays it. Its `simulation` has ordinary delays too."""
    steady = simulate(
        replace(day.problem, variability=Variability(loading=0, travel=0, service=0)), day.plan, days=1
    )
    routes, queued = [], dict[tuple[int, int], int]()
    for route in day.plan.routes:
        times = [list(map(round, outcome[:4])) for outcome in steady.outcomes[route.vehicle]]
        queued |= {(route.vehicle, at): wait for at, (*_, wait) in enumerate(times) if wait}
        (_, start, departure, _), *later = times
        steps = [replace(route.steps[0], arrival=departure)] + [
            replace(step, arrival=arrival, waiting=begin - arrival, service=end - begin - step.setup)
            for step, (arrival, begin, end, _) in zip(route.steps[1:], later, strict=True)
        ]
        cost = route_cost(day.problem, route.vehicle, steps, route.start, timed=True)
        routes.append(
            replace(route, steps=tuple(steps), loading=Loading(start=start, end=departure), cost=cost)
        )
    return replace(
        day, plan=replace(day.plan, routes=tuple(routes), simulation=day.risk.means), queued=queued
    )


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
            f"{'less' if change < 0 else 'more'} once the queue is paid for.\n"
            f"It has slack for ordinary delays, assumed as {respected.risk.assumed}.\n",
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
        "On time with delays": f"{planned.risk.means.on_time:.1%}",
        "Cost as planned": real.units.money(planned.plan.cost),
        "Cost with the queue": real.units.money(real.plan.cost),
    }
