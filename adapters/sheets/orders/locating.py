"""Looks up the places that have only an address, and refuses those that lie implausibly far away."""

import logging
from statistics import median_low

import numpy as np

from dockvrp.errors import InputError

from ...io.files import display_name
from ...travel import Point
from ...travel.haversine import metres
from ..geocoding import GeocoderSettings
from ..geocoding.match import Hit
from .fields import POINT
from .places import is_longitude_first, read_points
from .sheet import Sheet
from .table import Row

log = logging.getLogger("dockvrp")

_NEAR = 100  # km from a depot within which every place is plausible
_FAR = 1500  # km beyond which every place is
_STRAY = 5  # times the median distance from a depot
_NAME_A_GEOCODER = "Add them, or name your own Nominatim's URL or a provider with --geocoder."
_CENTRE = "approximate: the centre of the town or postcode"
_APPROXIMATE = {"street": "approximate: the street, not the house", "area": _CENTRE, "town": _CENTRE}
_IF_RIGHT = "If it is right, add --trust-coordinates."


def locate(sheet: Sheet) -> None:
    """Gives each good row its location. Refuses a sheet with faults, and sends out no request for it."""
    wanted, depots = read_points(sheet), _locate_depots(sheet)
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
        other |= {"coordinates": "coordinates:latlon"} if is_longitude_first(columns[0]) else {}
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
    places = np.array([row.job["location"] for row in rows], float).reshape(-1, 2)[:, :: -1 if swapped else 1]
    nearest = np.min([metres(places, np.array([depot], float)) for depot in depots], axis=0)
    return dict(zip(rows, (nearest / 1000).tolist(), strict=True))
