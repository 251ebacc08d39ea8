"""Travel matrices from the chosen source."""

from collections.abc import Sequence

import numpy as np

from dockvrp.errors import InputError, RoutingError
from dockvrp.model import Travel
from dockvrp.wording import log

from . import OnProgress, Point, TravelSettings, on_earth
from .haversine import estimate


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
    for name, point in zip(names, points, strict=True):
        if not on_earth(point):
            raise InputError(
                f"The coordinates of {name} are {list(point)}. Give [longitude, latitude] in degrees, "
                "within 180 and 90."
            )
    estimates = (
        f"estimates from straight lines, at {settings.speed:g} km/h with a detour of {settings.detour:g}"
    )
    if settings.is_estimated(profile):
        why = "" if settings.router == "haversine" else f"Profile {profile!r} has no routing server. "
        log.warning("%sTravel times are %s.", why, estimates)
        return estimate(settings, points), "haversine"
    from .blocks import UNKNOWN, PartialTravel
    from .routers import connect, fetch  # not sooner, as the HTTP client is slow to import

    with connect(settings, profile) as server:
        if server.size and server.ignores_size:
            log.warning(f"{server.kind} is not told the size of profile {profile!r}. {server.ignores_size}.")
        partial = PartialTravel(server, points, progress)
        failure, cells = fetch(settings, partial, names), partial.cells
    if not failure:
        return Travel(*cells), settings.router
    if not settings.fallback:
        raise RoutingError(f"{failure} To estimate what is missing, add --fallback haversine.")
    estimated, missing = estimate(settings, points), cells[0] == UNKNOWN
    for known, guessed in zip(cells, (estimated.durations, estimated.distances), strict=True):
        np.copyto(known, np.asarray(guessed), where=missing)
    count, legs = np.count_nonzero(missing), missing.size - len(missing)
    log.warning("%s %s of %s legs are %s.", failure, f"{count:,}", f"{legs:,}", estimates)
    return Travel(*cells), "haversine" if count == legs else "mixed"
