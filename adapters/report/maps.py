"""Routes and stops in the plane of the map: Web Mercator metres, which background tiles also use."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import polyline

from dockvrp.errors import InputError

from ..travel import Point, on_earth
from ..vroom.solution_spec import RouteSpec
from .day import Day
from .routes import NamedRoute, OrderStop

Projected: TypeAlias = tuple[float, float]  # east, north

_EARTH_RADIUS = 6_378_137
_MERCATOR_LIMIT = 85.05  # degrees of latitude
_MOST_ROAD_POINTS = 150_000  # beyond this, a browser pans the map in jerks
_ORIGIN = re.compile(r"https?://[a-zA-Z0-9.-]+(:[0-9]+)?(?=/)")


@dataclass(frozen=True, slots=True)
class Tiles:
    """A server of background tiles, and the credit that its terms ask for."""

    url: str
    credit: str = ""

    def __post_init__(self) -> None:
        if not _ORIGIN.match(self.url) or not all(f"{{{key}}}" in self.url for key in "zxy"):
            raise InputError(f"The tile address {self.url!r} is not like https://HOST/{{z}}/{{x}}/{{y}}.png.")

    @property
    def origin(self) -> str:
        return "/".join(self.url.split("/")[:3])


def map_data(day: Day, tiles: Tiles | None) -> dict[str, Any] | None:
    """None if nothing has coordinates. With matrices they need not be degrees, and then stay as they are."""
    unserved = [(order.point, order, reason) for order, reason in day.unserved if order.point]
    written = zip(day.plan.routes, day.written.routes, strict=False)
    roads = {route.vehicle: _road(own) for route, own in written}
    ways = [roads.get(route.planned.vehicle) or _path(route) for route in day.routes]
    points = [point for way in ways for point in way] + [point for point, _, _ in unserved]
    if not points:
        return None
    degrees = all(map(on_earth, points))
    project: Callable[[Point], Projected] = _mercator if degrees else lambda point: point
    stops = [
        {"at": project(stop.order.point), "route": number, "number": stop.number, "about": _about(stop)}
        for number, route in enumerate(day.routes)
        for stop in route.visits
        if stop.order.point
    ]
    return {
        "paths": _thinned([list(map(project, way)) for way in ways]),
        "stops": stops,
        "depots": [project(point) for point in dict.fromkeys(route.origin for route in day.routes) if point],
        "unserved": [
            {"at": project(point), "about": [order.label, order.address, reason]}
            for point, order, reason in unserved
        ],
        "radius": _EARTH_RADIUS if degrees else None,
        "tiles": tiles.url if tiles and degrees else None,
    }


def _path(route: NamedRoute) -> list[Point]:
    """Straight lines between the stops."""
    points = []
    for trip in route.trips:
        points += [route.origin, *(stop.order.point for stop in trip if isinstance(stop, OrderStop))]
    return list(filter(None, [*points, route.destination]))


def _road(route: RouteSpec) -> list[Point]:
    try:
        road = list(polyline.decode(route.geometry, 5, geojson=True))
    except (IndexError, KeyError, TypeError, ValueError, OverflowError):
        road = None
    if road is None or not all(map(on_earth, road)):
        raise InputError(
            f"In the solution, the `geometry` of vehicle {route.vehicle} is not a polyline of precision 5."
        )
    return road


def _about(stop: OrderStop) -> list[str]:
    time = stop.route.day.units.clock(stop.step.begin)
    return [stop.order.label, stop.order.address, f"{stop.trip_name}, stop {stop.number} at {time}"]


def _mercator(point: Point) -> Projected:
    latitude = math.radians(max(-_MERCATOR_LIMIT, min(_MERCATOR_LIMIT, point[1])))
    east, north = math.radians(point[0]), math.asinh(math.tan(latitude))
    return round(_EARTH_RADIUS * east), round(_EARTH_RADIUS * north)


def _thinned(paths: list[list[Projected]]) -> list[list[Projected]]:
    """Every so many points of each path, and its end."""
    stride = sum(map(len, paths)) // _MOST_ROAD_POINTS + 1
    return [path[:-1:stride] + path[-1:] for path in paths]
