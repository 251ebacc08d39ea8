"""Travel matrices from the chosen source."""

import logging
from collections.abc import Sequence

import numpy as np

from dockvrp.errors import InputError
from dockvrp.model import Travel

from .haversine import estimate
from .settings import OnProgress, Point, TravelSettings

log = logging.getLogger("dockvrp")


def matrices(
    settings: TravelSettings,
    profile: str,
    points: Sequence[Point],
    names: Sequence[str],
    progress: OnProgress | None,
) -> tuple[Travel, str]:
    """See `fetch_matrices`."""
    if settings.router != "haversine":
        raise InputError(f"Router {settings.router!r} is not supported.")
    log.warning("Travel times are estimates from straight lines, at %g km/h.", settings.speed)
    return estimate(settings, np.array(points, dtype=np.float64).reshape(-1, 2)), "haversine"
