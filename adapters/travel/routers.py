"""The routing servers that dockvrp can talk to."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from .backend import Backend
from .client import Client
from .ors import Ors
from .osrm import Osrm
from .settings import TravelSettings
from .urls import Address
from .valhalla import Valhalla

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
        is_final=kind.is_final,
    )
    with closing(client):
        yield kind(client, settings.mode(profile), settings.size(profile), settings.snap_radius)
