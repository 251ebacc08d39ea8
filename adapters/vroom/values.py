"""Windows and amounts, which many items have."""

from typing import TypeVar

from msgspec import UNSET, UnsetType

from dockvrp.model import ALWAYS, Amount, Window
from dockvrp.model.validation import require_dimensions

from .spec import Point, WindowSpec

T = TypeVar("T")


def optional(value: T | UnsetType) -> T | None:
    """None for an absent key."""
    return None if value is UNSET else value


def coordinates(point: Point | UnsetType) -> tuple[float, float] | None:
    return None if point is UNSET else (point.lon, point.lat)


def window(spec: WindowSpec | UnsetType) -> Window:
    """One window. Any time if it is absent."""
    return ALWAYS if spec is UNSET else (spec.start, spec.end)


def windows(specs: list[WindowSpec] | UnsetType) -> tuple[Window, ...]:
    """Sorted windows."""
    return (ALWAYS,) if specs is UNSET else tuple(sorted(map(window, specs)))


def amount(given: Amount | UnsetType, item: str, key: str, dimensions: int) -> Amount:
    """An amount as long as the capacities. Zeros if it is absent."""
    if given is UNSET:
        return (0,) * dimensions
    require_dimensions(item, key, given, dimensions)
    return given
