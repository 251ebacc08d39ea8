"""What dockvrp needs from a routing server: a table and a route, in one request each."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, TypeAlias

import numpy as np
import polyline
from msgspec import Meta, Struct

from dockvrp.errors import RoutingError

from .client import Client, Reply
from .haversine import LARGEST_CELL, Floats
from .settings import Point

Rows: TypeAlias = Sequence[Sequence[float | None]]

_ROUNDING_SLACK = 100  # between points on one street, OSRM can report a little less than 0


class Refused(RoutingError):
    """The server refused a whole request because of some point or pair in it."""


@dataclass(frozen=True, slots=True)
class Table:
    """Seconds and metres from each origin to each destination; NaN where there is no route."""

    durations: Floats
    distances: Floats
    snapped: Mapping[Point, float] = field(default_factory=dict)  # metres to the road, where known


class Waypoint(Struct):
    """How far a point was moved to reach a road, under OSRM's key and under openrouteservice's."""

    distance: float = 0
    snapped_distance: float = 0


class TableReply(Struct):
    """A matrix, as OSRM and openrouteservice write it."""

    durations: list[list[float | None]]
    distances: list[list[float | None]]
    sources: list[Waypoint | None] = []
    destinations: list[Waypoint | None] = []


class _Route(Struct):
    geometry: str


class RouteReply(Struct):
    """A route, as OSRM and openrouteservice write it."""

    routes: Annotated[list[_Route], Meta(min_length=1)]
    waypoints: list[Waypoint] = []


@dataclass
class Backend(ABC):
    """One profile on one server. Its methods raise TooBig, Refused or a plain RoutingError."""

    name: ClassVar[str]
    table_sides: ClassVar[tuple[int, ...]]  # sizes of a square request to try, largest first
    route_stops: ClassVar[int]  # waypoints to try in one request
    unsteady_share: ClassVar[float] = 0  # of the cells, which may differ with the other places in a request
    ignores_size: ClassVar[str] = ""  # why its matrices do, if they do

    client: Client
    mode: str  # the server's name for the profile
    size: Mapping[str, Any]  # of the vehicle, as in `RoutingSpec`
    snap_radius: float
    advice: str = ""  # what would cure legs without a route, once that is known

    @staticmethod
    def is_final(reply: Reply) -> bool:
        """Whether the same request would fail again, although the status invites a retry."""
        return False

    @abstractmethod
    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """Travel from every origin to every destination."""

    @abstractmethod
    def route(self, stops: Sequence[Point]) -> list[Point]:
        """The road through two or more stops. It may turn round at a stop, as the table's legs do."""

    def _checked(self, reply: TableReply, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        waypoints = [
            *zip(origins, reply.sources, strict=False),
            *zip(destinations, reply.destinations, strict=False),
        ]
        return Table(
            self._cells(reply.durations, origins, destinations),
            self._cells(reply.distances, origins, destinations),
            {point: moved.distance or moved.snapped_distance for point, moved in waypoints if moved},
        )

    def _cells(self, rows: Rows, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        if len(rows) != len(origins) or any(len(row) != len(destinations) for row in rows):
            raise RoutingError(
                f"{self.client.name} sent a matrix of the wrong size: {sum(map(len, rows))} cells in "
                f"{len(rows)} rows, for {len(origins)} origins and {len(destinations)} destinations."
            )
        cells = np.array(rows, dtype=np.float64)
        if (absurd := cells[(cells < -_ROUNDING_SLACK) | (cells > LARGEST_CELL)]).size:
            raise RoutingError(f"{self.client.name} sent the impossible time or distance {absurd[0]:g}.")
        return np.maximum(cells, 0)

    def _line(self, encoded: str, precision: int) -> list[Point]:
        try:
            line = polyline.decode(encoded, precision, geojson=True)
        except (IndexError, OverflowError):
            line = []
        if not line or any(abs(lon) > 180 or abs(lat) > 90 for lon, lat in line):
            raise RoutingError(f"{self.client.name} sent a route whose geometry is not a polyline.")
        return line
