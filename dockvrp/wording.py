"""The log that all messages go to, and the counts, lists and hints in them."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches

log = logging.getLogger("dockvrp")

_MOST_LISTED = 8


def counted(count: int, noun: str) -> str:
    """`1 door`, `1,200 doors`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A question with the known name that is spelt most alike, or nothing."""
    return "".join(f'Did you mean "{close}"?' for close in get_close_matches(name, known, 1))


def listed(items: Iterable[object]) -> str:
    """The first few."""
    texts = list(map(str, items))
    rest = f" and {len(texts) - _MOST_LISTED} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(texts[:_MOST_LISTED]) + rest
