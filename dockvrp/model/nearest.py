"""The tasks near a task, on a day that is too large to compare every pair."""

from functools import cached_property
from typing import Any

import numpy as np

from .estimates import EstimatedMatrix
from .problem import Problem
from .travel import Matrix

_LEAST_FOR_TREE = 4000  # tasks; with fewer, importing scipy takes longer than comparing them all


class NearestTasks:
    """By a k-d tree for many tasks whose travel is estimated, and else by comparing them all."""

    def __init__(self, problem: Problem, durations: Matrix) -> None:
        self._durations, self._places = durations, np.array([task.place for task in problem.tasks], int)
        self._vectors = durations.vectors[self._places] if isinstance(durations, EstimatedMatrix) else None

    def of(self, task: int, count: int) -> list[int]:
        """The nearest come first."""
        places, vectors, count = self._places, self._vectors, min(count, len(self._places))
        if vectors is not None and len(places) >= _LEAST_FOR_TREE:
            return list(np.atleast_1d(self._tree.query(vectors[task], count)[1]).tolist())
        drives = self._durations[places[task]][places] if vectors is None else vectors @ -vectors[task]
        nearest = np.argpartition(drives, count - 1)[:count]
        return list(nearest[np.argsort(drives[nearest], kind="stable")].tolist())

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._vectors)
