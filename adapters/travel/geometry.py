"""The line that a route draws on a map."""

from collections.abc import Sequence

import polyline

from .settings import Point, TravelSettings


def geometry(settings: TravelSettings, profile: str, points: Sequence[Point]) -> str:
    """See `fetch_geometry`."""
    return str(polyline.encode(list(points), 5, geojson=True))
