"""OSRM's table and route services."""

import re
from collections.abc import Sequence
from typing import TypeVar

from msgspec import Struct

from dockvrp.errors import RoutingError

from .backend import Backend, Refused, RouteReply, Table, TableReply
from .client import TooBig
from .settings import Point

T = TypeVar("T")

_ERRORS = {"TooBig": TooBig, "NoSegment": Refused, "NoRoute": Refused, "NoTable": Refused}


class _Status(Struct):
    code: str
    message: str = ""


class Osrm(Backend):
    """Snapping is bounded by reading how far each point moved.

    With `radiuses` the server would name only the first such point of a request, and not its distance.
    """

    name = "OSRM"
    table_sides = (150, 100, 50, 25, 10, 5, 3, 2, 1)  # 150 fills a URL; 100 is the server's default limit
    route_stops = 300
    ignores_size = "It is fixed when the map is built, so build it for this vehicle"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        query = "annotations=duration,distance"
        points = list(origins)
        if origins != destinations or len(origins) == 1:  # a request needs two coordinates
            points += destinations
            positions = [str(position) for position in range(len(points))]
            query += f"&sources={';'.join(positions[: len(origins)])}"
            query += f"&destinations={';'.join(positions[len(origins) :])}"
        return self._checked(self._ask("table", points, query, TableReply), origins, destinations)

    def route(self, stops: Sequence[Point]) -> list[Point]:
        found = self._ask("route", stops, "overview=full&continue_straight=false", RouteReply)
        for stop, waypoint in zip(stops, found.waypoints, strict=False):
            if waypoint.distance > self.snap_radius:
                raise Refused(f"{self.client.name} has no road within {self.snap_radius:g} m of {[*stop]}.")
        return self._line(found.routes[0].geometry, 5)

    def _ask(self, service: str, points: Sequence[Point], query: str, shape: type[T]) -> T:
        # OSRM ignores the profile, but a proxy may choose the server by it.
        profile = re.sub(r"[^A-Za-z0-9_-]", "", self.mode)[:64] or "car"
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        reply = self.client.get(f"{service}/v1/{profile}/{coordinates}", f"{query}&generate_hints=false")
        status = self.client.decode(reply, _Status)
        if status.code != "Ok":
            kind = _ERRORS.get(status.code, RoutingError)
            message = status.message.partition(': "')[0]  # the rest quotes a piece of the URL
            raise self.client.refusal(reply, f"{message} ({status.code})", kind)
        return self.client.decode(reply, shape)
