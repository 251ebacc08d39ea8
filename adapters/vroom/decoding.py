"""A problem file as a dict whose matrices are NumPy arrays.

As Python lists, matrices take ten times the memory. Jobs and vehicles are counted before they are built.
"""

from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, TypeAlias

import msgspec
import numpy as np
from msgspec import UNSET, Raw

from dockvrp.errors import InputError
from dockvrp.model import LARGEST, Matrix
from dockvrp.model.problem import require_few_periods
from dockvrp.model.validation import Rate, Whole

from ..io.files import FilePath, display_name, read_bytes
from ..io.jsontext import decode_value, parsing, require_few_values
from ..io.limits import DEFAULT_LIMITS, SizeLimits
from .spec import ProblemSpec
from .validation import shown

Given: TypeAlias = dict[str, dict[str, Matrix]]  # by profile, then by kind

KINDS = ("durations", "distances", "costs")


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
            return _array(rows, limits, *path[1:])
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
    lists = {key: part(key) for key in ("jobs", "shipments", "vehicles", "docks", "crews", "traffic")}
    size = {key: len(each) if isinstance(each, list | tuple) else 0 for key, each in lists.items()}
    limits.require("tasks", size["jobs"] + 2 * size["shipments"], "The problem has {} tasks")
    limits.require("vehicles", size["vehicles"], "The problem has {} vehicles")
    limits.require("groups", size["docks"] + size["crews"], "The problem has {} dock groups and crew shifts")
    require_few_periods(size["traffic"])


def _opened(text: bytes | Raw, kind: Any) -> Any:
    """A list or an object of that type. None for any other value."""
    with suppress(msgspec.ValidationError):
        return msgspec.json.decode(text, type=kind)


def given_matrices(spec: ProblemSpec, limits: SizeLimits) -> Given:
    """The problem's arrays. A profile that gives none is left out."""
    if spec.matrices is UNSET and spec.matrix is not UNSET:
        return {"car": {"durations": _array(spec.matrix, limits)}}
    given: Given = {}
    for (profile, matrices), kind in product((spec.matrices or {}).items(), KINDS):
        if (rows := getattr(matrices, kind)) is not UNSET:
            given.setdefault(profile, {})[kind] = _array(rows, limits, profile, kind)
    return given


def _array(rows: Any, limits: SizeLimits, profile: str | None = None, kind: str = "matrix") -> Matrix:
    """Rows of JSON text are read one at a time. Floats pass if they are whole, as after `np.rint`."""
    name = f"`{kind}`" if profile is None else f"Profile {shown(profile)}: `{kind}`"
    if not _is_list(rows) or (size := len(rows)) == 0:
        raise InputError(f"{name} is {shown(rows)}. It must be a square matrix: a list of rows.")
    limits.require("cells", size**2, f"{name} has {size:,} rows and so {{}} cells")
    if isinstance(rows, np.ndarray) and rows.shape == (size, size) and rows.dtype.kind in "iuf":
        with np.errstate(invalid="ignore"):
            matrix = np.ascontiguousarray(rows, np.uint32)
        if rows.dtype == np.uint32 or ((matrix == rows) & (rows >= 0)).all():
            return matrix
    matrix = np.empty((size, size), np.uint32)
    for origin, row in enumerate(rows):
        matrix[origin] = _row(row, name, size, origin)
    return matrix


def _row(cells: Any, name: str, size: int, origin: int) -> Sequence[float]:
    """Only a row that msgspec does not take as a whole is read cell by cell."""
    not_square = f"{name} is not square: it has {size} rows, and row {origin}"
    if isinstance(cells, Raw):
        if (count := bytes(cells).count(b",") + 1) > size:
            raise InputError(f"{not_square} has {count} cells.")
        if len(row := _opened(cells, list[Whole]) or ()) == size:
            return array("I", row)
        cells = decode_value(cells)
    elif isinstance(cells, np.ndarray):
        cells = cells.tolist()
    if not _is_list(cells) or len(cells) != size:
        finding = f"has {len(cells)} cells" if _is_list(cells) else f"is {shown(cells)}"
        raise InputError(f"{not_square} {finding}.")
    with suppress(msgspec.ValidationError):
        return array("I", msgspec.convert(cells, list[Whole]))
    with suppress(msgspec.ValidationError):
        if all(map(float.is_integer, numbers := msgspec.convert(cells, list[Rate]))):
            return numbers
    numbers = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    for column, cell in enumerate(numbers):
        if type(cell) not in (int, float) or not 0 <= cell <= LARGEST or cell % 1:
            hint = " For a pair with no road, give a large number such as 1000000." if cell is None else ""
            raise InputError(
                f"{name} has {shown(cell)} in row {origin}, column {column}. "
                f"A cell must be a whole number from 0 to {LARGEST}.{hint}"
            )
    return numbers


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)
