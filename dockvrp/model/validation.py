"""The model's plain values, and the checks with which its types refuse nonsense."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, TypeAlias

from ..errors import InputError

Window: TypeAlias = tuple[int, int]
Amount: TypeAlias = tuple[int, ...]

LARGEST = 2**32 - 1  # of any time, amount or cost
ALWAYS: Window = (0, LARGEST)


class FieldError(InputError):
    """A wrong field, in parts, so that an adapter can name the item and the key as its file does."""

    def __init__(self, item: str, key: str, finding: str) -> None:
        super().__init__(item, key, finding)
        self.item, self.key, self.finding = item, key, finding

    def __str__(self) -> str:
        return f"{self.item}: `{self.key}` {self.finding}"


def require_whole(item: str, key: str, values: Iterable[Any], low: float = 0, high: float = LARGEST) -> None:
    """NumPy's integers pass, and floats do not."""
    for value in values:
        if not ((type(value) is int or isinstance(value, Integral)) and low <= int(value) <= high):
            raise FieldError(item, key, f"has {value!r}. It must be a whole number from {low} to {high}.")


def require_whole_fields(item: str, owner: object, *keys: str, low: int = 0, optional: bool = False) -> None:
    """Each of these fields is one whole number, or None if they are `optional`."""
    for key in keys:
        if (value := getattr(owner, key)) is not None or not optional:
            require_whole(item, key, (value,), low)


def require_numbers(item: str, key: str, values: Iterable[Any], low: float, high: float) -> None:
    """Fractions pass, and NaN does not."""
    for value in values:
        if not (isinstance(value, Real) and low <= float(value) <= high):
            raise FieldError(item, key, f"has {value!r}. It must be a number from {low} to {high}.")


def require_choice(item: str, key: str, value: Any, choices: Sequence[str]) -> None:
    """The value is one of these words."""
    if value not in choices:
        raise FieldError(item, key, f"is {value!r}. Use one of {', '.join(choices)}.")


def require_window(item: str, key: str, window: Any) -> None:
    """A start, and an end that is not before it."""
    try:
        start, end = window
    except (TypeError, ValueError):
        raise FieldError(item, key, f"has {window!r}. A window is a pair of a start and an end.") from None
    require_whole(item, key, window)
    if start > end:
        raise FieldError(item, key, f"has [{start}, {end}], which ends before it starts.")


def require_windows(item: str, windows: Sequence[Window]) -> None:
    """At least one window. They are sorted, and neither overlap nor touch."""
    if not len(windows):
        raise FieldError(item, "windows", "is empty. Give at least one window, or leave it out.")
    for window in windows:
        require_window(item, "windows", window)
    for first, second in pairwise(windows):
        if second[0] <= first[1]:
            raise _clash(item, "windows", first, second)


def joined_windows(item: str, windows: Sequence[Window], key: str = "windows") -> tuple[Window, ...]:
    """Opening hours in order. Two windows that touch become one, and two that overlap are refused."""
    for window in windows:
        require_window(item, key, window)
    ordered = sorted((start, end) for start, end in windows)
    joined = ordered[:1]
    for first, second in pairwise(ordered):
        if second[0] < first[1]:
            raise _clash(item, key, first, second)
        joined.append((joined.pop()[0], second[1]) if second[0] == first[1] else second)
    return tuple(joined)


def _clash(item: str, key: str, first: Window, second: Window) -> FieldError:
    fault = "touch. Merge them" if second[0] == first[1] else "overlap. Merge them"
    fault = "are out of order. Sort them" if second[1] < first[0] else fault
    return FieldError(
        item, key, f"has [{first[0]}, {first[1]}] and [{second[0]}, {second[1]}], which {fault}."
    )


def require_dimensions(item: str, key: str, amount: Sequence[float], dimensions: int) -> None:
    """The amount is as long as the first vehicle's capacity."""
    if len(amount) != dimensions:
        shown = ", ".join(map(str, amount[:8])) + ", ..." * (len(amount) > 8)
        raise FieldError(
            item,
            key,
            f"is [{shown}], of length {len(amount)}, but the first vehicle's `capacity` has length "
            f"{dimensions}. Give every capacity and amount the same length.",
        )
