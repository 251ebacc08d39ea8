"""A linear programme on HiGHS that stays alive between solves, so that each starts from the last basis."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import highspy
import numpy as np

from ..budget import Budget
from .lp import LP, Entries, Values, packed

_SLICE = 0.05  # work, or in a MIP seconds, between looks at the clock
_NODES = 100  # after which a MIP ends with its best plan
_PRIMAL_OR_DUAL = 0  # HiGHS takes the primal method after new columns, and the dual after new limits


class SimplexLP(LP):
    """An `LP` whose solutions are exact vertices. The basis survives if no column of it is deleted."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, threads=1, presolve="off", simplex_strategy=_PRIMAL_OR_DUAL)

    def add_rows(
        self, lower: float, upper: Sequence[float], rows: Sequence[Entries] = (), pace: float = 1
    ) -> range:
        first, count = self._highs.getNumRow(), len(upper)
        entries = packed(rows or [{}] * count)
        self._highs.addRows(count, np.full(count, lower, float), np.array(upper, float), *entries)
        self.duals = np.append(self.duals, np.zeros(count))
        return range(first, first + count)

    def limit_row(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def add_columns(self, costs: Sequence[float], columns: Sequence[Entries]) -> None:
        count = len(columns)
        lower, upper = np.zeros(count), np.full(count, math.inf)
        self._highs.addCols(count, np.array(costs, float), lower, upper, *packed(columns))
        self.values, self.reduced_costs = (np.append(v, lower) for v in (self.values, self.reduced_costs))

    def change_costs(self, first: int, costs: Sequence[float]) -> None:
        columns = np.arange(first, first + len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(costs), columns, np.array(costs, float))

    def delete_columns(self, columns: Sequence[int]) -> None:
        self._highs.deleteCols(len(columns), np.array(columns, np.int32))
        self.values, self.reduced_costs = (np.delete(v, columns) for v in (self.values, self.reduced_costs))

    def limit_columns(self, columns: Sequence[int], lower: float, upper: float) -> None:
        limits = (np.full(len(columns), limit, float) for limit in (lower, upper))
        self._highs.changeColsBounds(len(columns), np.array(columns, np.int32), *limits)

    def solve(self, budget: Budget) -> bool:
        entries = self._highs.getNumNz()
        per_iteration = 8e-6 + 8e-8 * self._highs.getNumRow() + 2.2e-9 * entries
        self._set(simplex_iteration_limit=200 + int(_SLICE / per_iteration))
        while not budget.exhausted():
            self._run()
            iterations = max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
            budget.spent += 4e-4 + 1e-7 * entries + iterations * per_iteration
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                self.objective, self.duals = self._highs.getObjectiveValue(), np.array(solution.row_dual)
                self.values, self.reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
                return True
            if status != highspy.HighsModelStatus.kIterationLimit:
                break
        return False

    def solve_in_integers(self, start: Values, budget: Budget) -> None:
        """Improves on a feasible start. The programme is then a MIP for good."""
        count = len(start)
        everything = np.arange(count, dtype=np.int32)
        self._highs.changeColsIntegrality(count, everything, np.ones(count, np.uint8))
        self._highs.setSolution(count, everything, start)
        self._set(simplex_iteration_limit=highspy.kHighsIInf, time_limit=budget.seconds_left())
        self._set(mip_rel_gap=0.0, mip_max_nodes=_NODES, mip_heuristic_run_feasibility_jump=False)
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.expired()))
        found = [start]
        self._highs.cbMipImprovingSolution.subscribe(
            lambda event: found.append(np.array(event.data_out.mip_solution))
        )
        # HiGHS may not ask about an interrupt for seconds, so it is left to end on a thread of its own.
        worker = ThreadPoolExecutor(1)
        run = worker.submit(self._run)
        worker.shutdown(wait=False)
        while not budget.expired() and not run.done():
            wait([run], _SLICE)
        if run.done():
            run.result()
        self.values = found[-1]

    def _run(self) -> None:
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses a number of threads other than the one that this thread first ran it with.
            self._set(threads=0)
            self._highs.run()

    def _set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
