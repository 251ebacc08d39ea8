"""Travel estimated from coordinates, for more places than a stored matrix should have."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import _native

_BAND_CELLS = 2**16  # worked out at a time, so that only the result takes memory


@dataclass(frozen=True, eq=False)
class EstimatedMatrix:
    """Reads as a square NumPy array does, but works each cell out when it is asked for.

    A cell is the metres along the great circle, times `detour`, times `per_metre`, rounded. `vectors` holds
    the unit vector from the earth's centre to each place.
    """

    vectors: NDArray[np.float64]
    detour: float
    per_metre: float

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return len(self), len(self)

    def __len__(self) -> int:
        return len(self.vectors)

    def __getitem__(self, cells: Any) -> Any:
        match cells:
            case (int(origin), int(destination)) if type(cells) is tuple and min(cells) >= 0:
                return np.uint32(_native.estimate_one(self, origin, destination))
        origins, destinations = (index[cells] for index in self._indices)
        return _native.estimate(self, origins.ravel(), destinations.ravel()).reshape(origins.shape)[()]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[np.uint32]:
        cells = np.empty(self.shape, dtype or np.uint32)
        rows = max(1, _BAND_CELLS // max(1, len(self)))
        for first in range(0, len(self), rows):
            cells[first : first + rows] = self[first : first + rows]
        return cells

    def max(self) -> int:
        """No cell is larger, since no leg is longer than the way through the first place."""
        return 2 * int(self[0].max()) + 2

    @cached_property
    def _indices(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The origin and the destination of each cell, as views that take no memory."""
        places = np.arange(len(self), dtype=np.int32)
        return np.broadcast_to(places[:, None], self.shape), np.broadcast_to(places, self.shape)
