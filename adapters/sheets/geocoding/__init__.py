"""Coordinates for addresses: which geocoder to ask, and how."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

# An "area" is a town or a postcode that was asked for as such. A "town" stands in for an address in it.
Extent: TypeAlias = Literal["address", "street", "area", "town", "region"]


class Hit(NamedTuple):
    """A place, and how much of the address it stands for: for an unknown one, most geocoders give an area."""

    point: tuple[float, float]
    extent: Extent = "address"


@dataclass(frozen=True, slots=True, kw_only=True)
class GeocoderSettings:
    """`service` is a provider's name or the URL of a Nominatim server. Times are seconds."""

    service: str = field(repr=False)
    country: str | None = None  # ISO 3166 code
    delay: float | None = None  # between requests; by default the provider's
    timeout: float = 10
    accept_town_centres: bool = False  # for addresses of which only the town is found
    cache_dir: Path | None = None  # None: DOCKVRP_CACHE_DIR, or else the user's cache folder


class Provider(NamedTuple):
    """A public service and its terms. One without a key is free, and its `delay` cannot be lowered."""

    host: str
    in_country: str  # the part of a query that names the country
    delay: float = 1
    keep_days: int = 365
    notice: str = ""  # the terms of a free service. The others need a key.


_OSM = "Data © OpenStreetMap contributors, ODbL."
_POLICY = (
    "Send no personal data, and give scheduled runs --geocoder-delay 15: "
    "https://operations.osmfoundation.org/policies/nominatim/"
)
PROVIDERS = {  # by their names in geopy
    "nominatim": Provider("nominatim.openstreetmap.org", "&countrycodes={code}", notice=f"{_OSM} {_POLICY}"),
    "photon": Provider("photon.komoot.io", "&countrycode={CODE}", notice=_OSM),
    "opencage": Provider("api.opencagedata.com", "&countrycode={code}"),
    "google": Provider("maps.googleapis.com", "&components=country%3A{code}", delay=0.05, keep_days=30),
}
