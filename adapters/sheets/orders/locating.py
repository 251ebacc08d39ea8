"""Looks up the places that have only an address, and refuses those that lie implausibly far away."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np

from dockvrp.errors import InputError

from ...travel import Point
from ...travel.haversine import metres
from ..depot.schema import DepotFile
from ..geocoding import GeocoderSettings
from ..geocoding.match import Match
from .sheet import Column, Sheet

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


def locate_depots(depot: DepotFile, name: str, geocoder: GeocoderSettings | None) -> list[Point]:
    """The place of each depot. One that has only an address gets its coordinates."""
    points = []
    for site in depot.depot:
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


def find_swaps(
    sheet: Sheet, fields: Mapping[str, Column], given: Mapping[int, Point], depots: list[Point]
) -> None:
    """Faults the rows that lie far from every depot, but near one with their coordinates exchanged."""
    away = _kilometres(list(given.values()), depots)
    mirrored = _kilometres([(lat, lon) for lon, lat in given.values()], depots)
    swapped = [
        p for p, far, near in zip(given, away, mirrored, strict=True) if far > max(_NEAR, _STRAY * near)
    ]
    if swapped and len(swapped) == len(given):
        if column := fields.get("coordinates"):
            option = column.option(
                f"coordinates:{'latlon' if 'longitude' in sheet.readings[column] else 'lonlat'}"
            )
        else:
            option = f"{fields['longitude'].option('latitude')} {fields['latitude'].option('longitude')}"
        message = (
            f"Latitude and longitude seem swapped: the orders lie {np.median(away):,.0f} km from the depot, "
            f"or {np.median(mirrored):,.0f} km if exchanged. Add {option}, or correct the depot file. "
        )
        sheet.fault(None, None, message + _IF_RIGHT)
        return
    for place in swapped:
        sheet.fault(place, None, f"Latitude and longitude seem swapped. Exchange them. {_IF_RIGHT}")


def locate_orders(
    sheet: Sheet, wanted: Mapping[int, str], geocoder: GeocoderSettings | None
) -> tuple[dict[int, Point], dict[int, str]]:
    """The places found for the rows that have only an address, and a mark for each approximate one.

    No request goes out for a faulty sheet.
    """
    if geocoder is None:
        for place in wanted:
            sheet.fault(place, None, f"An address, but no coordinates. {_NAME_A_GEOCODER}")
    sheet.refuse_faults()
    good = set(sheet.good_places())
    wanted = {place: address for place, address in wanted.items() if place in good}
    if not (geocoder and wanted):
        return {}, {}
    answers, matches = _look_up(list(wanted.values()), geocoder), {}
    for place, address in wanted.items():
        if refusal := _refusal(address, found := answers[address], geocoder):
            sheet.fault(place, None, refusal)
        elif found:
            matches[place] = found
    marks = {
        place: _APPROXIMATE[found.extent] for place, found in matches.items() if found.extent != "address"
    }
    for mark in dict.fromkeys(marks.values()):
        sheet.warn([p for p in marks if marks[p] == mark], f"The place is {mark}. The driver's list says so.")
    return {place: found.point for place, found in matches.items()}, marks


def _refusal(address: str, found: Match | None, geocoder: GeocoderSettings) -> str:
    """Why this match will not do, if it will not."""
    cure = "Correct the address, or give coordinates."
    if found is None or found.extent == "region":
        return f'"{address}" was not found{", only its region or country" * bool(found)}. {cure}'
    if found.extent == "town" and not geocoder.accept_town_centres:
        accept = "To plan with the centre, add --accept-town-centres."
        return f'"{address}" was not found, only its town or postcode. {cure} {accept}'
    return ""


def find_strays(
    sheet: Sheet, points: Mapping[int, Point], looked_up: Mapping[int, str], depots: list[Point]
) -> None:
    """A place far beyond the others is a fault if the geocoder chose it, and a warning if the sheet did."""
    away = dict(zip(points, _kilometres(list(points.values()), depots), strict=True))
    usual = sorted(away.values())[(len(away) - 1) // 2] if away else 0
    reach = min(_FAR, max(_NEAR, _STRAY * usual))
    strays = [place for place, distance in away.items() if distance > reach]
    sheet.warn(
        [p for p in strays if p not in looked_up],
        f"Over {reach:,.0f} km from the depot. Check the coordinates.",
    )
    for place in filter(looked_up.__contains__, strays):
        lon, lat = points[place]
        message = (
            f'"{looked_up[place]}" was found implausibly far away, {away[place]:,.0f} km from the depot at '
            f"{lat:.4f}, {lon:.4f}. Add its postcode or --country, or give coordinates. {_IF_RIGHT}"
        )
        sheet.fault(place, None, message)


def _kilometres(points: Sequence[Point], depots: list[Point]) -> list[float]:
    """From each point to the nearest depot."""
    places = np.array(points, float).reshape(-1, 2)
    nearest = np.full(len(places), np.inf)
    for depot in depots:
        nearest = np.minimum(nearest, metres(places, np.array([depot], float)))
    return [float(distance) / 1000 for distance in nearest]


def _look_up(addresses: list[str], geocoder: GeocoderSettings) -> dict[str, Match | None]:
    from ..geocoding.lookup import geocode

    return geocode(addresses, geocoder)
