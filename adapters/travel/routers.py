"""Connects to a profile's routing server, and fetches what the cache lacks."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from dockvrp.errors import RoutingError

from . import OnProgress, Point, TravelSettings
from .backend import Backend
from .blocks import Cells, PartialTravel
from .cache import MatrixCache
from .client import Client
from .ors import Ors
from .osrm import Osrm
from .unreachable import explain
from .urls import Address
from .valhalla import Valhalla

log = logging.getLogger("dockvrp")

_BACKENDS: dict[str, type[Backend]] = {"osrm": Osrm, "ors": Ors, "valhalla": Valhalla}
_VOLUNTEER_HOSTS = (".project-osrm.org", ".openstreetmap.de")  # they allow one request a second


@contextmanager
def connect(settings: TravelSettings, profile: str) -> Iterator[Backend]:
    """The back end for a profile, with its connections open."""
    kind = _BACKENDS[settings.router]
    address = Address.parse(settings.server(profile))
    client = Client(
        name=f"{kind.name} at {address}",
        address=address,
        timeout=settings.timeout,
        timeout_option="--routing-timeout",
        retries=settings.retries,
        delay=1 if f".{address.parts.hostname}".endswith(_VOLUNTEER_HOSTS) else 0,
        lasting_fault=kind.lasting_fault,
    )
    with closing(client):
        yield kind(client, settings.mode(profile), settings.size(profile), settings.snap_radius)


def fetch(
    settings: TravelSettings,
    profile: str,
    points: Sequence[Point],
    names: Sequence[str],
    progress: OnProgress | None,
) -> tuple[Cells, str]:
    """The matrices, and if any leg is still `UNKNOWN`, why."""
    with connect(settings, profile) as backend:
        if backend.size and backend.ignores_size:
            log.warning(
                "%s is not told the size of profile %r. %s.", backend.name, profile, backend.ignores_size
            )
        partial, failure = PartialTravel(backend, points, progress), ""
        cache = MatrixCache(settings, partial)
        try:
            if settings.cache:
                cache.restore()
            partial.fill(diagonal_only=True)
            if (
                settings.fallback or not partial.rejected
            ):  # else the run fails anyway, so spare it the long part
                partial.fill(diagonal_only=False)
        except RoutingError as error:
            failure = str(error)
    if settings.cache and cache.save() and failure:
        failure += " The legs fetched so far are cached for the next run."
    partial.finish()
    return partial.cells, failure or explain(partial, names)
