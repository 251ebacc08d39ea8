"""The matrix and directions services of openrouteservice."""

import re
from collections.abc import Sequence
from urllib.parse import parse_qsl

import numpy as np

from dockvrp.errors import InputError

from . import Point
from .backend import Backend, Refused, decoded, indexed
from .client import Answer, TooBig
from .haversine import Floats

_RESTRICTIONS = ("height", "width", "length", "weight", "axle_load", "hazmat")


class _TooWide(Refused):
    """The search visited more nodes of the map than the server allows."""


class Ors(Backend):
    """The base URL ends where `matrix/` and `directions/` begin, usually in `/ors/v2`."""

    kind = "openrouteservice"
    # Codes from 2000 come from directions, those from 6000 from the matrix.
    errors = {2004: TooBig, 6004: TooBig, 2009: Refused, 2010: Refused, 6010: Refused, 6020: _TooWide}  # noqa: RUF012
    lasting_fault = rb'"code"\s*:\s*6020\b'
    table_sides = (200, 100, 59, 50, 25, 10, 5, 3, 2, 1)  # 59 is the public server's most, 50 the default
    snap_key = "snapped_distance"
    route_stops = 50
    ignores_size = "Its matrix service takes none, so only the lines of -g heed it"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """Halves only the blocks whose search is too wide, since that depends on their places."""
        points, ends = indexed(origins, destinations)
        try:
            with self._ask("matrix", locations=points, metrics=["duration", "distance"], **ends) as answer:
                return self._cells(answer, origins, destinations)
        except _TooWide:
            if len(origins) == len(destinations) == 1:
                raise
        rows, cols = len(origins) // 2, len(destinations) // 2
        if rows >= cols:
            return np.hstack([self.table(half, destinations) for half in (origins[:rows], origins[rows:])])
        return np.dstack([self.table(origins, half) for half in (destinations[:cols], destinations[cols:])])

    def route(self, stops: Sequence[Point]) -> list[Point]:
        request = {"coordinates": stops, "radiuses": [self.snap_radius] * len(stops), "instructions": False}
        if self.size and self.mode == "driving-hgv":
            limits = {key.replace("_", ""): self.size[key] for key in _RESTRICTIONS if key in self.size}
            request["options"] = {"vehicle_type": "hgv", "profile_params": {"restrictions": limits}}
        with self._ask("directions", **request) as answer:
            return decoded(answer["routes"][0]["geometry"], 5)

    def _ask(self, service: str, **request: object) -> Answer:
        if not re.fullmatch(r"[A-Za-z0-9_-]+", self.mode):
            raise InputError(
                f"Profile {self.mode!r} cannot be an openrouteservice profile. Use one like 'driving-hgv'."
            )
        if key := dict(parse_qsl(self.address.parts.query)).get("api_key"):
            self.headers["Authorization"] = key
        return self.ask(f"{service}/{self.mode}", document=request)
