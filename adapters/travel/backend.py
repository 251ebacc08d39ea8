"""What dockvrp needs from a routing server: a table and a route, in one request each."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, TypeVar

import numpy as np
import polyline
from msgspec import Meta, Struct

from dockvrp.errors import RoutingError

from . import Point, on_earth
from .client import Client, Reply
from .haversine import LARGEST_CELL, Floats

T = TypeVar("T")

_ROUNDING_SLACK = 100  # between points on one street, OSRM can report a little less than 0


class Refused(RoutingError):
    """The server refused a whole request because of some point or pair in it."""

    places: list[int]  # those of the request, once its sender has said so


class _Fault(Struct):
    code: str | float = "Ok"
    message: str | None = None


class _Status(_Fault):
    """OSRM writes its fault at the top, openrouteservice under `error`, and Valhalla in these two keys."""

    error: _Fault | str | None = None
    error_code: float = 0


class _Waypoint(Struct):
    """How far a point was moved to reach a road, under OSRM's key and under openrouteservice's."""

    distance: float = 0
    snapped_distance: float = 0


class TableReply(Struct):
    """A matrix, as OSRM and openrouteservice write it."""

    durations: list[list[float | None]]
    distances: list[list[float | None]]
    sources: list[_Waypoint | None] = []
    destinations: list[_Waypoint | None] = []


class _Route(Struct):
    geometry: str


class RouteReply(Struct):
    """A route, as OSRM and openrouteservice write it."""

    routes: Annotated[list[_Route], Meta(min_length=1)]
    waypoints: list[_Waypoint] = []


@dataclass
class Backend(ABC):
    """One profile on one server. Its methods raise TooBig, Refused or a plain RoutingError."""

    name: ClassVar[str]
    errors: ClassVar[Mapping[str | float, type[RoutingError]]]  # by the server's own code
    table_sides: ClassVar[tuple[int, ...]]  # sizes of a square request to try, largest first
    unsteady_share: ClassVar[float] = 0  # of the cells, which may differ with the other places in a request
    ignores_size: ClassVar[str] = ""  # why its matrices do, if they do
    lasting_fault: ClassVar[bytes] = b""  # a pattern in the replies that only seem to invite a retry

    client: Client
    mode: str  # the server's name for the profile
    size: Mapping[str, Any]  # of the vehicle, as in `RoutingSpec`
    snap_radius: float
    route_stops: int = field(init=False)  # waypoints to try in one request; it starts at the class's
    snapped: dict[Point, float] = field(default_factory=dict)  # metres to the road, as tables have told
    advice: str = ""  # what would cure legs without a route, once that is known

    @abstractmethod
    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """A matrix of seconds stacked on one of metres. They have NaN where there is no route."""

    @abstractmethod
    def route(self, stops: Sequence[Point]) -> list[Point]:
        """The road through two or more stops. It may turn round at a stop, as the table's legs do."""

    def _read(self, reply: Reply, shape: type[T]) -> T:
        """The reply in that shape, unless it reports a fault."""
        status = self.client.decode(reply, _Status)
        fault = status.error or status
        if isinstance(fault, str):
            fault = _Fault(status.error_code, fault)
        if fault.code == "Ok" and not status.error and reply.status == 200:
            return self.client.decode(reply, shape)
        words = (fault.message or "").partition(': "')[0]  # in the rest, OSRM quotes a piece of the URL
        raise self.client.refusal(reply, words, self.errors.get(fault.code, RoutingError))

    def _checked(self, reply: TableReply, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        for rows in reply.durations, reply.distances:
            if [len(row) for row in rows] != [len(destinations)] * len(origins):
                raise RoutingError(
                    f"{self.client.name} sent a matrix of the wrong size: {sum(map(len, rows))} cells in "
                    f"{len(rows)} rows, for {len(origins)} origins and {len(destinations)} destinations."
                )
        cells = np.array([reply.durations, reply.distances], dtype=np.float64)
        if (absurd := cells[(cells < -_ROUNDING_SLACK) | (cells > LARGEST_CELL)]).size:
            raise RoutingError(f"{self.client.name} sent the impossible time or distance {absurd[0]:g}.")
        for points, waypoints in (origins, reply.sources), (destinations, reply.destinations):
            for point, moved in zip(points, waypoints, strict=False):
                self.snapped[point] = moved.distance or moved.snapped_distance if moved else 0
        return np.maximum(cells, 0)

    def _line(self, encoded: str, precision: int) -> list[Point]:
        try:
            line = polyline.decode(encoded, precision, geojson=True)
        except (IndexError, OverflowError):
            line = []
        if not (line and all(map(on_earth, line))):
            raise RoutingError(f"{self.client.name} sent a route whose geometry is not a polyline.")
        return line


def indexed(origins: Sequence[Point], destinations: Sequence[Point]) -> tuple[list[Point], dict[str, Any]]:
    """The points of a table request, two at least, and the positions of its sources and destinations."""
    if origins == destinations and len(origins) > 1:
        return list(origins), {}
    points = [*origins, *destinations]
    positions = list(range(len(points)))
    return points, {"sources": positions[: len(origins)], "destinations": positions[len(origins) :]}
