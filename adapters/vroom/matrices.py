"""The problem's own matrices as uint32 arrays."""

from array import array
from contextlib import suppress
from typing import Any, TypeAlias

import msgspec
import numpy as np
from msgspec import UNSET, Raw

from dockvrp.errors import InputError
from dockvrp.model import Matrix

from ..limits import SizeLimits
from .spec import MAX_U32, U32, ProblemSpec
from .validation import shown

Given: TypeAlias = dict[str, dict[str, Matrix]]  # by profile, then by kind

KINDS = ("durations", "distances", "costs")

_ROW = msgspec.json.Decoder(list[U32])


def decode_matrix(text: Raw, limits: SizeLimits) -> Any:
    """JSON text as an array. A faulty matrix stays as it was written, for `given_matrices` to explain."""
    with suppress(msgspec.ValidationError):
        rows = msgspec.json.decode(text, type=list[Raw])
        size = len(rows)
        limits.require("cells", size**2, f"A matrix of {size:,} rows has {{}} cells")
        matrix = np.empty((size, size), np.uint32)
        for origin, row in enumerate(rows):
            cells = _ROW.decode(row)
            if len(cells) != size:
                break
            matrix[origin] = array("I", cells)
        else:
            return matrix
    return msgspec.json.decode(text)


def given_matrices(spec: ProblemSpec, limits: SizeLimits) -> Given:
    """The problem's arrays. A profile that gives none is left out."""
    if spec.matrices is UNSET:
        return {} if spec.matrix is UNSET else {"car": {"durations": _array(spec.matrix, "`matrix`", limits)}}
    given = {
        profile: {
            kind: _array(rows, f"Profile {shown(profile)}: `{kind}`", limits)
            for kind in KINDS
            if (rows := getattr(matrices, kind)) is not UNSET
        }
        for profile, matrices in spec.matrices.items()
    }
    return {profile: arrays for profile, arrays in given.items() if arrays}


def _array(rows: Any, name: str, limits: SizeLimits) -> Matrix:
    if not _is_list(rows) or len(rows) == 0:
        raise InputError(f"{name} is {shown(rows)}. It must be a square matrix: a list of rows.")
    size = len(rows)
    limits.require("cells", size**2, f"{name} has {size:,} rows and so {{}} cells")
    for origin, row in enumerate(rows):
        if not _is_list(row) or len(row) != size:
            found = f"has {len(row)} cells" if _is_list(row) else f"is {shown(row)}"
            raise InputError(f"{name} is not square: it has {size} rows, and row {origin} {found}.")
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "iuf":
        return _from_numpy(rows, name)
    matrix = np.empty((size, size), np.uint32)
    for origin, row in enumerate(rows):
        cells = row.tolist() if isinstance(row, np.ndarray) else row
        try:
            matrix[origin] = array("I", msgspec.convert(cells, list[U32]))
        except msgspec.ValidationError:
            matrix[origin] = [_cell(cell, name, origin, column) for column, cell in enumerate(cells)]
    return matrix


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _from_numpy(rows: Any, name: str) -> Matrix:
    """Floats pass if they are whole, as after `np.rint`."""
    with np.errstate(invalid="ignore"):
        matrix = np.ascontiguousarray(rows, np.uint32)
    if rows.dtype != np.uint32 and (changed := (matrix != rows) | (rows < 0)).any():
        origin, column = divmod(int(changed.argmax()), len(rows))
        raise _bad_cell(rows[origin, column], name, origin, column)
    return matrix


def _cell(cell: Any, name: str, origin: int, column: int) -> int:
    if isinstance(cell, bool) or not isinstance(cell, int | np.integer) or not 0 <= cell <= MAX_U32:
        raise _bad_cell(cell, name, origin, column)
    return int(cell)


def _bad_cell(cell: Any, name: str, origin: int, column: int) -> InputError:
    hint = " For a pair with no road, give a large number such as 1000000." if cell is None else ""
    return InputError(
        f"{name} has {shown(cell)} in row {origin}, column {column}. "
        f"A cell must be a whole number from 0 to {MAX_U32}.{hint}"
    )
