"""Where the orders go: their coordinates, or their addresses as looked up, if these are plausible."""

import re
from functools import partial
from statistics import median_low

from dockvrp.errors import InputError
from dockvrp.wording import log

from ...io.files import display_name
from ...travel import Point
from ...travel.haversine import metres
from ..geocoding import GeocoderSettings, Hit
from ..notation import fold
from .cells import UNKNOWN
from .column import Column
from .fields import ADDRESS, POINT
from .sheet import Sheet
from .table import Row
from .vocabulary import heading

_NEAR = 100  # km from a depot within which every place is plausible
_FAR = 1500  # km beyond which every place is
_STRAY = 5  # times the median distance from a depot
_NAME_A_GEOCODER = "Add them, or name your own Nominatim's URL or a provider with --geocoder."
_CENTRE = "approximate: the centre of the town or postcode"
_APPROXIMATE = {"street": "approximate: the street, not the house", "area": _CENTRE, "town": _CENTRE}
_IF_RIGHT = "If it is right, add --trust-coordinates."
_SECONDS = r"(?: ?(?P<s>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|\u2032\u2032))?"
_MINUTES = rf"(?: ?(?P<m>[0-5]?\d(?:[.,]\d+)?) ?['\u2032]{_SECONDS})?"
_FIGURE = r"(?P<d>\d*[.,]?\d+(?:e[-+]?\d\d?)?)"
_DEGREES = re.compile(rf"(?P<sign>[-+]|[nsew] ?)?{_FIGURE} ?(?:°{_MINUTES})? ?(?P<side>[nsew])?")
_AXES = {"latitude": (90, "ns"), "longitude": (180, "ew")}


def locate(sheet: Sheet) -> None:
    """Gives each good row its location. Refuses a sheet with faults, and sends out no request for it."""
    wanted, depots = _read_points(sheet), _locate_depots(sheet)
    geocoder, checks = sheet.settings.geocoder, not sheet.settings.trust_coordinates
    if checks:
        _find_swaps(sheet, depots)
    if geocoder:
        sheet.refuse_faults()
    addresses = {row: row.job["details"]["address"] for row in wanted if not (geocoder and row.faults)}
    answers = _look_up(list(addresses.values()), geocoder)
    for row, address in addresses.items():
        if isinstance(found := answers[address], str):
            row.fault(found)
        else:
            row.job["location"] = list(found.point)
            row.job["details"]["position"] = _APPROXIMATE.get(found.extent)
    for mark in dict.fromkeys(_APPROXIMATE.values()):
        marked = [row for row in wanted if row.job["details"].get("position") == mark]
        sheet.warn(marked, f"The place is {mark}. The driver's list says so.")
    if checks:
        _find_strays(sheet, addresses, depots)
    sheet.refuse_faults()


def _locate_depots(sheet: Sheet) -> list[Point]:
    """The place of each depot. One that has only an address gets its coordinates."""
    points, name = [], display_name(sheet.settings.depot)
    for site in sheet.depot.depot:
        if site.longitude is None or site.latitude is None:
            (found,) = _look_up([site.address or ""], sheet.settings.geocoder).values()
            if isinstance(found, str):
                raise InputError(f"{name}, [depot]: {found}")
            if found.extent in _APPROXIMATE:
                log.warning(f'{name}: The place of "{site.address}" is {_APPROXIMATE[found.extent]}.')
            site.longitude, site.latitude = found.point
        points.append((site.longitude, site.latitude))
    return points


def _look_up(addresses: list[str], geocoder: GeocoderSettings | None) -> dict[str, Hit | str]:
    """What is found for each address, or why there is no place that will do."""
    if not (geocoder and addresses):
        return dict.fromkeys(addresses, f"An address, but no coordinates. {_NAME_A_GEOCODER}")
    from ..geocoding.lookup import geocode

    answers: dict[str, Hit | str] = {}
    cure = "Correct the address, or give coordinates."
    for address, found in geocode(addresses, geocoder).items():
        if found is None or found.extent == "region":
            only = ", only its region or country" if found else ""
            answers[address] = f'"{address}" was not found{only}. {cure}'
        elif found.extent == "town" and not geocoder.accept_town_centres:
            accept = "To plan with the centre, add --accept-town-centres."
            answers[address] = f'"{address}" was not found, only its town or postcode. {cure} {accept}'
        else:
            answers[address] = found
    return answers


