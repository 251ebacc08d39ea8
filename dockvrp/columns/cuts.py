"""Subset-row cuts, and what they share with capacity cuts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels._native import Column

LEAST_VIOLATION = 0.1  # a cut is added only if it is violated by this much

_CUTS_PER_TASK = 2  # in a round; cuts that share tasks mostly cut off the same point


class Cut(NamedTuple):
    """A row of the master, with an upper limit.

    A subset-row cut has the limit 1: of its three tasks, at most one route can serve two or more. A capacity
    cut counts -1 each time that a route enters its tasks, and its limit is minus the trips that they need.
    """

    tasks: tuple[int, ...]
    limit: int


def violated_subset_rows(solution: Sequence[tuple[Column, float]]) -> list[Cut]:
    """The most violated ones."""
    split = [(column.tasks, weight) for column, weight in solution if weight < 1 - 1e-4]
    if not split:
        return []
    routes, weights = zip(*split, strict=True)
    tasks = sorted({task for route in routes for task in route})
    position = {task: index for index, task in enumerate(tasks)}
    serves = np.zeros((len(tasks), len(routes)), bool)
    together = np.zeros((len(tasks), len(tasks)))
    for index, (route, weight) in enumerate(split):
        members = np.array([position[task] for task in route])
        serves[members, index] = True
        together[members[:, None], members] += weight
    np.fill_diagonal(together, 0)

    triples = []
    for centre, row in enumerate(together):
        near = np.flatnonzero((row > 1e-6) & (row < 1 - 1e-6))
        pairs = row[near, None] + row[near] + together[near[:, None], near]
        first, second = np.nonzero(pairs > 1 + LEAST_VIOLATION)
        triples.append(np.stack([np.full(len(first), centre), near[first], near[second]])[:, first < second])
    a, b, c = np.unique(np.sort(np.hstack(triples), axis=0), axis=1)
    used = ((serves[a] & (serves[b] | serves[c])) | (serves[b] & serves[c])) @ np.array(weights)
    cuts = (Cut((tasks[i], tasks[j], tasks[k]), 1) for i, j, k in zip(a, b, c, strict=True))
    return most_violated(zip(used - 1, cuts, strict=True))


def most_violated(cuts: Iterable[tuple[float, Cut]]) -> list[Cut]:
    """Those that are worth a row in one round, given by how much each is violated."""
    chosen: list[Cut] = []
    counts: Counter[int] = Counter()
    for violation, cut in sorted(cuts, key=lambda entry: -round(entry[0], 6)):
        if violation > LEAST_VIOLATION and all(counts[task] < _CUTS_PER_TASK for task in cut.tasks):
            counts.update(cut.tasks)
            chosen.append(cut)
    return chosen
