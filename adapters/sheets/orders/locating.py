"""Looks up the places that have only an address, and refuses those that lie implausibly far away."""

import logging
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from dockvrp.errors import InputError

from ...io.files import display_name
from ...travel import Point
from ...travel.haversine import metres
from ..geocoding import GeocoderSettings
from ..geocoding.match import Hit
from .places import is_longitude_first, read_points
from .sheet import Sheet

log = logging.getLogger("dockvrp")

_NEAR = 100  # km from a depot within which every place is plausible
_FAR = 1500  # km beyond which every place is
_STRAY = 5  # times the median distance from a depot
_NAME_A_GEOCODER = (
    "Add them, or look addresses up with --geocoder: the URL of your own Nominatim, or a provider's name."
)
_CENTRE = "approximate: the centre of the town or postcode"
_APPROXIMATE = {"street": "approximate: the street, not the house", "area": _CENTRE, "town": _CENTRE}
_IF_RIGHT = "If it is right, add --trust-coordinates."


def locate(sheet: Sheet, addresses: list[str]) -> tuple[dict[int, Point], dict[int, str]]:
    """The point of each good row, and a mark for each approximate one. Refuses a sheet with faults."""
    given, wanted = read_points(sheet, addresses)
    depots, checks = _locate_depots(sheet), not sheet.settings.trust_coordinates
    if checks:
        _find_swaps(sheet, given, depots)
    matches = _locate_orders(sheet, wanted)
    marks = {place: _APPROXIMATE[extent] for place, (_, extent) in matches.items() if extent != "address"}
    for mark in dict.fromkeys(marks.values()):
        sheet.warn([p for p in marks if marks[p] == mark], f"The place is {mark}. The driver's list says so.")
    points = given | {place: found.point for place, found in matches.items()}
    if checks:
        _find_strays(sheet, points, wanted, depots)
    sheet.refuse_faults()
    return points, marks


def _locate_depots(sheet: Sheet) -> list[Point]:
    """The place of each depot. One that has only an address gets its coordinates."""
    points, name, geocoder = [], display_name(sheet.settings.depot), sheet.settings.geocoder
    for site in sheet.depot.depot:
        if site.longitude is None or site.latitude is None:
            address = site.address or ""
            if geocoder is None:
                raise InputError(f'{name}: The depot at "{address}" has no coordinates. {_NAME_A_GEOCODER}')
            found = _look_up([address], geocoder)[address]
            if found is None or _refusal(address, found, geocoder):
                raise InputError(f"{name}: {_refusal(address, found, geocoder)}")
            if found.extent in _APPROXIMATE:
                log.warning(f'{name}: The place of "{address}" is {_APPROXIMATE[found.extent]}.')
            site.longitude, site.latitude = found.point
        points.append((site.longitude, site.latitude))
    return points


def _find_swaps(sheet: Sheet, given: Mapping[int, Point], depots: list[Point]) -> None:
    """Faults the rows that lie far from every depot, but near one with their coordinates exchanged."""
    away = _kilometres(list(given.values()), depots)
    mirrored = _kilometres([(lat, lon) for lon, lat in given.values()], depots)
    rows = zip(given, away, mirrored, strict=True)
    swapped = [place for place, far, near in rows if far > max(_NEAR, _STRAY * near)]
    if not swapped or len(swapped) < len(given):
        for place in swapped:
            sheet.fault(place, None, f"Latitude and longitude seem swapped. Exchange them. {_IF_RIGHT}")
        return
    if column := sheet.fields.get("coordinates"):
        option = column.option("coordinates:latlon" if is_longitude_first(column) else "coordinates:lonlat")
    else:
        north, east = sheet.fields["longitude"], sheet.fields["latitude"]
        option = f"{north.option('latitude')} {east.option('longitude')}"
    message = (
        f"Latitude and longitude seem swapped: the orders lie {np.median(away):,.0f} km from the depot, "
        f"or {np.median(mirrored):,.0f} km if exchanged. Add {option}, or correct the depot file. "
    )
    sheet.fault(None, None, message + _IF_RIGHT)


def _locate_orders(sheet: Sheet, wanted: Mapping[int, str]) -> dict[int, Hit]:
    """What is found for the rows that have only an address. No request goes out for a faulty sheet."""
    if (geocoder := sheet.settings.geocoder) is None:
        for place in wanted:
            sheet.fault(place, None, f"An address, but no coordinates. {_NAME_A_GEOCODER}")
    sheet.refuse_faults()
    wanted = {place: wanted[place] for place in sheet.good_places() if place in wanted}
    if not (geocoder and wanted):
        return {}
    answers, matches = _look_up(list(wanted.values()), geocoder), {}
    for place, address in wanted.items():
        if refusal := _refusal(address, found := answers[address], geocoder):
            sheet.fault(place, None, refusal)
        elif found:
            matches[place] = found
    return matches


def _refusal(address: str, found: Hit | None, geocoder: GeocoderSettings) -> str:
    """Why this match will not do, if it will not."""
    cure = "Correct the address, or give coordinates."
    if found is None or found.extent == "region":
        return f'"{address}" was not found{", only its region or country" if found else ""}. {cure}'
    if found.extent == "town" and not geocoder.accept_town_centres:
        accept = "To plan with the centre, add --accept-town-centres."
        return f'"{address}" was not found, only its town or postcode. {cure} {accept}'
    return ""


def _find_strays(sheet: Sheet, points: dict[int, Point], wanted: dict[int, str], depots: list[Point]) -> None:
    """A place far beyond the others is a fault if the geocoder chose it, and a warning if the sheet did."""
    away = dict(zip(points, _kilometres(list(points.values()), depots), strict=True))
    usual = sorted(away.values())[(len(away) - 1) // 2] if away else 0
    reach = min(_FAR, max(_NEAR, _STRAY * usual))
    strays = [place for place, distance in away.items() if distance > reach]
    given = [place for place in strays if place not in wanted]
    sheet.warn(given, f"Over {reach:,.0f} km from the depot. Check the coordinates.")
    for place in filter(wanted.__contains__, strays):
        lon, lat = points[place]
        message = (
            f'"{wanted[place]}" was found implausibly far away, {away[place]:,.0f} km from the depot at '
            f"{lat:.4f}, {lon:.4f}. Add its postcode or --country, or give coordinates. {_IF_RIGHT}"
        )
        sheet.fault(place, None, message)


def _kilometres(points: Sequence[Point], depots: list[Point]) -> list[float]:
    """From each point to the nearest depot."""
    places = np.array(points, float).reshape(-1, 2)
    nearest = reduce(np.minimum, (metres(places, np.array([depot], float)) for depot in depots))
    return [float(distance) / 1000 for distance in nearest]


def _look_up(addresses: list[str], geocoder: GeocoderSettings) -> dict[str, Hit | None]:
    from ..geocoding.lookup import geocode

    return geocode(addresses, geocoder)
