"""A problem file as a dict whose matrices are NumPy arrays.

As Python lists, matrices take ten times the memory. Jobs and vehicles are counted before they are built.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Any

import msgspec
from msgspec import Raw

from dockvrp.errors import InputError

from ..io.files import FilePath, display_name, read_bytes
from ..io.jsontext import decode_value, parsing, require_few_values
from ..io.limits import DEFAULT_LIMITS, SizeLimits
from .matrices import KINDS, decode_matrix, matrix_name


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
            start = text[:200].decode(errors="replace").strip()[:30]
            raise InputError(
                f"{name} starts with {start!r}. A problem is an object with `vehicles` and `jobs`."
            )
        require_size(lambda key: _length(parts.get(key)), limits)
        if "matrices" in parts:
            parts.pop("matrix", None)  # VROOM ignores it then
        leaves = [(path, part, _matrix_at(path)) for path, part in _leaves(parts, ())]
        require_few_values((part for _, part, matrix in leaves if not matrix), name, limits)
        document: dict[str, Any] = {}
        for (*above, key), part, matrix in leaves:
            holder = reduce(lambda outer, inner: outer.setdefault(inner, {}), above, document)
            holder[key] = decode_matrix(part, matrix, limits) if matrix else decode_value(part)
        return document


def require_size(length: Callable[[str], int], limits: SizeLimits) -> None:
    """Refuses a problem whose lists are too long. `length` counts the entries under a key."""
    limits.require("tasks", length("jobs") + 2 * length("shipments"), "The problem has {} tasks")
    limits.require("vehicles", length("vehicles"), "The problem has {} vehicles")
    limits.require(
        "groups", length("docks") + length("crews"), "The problem has {} dock groups and crew shifts"
    )


def _members(text: bytes | Raw) -> dict[str, Raw] | None:
    """The members of an object, still as text. None for any other value."""
    with suppress(msgspec.ValidationError):
        return msgspec.json.decode(text, type=dict[str, Raw])
    return None


def _length(text: Raw | None) -> int:
    with suppress(msgspec.ValidationError):
        return len(msgspec.json.decode(text or b"[]", type=list[_Skipped]))
    return 0


def _leaves(parts: dict[str, Raw], above: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Raw]]:
    """Each part under the keys that lead to it. `matrices` is opened down to the members of its profiles."""
    for key, text in parts.items():
        path = (*above, key)
        members = _members(text) if path[0] == "matrices" and len(above) < 2 else None
        yield from _leaves(members, path) if members else [(path, text)]


def _matrix_at(path: tuple[str, ...]) -> str | None:
    """What messages call the matrix there, if it is one."""
    if len(path) == 3 and path[2] in KINDS:
        return matrix_name(*path[1:])
    return matrix_name() if path == ("matrix",) else None
