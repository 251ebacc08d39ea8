"""A stand-in for the simplex method in large, degenerate masters, whose optimal duals swing wildly.

Each solve is one step of the proximal method of multipliers (Rockafellar, 1976): the weights and the duals
both pay the square of their distance from the last ones. The duals thus move smoothly, and pricing finds
useful routes in far fewer rounds. The steps converge to an optimum of the linear programme.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csc_array, hstack, vstack

from ..budget import Budget
from .lbfgs import descend
from .lp import LP, Entries, Values, packed

_DUAL_STEP = 0.1  # a row that is violated by 1 moves its dual by this share of a task's cost in a step
_STIFFNESS = 0.3  # a reduced cost of this share of a task's cost moves a column's weight by 1 in a step
_EVALUATIONS = 80  # a step evaluates its objective at most so often
_SMALL = 0.05  # of a task's cost, a gain that has settled; and of the first step, the shortest one


class ProximalLP(LP):
    """An `LP` whose first rows' duals start at `centre`. Their mean also sets the scale of the steps."""

    def __init__(self, centre: Values) -> None:
        self._centre, scale = centre, max(float(np.abs(centre).mean()), 1)
        self._settled_gain, self.settled = _SMALL * scale, False
        self._drift: Values = np.zeros(0)  # the duals' recent mean move
        self._dual_step, self._stiffness = _DUAL_STEP * scale, _STIFFNESS * scale
        self._longest_step = self._dual_step
        self._matrix = csc_array((0, 0))
        self._paces: Values = np.zeros(0)
        self._new_rows: list[Entries] = []
        self._row_limits, self._column_limits = np.zeros((2, 0)), np.zeros((2, 0))
        self._costs: Values = np.zeros(0)

    def add_rows(
        self, lower: float, upper: Sequence[float], rows: Sequence[Entries] = (), pace: float = 1
    ) -> range:
        self._paces = np.append(self._paces, [pace] * len(upper))
        first, count = len(self.duals), len(upper)
        self._new_rows += rows or [{}] * count
        self._row_limits = np.hstack([self._row_limits, [[lower] * count, upper]])
        self.duals = np.append(self.duals, np.zeros(count) if first else self._centre)
        return range(first, first + count)

    def limit_row(self, row: int, lower: float, upper: float) -> None:
        self._row_limits[:, row] = lower, upper

    def add_columns(self, costs: Sequence[float], columns: Sequence[Entries]) -> None:
        count = len(costs)
        self._matrix = hstack([self._with_new_rows(), _sparse(columns, len(self.duals))], format="csc")
        self._costs = np.append(self._costs, costs)
        self._column_limits = np.hstack([self._column_limits, [[0] * count, [math.inf] * count]])
        self.values = np.append(self.values, np.zeros(count))
        self.reduced_costs = np.append(self.reduced_costs, np.zeros(count))

    def change_costs(self, first: int, costs: Sequence[float]) -> None:
        self._costs[first:] = costs

    def delete_columns(self, columns: Sequence[int]) -> None:
        kept = np.delete(np.arange(len(self._costs)), columns)
        self._matrix, self._column_limits = self._with_new_rows()[:, kept], self._column_limits[:, kept]
        self._costs, self.values = self._costs[kept], self.values[kept]
        self.reduced_costs = self.reduced_costs[kept]

    def limit_columns(self, columns: Sequence[int], lower: float, upper: float) -> None:
        self._column_limits[:, list(columns)] = [[lower], [upper]]

    def damp(self, factor: float) -> None:
        longest = self._longest_step
        self._dual_step = min(max(factor * self._dual_step, _SMALL * longest), longest)
        self._drift = np.zeros(0)

    def _with_new_rows(self) -> csc_array:
        if self._new_rows:
            self._matrix = vstack([self._matrix, _sparse(self._new_rows, len(self._costs)).T], format="csc")
            self._new_rows = []
        return self._matrix

    def solve(self, budget: Budget) -> bool:
        if budget.exhausted():
            return False
        matrix, (lower, upper) = self._with_new_rows(), self._row_limits
        by_column, (least, most) = matrix.T, self._column_limits
        limits = np.where(upper < math.inf, upper, np.where(lower > -math.inf, lower, 0))
        is_active = self.reduced_costs < self._stiffness * self.values + 1e-9
        curvature = matrix.power(2) @ is_active / self._stiffness
        steps = self._dual_step * self._paces
        unit = 1 / np.sqrt(curvature + 1 / steps)  # so that all duals bend the objective alike

        def weights(reduced_costs: Values) -> Values:
            return np.minimum(np.maximum(self.values - reduced_costs / self._stiffness, least), most)

        def loss(scaled: Values) -> tuple[float, Values]:
            move = unit * scaled
            reduced_costs = start - by_column @ move
            values = weights(reduced_costs)
            change = values - self.values
            gain = limits @ move + reduced_costs @ values + self._stiffness / 2 * (change @ change)
            return move @ (move / steps) / 2 - gain, unit * (matrix @ values - limits + move / steps)

        signs = np.where(upper < math.inf, -math.inf, 0), np.where(lower > -math.inf, math.inf, 0)
        self._drift = np.append(self._drift, np.zeros(len(unit) - len(self._drift)))
        centre = np.clip(self.duals, *signs)
        start = self._costs - by_column @ centre
        lowest, highest = ((sign - centre) / unit for sign in signs)
        scaled, evaluations = descend(loss, lowest, highest, _EVALUATIONS)
        budget.spent += 2e-3 + evaluations * (1e-4 + 2e-7 * len(unit) + 2.5e-9 * matrix.nnz)
        duals = np.clip(centre + unit * scaled, *signs)
        self._drift += (duals - self.duals - self._drift) / 3
        self.duals, self.settled = duals, float(self._drift @ (self._drift / steps)) < self._settled_gain
        self.reduced_costs = self._costs - by_column @ self.duals
        self.values = weights(self.reduced_costs)
        self.objective = float(limits @ self.duals + self.reduced_costs @ self.values)
        return True


def _sparse(columns: Sequence[Entries], rows: int) -> csc_array:
    count, starts, indices, values = packed(columns)
    return csc_array((values, indices, np.append(starts, np.int32(count))), shape=(rows, len(columns)))
