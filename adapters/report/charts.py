"""What the page's scripts draw. Times count from the midnight that begins the plan's day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from dockvrp.model import Window
from dockvrp.wording import counted

from ..sheets.notation import DAY, HOUR
from .day import Booking, Day, NamedRoute, Order, Trip
from .docks import DockSchedule
from .doors import DoorRow, queue_rows
from .units import Units, kilometres

_MOST_TICKS = 8


def dock_data(day: Day, docks: DockSchedule) -> dict[str, Any]:
    """The door chart, and a chart for each count of vehicles at the docks."""
    midnight = day.units.first_day * DAY
    numbers = {route: number for number, route in enumerate(day.routes)}

    def bar(row: DoorRow, trip: Trip, booking: Booking) -> dict[str, Any]:
        return {
            "route": numbers[trip.route],
            "label": trip.label,
            "colour": "excess" if row.overflow else booking.use,
            "start": booking.start - midnight,
            "end": booking.end - midnight,
            "about": [trip.name, *_booking_words(day.units, docks, trip, booking)],
        }

    doors = [
        {
            "name": row.name,
            "group": row.group,
            "overflow": row.overflow,
            "closed": [[start - midnight, end - midnight] for start, end in row.closed(docks.span)],
            "bookings": [bar(row, *pair) for pair in row.bookings],
        }
        for row in [*docks.rows, *queue_rows(day)]
    ]
    counts = [
        asdict(count) | {"times": [time - midnight for time in count.times], "within": count.within_limits}
        for count in docks.counts
    ]
    now = day.changes and day.changes.now - midnight
    span = [time - midnight for time in docks.span]
    # Where the clocks have changed, the axis cannot work out its own labels.
    changed = any(day.units.local.on_clock(time) != time for time in docks.span)
    labels = [[time - midnight, day.units.clock(time)] for time in ticks(docks.span)] if changed else None
    return {"span": span, "labels": labels, "now": now, "doors": doors, "counts": counts}


def route_data(day: Day, docks: DockSchedule, route: NamedRoute) -> dict[str, Any]:
    """What is said about a route when it is selected, and what the search box finds it by."""
    first, *later = route.trips
    about = [
        *(
            [counted(len(route.trips), "trip")]
            if later
            else _booking_words(day.units, docks, first, first.loading)
        ),
        counted(len(route.visits), "stop"),
        f"ends {day.units.clock(route.end)}",
        *([f"{kilometres(route.distance)} km"] if route.distance else []),
    ]
    orders = [order_data(order) | {"on": trip.name} for trip in route.trips for _, order in trip.visits]
    return {"name": route.name, "about": about, "orders": orders}


def order_data(order: Order) -> dict[str, Any]:
    """The texts that the search box looks in. The first is the order's id."""
    return {"texts": [order.reference, order.name, *order.details.values()]}


def _booking_words(units: Units, docks: DockSchedule, trip: Trip, booking: Booking | None) -> list[str]:
    if booking is None:
        return list(filter(None, [units.amount(trip.amount())]))
    period = units.period(booking.start, booking.end)
    if booking not in docks.door_of:
        return [f"waits for a door {period}"]
    verb = "unloads" if booking.use == "unloading" else "loads"
    return list(
        filter(None, [docks.door_name(booking), f"{verb} {period}", units.amount(trip.amount(booking.use))])
    )


def strokes(route: NamedRoute, docks: DockSchedule, span: Window) -> dict[str, str]:
    """For each activity, an SVG path in a box that is one unit high and as wide as the span."""
    paths: dict[str, str] = defaultdict(str)
    for activity, start, end in _activities(route, docks):
        if start < end:
            paths[activity] += f"M{start - span[0]} .5H{end - span[0]}"
    return paths


def _activities(route: NamedRoute, docks: DockSchedule) -> Iterator[tuple[str, int, int]]:
    """What the vehicle does from when to when, under the style sheet's names."""
    left = route.stops[0].leaves
    for stop in route.stops:
        yield "driving", left, stop.step.arrival
        yield "waiting", stop.step.arrival, stop.begins
        if booking := stop.booking:
            yield "excess" if docks.lacks_door(booking) else booking.use, booking.start, booking.end
        else:
            yield "break" if stop.step.kind == "break" else "service", stop.begins, stop.leaves
        left = stop.leaves


def ticks(span: Window) -> range:
    """Round times for the axis of the timelines. One at either end would run into the next column."""
    least = (span[1] - span[0]) / _MOST_TICKS
    hours = (count * HOUR for count in (1, 2, 3, 4, 6, 12))
    step = next((step for step in hours if step >= least), (int(least) // DAY + 1) * DAY)
    return range((span[0] // step + 1) * step, span[1], step)
