"""Valhalla's matrix and route services."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any
from urllib.parse import urlencode

import numpy as np
from msgspec import json

from . import Point, TravelSettings
from .backend import Backend, Refused, decoded
from .client import Answer, TooBig
from .haversine import Floats, metres

_MOST_SINGLE_LEGS = 2000  # asked of the route service in one run; each takes a request
_USUAL_REACH = 400_000  # metres, for a server that does not state its `max_matrix_distance`
_NO_LEG = np.full((2, 1, 1), np.nan)
_REACH_MARGIN = 0.995  # Valhalla takes the earth to be a little larger


class _TooFar(Refused):
    """Two locations are further apart than the service allows."""


class _NoPath(Refused):
    """Both locations have a road, but no way joins them."""


class Valhalla(Backend):
    """The mode is the costing model.

    The matrix service gives up on long legs, and on those through a street for local traffic. The route
    service does not, so it supplies them one by one.
    """

    kind = "Valhalla"
    # 170 is for unconnected regions or a location off the map, and 171 for one with no road near it.
    errors = {150: TooBig, 154: _TooFar, 170: Refused, 171: Refused, 442: _NoPath}  # noqa: RUF012
    table_sides = (100, 50, 25, 10, 5, 3, 2, 1)
    route_stops = 20
    unsteady_share = 0.05  # up to 0.003 was seen on Monaco

    def __init__(self, settings: TravelSettings, profile: str) -> None:
        super().__init__(settings, profile)
        self._single: dict[tuple[Point, Point], Floats] = {}

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        try:
            table = self._matrix(origins, destinations)
        except _TooFar as error:
            stated = re.search(r"(\d+) meters", str(error))
            table = self._near_legs(origins, destinations, int(stated[1]) if stated else _USUAL_REACH)
        for row, column in np.argwhere(np.isnan(table[0])):
            table[:, row, column] = self._single_leg(origins[row], destinations[column]).ravel()
        return table

    def route(self, stops: Sequence[Point]) -> list[Point]:
        with self._trip(stops) as answer:
            return [point for leg in answer["trip"]["legs"] for point in decoded(leg["shape"], 6)]

    def _matrix(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """The legs that the matrix service finds."""
        request = {"sources": self._locations(origins), "targets": self._locations(destinations)}
        # Some versions say that there is no path in place of a matrix of nulls.
        with suppress(_NoPath), self._ask("sources_to_targets", request) as answer:
            return self._legs(answer["sources_to_targets"], "distance", origins, destinations)
        return np.full((2, len(origins), len(destinations)), np.nan)

    def _near_legs(self, origins: Sequence[Point], destinations: Sequence[Point], reach: int) -> Floats:
        """One request for each group of origins that have the same destinations within reach."""
        near = metres(origins, destinations) < reach * _REACH_MARGIN
        table = np.full((2, *near.shape), np.nan)
        for reached in np.unique(near[near.any(axis=1)], axis=0):
            alike = (near == reached).all(axis=1)
            legs = self._matrix([*compress(origins, alike)], [*compress(destinations, reached)])
            table[:, np.outer(alike, reached)] = legs.reshape(2, -1)
        return table

    def _single_leg(self, origin: Point, destination: Point) -> Floats:
        if (origin, destination) not in self._single:
            if len(self._single) >= _MOST_SINGLE_LEGS:
                self.advice = (
                    f"Its matrix service left out over {_MOST_SINGLE_LEGS:,} legs, too many to ask for "
                    "one by one. In its configuration, turn on thor.costmatrix.allow_second_pass, and for "
                    f"long legs raise service_limits.{self.mode}.max_matrix_distance."
                )
                return _NO_LEG
            leg = _NO_LEG
            with suppress(_NoPath), self._trip([origin, destination]) as answer:
                leg = self._legs([[answer["trip"]["summary"]]], "length", [origin], [destination])
            self._single[origin, destination] = leg
        return self._single[origin, destination]

    def _legs(self, rows: Any, km: str, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """`km` is the key of a leg's kilometres."""
        durations = [[leg["time"] for leg in row] for row in rows]
        distances = [[leg[km] and float(leg[km]) * 1000 for leg in row] for row in rows]
        return self._cells({"durations": durations, "distances": distances}, origins, destinations)

    def _trip(self, stops: Sequence[Point]) -> Answer:
        return self._ask("route", {"locations": self._locations(stops), "directions_type": "none"})

    def _locations(self, points: Sequence[Point]) -> list[dict[str, float]]:
        return [{"lon": lon, "lat": lat, "search_cutoff": math.ceil(self.snap_radius)} for lon, lat in points]

    def _ask(self, service: str, request: Mapping[str, object]) -> Answer:
        request = {**request, "costing": self.mode}
        if self.size:
            request["costing_options"] = {self.mode: self.size}
        try:  # GET is what VROOM sends, so it is sure to pass the proxies of an existing stack
            return self.ask(service, urlencode({"json": json.encode(request)}))
        except TooBig:
            return self.ask(service, document=request)
