"""A problem file as a dict whose matrices are NumPy arrays.

As Python lists, matrices take ten times the memory. Jobs and vehicles are counted before they are built.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgspec
from msgspec import Raw

from dockvrp.errors import InputError

from ..io.files import FilePath, display_name, read_bytes
from ..io.jsontext import decode_value, parsing, require_few_values
from ..io.limits import DEFAULT_LIMITS, SizeLimits
from .matrices import KINDS, as_array, matrix_name


class _Skipped(msgspec.Struct, gc=False):
    """An object that is counted and not read."""


def load_problem(path: FilePath, limits: SizeLimits = DEFAULT_LIMITS) -> dict[str, Any]:
    """The problem in a file, not yet validated."""
    return decode_problem(read_bytes(path, limits), display_name(path), limits)


def decode_problem(
    data: bytes, name: str = "The input", limits: SizeLimits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """The problem in JSON text, not yet validated."""
    values = 0

    def decoded(part: Raw, *path: str) -> Any:
        """`matrices` is opened down to the members of its profiles."""
        nonlocal values
        is_matrix = path == ("matrix",) or (len(path) == 3 and path[2] in KINDS)
        if is_matrix and (rows := _opened(part, list[Raw])):
            return as_array(rows, matrix_name(*path[1:]), limits)
        if path[0] == "matrices" and len(path) < 3 and (members := _opened(part, dict[str, Raw])):
            return {key: decoded(member, *path, key) for key, member in members.items()}
        require_few_values(values := values + bytes(part).count(b","), name, limits)
        return decode_value(part)

    with parsing(data, name, limits) as text:
        if (parts := _opened(text, dict[str, Raw])) is None:
            start = text[:200].decode(errors="replace").strip()[:30]
            raise InputError(
                f"{name} starts with {start!r}. A problem is an object with `vehicles` and `jobs`."
            )
        require_size(lambda key: _opened(parts.get(key, b"[]"), list[_Skipped]), limits)
        if "matrices" in parts:
            parts.pop("matrix", None)  # VROOM ignores it then
        return {key: decoded(part, key) for key, part in parts.items()}


def require_size(part: Callable[[str], object], limits: SizeLimits) -> None:
    """Refuses a problem whose lists are too long. `part` gives what stands under a key."""
    lists = map(part, ("jobs", "shipments", "vehicles", "docks", "crews"))
    jobs, shipments, vehicles, docks, crews = (len(e) if isinstance(e, list | tuple) else 0 for e in lists)
    limits.require("tasks", jobs + 2 * shipments, "The problem has {} tasks")
    limits.require("vehicles", vehicles, "The problem has {} vehicles")
    limits.require("groups", docks + crews, "The problem has {} dock groups and crew shifts")


def _opened(text: bytes | Raw, kind: Any) -> Any:
    """A list or an object whose members are not read yet. None for a value of another kind."""
    with suppress(msgspec.ValidationError):
        return msgspec.json.decode(text, type=kind)
