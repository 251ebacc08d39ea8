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
        self._durations = durations
        self._places = np.array([task.place for task in problem.tasks], int)

    def of(self, task: int, count: int) -> list[int]:
        """The nearest come first."""
        place, count = self._places[task], min(count, len(self._places))
        durations = self._durations
        if isinstance(durations, EstimatedMatrix) and len(self._places) >= _LEAST_FOR_TREE:
            nearest = np.atleast_1d(self._tree.query(durations.vectors[place], count)[1])
        else:
            is_estimated = isinstance(durations, EstimatedMatrix)
            drives = self._vectors @ -self._vectors[task] if is_estimated else durations[place][self._places]
            nearest = np.argpartition(drives, count - 1)[:count]
            nearest = nearest[np.argsort(drives[nearest], kind="stable")]
        tasks: list[int] = nearest.tolist()
        return tasks

    @cached_property
    def _vectors(self) -> Any:
        assert isinstance(self._durations, EstimatedMatrix)
        return self._durations.vectors[self._places]

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._vectors)
