"""The lines that routes draw on a map."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import TypeAlias

import polyline

from dockvrp.errors import RoutingError
from dockvrp.wording import counted

from . import Point, TravelSettings
from .backend import Backend, Refused
from .client import TooBig
from .routers import connect

log = logging.getLogger("dockvrp")

Lines: TypeAlias = Sequence[Sequence[Point]]


def require_route_service(settings: TravelSettings, profile: str, stops: Sequence[Point]) -> None:
    """Asks for one short route, so that a server that cannot give geometry fails a run before its search."""
    if not settings.fallback:
        with connect(settings, profile) as backend, suppress(Refused):  # these stops may be in no route
            backend.route([stops[0], stops[-1]])


def fetch_geometry(settings: TravelSettings, profile: str, routes: Lines) -> list[str | None]:
    """The road through each route's stops in their order, as an encoded polyline of precision 5.

    A failure of the server must not cost a finished plan, so it gives a warning and None.
    """
    lines: Sequence[Sequence[Point] | None] = routes
    if settings.is_estimated(profile):
        log.warning("Profile %r has no routing server, so its geometry is straight lines.", profile)
    else:
        lines = _roads(settings, profile, routes)
    return [polyline.encode(list(line), 5, geojson=True) if line else None for line in lines]


def _roads(settings: TravelSettings, profile: str, routes: Lines) -> list[Sequence[Point] | None]:
    lines: list[Sequence[Point] | None] = []
    gaps: list[str] = []
    with connect(settings, profile) as backend:
        try:
            for stops in routes:
                before = len(gaps)
                line = _road(backend, [point for point, _ in groupby(stops)], gaps)
                lines.append(line if settings.fallback or len(gaps) == before else None)
        except RoutingError as error:
            gaps.insert(0, str(error))
            lines += [stops if settings.fallback else None for stops in routes[len(lines) :]]
    if gaps and settings.fallback:
        log.warning("%s The geometry has straight lines where the road is not known.", gaps[0])
    elif gaps:
        log.warning(
            f"{gaps[0]} The plan is complete, but has no geometry for {lines.count(None)} of "
            f"{counted(len(lines), 'route')}. To draw straight lines, add --fallback haversine."
        )
    return lines


def _road(backend: Backend, stops: list[Point], gaps: list[str]) -> list[Point]:
    """Asks in halves to pass a size limit, or to find a leg without a road. That goes into `gaps`."""
    if len(stops) < 2:
        return stops * 2
    try:
        if len(stops) <= backend.route_stops:
            return backend.route(stops)
    except (TooBig, Refused) as error:
        if len(stops) == 2:
            gaps.append(f"There is no road geometry from {list(stops[0])} to {list(stops[1])}. {error}")
            return stops
        if isinstance(error, TooBig):
            backend.route_stops = len(stops) - 1
    middle = len(stops) // 2
    halves = _road(backend, stops[: middle + 1], gaps) + _road(backend, stops[middle:], gaps)
    return [point for point, _ in groupby(halves)]
