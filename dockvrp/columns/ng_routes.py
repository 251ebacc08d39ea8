"""What ng-routes remember. A route may return to a task after a leg that forgets it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, permutations
from typing import TypeAlias

import numpy as np

from ..kernels._native import NO_CAP, Column, NgSearch
from ..timing.evaluator import RouteEvaluator
from .lp import Values

# The arcs kept for each task, the classes of load, and the tolerance of dominance in tasks' costs.
_HEURISTICS = (8, 2, 0.15), (16, 4, 0.1), (16, 16, 0.03)
_NEAREST = 5  # tasks, among which a route can never return to a task
_LEAST_WEIGHT = 0.01  # in the master, for each leg of a cycle: a lighter cycle is not forbidden

_Cycle: TypeAlias = tuple[tuple[int, int, int], ...]


class Memory:
    """At first it forbids the cycles among each task's nearest, and then those that a master uses."""

    def __init__(self, evaluator: RouteEvaluator, tasks: Sequence[int]) -> None:
        # A leg's two tasks, and one that it remembers
        self.legs = {
            (*leg, task)
            for task, near in zip(tasks, _round_trips(evaluator, tasks), strict=True)
            for leg in permutations([task, *near], 2)
            if leg[0] != task
        }

    def searches(self, task_cost: float, *, with_loads: bool = True) -> list[NgSearch]:
        """On these ng-routes: the heuristics, the quickest first, and then the exact search."""
        return [
            NgSearch(sorted(self.legs), arcs, classes if with_loads else 0, tolerance * task_cost)
            for arcs, classes, tolerance in (*_HEURISTICS, (NO_CAP, NO_CAP, 0))
        ]

    def allows(self, route: Sequence[int]) -> bool:
        """Whether it is an ng-route."""
        return not any(self.legs.issuperset(cycle) for cycle in _cycles(route))

    def grow(self, routes: Iterable[tuple[Column, float]]) -> bool:
        """Forbids the cycles of enough weight. False if there are none."""
        weights: dict[_Cycle, float] = defaultdict(float)
        for column, weight in routes:
            for cycle in _cycles(column.tasks):
                weights[cycle] += weight
        known = len(self.legs)
        self.legs.update(*(cycle for cycle, weight in weights.items() if weight > _LEAST_WEIGHT * len(cycle)))
        return len(self.legs) > known


def _round_trips(evaluator: RouteEvaluator, tasks: Sequence[int]) -> Iterator[list[int]]:
    """For each task, the few others from which it is quickest to come to it and go back in time."""
    stops, data = [evaluator.problem.tasks[task] for task in tasks], evaluator.data
    places, opens, closes, service = np.array(
        [(stop.place, stop.windows[0][0], stop.windows[-1][1], stop.service) for stop in stops]
    ).T

    def gap(first: int | slice, second: int | slice) -> Values:
        """The least driving and waiting between two tasks in a row; infinite if the second would be late."""
        drive = data.matrices[data.types[0].durations][places[first], places[second]]
        late = opens[first] + service[first] + drive > closes[second]
        return np.where(late, np.inf, np.maximum(drive, opens[second] - closes[first] - service[first]))

    for at in range(len(tasks)):
        apart = gap(at, slice(None)) + gap(slice(None), at)
        apart[at] = np.inf
        yield [tasks[other] for other in np.argsort(apart, kind="stable")[:_NEAREST] if apart[other] < np.inf]


def _cycles(route: Sequence[int]) -> Iterator[_Cycle]:
    """For each return to a task, what the legs must remember to forbid it."""
    last: dict[int, int] = {}
    for position, task in enumerate(route):
        if task in last:
            yield tuple((*leg, task) for leg in pairwise(route[last[task] + 1 : position + 1]))
        last[task] = position
