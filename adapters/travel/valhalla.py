"""Valhalla's matrix and route services."""

import dataclasses
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Annotated, TypeAlias, TypeVar
from urllib.parse import urlencode

import numpy as np
from msgspec import Meta, Struct, field, json

from dockvrp.errors import RoutingError

from .backend import Backend, Refused, Table, TableReply
from .client import TooBig
from .haversine import metres
from .settings import Point

T = TypeVar("T")
_Legs: TypeAlias = dict[tuple[Point, Point], tuple[float | None, float | None]]  # seconds and kilometres

_MOST_SINGLE_LEGS = 2000  # asked of the route service in one run; each takes a request
_USUAL_REACH = 400_000  # metres, for a server that does not state its `max_matrix_distance`
_REACH_MARGIN = 0.995  # Valhalla takes the earth to be a little larger


class _TooFar(Refused):
    """Two locations are further apart than the service allows."""


class _NoPath(Refused):
    """Both locations have a road, but no way joins them."""


_ERRORS: dict[float, type[RoutingError]] = {
    150: TooBig,  # too many locations
    154: _TooFar,
    170: Refused,  # unconnected regions, or a location off the map
    171: Refused,  # no road near a location
    442: _NoPath,
}


class _Status(Struct):
    error_code: float = 0
    error: str = ""


class _Cell(Struct):
    time: float | None
    distance: float | None  # kilometres


class _Matrix(Struct):
    sources_to_targets: list[list[_Cell]]


class _Leg(Struct):
    shape: str


class _Summary(Struct):
    time: float | None = None
    length: float | None = None  # kilometres


class _Trip(Struct):
    legs: Annotated[list[_Leg], Meta(min_length=1)]
    summary: _Summary = field(default_factory=_Summary)


class _Route(Struct):
    trip: _Trip


@dataclasses.dataclass
class Valhalla(Backend):
    """The mode is the costing model.

    The matrix service gives up on long legs, and on those through a street for local traffic. The route
    service does not, so it supplies them one by one.
    """

    name = "Valhalla"
    table_sides = (100, 50, 25, 10, 5, 3, 2, 1)
    route_stops = 20
    unsteady_share = 0.05  # up to 0.003 was seen on Monaco

    _single: _Legs = dataclasses.field(default_factory=dict)

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        try:
            legs = self._matrix(origins, destinations)
        except _TooFar as error:
            stated = re.search(r"(\d+) meters", str(error))
            legs = self._near_legs(origins, destinations, int(stated[1]) if stated else _USUAL_REACH)
        rows = [[legs.get((a, b)) or self._single_leg(a, b) for b in destinations] for a in origins]
        durations = [[seconds for seconds, _ in row] for row in rows]
        distances = [[kilometres and kilometres * 1000 for _, kilometres in row] for row in rows]
        return self._checked(TableReply(durations, distances), origins, destinations)

    def route(self, stops: Sequence[Point]) -> list[Point]:
        return [point for leg in self._trip(stops).legs for point in self._line(leg.shape, 6)]

    def _matrix(self, origins: Sequence[Point], destinations: Sequence[Point]) -> _Legs:
        """The legs that the matrix service finds."""
        request = {"sources": self._locations(origins), "targets": self._locations(destinations)}
        try:
            rows = self._ask("sources_to_targets", request, _Matrix).sources_to_targets
        except _NoPath:  # some versions say so in place of a matrix of nulls
            return {}
        self._cells([[cell.time for cell in row] for row in rows], origins, destinations)  # checks the size
        return {
            (origin, destination): (cell.time, cell.distance)
            for origin, row in zip(origins, rows, strict=True)
            for destination, cell in zip(destinations, row, strict=True)
            if cell.time is not None
        }

    def _near_legs(self, origins: Sequence[Point], destinations: Sequence[Point], reach: int) -> _Legs:
        """One request for each group of origins that have the same destinations within reach."""
        near = metres(np.array(origins)[:, None], np.array(destinations)[None]) < reach * _REACH_MARGIN
        groups = defaultdict(list)
        for origin, row in zip(origins, near, strict=True):
            groups[tuple(compress(destinations, row))].append(origin)
        legs: _Legs = {}
        for targets, sources in groups.items():
            legs |= self._matrix(sources, targets) if targets else {}
        return legs

    def _single_leg(self, origin: Point, destination: Point) -> tuple[float | None, float | None]:
        if (origin, destination) not in self._single:
            if len(self._single) >= _MOST_SINGLE_LEGS:
                self.advice = (
                    f"Its matrix service left out over {_MOST_SINGLE_LEGS:,} legs, too many to ask for "
                    "one by one. In its configuration, turn on thor.costmatrix.allow_second_pass, and for "
                    f"long legs raise service_limits.{self.mode}.max_matrix_distance."
                )
                return None, None
            summary = _Summary()
            with suppress(_NoPath):
                summary = self._trip([origin, destination]).summary
            self._single[origin, destination] = summary.time, summary.length
        return self._single[origin, destination]

    def _trip(self, stops: Sequence[Point]) -> _Trip:
        return self._ask(
            "route", {"locations": self._locations(stops), "directions_type": "none"}, _Route
        ).trip

    def _locations(self, points: Sequence[Point]) -> list[dict[str, float]]:
        return [{"lon": lon, "lat": lat, "search_cutoff": math.ceil(self.snap_radius)} for lon, lat in points]

    def _ask(self, service: str, request: Mapping[str, object], shape: type[T]) -> T:
        request = {**request, "costing": self.mode}
        if self.size:
            request["costing_options"] = {self.mode: self.size}
        try:  # GET is what VROOM sends, so it is sure to pass the proxies of an existing stack
            reply = self.client.get(service, urlencode({"json": json.encode(request)}))
        except TooBig:
            reply = self.client.post(service, request)
        status = self.client.decode(reply, _Status)
        if status.error or reply.status != 200:
            raise self.client.refusal(reply, status.error, _ERRORS.get(status.error_code, RoutingError))
        return self.client.decode(reply, shape)
