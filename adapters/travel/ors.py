"""The matrix and directions services of openrouteservice."""

import re
from collections.abc import Sequence
from typing import TypeVar
from urllib.parse import parse_qsl

import numpy as np
from msgspec import Struct

from dockvrp.errors import InputError, RoutingError

from .backend import Backend, Refused, RouteReply, Table, TableReply
from .client import Reply, TooBig
from .settings import Point

T = TypeVar("T")


class _SearchTooWide(Refused):
    """The search visited more nodes of the map than the server allows."""


# Codes from 2000 come from directions, those from 6000 from the matrix.
_ERRORS: dict[float, type[RoutingError]] = {
    2004: TooBig,
    6004: TooBig,
    2009: Refused,
    2010: Refused,
    6010: Refused,
    6020: _SearchTooWide,
}
_RESTRICTIONS = ("height", "width", "length", "weight", "axle_load", "hazmat")


class _Error(Struct):
    code: float = 0
    message: str | None = None


class _Status(Struct):
    error: _Error | str | None = None


class Ors(Backend):
    """The base URL ends where `matrix/` and `directions/` begin, usually in `/ors/v2`."""

    name = "openrouteservice"
    table_sides = (200, 100, 59, 50, 25, 10, 5, 3, 2, 1)  # 59 is the public server's most, 50 the default
    route_stops = 50
    ignores_size = "Its matrix service takes none, so only the lines of -g heed it"

    @staticmethod
    def is_final(reply: Reply) -> bool:
        return re.search(rb'"code"\s*:\s*6020\b', reply.body) is not None

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """Halves only the blocks whose search is too wide, since that depends on their places."""
        try:
            return self._table(origins, destinations)
        except _SearchTooWide:
            if len(origins) == len(destinations) == 1:
                raise
        if by_rows := len(origins) >= len(destinations):
            first, second = (self.table(half, destinations) for half in _halves(origins))
        else:
            first, second = (self.table(origins, half) for half in _halves(destinations))
        join = np.vstack if by_rows else np.hstack
        return Table(
            join([first.durations, second.durations]),
            join([first.distances, second.distances]),
            {**first.snapped, **second.snapped},
        )

    def _table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        request: dict[str, object] = {"locations": origins, "metrics": ["duration", "distance"]}
        if origins != destinations or len(origins) == 1:  # a request needs two locations
            request["locations"] = locations = [*origins, *destinations]
            request["sources"] = list(range(len(origins)))
            request["destinations"] = list(range(len(origins), len(locations)))
        return self._checked(self._ask("matrix", request, TableReply), origins, destinations)

    def route(self, stops: Sequence[Point]) -> list[Point]:
        request = {"coordinates": stops, "radiuses": [self.snap_radius] * len(stops), "instructions": False}
        if self.size and self.mode == "driving-hgv":
            limits = {key.replace("_", ""): self.size[key] for key in _RESTRICTIONS if key in self.size}
            request["options"] = {"vehicle_type": "hgv", "profile_params": {"restrictions": limits}}
        return self._line(self._ask("directions", request, RouteReply).routes[0].geometry, 5)

    def _ask(self, service: str, request: object, shape: type[T]) -> T:
        if not re.fullmatch(r"[A-Za-z0-9_-]+", self.mode):
            raise InputError(
                f"Profile {self.mode!r} cannot be an openrouteservice profile. Use one like 'driving-hgv'."
            )
        key = dict(parse_qsl(self.client.address.parts.query)).get("api_key")
        reply = self.client.post(f"{service}/{self.mode}", request, {"Authorization": key} if key else {})
        error = self.client.decode(reply, _Status).error
        if isinstance(error, _Error):
            raise self.client.refusal(reply, error.message or "", _ERRORS.get(error.code, RoutingError))
        if error is not None or reply.status != 200:
            raise self.client.refusal(reply, error or "")
        return self.client.decode(reply, shape)


def _halves(points: Sequence[Point]) -> tuple[Sequence[Point], Sequence[Point]]:
    return points[: len(points) // 2], points[len(points) // 2 :]
