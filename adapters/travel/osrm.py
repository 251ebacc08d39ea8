"""OSRM's table and route services."""

import re
from collections.abc import Sequence

from . import Point
from .backend import Backend, Refused, decoded, indexed
from .client import Answer, TooBig
from .haversine import Floats


class Osrm(Backend):
    """Snapping is bounded by reading how far each point moved.

    With `radiuses` the server would name only the first such point of a request, and not its distance.
    """

    kind = "OSRM"
    errors = {"TooBig": TooBig, "NoSegment": Refused, "NoRoute": Refused, "NoTable": Refused}  # noqa: RUF012
    table_sides = (150, 100, 50, 25, 10, 5, 3, 2, 1)  # 150 fills a URL; 100 is the server's default limit
    route_stops = 300
    ignores_size = "It is fixed when the map is built, so build it for this vehicle"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        points, ends = indexed(origins, destinations)
        query = "".join(f"&{end}={';'.join(map(str, positions))}" for end, positions in ends.items())
        with self._ask("table", points, f"annotations=duration,distance{query}") as answer:
            return self._cells(answer, origins, destinations)

    def route(self, stops: Sequence[Point]) -> list[Point]:
        with self._ask("route", stops, "overview=full&continue_straight=false") as answer:
            for stop, waypoint in zip(stops, answer.get("waypoints", ()), strict=False):
                if waypoint.get("distance", 0) > self.snap_radius:
                    raise Refused(f"{self.name} has no road within {self.snap_radius:g} m of {[*stop]}.")
            return decoded(answer["routes"][0]["geometry"], 5)

    def _ask(self, service: str, points: Sequence[Point], query: str) -> Answer:
        # OSRM ignores the profile, but a proxy may choose the server by it.
        profile = re.sub(r"[^A-Za-z0-9_-]", "", self.mode)[:64] or "car"
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        return self.ask(f"{service}/v1/{profile}/{coordinates}", f"{query}&generate_hints=false")
