"""A problem file as a dict whose matrices are NumPy arrays.

As Python lists, matrices take ten times the memory. Jobs and vehicles are counted before they are built.
"""

from contextlib import suppress
from typing import Any

import msgspec
from msgspec import Raw

from dockvrp.errors import InputError

from ..files import FilePath, display_name, read_bytes
from ..jsontext import parsing
from ..limits import DEFAULT_LIMITS, SizeLimits
from .matrices import KINDS, decode_matrix
from .validation import shown


class _Skipped(msgspec.Struct, gc=False):
    """An object that is counted and not read."""


def load_problem(path: FilePath, limits: SizeLimits = DEFAULT_LIMITS) -> dict[str, Any]:
    """The problem in a file, not yet validated."""
    return decode_problem(read_bytes(path, limits), display_name(path), limits)


def decode_problem(
    data: bytes, name: str = "The input", limits: SizeLimits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """The problem in JSON text, not yet validated."""
    with parsing(data, name, limits) as text:
        parts = _members(text)
        if parts is None:
            raise InputError(
                f"{name} holds {shown(msgspec.json.decode(text))}. "
                "A problem is a JSON object with `vehicles` and `jobs`."
            )
        count = {key: _length(parts.get(key)) for key in ("vehicles", "jobs", "shipments")}
        require_size(count, limits)
        return {key: _decode_part(key, part, limits) for key, part in parts.items()}


def require_size(count: dict[str, int], limits: SizeLimits) -> None:
    """Refuses too many `jobs`, `shipments` or `vehicles`."""
    limits.require("tasks", count["jobs"] + 2 * count["shipments"], "The problem has {} tasks")
    limits.require("vehicles", count["vehicles"], "The problem has {} vehicles")


def _members(text: bytes | Raw) -> dict[str, Raw] | None:
    """The members of an object, still as text. None for any other value."""
    with suppress(msgspec.ValidationError):
        return msgspec.json.decode(text, type=dict[str, Raw])
    return None


def _length(text: Raw | None) -> int:
    with suppress(msgspec.ValidationError):
        return len(msgspec.json.decode(text or b"[]", type=list[_Skipped]))
    return 0


def _decode_part(key: str, text: Raw, limits: SizeLimits) -> Any:
    if key == "matrix":
        return decode_matrix(text, limits)
    if key == "matrices" and (profiles := _members(text)):
        return {profile: _decode_profile(part, limits) for profile, part in profiles.items()}
    try:
        return msgspec.json.decode(text)
    except msgspec.ValidationError as error:  # a number that no float holds, such as 1e999
        raise InputError(f"The problem: {str(error).replace('$', key)}.") from None


def _decode_profile(text: Raw, limits: SizeLimits) -> Any:
    parts = _members(text)
    if parts is None:
        return msgspec.json.decode(text)
    return {
        key: decode_matrix(part, limits) if key in KINDS else msgspec.json.decode(part)
        for key, part in parts.items()
    }
