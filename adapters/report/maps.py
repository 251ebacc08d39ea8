"""Routes and stops in the plane of the map: Web Mercator metres, which background tiles also use."""

import math
import re
from dataclasses import dataclass
from itertools import chain

import polyline

from dockvrp.errors import InputError

from ..travel import Point, on_earth
from ..vroom.solution_spec import RouteSpec
from .day import Day
from .routes import NamedRoute, OrderStop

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


class Map:
    """`ways` are by route. With matrices the coordinates need not be degrees, and then `radius` is 0."""

    def __init__(self, day: Day) -> None:
        written = zip(day.plan.routes, day.written.routes, strict=False)
        roads = {route.vehicle: _road(own) for route, own in written}
        ways = {route: roads.get(route.planned.vehicle) or _path(route) for route in day.routes}
        stride = sum(map(len, ways.values())) // _MOST_ROAD_POINTS + 1
        self.day, self.ways = day, {route: way[:-1:stride] + way[-1:] for route, way in ways.items()}
        self.points = [
            *chain(*self.ways.values()),
            *(order.point for order, _ in day.unserved if order.point),
        ]
        self.radius = _EARTH_RADIUS if all(map(on_earth, self.points)) else 0

    def at(self, point: Point) -> Point:
        """East and south, as in SVG."""
        if not self.radius:
            return point[0], -point[1]
        latitude = math.radians(max(-_MERCATOR_LIMIT, min(_MERCATOR_LIMIT, point[1])))
        east, north = math.radians(point[0]), math.asinh(math.tan(latitude))
        return round(self.radius * east), -round(self.radius * north)

    def line(self, *points: Point) -> str:
        """As an SVG path. That of a single point is a dot."""
        return "M" + " ".join("{},{}".format(*self.at(point)) for point in points) + "h0"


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
