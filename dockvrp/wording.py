"""Counts and lists in messages."""

from collections.abc import Iterable

_MOST_LISTED = 8


def counted(count: int, noun: str) -> str:
    """`1 door`, `1,200 doors`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(ids: Iterable[int]) -> str:
    """The first few ids, in order."""
    ordered = sorted(ids)
    rest = f" and {len(ordered) - _MOST_LISTED} more" if len(ordered) > _MOST_LISTED else ""
    return ", ".join(map(str, ordered[:_MOST_LISTED])) + rest
