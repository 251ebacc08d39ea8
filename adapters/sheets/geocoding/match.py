"""What a geocoder found. For an address that they do not know, most answer with the area around it."""

import re
from typing import Any, Literal, NamedTuple, TypeAlias

from ...travel import Point
from ..notation import fold

# An "area" is a town or a postcode that was asked for as such. A "town" stands in for an address in it.
Extent: TypeAlias = Literal["address", "street", "area", "town", "region"]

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


class Hit(NamedTuple):
    """A place, and how much of the address it stands for."""

    point: Point
    extent: Extent = "address"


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
