"""Reads where the orders go: coordinates and addresses."""

import re
from collections.abc import Mapping
from functools import partial

from ...travel import Point
from ..notation import fold
from .cells import UNKNOWN
from .column import Column
from .fields import ADDRESS
from .sheet import Sheet
from .vocabulary import heading

_SECONDS = r"(?: ?(?P<s>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|\u2032\u2032))?"
_MINUTES = rf"(?: ?(?P<m>[0-5]?\d(?:[.,]\d+)?) ?['\u2032]{_SECONDS})?"
_FIGURE = r"(?P<d>\d*[.,]?\d+(?:e[-+]?\d\d?)?)"
_DEGREES = re.compile(rf"(?P<sign>[-+]|[nsew] ?)?{_FIGURE} ?(?:°{_MINUTES})? ?(?P<side>[nsew])?")
_NO_DEGREES = UNKNOWN | {"#n/a", "#nv", "#n/b"}  # also what a spreadsheet's failed look-up leaves
_AXES = {"latitude": (90, "ns"), "longitude": (180, "ew")}


def read_addresses(sheet: Sheet) -> list[str]:
    """Each row's address as one line. A region or a country alone is none."""

    def texts(column: Column | None) -> list[str]:
        parts = map(sheet.texts, column.parts if column else [None])
        return [", ".join(filter(None, row)) for row in zip(*parts, strict=True)]

    def lines(fields: Mapping[str, Column]) -> list[str]:
        return list(map(_one_line, *(texts(fields.get(field)) for field in ADDRESS)))

    if not sheet.columns.main_address:
        return lines(sheet.fields)
    streets = sheet.cells(sheet.fields.get("address") or sheet.fields.get("street"))
    rows = zip(streets, lines(sheet.fields), lines(sheet.fields | sheet.columns.main_address), strict=True)
    return [own if street else main for street, own, main in rows]


def _one_line(line: str, line2: str, street: str, number: str, postcode: str, city: str, *land: str) -> str:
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


def read_points(sheet: Sheet, addresses: list[str]) -> tuple[dict[int, Point], dict[int, str]]:
    """By place in the sheet: [lon, lat] of the rows that have them, and the addresses of the others."""
    if both := sheet.fields.get("coordinates"):
        read = partial(_pair, flip=not is_longitude_first(both))
        pairs = [pair or (None, None) for pair in sheet.read(both, read, _NO_DEGREES)]
    else:
        lats, lons = (sheet.read(sheet.fields.get(a), partial(_degrees, axis=a), _NO_DEGREES) for a in _AXES)
        pairs = list(zip(lons, lats, strict=True))
    columns = [both] if both else sheet.columns.parts(*_AXES)
    points, wanted = {}, {}
    for place, (lon, lat) in enumerate(pairs):
        empty = [column for column in columns if fold(sheet.rows[place].cell(column.index)) in _NO_DEGREES]
        unknown = len(empty) == len(columns) or lon == lat == 0  # exports write 0, 0 for "unknown"
        if unknown and not addresses[place]:
            sheet.fault(place, None, "No coordinates and no address. Add one of them, or delete the row.")
        elif empty and not unknown:
            sheet.fault(place, empty[0], "Empty, but the other coordinate is not. Give both or neither.")
        if unknown and addresses[place]:
            wanted[place] = addresses[place]
        elif not unknown and lon is not None and lat is not None:
            points[place] = (lon, lat)
    return points, wanted


def _degrees(text: str, axis: str) -> float:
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
    if point := re.fullmatch(r"(?i)point ?\((.*)\)", text):  # well-known text has the longitude first
        text, flip = point[1], False
    text = text.strip("()[] ")
    for separator in (";", ", ", "/", " ", ","):
        parts = [part.strip() for part in text.split(separator)]
        if len(parts) == 2 and (separator != "," or "." in text):
            lon, lat = reversed(parts) if flip else parts
            return _degrees(lon, "longitude"), _degrees(lat, "latitude")
    raise ValueError(f'"{text}" is not a pair of coordinates. Write it like 45.9945, 4.9053.')
