"""Which routes to plan again together: those whose tasks the master likes to mix."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..model import Problem
from .program import Values

_NEAREST = 20
K = dict(geo=0.1, nz=1.0, decay=0.5)


class Kinship:
    """How strongly tasks belong on one route, judged by nearness at first and then by the masters."""

    def __init__(self, problem: Problem, durations: Values) -> None:
        self._durations = durations
        self._places = np.array([task.place for task in problem.tasks])
        self._ready = np.array([task.windows[0][0] + task.service for task in problem.tasks], float)
        self._done = np.array([task.windows[-1][1] + task.service for task in problem.tasks], float)
        self._service = np.array([task.service for task in problem.tasks], float)
        self._near: dict[int, np.ndarray] = {}
        self._mixed: list[dict[int, float]] = [{} for _ in problem.tasks]

    def learn(self, routes: Iterable[tuple[Sequence[int], float]]) -> None:
        """Notes the weights of the routes in a master's solution."""
        met: set[int] = set()
        for tasks, weight in routes:
            for task in tasks:
                if task not in met:
                    met.add(task)
                    self._mixed[task] = {k: w * K["decay"] for k, w in self._mixed[task].items() if w > 0.01}
                links = self._mixed[task]
                for other in tasks:
                    links[other] = links.get(other, 0.0) + weight

    def cluster(self, groups: Sequence[Sequence[int]], size: int, random: np.random.Generator) -> list[int]:
        """Grows a set of about `size` tasks from a random group, group by group. The groups hold all tasks."""
        group_of = np.empty(len(self._places), int)
        for index, group in enumerate(groups):
            group_of[group] = index
        luck = random.lognormal(0, K["nz"], len(groups)) / np.array([len(group) for group in groups])
        pull = 1e-9 * random.random(len(groups))
        chosen: list[int] = []
        while size > 0 and len(chosen) < len(groups):
            chosen.append(int(np.argmax(pull * luck if chosen else pull)))
            pull[chosen[-1]] = -np.inf
            for task in groups[chosen[-1]]:
                near, links = self._nearest(task), self._mixed[task]
                np.add.at(pull, group_of[near], K["geo"] / np.arange(1, len(near) + 1))
                np.add.at(pull, group_of[list(links)], list(links.values()))
                size -= 1
        return chosen

    def _nearest(self, task: int) -> np.ndarray:
        if task not in self._near:
            there, back = (
                self._durations[self._places[task], self._places],
                self._durations[self._places, self._places[task]],
            )
            apart = np.minimum(self._gap(task, slice(None), there), self._gap(slice(None), task, back))
            apart[task] = np.inf
            self._near[task] = np.argsort(apart, kind="stable")[:_NEAREST]
        return self._near[task]

    def _gap(self, first: int | slice, second: int | slice, drive: Values) -> Values:
        """The driving and waiting between two tasks in a row; infinite if the second would be late."""
        opens, closes = (
            self._ready[second] - self._service[second],
            self._done[second] - self._service[second],
        )
        return np.where(
            self._ready[first] + drive > closes, np.inf, np.maximum(drive, opens - self._done[first])
        )
