"""Looks up addresses in the cache, or at the geocoder. geopy words the requests for our own client."""

import logging
import os
import re
from collections.abc import Iterable
from contextlib import closing
from typing import Any
from urllib.parse import urlsplit

from geopy import exc, get_geocoder_for_service
from geopy.adapters import BaseSyncAdapter
from rich.console import Console
from rich.progress import track

from dockvrp.errors import InputError, RoutingError

from ...travel.client import Client
from ...travel.urls import Address
from . import KEY_VARIABLE, PROVIDERS, GeocoderSettings
from .cache import AddressCache
from .match import Hit, extent_of

log = logging.getLogger("dockvrp")
_RETRIES = 2
# geopy lets these through when a reply is JSON of another shape.
_MISREADINGS = (AttributeError, LookupError, TypeError, ValueError)


def geocode(addresses: Iterable[str], settings: GeocoderSettings) -> dict[str, Hit | None]:
    """A match for each address, or None where the service knows none."""
    distinct = list(dict.fromkeys(addresses))
    service = Service(settings)
    with closing(service.client):
        cache = AddressCache(settings.cache_dir, service.identity, service.provider.keep_days)
        answers = cache.recall(distinct)
        missing = [address for address in distinct if address not in answers]
        log.info(f"Addresses: {len(answers):,} in the cache, {len(missing):,} for {service.client.name}.")
        if service.public and service.provider.notice:
            log.info(service.provider.notice)
        console = Console(stderr=True)
        shown = missing and log.isEnabledFor(logging.INFO) and console.is_terminal
        for address in track(missing, "Geocoding", console=console, transient=True, disable=not shown):
            try:
                answers[address] = service.find(address)
            except RoutingError as error:
                message = f'Asked for "{address}": {error} The next run goes on from there.'
                raise RoutingError(message) from None
            cache.keep(address, answers[address])
    return answers


class _Transport(BaseSyncAdapter):  # type: ignore[misc]
    def __init__(self, client: Client, more_query: str) -> None:
        self._client, self._more_query = client, more_query

    def get_json(self, url: str, **_: Any) -> Any:
        parts = urlsplit(url)
        reply = self._client.get(parts.path.lstrip("/"), parts.query + self._more_query)
        if reply.status != 200:
            raise self._client.refusal(reply, "")
        answer = self._client.decode(reply, object)
        if not answer and answer != []:  # geopy would take `null` or `{}` for "not found"
            raise exc.GeocoderParseError("empty reply")
        return answer

    get_text = get_json


class Service:
    """`identity` tells apart whatever could give another answer. It may hold a secret."""

    def __init__(self, settings: GeocoderSettings) -> None:
        kind, address = _choose(settings.service)
        self.provider, country = PROVIDERS[kind], settings.country or ""
        self.public = address.parts.hostname == self.provider.host
        self.identity = f"{address.url('')} {country}".lower()
        key = os.environ.get(KEY_VARIABLE, "").strip()
        if self.provider.needs_key and not key:
            raise InputError(f"{kind} needs a key. Put it in the environment variable {KEY_VARIABLE}.")
        if country and not re.fullmatch("[A-Za-z]{2}", country):
            raise InputError(f'--country "{country}" is not a two-letter code such as fr or nl.')
        usual = self.provider.delay if self.public else 0
        if settings.delay is not None and settings.delay < usual and not self.provider.needs_key:
            raise InputError(f"The policy of {address} needs a --geocoder-delay of {usual:g} or more.")
        self.client = Client(
            name=f"the geocoder at {address}",
            address=Address(address.parts._replace(path=re.sub("/search/?$", "", address.parts.path))),
            timeout=settings.timeout,
            timeout_option="--geocoder-timeout",
            retries=_RETRIES,
            delay=usual if settings.delay is None else settings.delay,
        )
        in_country = country and self.provider.in_country.format(code=country.lower(), CODE=country.upper())
        self._geocoder = get_geocoder_for_service(kind)(
            user_agent="dockvrp",
            adapter_factory=lambda **_: _Transport(self.client, in_country),
            **({"api_key": key} if self.provider.needs_key else {}),
        )

    def find(self, address: str) -> Hit | None:
        """None only if the service says that it knows no such place. Any failure raises."""
        try:
            if (place := self._geocoder.geocode(address)) is None:
                return None
            if place.latitude == place.longitude == 0:  # what geopy makes of a reply without coordinates
                raise exc.GeocoderParseError("no coordinates")
            return Hit((place.longitude, place.latitude), extent_of(place.raw, address, place.address))
        except (exc.GeopyError, *_MISREADINGS) as error:  # not quoted, as it may hold the key
            failure = "answered with data that is no place. Check its URL."
            if isinstance(error, exc.GeocoderQuotaExceeded | exc.GeocoderQueryError):
                failure = "refused. Check its URL, its key and its quota."
        raise RoutingError(f"{self.client.name} {failure}")


def _choose(service: str) -> tuple[str, Address]:
    name = service.strip().lower()
    if name in PROVIDERS:
        return name, Address.parse(f"https://{PROVIDERS[name].host}")
    if "://" not in name:  # not quoted, as it may be a key
        raise InputError(f"--geocoder takes {', '.join(PROVIDERS)}, or a URL such as http://localhost:8080.")
    return "nominatim", Address.parse(service)
