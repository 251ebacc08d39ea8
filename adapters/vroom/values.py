"""What many items share on their way from the file to the model."""

from typing import Any, TypeVar

from msgspec import UNSET, Struct, UnsetType

from dockvrp.model import ALWAYS, Amount, Window
from dockvrp.model.validation import require_dimensions

from .spec import Point, WindowSpec

T = TypeVar("T")


def modelled(model: type[T], spec: Struct, /, **own: Any) -> T:
    """A type of the model, whose fields take the keys of the same name. `own` has those that differ."""
    shared = vars(model)["__dataclass_fields__"].keys() & spec.__struct_fields__
    return model(**{key: value for key in shared if (value := getattr(spec, key)) is not UNSET} | own)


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
