"""The report on a plan, alone or beside the plan that ignores the docks."""

from itertools import groupby
from typing import Any

from .charts import dock_data, strokes, ticks, trip_data
from .day import Day
from .docks import DockUse, dock_use, loading_hours, loading_list
from .maps import Tiles, map_data
from .page import page
from .units import whole_hours

_SCRIPTS = ("docks.js", "map.js", "routes.js")


def plan_page(day: Day, title: str, tiles: Tiles | None = None) -> bytes:
    context = _context(day, dock_use(day), tiles)
    return page("plan.html", _SCRIPTS, image_origin=tiles.origin if tiles else "", title=title, **context)


def before_and_after(before: Day, after: Day, title: str) -> bytes:
    span = loading_hours(before, after)
    context, ignored = _context(after, dock_use(after, span), None), dock_use(before, span)
    context["data"]["docks"]["before"] = dock_data(before, ignored)
    return page("comparison.html", _SCRIPTS, title=title, before=before, before_use=ignored, **context)


def _context(day: Day, use: DockUse, tiles: Tiles | None) -> dict[str, Any]:
    span = whole_hours([(trip.start, trip.end) for trip in day.trips])
    by_door = groupby(loading_list(day, use), key=use.door_name)
    return {
        "day": day,
        "use": use,
        "tiles": tiles,
        "span": span,
        "ticks": ticks(span),
        "timelines": [(trip, strokes(trip, span)) for trip in day.trips],
        "numbers": {trip: number for number, trip in enumerate(day.trips)},
        "loading_list": [(door, list(trips)) for door, trips in by_door],
        "data": {
            "docks": {"plan": dock_data(day, use)},
            "map": map_data(day, tiles),
            "trips": [trip_data(day, use, trip) for trip in day.trips],
            "unserved": [{"order": order.reference, "name": order.name} for order, _ in day.unserved],
        },
    }
