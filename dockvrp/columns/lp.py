"""What a master asks of its solver. `simplex` and `proximal` are the two that there are."""

import math
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget

Entries: TypeAlias = dict[int, float]  # a sparse row or column
Values: TypeAlias = NDArray[np.float64]


class LP(Protocol):
    """Minimises over non-negative columns. A row has one finite limit, or two equal ones.

    The figures are those of the last solution.
    """

    objective: float = math.inf
    values: Values = np.zeros(0)
    reduced_costs: Values = np.zeros(0)
    duals: Values = np.zeros(0)
    settled: bool = True  # whether a further solve would change little

    def add_rows(
        self, lower: float, upper: Sequence[float], rows: Sequence[Entries] = (), pace: float = 1
    ) -> range:
        """Appends a row for each upper limit, empty unless given. Returns their positions.

        A solver that takes steps moves these rows' duals `pace` times as far as others.
        """

    def limit_row(self, row: int, lower: float, upper: float) -> None: ...

    def add_columns(self, costs: Sequence[float], columns: Sequence[Entries]) -> None: ...

    def change_costs(self, first: int, costs: Sequence[float]) -> None:
        """Of the columns from this one on."""

    def delete_columns(self, columns: Sequence[int]) -> None:
        """Later columns move up."""

    def limit_columns(self, columns: Sequence[int], lower: float, upper: float) -> None: ...

    def damp(self, factor: float) -> None:
        """Scales the steps of the duals, if the solver takes steps."""
        return

    def solve(self, budget: Budget) -> bool:
        """Finds the optimum, or takes one step towards it. False if the budget ran out first."""


def packed(vectors: Sequence[Entries]) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Values]:
    """The number of entries, where each vector starts, and the entries' positions and values."""
    starts = np.fromiter(accumulate(map(len, vectors), initial=0), np.int32)
    indices = np.fromiter(chain.from_iterable(vectors), np.int32)
    values = np.fromiter(chain.from_iterable(map(dict.values, vectors)), np.float64)
    return len(indices), starts[:-1], indices, values
