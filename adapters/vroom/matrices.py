"""The problem's own matrices as uint32 arrays."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import Any, TypeAlias

import msgspec
import numpy as np
from msgspec import UNSET, Raw

from dockvrp.errors import InputError
from dockvrp.model import LARGEST, Matrix
from dockvrp.model.validation import Rate, Whole

from ..io.jsontext import decode_value
from ..io.limits import SizeLimits
from .spec import ProblemSpec
from .validation import shown

Given: TypeAlias = dict[str, dict[str, Matrix]]  # by profile, then by kind

KINDS = ("durations", "distances", "costs")

_ROW = msgspec.json.Decoder(list[Whole])


def matrix_name(profile: str | None = None, kind: str = "matrix") -> str:
    """What messages call a matrix."""
    return f"`{kind}`" if profile is None else f"Profile {shown(profile)}: `{kind}`"


def given_matrices(spec: ProblemSpec, limits: SizeLimits) -> Given:
    """The problem's arrays. A profile that gives none is left out."""
    if spec.matrices is UNSET and spec.matrix is not UNSET:
        return {"car": {"durations": as_array(spec.matrix, matrix_name(), limits)}}
    given: Given = {}
    for (profile, matrices), kind in product((spec.matrices or {}).items(), KINDS):
        if (rows := getattr(matrices, kind)) is not UNSET:
            given.setdefault(profile, {})[kind] = as_array(rows, matrix_name(profile, kind), limits)
    return given


def as_array(rows: Any, name: str, limits: SizeLimits) -> Matrix:
    """Rows of JSON text are read one at a time. Floats pass if they are whole, as after `np.rint`."""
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
        with suppress(msgspec.ValidationError):
            if len(row := _ROW.decode(cells)) == size:
                return array("I", row)
        cells = decode_value(cells)
    elif isinstance(cells, np.ndarray):
        cells = cells.tolist()
    if not _is_list(cells):
        raise InputError(f"{not_square} is {shown(cells)}.")
    if len(cells) != size:
        raise InputError(f"{not_square} has {len(cells)} cells.")
    with suppress(msgspec.ValidationError):
        return array("I", msgspec.convert(cells, list[Whole]))
    with suppress(msgspec.ValidationError):
        if all(map(float.is_integer, numbers := msgspec.convert(cells, list[Rate]))):
            return numbers
    return [_cell(cell, name, origin, column) for column, cell in enumerate(cells)]


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _cell(cell: Any, name: str, origin: int, column: int) -> int:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if type(cell) not in (int, float) or not 0 <= cell <= LARGEST or cell % 1:
        hint = " For a pair with no road, give a large number such as 1000000." if cell is None else ""
        raise InputError(
            f"{name} has {shown(cell)} in row {origin}, column {column}. "
            f"A cell must be a whole number from 0 to {LARGEST}.{hint}"
        )
    return int(cell)
