"""What dockvrp needs from a routing server: a table and a route, in one request each."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar

import msgspec
import numpy as np
import polyline
from requests import Response

from dockvrp.errors import RoutingError

from . import Point, TravelSettings, on_earth
from .client import Client
from .haversine import LARGEST_CELL, Floats
from .urls import Address

_ROUNDING_SLACK = 100  # between points on one street, OSRM can report a little less than 0
_VOLUNTEER_HOSTS = (".project-osrm.org", ".openstreetmap.de")  # they allow one request a second


class Refused(RoutingError):
    """The server refused a whole request because of some point or pair in it."""

    places: list[int]  # those of the request, once its sender has said so


class Backend(Client, ABC):
    """One profile on one server. Its methods raise TooBig, Refused or a plain RoutingError."""

    kind: ClassVar[str]
    errors: ClassVar[Mapping[str | float, type[RoutingError]]]  # by the server's own code
    table_sides: ClassVar[tuple[int, ...]]  # sizes of a square request to try, largest first
    unsteady_share: ClassVar[float] = 0  # of the cells, which may differ with the other places in a request
    ignores_size: ClassVar[str] = ""  # why its matrices do, if they do
    snap_key: ClassVar[str] = "distance"  # under which a table tells how far it moved a point to a road
    route_stops: int  # waypoints to try in one request
    advice = ""  # what would cure legs without a route, once that is known

    def __init__(self, settings: TravelSettings, profile: str) -> None:
        address = Address(settings.server(profile))
        delay = 1 if f".{address.parts.hostname}".endswith(_VOLUNTEER_HOSTS) else 0
        super().__init__(self.kind, address, settings.timeout, settings.retries, delay)
        self.mode, self.snap_radius = settings.mode(profile), settings.snap_radius
        self.size = {key: value for key, value in settings.routing.get(profile, {}).items() if key != "mode"}
        self.snapped: dict[Point, float] = {}  # metres to the road, as tables have told

    @abstractmethod
    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """A matrix of seconds stacked on one of metres. They have NaN where there is no route."""

    @abstractmethod
    def route(self, stops: Sequence[Point]) -> list[Point]:
        """The road through two or more stops. It may turn round at a stop, as the table's legs do."""

    def _require_success(self, reply: Response, answer: Any) -> None:
        """OSRM writes its fault at the top, openrouteservice under `error`, and Valhalla in two keys."""
        fault = answer.get("error") or answer
        if isinstance(fault, str):
            fault = {"code": answer.get("error_code"), "message": fault}
        if fault is not answer or fault.get("code", "Ok") != "Ok" or reply.status_code != 200:
            words = (fault.get("message") or "").partition(': "')[0]  # in the rest, OSRM quotes the URL
            raise self._refusal(reply, words, self.errors.get(fault.get("code"), RoutingError))

    def _cells(self, answer: Any, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """A table as OSRM and openrouteservice write it."""
        matrices = msgspec.convert([answer["durations"], answer["distances"]], list[list[list[float | None]]])
        if any([*map(len, rows)] != [len(destinations)] * len(origins) for rows in matrices):
            raise ValueError(f"a matrix of the wrong size for {len(origins)} by {len(destinations)} places")
        cells = np.array(matrices, dtype=np.float64)
        if (absurd := cells[(cells < -_ROUNDING_SLACK) | (cells > LARGEST_CELL)]).size:
            raise ValueError(f"the impossible time or distance {absurd[0]:g}")
        for points, key in (origins, "sources"), (destinations, "destinations"):
            for point, moved in zip(points, answer.get(key, ()), strict=False):
                self.snapped[point] = float((moved or {}).get(self.snap_key, 0))
        return np.maximum(cells, 0)


def decoded(encoded: str, precision: int) -> list[Point]:
    """The points of a route's geometry."""
    with suppress(IndexError):
        if (line := polyline.decode(encoded, precision, geojson=True)) and all(map(on_earth, line)):
            return line
    raise ValueError("a geometry that is not a polyline")


def indexed(origins: Sequence[Point], destinations: Sequence[Point]) -> tuple[list[Point], dict[str, Any]]:
    """The points of a table request, two at least, and the positions of its sources and destinations."""
    if origins == destinations and len(origins) > 1:
        return list(origins), {}
    points = [*origins, *destinations]
    positions = list(range(len(points)))
    return points, {"sources": positions[: len(origins)], "destinations": positions[len(origins) :]}
