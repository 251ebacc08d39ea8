"""The lines that routes draw on a map."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import TypeAlias

import polyline

from dockvrp.errors import RoutingError
from dockvrp.wording import counted

from .backend import Backend, Refused
from .client import TooBig
from .routers import connect
from .settings import Point, TravelSettings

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
    settings.require_roads()
    lines: Sequence[Sequence[Point] | None] = routes
    if settings.is_estimated(profile):
        log.warning("Profile %r has no routing server, so its geometry is straight lines.", profile)
    else:
        lines = _roads(settings, profile, routes)
    return [polyline.encode(list(line), 5, geojson=True) if line else None for line in lines]


def _roads(settings: TravelSettings, profile: str, routes: Lines) -> list[Sequence[Point] | None]:
    lines: list[Sequence[Point] | None] = []
    with connect(settings, profile) as backend:
        follower = _RoadFollower(backend)
        try:
            for stops in routes:
                gaps = len(follower.gaps)
                line = follower.line([point for point, _ in groupby(stops)])
                lines.append(line if settings.fallback or len(follower.gaps) == gaps else None)
        except RoutingError as error:
            follower.gaps.insert(0, str(error))
            lines += [stops if settings.fallback else None for stops in routes[len(lines) :]]
    if follower.gaps and settings.fallback:
        log.warning("%s The geometry has straight lines where the road is not known.", follower.gaps[0])
    elif follower.gaps:
        lacking = f"{lines.count(None)} of {counted(len(lines), 'route')}"
        advice = "To draw straight lines, add --fallback haversine."
        log.warning(
            "%s The plan is complete, but has no geometry for %s. %s", follower.gaps[0], lacking, advice
        )
    return lines


class _RoadFollower:
    """Follows roads, in pieces as long as the server takes."""

    def __init__(self, backend: Backend) -> None:
        self.gaps: list[str] = []  # why each straight leg has no road
        self._backend = backend
        self._most_stops = backend.route_stops

    def line(self, stops: list[Point]) -> list[Point]:
        if len(stops) < 2:
            return stops * 2
        if len(stops) <= self._most_stops and (road := self._road(stops)):
            return road
        middle = len(stops) // 2
        halves = self.line(stops[: middle + 1]) + self.line(stops[middle:])
        return [point for point, _ in groupby(halves)]

    def _road(self, stops: list[Point]) -> list[Point] | None:
        """None if the halves must be tried, to pass a size limit or to find the leg at fault."""
        try:
            return self._backend.route(stops)
        except (TooBig, Refused) as error:
            if len(stops) > 2:
                if isinstance(error, TooBig):
                    self._most_stops = len(stops) - 1
                return None
            gap = f"There is no road geometry from {list(stops[0])} to {list(stops[1])}. {error}"
        self.gaps.append(gap)
        return stops
