"""Travel matrices from the chosen source."""

import logging
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dockvrp.errors import InputError, RoutingError
from dockvrp.model import Travel

from .haversine import Floats, estimate
from .settings import OnProgress, Point, TravelSettings, on_earth

log = logging.getLogger("dockvrp")


def fetch_matrices(
    settings: TravelSettings,
    profile: str,
    points: Sequence[Point],
    names: Sequence[str],
    progress: OnProgress | None,
) -> tuple[Travel, str]:
    """Durations and distances between all points, and their source: the router, "haversine" or "mixed".

    `names` says what stands at each point ("job 7"), for messages. Every estimate is logged as a warning.
    """
    coordinates = _coordinates(points, names)
    if settings.is_estimated(profile):
        why = "" if settings.router == "haversine" else f"Profile {profile!r} has no routing server. "
        log.warning("%sTravel times are estimates %s.", why, _estimates(settings))
        return estimate(settings, coordinates), "haversine"
    from .blocks import UNKNOWN
    from .fetching import fetch  # not sooner, as the HTTP client is slow to import

    travel, failure = fetch(settings, profile, points, coordinates, names, progress)
    if not failure:
        return travel, settings.router
    if not settings.fallback:
        raise RoutingError(f"{failure} To estimate what is missing, add --fallback haversine.")
    return _with_estimates(travel, np.asarray(travel.durations) == UNKNOWN, settings, coordinates, failure)


def _coordinates(points: Sequence[Point], names: Sequence[str]) -> Floats:
    for name, (lon, lat) in zip(names, points, strict=True):
        if not on_earth((lon, lat)):
            raise InputError(
                f"The coordinates of {name} are {[lon, lat]}. Give [longitude, latitude] in degrees, "
                "within 180 and 90."
            )
    return np.array(points, dtype=np.float64).reshape(-1, 2)


def _with_estimates(
    travel: Travel, missing: NDArray[np.bool_], settings: TravelSettings, coordinates: Floats, why: str
) -> tuple[Travel, str]:
    """Fills the unknown legs with estimates."""
    estimated = estimate(settings, coordinates)
    for given, estimates in (
        (travel.durations, estimated.durations),
        (travel.distances, estimated.distances),
    ):
        assert isinstance(given, np.ndarray) and estimates is not None
        np.copyto(given, estimates, where=missing)
    count, legs = np.count_nonzero(missing), missing.size - len(missing)
    log.warning("%s %s of %s legs are estimates %s.", why, f"{count:,}", f"{legs:,}", _estimates(settings))
    return travel, "haversine" if count == legs else "mixed"


def _estimates(settings: TravelSettings) -> str:
    return f"from straight lines, at {settings.speed:g} km/h with a detour of {settings.detour:g}"
