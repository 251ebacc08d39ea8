"""Reads where the orders go: coordinates and addresses."""

import re
from functools import partial

from ..notation import fold
from .cells import UNKNOWN
from .column import Column
from .fields import ADDRESS, POINT
from .sheet import Sheet
from .table import Row
from .vocabulary import heading

_SECONDS = r"(?: ?(?P<s>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|\u2032\u2032))?"
_MINUTES = rf"(?: ?(?P<m>[0-5]?\d(?:[.,]\d+)?) ?['\u2032]{_SECONDS})?"
_FIGURE = r"(?P<d>\d*[.,]?\d+(?:e[-+]?\d\d?)?)"
_DEGREES = re.compile(rf"(?P<sign>[-+]|[nsew] ?)?{_FIGURE} ?(?:°{_MINUTES})? ?(?P<side>[nsew])?")
_AXES = {"latitude": (90, "ns"), "longitude": (180, "ew")}


def read_address(sheet: Sheet, row: Row) -> str:
    """The address as one line. The customer's own stands in for an empty delivery address."""
    stands_in = sheet.columns.main_address and not sheet.texts(row, "address", "street")
    own = {column.use: row[column.index] for column in sheet.columns.main_address if stands_in}
    return _one_line(*(own.get(field, ", ".join(sheet.texts(row, field))) for field in ADDRESS))


def _one_line(line: str, line2: str, street: str, number: str, postcode: str, city: str, *land: str) -> str:
    """A region or a country alone is no address."""
    if street and line and (line.startswith(street) or street.startswith(line)):  # exports repeat it
        line, street = max(line, street, key=len), ""
        line2 = "" if line2 in line else line2
    lines = [line, f"{number} {street}", line2] if street else [f"{number} {line}", line2]
    if not (postcode and postcode in line and city in line):  # else the line is a whole address
        lines.append(f"{postcode} {city}")
    local = [text.strip() for text in lines if text.strip()]
    return ", ".join(filter(None, [*local, *land])) if local else ""


def is_longitude_first(column: Column) -> bool:
    """Of a column that has both coordinates in each cell."""
    return bool(re.search("(?:lon|lng).*lat", column.unit or heading(column.header).key))


def read_points(sheet: Sheet) -> list[Row]:
    """Gives each job with coordinates its [lon, lat], and returns the rows that have only an address."""
    if both := sheet.columns.get("coordinates"):
        pairs = sheet.read(both, partial(_pair, flip=not is_longitude_first(both)))
    else:
        lats, lons = (sheet.read(sheet.columns.get(axis), partial(_degrees, axis=axis)) for axis in _AXES)
        pairs = {row: (lons.get(row), lats.get(row)) for row in sheet.rows}
    columns, wanted = sheet.columns.of(*POINT), []
    for row in sheet.rows:
        lon, lat = pairs.get(row, (None, None))
        empty = [column for column in columns if fold(row[column.index]) in UNKNOWN]
        if len(empty) == len(columns) or lon == lat == 0:  # exports write 0, 0 for "unknown"
            if row.job["details"]["address"]:
                wanted.append(row)
            else:
                row.fault("No coordinates and no address. Add one of them, or delete the row.")
        elif empty:
            row.fault("Empty, but the other coordinate is not. Give both or neither.", empty[0])
        elif lon is not None and lat is not None:
            row.job["location"] = [lon, lat]
    return wanted


def _degrees(text: str, axis: str) -> float | None:
    if fold(text) in UNKNOWN:
        return None
    match = _DEGREES.fullmatch(fold(text.replace("º", "°")).removeprefix("'"))
    limit, sides = _AXES[axis]
    side = match and (match["side"] or match["sign"] or "+").strip()
    if not match or not side or side not in f"+-{sides}" or (match["side"] and match["sign"]):
        raise ValueError(f'"{text}" is not a {axis}. Write it in degrees, like 45.9945.')
    value = sum(float((match[part] or "0").replace(",", ".")) / 60**n for n, part in enumerate("dms"))
    if value > limit:
        hint = " Are latitude and longitude swapped?" if value <= 180 else ""
        raise ValueError(f"{text} is no {axis}, as it is beyond {limit} degrees.{hint}")
    return -value if side in "-sw" else value


def _pair(text: str, *, flip: bool) -> tuple[float | None, float | None]:
    if fold(text) in UNKNOWN:
        return None, None
    if point := re.fullmatch(r"(?i)point ?\((.*)\)", text):  # well-known text has the longitude first
        text, flip = point[1], False
    text = text.strip("()[] ")
    for separator in (";", ", ", "/", " ", ","):
        parts = [part.strip() for part in text.split(separator)]
        if len(parts) == 2 and (separator != "," or "." in text):
            lon, lat = reversed(parts) if flip else parts
            return _degrees(lon, "longitude"), _degrees(lat, "latitude")
    raise ValueError(f'"{text}" is not a pair of coordinates. Write it like 45.9945, 4.9053.')
