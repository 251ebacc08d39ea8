"""A day as a web page, a workbook or a CSV file. Nothing is fetched."""

from itertools import groupby
from typing import Any

from .charts import Axis
from .day import Day
from .docks import DockSchedule, dock_hours, door_list
from .maps import Map, Tiles
from .page import page
from .sheets import csv_bytes, xlsx_bytes
from .tables import Lists

_SCRIPTS = ("map.js", "routes.js")


def render(
    ending: str, day: Day, title: str = "", tiles: Tiles | None = None, only: str | None = None
) -> bytes:
    """A file that ends in .html, .csv or .xlsx. `only` is a list: loading, unloading, stops or drivers."""
    if ending == ".csv":
        return csv_bytes(Lists(day).table(only or "stops").cells())
    if ending == ".xlsx":
        return xlsx_bytes(Lists(day).worksheets(only))
    if only:
        return page("drivers_page.html", title=title, day=day)
    origin = tiles.origin if tiles else ""
    return _report("plan.html", day, title=title, docks=DockSchedule(day), tiles=tiles, image_origin=origin)


def comparison_page(before: Day, after: Day, title: str = "") -> bytes:
    """The report on `after`, beside the docks of `before`, which was planned without them."""
    docks, ignored = (DockSchedule(day, dock_hours(before, after)) for day in (after, before))
    return _report(
        "comparison.html", after, title=title, docks=docks, tiles=None, before=before, ignored=ignored
    )


def _report(template: str, day: Day, **context: Any) -> bytes:
    axis = Axis(day, [(route.start, route.end) for route in day.routes])
    doors = [(door, list(stops)) for door, stops in groupby(door_list(day), lambda at: at.door)]
    return page(template, _SCRIPTS, day=day, axis=axis, map=Map(day), door_list=doors, **context)
