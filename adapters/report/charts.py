"""What the page's scripts draw."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from typing import Any

from dockvrp.model import Window
from dockvrp.wording import counted

from ..sheets.notation import DAY, HOUR
from .day import Day
from .docks import Bar, DockSchedule, DoorRow
from .names import Order
from .routes import DockStop, NamedRoute
from .units import kilometres

_MOST_TICKS = 8


def dock_data(day: Day, docks: DockSchedule) -> dict[str, Any]:
    """The door chart, and a chart for each count of vehicles at the docks."""
    numbers = {route: number for number, route in enumerate(day.routes)}

    def bar(row: DoorRow, held: Bar) -> dict[str, Any]:
        stop, route = held.stop, held.stop.route
        is_wait, period = held.start < stop.operation.start, day.units.period(held.start, held.end)
        return {
            "route": numbers[route],
            "label": route.label + (f"/{stop.trip}" if len(route.trips) > 1 else ""),
            "colour": "excess" if row.overflow else stop.operation.use,
            "start": held.start,
            "end": held.end,
            "about": [stop.trip_name, *([f"waits for a door {period}"] if is_wait else _at_door(stop))],
        }

    # The axis works out its own labels only within the plan's day, and if the clocks have not changed.
    within = (docks.span[0], docks.span[1] - 1)
    plain = all(day.units.local.on_clock(at) == at and at // DAY == day.units.first_day for at in within)
    return {
        "span": docks.span,
        "labels": None if plain else [[time, day.units.clock(time)] for time in ticks(docks.span)],
        "now": day.changes and day.changes.now,
        "doors": [row._asdict() | {"bars": [bar(row, held) for held in row.bars]} for row in docks.rows],
        "counts": [asdict(count) | {"within": count.within_limits} for count in docks.counts],
    }


def route_data(route: NamedRoute) -> dict[str, Any]:
    """What is said about a route when it is selected, and what the search box finds it by."""
    about = [counted(len(route.trips), "trip")] if len(route.trips) > 1 else _at_door(route.dock_stops[0])
    about += [counted(len(route.visits), "stop"), f"ends {route.day.units.clock(route.end)}"]
    about += [f"{kilometres(route.distance)} km"] if route.distance else []
    orders = [order_data(stop.order) | {"on": stop.trip_name} for stop in route.visits]
    return {"name": route.name, "about": about, "orders": orders}


def order_data(order: Order) -> dict[str, Any]:
    """The texts that the search box looks in. The first is the order's id."""
    return {"texts": [order.reference, order.name, *order.details.values()]}


def _at_door(stop: DockStop) -> list[str]:
    units, at = stop.route.day.units, stop.operation
    when = f"{'loads' if stop.loads else 'unloads'} {units.period(at.start, at.end)}" if at.length else ""
    orders = "" if at.task is None else stop.cargo[0].order.label
    return list(filter(None, [stop.door, orders, when, units.amount(stop.amount)]))


def strokes(route: NamedRoute, span: Window) -> dict[str, str]:
    """For each activity, an SVG path in a box that is one unit high and as wide as the span."""
    paths: dict[str, str] = defaultdict(str)
    for activity, start, end in _activities(route, span):
        if start < end:
            paths[activity] += f"M{start - span[0]} .5H{end - span[0]}"
    return paths


def _activities(route: NamedRoute, span: Window) -> Iterator[tuple[str, int, int]]:
    """The traffic, and then what the vehicle does from when to when, under the style sheet's names."""
    yield from (("rush", max(start, span[0]), min(end, span[1])) for start, end in route.day.rush_hours)
    tasks = route.day.problem.tasks
    for before, step in pairwise(route.planned.steps):
        yield "driving", before.end, step.arrival
        yield "waiting", step.arrival, step.begin
        if step.use is None:
            work = "late" if step.task is not None and tasks[step.task].delay(step.begin) else "service"
            yield "break" if step.kind == "break" else work, step.begin, step.end
    for stop in route.dock_stops:
        yield "excess" if stop.lacks_door else stop.operation.use, stop.operation.start, stop.operation.end


def ticks(span: Window) -> range:
    """Round times for the axis of the timelines. One at either end would run into the next column."""
    least = (span[1] - span[0]) / _MOST_TICKS
    hours = (count * HOUR for count in (1, 2, 3, 4, 6, 12))
    step = next((step for step in hours if step >= least), (int(least) // DAY + 1) * DAY)
    return range((span[0] // step + 1) * step, span[1], step)
