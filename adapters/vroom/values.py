"""Windows and amounts, which many items have."""

from itertools import pairwise
from typing import TypeVar

from msgspec import UNSET, UnsetType

from dockvrp.errors import InputError
from dockvrp.model import ALWAYS, Amount, Window

from .spec import Span
from .validation import shown

T = TypeVar("T")


def optional(value: T | UnsetType) -> T | None:
    """None for an absent key."""
    return None if value is UNSET else value


def window(span: Span | UnsetType, item: str, key: str = "time_window") -> Window:
    """One window."""
    if span is UNSET:
        return ALWAYS
    if span.start > span.end:
        raise InputError(f"{item}: `{key}` has [{span.start}, {span.end}], which ends before it starts.")
    return span.start, span.end


def windows(spans: list[Span] | UnsetType, item: str, *, join: bool = False) -> tuple[Window, ...]:
    """Sorted windows. Two that touch are refused, as in VROOM, unless `join` makes them one."""
    if spans is UNSET:
        return (ALWAYS,)
    ordered = sorted(window(span, item, "time_windows") for span in spans)
    result = ordered[:1]
    for first, second in pairwise(ordered):
        if second[0] < first[1] or (second[0] == first[1] and not join):
            fault = "overlap" if second[0] < first[1] else "touch"
            raise InputError(
                f"{item}: `time_windows` has {list(first)} and {list(second)}, which {fault}. Merge them."
            )
        result.append((result.pop()[0], second[1]) if second[0] == first[1] else second)
    return tuple(result)


def amount(given: Amount | UnsetType, item: str, key: str, dimensions: int) -> Amount:
    """An amount as long as the capacities. Zeros if it is absent."""
    if given is UNSET:
        return (0,) * dimensions
    require_dimensions(given, item, key, dimensions)
    return given


def require_dimensions(given: tuple[float, ...], item: str, key: str, dimensions: int) -> None:
    """Refuses a list of another length than the first vehicle's capacity."""
    if len(given) != dimensions:
        raise InputError(
            f"{item}: `{key}` is {shown(given)}, of length {len(given)}, but the first vehicle's "
            f"`capacity` has length {dimensions}. Give every capacity and amount the same length."
        )
