"""What ng-routes remember. A route may return to a task after a leg that forgets it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, permutations
from typing import TypeAlias

from ..kernels._native import NgSearch
from .params import PARAMS
from .relatedness import Relatedness

_Cycle: TypeAlias = tuple[tuple[int, int, int], ...]


class Memory:
    """At first it forbids the cycles among each task's nearest, and then those that a master uses."""

    def __init__(self, relatedness: Relatedness, tasks: Iterable[int], nearest: int) -> None:
        # A leg's two tasks, and one that it remembers
        self.legs = {
            (*leg, task)
            for task in tasks
            for leg in permutations([task, *relatedness.round_trips(task, nearest)], 2)
            if leg[0] != task
        }

    def searches(
        self, limits: Iterable[tuple[int, int, float]], task_cost: float, *, with_loads: bool = True
    ) -> list[NgSearch]:
        """A heuristic for each of the limits: arcs for a task, classes of load, tolerance in tasks' costs."""
        return [
            NgSearch(sorted(self.legs), arcs, classes if with_loads else 0, tolerance * task_cost)
            for arcs, classes, tolerance in limits
        ]

    def allows(self, route: Sequence[int]) -> bool:
        """Whether it is an ng-route."""
        return not any(self.legs.issuperset(cycle) for cycle in _cycles(route))

    def grow(self, routes: Iterable[tuple[Sequence[int], float]]) -> bool:
        """Forbids the cycles of enough weight. False if there are none."""
        weights: dict[_Cycle, float] = defaultdict(float)
        for route, weight in routes:
            for cycle in _cycles(route):
                weights[cycle] += weight
        known = len(self.legs)
        self.legs.update(
            *(cycle for cycle, weight in weights.items() if weight > PARAMS.least_cycle_weight * len(cycle))
        )
        return len(self.legs) > known


def _cycles(route: Sequence[int]) -> Iterator[_Cycle]:
    """For each return to a task, what the legs must remember to forbid it."""
    last: dict[int, int] = {}
    for position, task in enumerate(route):
        if task in last:
            yield tuple((*leg, task) for leg in pairwise(route[last[task] + 1 : position + 1]))
        last[task] = position