def _find_swaps(sheet: Sheet, depots: list[Point]) -> None:
    """Faults the rows that lie far from every depot, but near one with their coordinates exchanged."""
    away, mirrored = _kilometres(sheet, depots), _kilometres(sheet, depots, swapped=True)
    swapped = [row for row in away if away[row] > max(_NEAR, _STRAY * mirrored[row])]
    cure = "Exchange them."
    if swapped and len(swapped) == len(away):
        other = {"latitude": "longitude", "longitude": "latitude", "coordinates": "coordinates:lonlat"}
        columns = sheet.columns.of(*POINT)
        other |= {"coordinates": "coordinates:latlon"} if _is_longitude_first(columns[0]) else {}
        cure = f"Add {' '.join(sorted(c.options(other[c.use]) for c in columns))}, or correct the depot file."
    for row in swapped:
        del row.job["location"]
        row.fault(f"Latitude and longitude seem swapped. {cure} {_IF_RIGHT}")


def _find_strays(sheet: Sheet, addresses: dict[Row, str], depots: list[Point]) -> None:
    """A place far beyond the others is a fault if the geocoder chose it, and a warning if the sheet did."""
    away = _kilometres(sheet, depots)
    reach = min(_FAR, max(_NEAR, _STRAY * median_low(away.values() or [0])))
    strays = {row for row, distance in away.items() if distance > reach}
    sheet.warn(strays - addresses.keys(), f"Over {reach:,.0f} km from the depot. Check the coordinates.")
    for row in strays & addresses.keys():
        lon, lat = row.job["location"]
        row.fault(
            f'"{addresses[row]}" was found implausibly far away, {away[row]:,.0f} km from the depot at '
            f"{lat:.4f}, {lon:.4f}. Add its postcode or --country, or give coordinates. {_IF_RIGHT}"
        )


def _kilometres(sheet: Sheet, depots: list[Point], *, swapped: bool = False) -> dict[Row, float]:
    """From each row that has a location to the nearest depot."""
    rows = [row for row in sheet.rows if "location" in row.job]
    places = [row.job["location"][:: -1 if swapped else 1] for row in rows]
    return dict(zip(rows, (metres(places, depots).min(axis=1) / 1000).tolist(), strict=True))


def read_address(sheet: Sheet, row: Row) -> str:
    """The address as one line. The customer's own stands in for an empty delivery address."""
    parts = dict.fromkeys(ADDRESS, "")
    for column in (column for column in sheet.of(*ADDRESS) if column.index in row.cells):
        parts[column.use] = f"{parts[column.use]}, {row[column.index]}".removeprefix(", ")
    if not (parts["address"] or parts["street"]):
        parts |= {column.use: row[column.index] for column in sheet.columns.main_address}
    line, line2, street, number, postcode, city, *land = parts.values()
    if street and line and (line.startswith(street) or street.startswith(line)):  # exports repeat it
        line, street = max(line, street, key=len), ""
        line2 = "" if line2 in line else line2
    lines = [line, f"{number} {street}", line2] if street else [f"{number} {line}", line2]
    if not (postcode and postcode in line and city in line):  # else the line is a whole address
        lines.append(f"{postcode} {city}")
    local = [text.strip() for text in lines if text.strip()]
    return ", ".join(filter(None, [*local, *land])) if local else ""  # a region or a country alone is none


def _is_longitude_first(column: Column) -> bool:
    """Of a column that has both coordinates in each cell."""
    return bool(re.search("(?:lon|lng).*lat", column.unit or heading(column.header).key))


def _read_points(sheet: Sheet) -> list[Row]:
    """Gives each job with coordinates its [lon, lat], and returns the rows that have only an address."""
    if both := sheet.columns.get("coordinates"):
        pairs = sheet.read(both, partial(_pair, flip=not _is_longitude_first(both)))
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
