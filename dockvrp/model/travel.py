"""The ways between places."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from .validation import (
    FieldError,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from .estimates import EstimatedMatrix

Matrix: TypeAlias = "NDArray[np.uint32] | EstimatedMatrix"


@dataclass(frozen=True, slots=True, eq=False)
class Travel:
    """Square matrices for one profile. A row is an origin. `costs` replaces the travel cost rates."""

    durations: Matrix
    distances: Matrix | None = None
    costs: Matrix | None = None

    def __post_init__(self) -> None:
        for key in "durations", "distances", "costs":
            if (matrix := getattr(self, key)) is None and key != "durations":
                continue
            shape: tuple[int, ...] = getattr(matrix, "shape", ())
            if len(shape) != 2 or shape[0] != shape[1]:
                raise FieldError("Travel", key, f"has the shape {shape}. It must be a square NumPy array.")

    @property
    def size(self) -> int:
        """The number of places that every matrix covers."""
        return min(int(m.shape[0]) for m in (self.durations, self.distances, self.costs) if m is not None)
