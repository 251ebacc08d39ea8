"""A day as a web page, a workbook or a CSV file. Nothing is fetched."""

from itertools import groupby
from typing import Any

from .charts import dock_data, order_data, route_data, strokes, ticks
from .day import Day
from .docks import DockSchedule, dock_hours, door_list
from .maps import Tiles, map_data
from .page import page
from .sheets import csv_bytes, xlsx_bytes
from .tables import Lists
from .units import whole_hours

_SCRIPTS = ("docks.js", "map.js", "routes.js")


def render(
    ending: str, day: Day, title: str = "", tiles: Tiles | None = None, only: str | None = None
) -> bytes:
    """A file that ends in .html, .csv or .xlsx. `only` is a list: loading, unloading, stops or drivers."""
    if ending == ".csv":
        return csv_bytes(Lists(day).table(only or "stops").cells())
    if ending == ".xlsx":
        return xlsx_bytes(Lists(day).worksheets(only))
    if only:
        return page("drivers_page.html", (), title=title, day=day)
    context = _context(day, DockSchedule(day), tiles)
    return page("plan.html", _SCRIPTS, image_origin=tiles.origin if tiles else "", title=title, **context)


def comparison_page(before: Day, after: Day, title: str = "") -> bytes:
    """The report on `after`, beside the docks of `before`, which was planned without them."""
    span = dock_hours(before, after)
    context, ignored = _context(after, DockSchedule(after, span), None), DockSchedule(before, span)
    context["data"]["docks"]["before"] = dock_data(before, ignored)
    return page("comparison.html", _SCRIPTS, title=title, before=before, before_docks=ignored, **context)


def _context(day: Day, docks: DockSchedule, tiles: Tiles | None) -> dict[str, Any]:
    span = whole_hours([(route.start, route.end) for route in day.routes])
    return {
        "day": day,
        "docks": docks,
        "tiles": tiles,
        "span": span,
        "ticks": ticks(span),
        "timelines": [(route, strokes(route, span)) for route in day.routes],
        "numbers": {route: number for number, route in enumerate(day.routes)},
        "door_list": [(door, list(stops)) for door, stops in groupby(door_list(day), lambda at: at.door)],
        "data": {
            "docks": {"plan": dock_data(day, docks)},
            "map": map_data(day, tiles),
            "routes": list(map(route_data, day.routes)),
            "unserved": [order_data(order) | {"state": "is not served"} for order, _ in day.unserved]
            + [order_data(order) | {"state": "goes with the carrier"} for order, _ in day.outsourced],
        },
    }
