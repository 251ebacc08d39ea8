"""Travel matrices from a routing server and its cache."""

import logging
import time
from collections.abc import Sequence

import numpy as np

from dockvrp.errors import RoutingError
from dockvrp.model import Travel

from .blocks import UNKNOWN, PartialTravel
from .cache import Cache, CachedTravel
from .haversine import Floats
from .routers import connect
from .settings import OnProgress, Point, TravelSettings
from .unreachable import explain

log = logging.getLogger("dockvrp")


def fetch(
    settings: TravelSettings,
    profile: str,
    points: Sequence[Point],
    coordinates: Floats,
    names: Sequence[str],
    progress: OnProgress | None,
) -> tuple[Travel, str | None]:
    """The matrices, and if any leg is still `UNKNOWN`, why. `coordinates` holds the points as an array."""
    with connect(settings, profile) as backend:
        if backend.size and backend.ignores_size:
            log.warning(
                f"{backend.name} is not told the size of profile {profile!r}. {backend.ignores_size}."
            )
        partial = PartialTravel(backend, points, progress)
        try:
            _fill(partial, settings, coordinates)
            failure = explain(partial, names)
        except RoutingError as error:
            failure = str(error)
    return partial.travel(), failure


def _fill(partial: PartialTravel, settings: TravelSettings, coordinates: Floats) -> None:
    """Fills the matrices from the cache as far as it can, and from the server for the rest."""
    cache = Cache(settings, partial.backend) if settings.cache else None
    known = _confirmed_cache(partial, cache, coordinates, settings.fallback) if cache else None
    if known:
        partial.take_cached(known.places, known.durations, known.distances)
    if partial.is_complete():
        return
    try:
        partial.find_rejected()
        if settings.fallback or not partial.rejected:  # else the run fails anyway, so spare it the long part
            partial.complete()
    except RoutingError as error:
        if _save(partial, cache, coordinates, known):
            raise RoutingError(f"{error} The legs fetched so far are cached for the next run.") from None
        raise
    _save(partial, cache, coordinates, known)


def _save(
    partial: PartialTravel, cache: Cache | None, coordinates: Floats, known: CachedTravel | None
) -> bool:
    """Whether there was something new to cache, and it was."""
    if not (cache and partial.has_news and len(places := partial.accepted()) > 1):
        return False
    cells, fetched = np.ix_(places, places), known.fetched if known else time.time()
    travel = CachedTravel(places, partial.durations[cells], partial.distances[cells], fetched)
    return cache.save(coordinates, travel)


def _confirmed_cache(
    partial: PartialTravel, cache: Cache, coordinates: Floats, fallback: bool
) -> CachedTravel | None:
    """Cached travel, if the server still says the same of a sample. It may have a new map at the old URL."""
    known = cache.load(coordinates)
    if known is None:
        return None
    try:
        if partial.confirms(known.places, known.durations):
            return known
    except RoutingError as error:
        if not fallback or len(known.places) < len(coordinates) or UNKNOWN in np.asarray(known.durations):
            partial.take_cached(known.places, known.durations, known.distances)  # better than estimates
            raise
        day = time.strftime("%Y-%m-%d %H:%M", time.localtime(known.fetched))
        log.warning("%s Using its cached travel times of %s.", error, day)
        return known
    log.info("%s has changed its travel times, so its cache is dropped.", partial.backend.client.name)
    cache.clear()
    return None
