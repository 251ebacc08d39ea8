"""Reads where the orders go: coordinates and addresses."""

import re
from collections.abc import Mapping
from functools import partial

from ...travel import Point
from ..notation import fold
from .cells import UNKNOWN
from .fields import ADDRESS
from .mapping import ColumnMap
from .sheet import Column, Sheet
from .vocabulary import heading

_DEGREES = re.compile(
    r"(?P<sign>[-+]|[nsew] ?)?(?P<d>\d*[.,]?\d+(?:e[-+]?\d\d?)?) ?"
    r"(?:°(?: ?(?P<m>[0-5]?\d(?:[.,]\d+)?) ?['\u2032]"
    r"(?: ?(?P<s>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|\u2032\u2032))?)?)?"
    r" ?(?P<side>[nsew])?"
)
_NO_DEGREES = UNKNOWN | {"#n/a", "#nv", "#n/b"}  # also what a spreadsheet's failed look-up leaves
_AXES = {"latitude": (90, "ns"), "longitude": (180, "ew")}


def read_addresses(sheet: Sheet, columns: ColumnMap) -> list[str]:
    """Each row's address as one line. A region or a country alone is none."""

    def lines(fields: Mapping[str, Column]) -> list[str]:
        parts = [sheet.joined(fields.get(field), ", ") for field in ADDRESS]
        return [_one_line(*row) for row in zip(*parts, strict=True)]

    addresses = lines(columns.fields)
    if not columns.main_address:
        return addresses
    streets = sheet.cells(columns.fields.get("address") or columns.fields.get("street"))
    main = lines(columns.fields | columns.main_address)
    return [own if street else other for own, other, street in zip(addresses, main, streets, strict=True)]


def _one_line(line: str, line2: str, street: str, number: str, postcode: str, city: str, *land: str) -> str:
    if street and line and (line.startswith(street) or street.startswith(line)):  # exports repeat it
        line, street = max(line, street, key=len), ""
        line2 *= line2 not in line
    lines = [line, f"{number} {street}", line2] if street else [f"{number} {line}", line2]
    if not (postcode and postcode in line and city in line):  # else the line is a whole address
        lines.append(f"{postcode} {city}")
    local = [text.strip() for text in lines if text.strip()]
    return ", ".join(filter(None, [*local, *land])) if local else ""


def read_points(
    sheet: Sheet, fields: Mapping[str, Column], addresses: list[str]
) -> tuple[dict[int, Point], dict[int, str]]:
    """By place in the sheet: [lon, lat] of the rows that have them, and the addresses of the others."""
    if column := fields.get("coordinates"):
        longitude_first = bool(re.search("(?:lon|lng).*lat", column.unit or heading(column.header).key))
        sheet.readings[column] = "longitude first" if longitude_first else "latitude first"
        pairs = [
            pair or (None, None)
            for pair in sheet.read(column, partial(_pair, flip=not longitude_first), _NO_DEGREES)
        ]
        columns = [column]
    else:
        lats, lons = (
            sheet.read(fields.get(axis), partial(_degrees, axis=axis), _NO_DEGREES) for axis in _AXES
        )
        pairs = list(zip(lons, lats, strict=True))
        columns = [fields[axis] for axis in _AXES if axis in fields]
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
        hint = "Are latitude and longitude swapped?"
        raise ValueError(
            f"{text} is no {axis}, as it is beyond {limit} degrees. {hint * (value <= 180)}".strip()
        )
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
