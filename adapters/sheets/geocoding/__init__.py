"""Coordinates for addresses: which geocoder to ask, and how."""

from dataclasses import dataclass, field
from pathlib import Path

KEY_VARIABLE = "DOCKVRP_GEOCODER_KEY"


@dataclass(frozen=True, slots=True, kw_only=True)
class GeocoderSettings:
    """`service` is a provider's name or the URL of a Nominatim server. Times are seconds."""

    service: str = field(repr=False)
    country: str | None = None  # ISO 3166 code
    delay: float | None = None  # between requests; by default the provider's
    timeout: float = 10
    accept_town_centres: bool = False  # for addresses of which only the town is found
    cache_dir: Path | None = None  # None: DOCKVRP_CACHE_DIR, or else the user's cache folder


@dataclass(frozen=True, slots=True, kw_only=True)
class Provider:
    """A public service and its terms. One without a key is free, and its `delay` cannot be lowered."""

    host: str
    in_country: str  # the part of a query that names the country
    delay: float = 1
    needs_key: bool = False
    keep_days: int = 365
    notice: str = ""


PROVIDERS = {  # by their names in geopy
    "nominatim": Provider(
        host="nominatim.openstreetmap.org",
        in_country="&countrycodes={code}",
        notice="Data © OpenStreetMap contributors, ODbL. Send no personal data, and give scheduled runs "
        "--geocoder-delay 15: https://operations.osmfoundation.org/policies/nominatim/",
    ),
    "photon": Provider(
        host="photon.komoot.io",
        in_country="&countrycode={CODE}",
        notice="Data © OpenStreetMap contributors, ODbL.",
    ),
    "opencage": Provider(host="api.opencagedata.com", in_country="&countrycode={code}", needs_key=True),
    "google": Provider(
        host="maps.googleapis.com",
        in_country="&components=country%3A{code}",
        delay=0.05,
        needs_key=True,
        keep_days=30,
    ),
}
