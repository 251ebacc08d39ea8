"""Looks up many addresses: first in the cache, then one by one."""

import logging
import sys
from collections.abc import Iterable
from contextlib import closing

from rich.console import Console
from rich.progress import track

from dockvrp.errors import RoutingError

from . import GeocoderSettings
from .cache import AddressCache
from .match import Hit
from .service import Service

log = logging.getLogger("dockvrp")


def geocode(addresses: Iterable[str], settings: GeocoderSettings) -> dict[str, Hit | None]:
    """A match for each address, or None where the service knows none."""
    distinct = list(dict.fromkeys(addresses))
    service = Service(settings)
    with closing(service.client):
        cache = AddressCache(settings.cache_dir, service.identity, service.provider.keep_days)
        answers = cache.recall(distinct)
        missing = [address for address in distinct if address not in answers]
        log.info(
            f"Addresses: {len(answers):,} in the cache, {len(missing):,} to ask of {service.client.name}."
        )
        if service.public and service.provider.notice:
            log.info(service.provider.notice)
        shown = missing and log.isEnabledFor(logging.INFO) and sys.stderr.isatty()
        console = Console(stderr=True)
        for address in track(missing, "Geocoding", console=console, transient=True, disable=not shown):
            try:
                answers[address] = service.find(address)
            except RoutingError as error:
                raise RoutingError(
                    f'Asked for "{address}": {error} The next run goes on from there.'
                ) from None
            cache.keep(address, answers[address])
    return answers
