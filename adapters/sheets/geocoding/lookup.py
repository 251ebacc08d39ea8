"""Looks up addresses in the cache, or at the geocoder. geopy words the requests for our own client."""

import logging
import os
import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from geopy import exc, get_geocoder_for_service
from geopy.adapters import BaseSyncAdapter
from rich.console import Console
from rich.progress import track

from dockvrp.errors import InputError, RoutingError
from dockvrp.wording import log

from ...travel.client import MISREADINGS, Client
from ...travel.urls import Address
from ..notation import fold
from . import PROVIDERS, Extent, GeocoderSettings, Hit
from .cache import AddressCache

_RETRIES = 2
_KEY_VARIABLE = "DOCKVRP_GEOCODER_KEY"
_STREETS = {"street", "road", "route"}
_TOWNS = {
    *("city", "town", "village", "hamlet", "municipality", "locality", "postal_town", "borough", "suburb"),
    *("district", "city_district", "sublocality", "neighbourhood", "neighborhood", "postcode", "postal_code"),
    *("administrative_area_level_3", "administrative_area_level_4", "postal_city"),
}
_REGIONS = {
    *("continent", "country", "state", "state_district", "region", "province", "county"),
    *("administrative_area_level_1", "administrative_area_level_2"),
}
_LAST_REGION_RANK, _LAST_TOWN_RANK, _LAST_STREET_RANK = 12, 25, 27  # of Nominatim's `place_rank`
_HOUSE_NUMBER = re.compile(r"\b\d{1,3}[a-z]?\b")
_WORD = re.compile(r"[^\W\d]{3,}")  # shorter ones are parts of a postcode, or a country's code


def geocode(addresses: Iterable[str], settings: GeocoderSettings) -> dict[str, Hit | None]:
    """A match for each address, or None where the service knows none."""
    distinct = list(dict.fromkeys(addresses))
    with Service(settings) as service:
        cache = AddressCache(settings.cache_dir, service.identity, service.provider.keep_days)
        answers = cache.recall(distinct)
        missing = [address for address in distinct if address not in answers]
        log.info(f"Addresses: {len(answers):,} in the cache, {len(missing):,} for {service.name}.")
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


class Service(Client, BaseSyncAdapter):  # type: ignore[misc]
    """A geocoder, and geopy's way to it. `identity` tells apart whatever could give another answer."""

    timeout_option = "--geocoder-timeout"

    def __init__(self, settings: GeocoderSettings) -> None:
        name, country = settings.service.strip().lower(), settings.country or ""
        if name not in PROVIDERS and "://" not in name:  # not quoted, as it may be a key
            raise InputError(f"--geocoder takes {', '.join(PROVIDERS)}, or a URL like http://localhost:8080.")
        kind = name if name in PROVIDERS else "nominatim"
        provider = self.provider = PROVIDERS[kind]
        address = Address(f"https://{provider.host}" if kind == name else settings.service)
        self.public = address.parts.hostname == provider.host
        self.identity = f"{address.url('')} {country}".lower()  # it may hold a secret
        login = {} if provider.notice else {"api_key": os.environ.get(_KEY_VARIABLE, "").strip()}
        if not all(login.values()):
            raise InputError(f"{kind} needs a key. Put it in the environment variable {_KEY_VARIABLE}.")
        if country and not re.fullmatch("[A-Za-z]{2}", country):
            raise InputError(f'--country "{country}" is not a two-letter code such as fr or nl.')
        usual = provider.delay if self.public else 0
        if (delay := usual if settings.delay is None else settings.delay) < usual and not login:
            raise InputError(f"The policy of {address} needs a --geocoder-delay of {usual:g} or more.")
        address.parts = address.parts._replace(path=re.sub("/search/?$", "", address.parts.path))
        super().__init__("the geocoder", address, settings.timeout, _RETRIES, delay)
        self._in_country = country and provider.in_country.format(code=country.lower(), CODE=country.upper())
        geocoder = get_geocoder_for_service(kind)
        self._geopy = geocoder(user_agent="dockvrp", adapter_factory=lambda **_: self, **login)

    def get_json(self, url: str, **_: Any) -> Any:
        parts = urlsplit(url)
        with self.ask(parts.path.lstrip("/"), parts.query + self._in_country) as answer:
            if not answer and answer != []:  # geopy would take `null` or `{}` for "not found"
                raise exc.GeocoderParseError("empty reply")
            return answer

    get_text = get_json

    def find(self, address: str) -> Hit | None:
        """None only if the service says that it knows no such place. Any failure raises."""
        try:
            if (place := self._geopy.geocode(address)) is None:
                return None
            if place.latitude == place.longitude == 0:  # what geopy makes of a reply without coordinates
                raise exc.GeocoderParseError("no coordinates")
            return Hit((place.longitude, place.latitude), extent_of(place.raw, address, place.address))
        except (exc.GeopyError, *MISREADINGS) as error:  # not quoted, as it may hold the key
            failure = "answered with data that is no place. Check its URL."
            if isinstance(error, exc.GeocoderQuotaExceeded | exc.GeocoderQueryError):
                failure = "refused. Check its URL, its key and its quota."
        raise RoutingError(f"{self.name} {failure}")


def extent_of(answer: dict[str, Any], asked: str, named: str) -> Extent:
    """Reads the answer of Nominatim, Photon, OpenCage or Google. `named` is its name for the place."""
    kinds = {
        answer.get("addresstype"),
        answer.get("properties", {}).get("type"),
        answer.get("components", {}).get("_type"),
        *answer.get("types", ()),
    }
    rank = int(answer.get("place_rank", 30))
    if not kinds & _TOWNS and (kinds & _REGIONS or rank <= _LAST_REGION_RANK):  # a city may also be a state
        return "region"
    if kinds & _TOWNS or rank <= _LAST_TOWN_RANK:
        unmatched = set(_WORD.findall(fold(asked))) - set(_WORD.findall(fold(named)))
        return "town" if unmatched or _HOUSE_NUMBER.search(fold(asked)) else "area"
    is_street = kinds & _STREETS or rank <= _LAST_STREET_RANK or answer.get("partial_match")
    return "street" if is_street else "address"
