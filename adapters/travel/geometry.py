"""The lines that routes draw on a map."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby

import polyline

from dockvrp.errors import RoutingError
from dockvrp.wording import counted, log

from . import Point, TravelSettings
from .backend import Backend, Refused
from .client import TooBig
from .routers import connect


def require_route_service(settings: TravelSettings, profile: str, stops: Sequence[Point]) -> None:
    """Asks for one short route, so that a server that cannot give geometry fails a run before its search."""
    if not settings.fallback:
        with connect(settings, profile) as backend, suppress(Refused):  # these stops may be in no route
            backend.route([stops[0], stops[-1]])


def fetch_geometry(
    settings: TravelSettings, profile: str, routes: Sequence[Sequence[Point]]
) -> list[str | None]:
    """The road through each route's stops in their order, as an encoded polyline of precision 5.

    A failure of the server must not cost a finished plan, so it gives a warning and None.
    """
    lines = [list(stops) if settings.fallback else None for stops in routes]
    gaps: list[str] = []
    try:
        if settings.is_estimated(profile):
            raise RoutingError(f"Profile {profile!r} has no routing server.")
        with connect(settings, profile) as backend:
            for number, stops in enumerate(routes):
                before = len(gaps)
                line = _road(backend, [point for point, _ in groupby(stops)], gaps)
                lines[number] = line if settings.fallback or len(gaps) == before else None
    except RoutingError as error:
        gaps.insert(0, str(error))
    if gaps and settings.fallback:
        log.warning("%s The geometry has straight lines where the road is not known.", gaps[0])
    elif gaps:
        log.warning(
            f"{gaps[0]} The plan is complete, but has no geometry for {lines.count(None)} of "
            f"{counted(len(lines), 'route')}. To draw straight lines, add --fallback haversine."
        )
    return [polyline.encode(line, 5, geojson=True) if line else None for line in lines]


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
