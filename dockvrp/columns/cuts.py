"""Subset-row cuts: of any three tasks, at most one route can serve two or more."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..budget import Budget
from .master import Master, Triple
from .params import PARAMS

_CUTS_PER_TASK = 2  # in a round; cuts that share tasks mostly cut off the same point


def separate_cuts(master: Master, budget: Budget) -> bool:
    """Adds the cuts that the last solution violates most. False if there are none."""
    split = [(column.tasks, weight) for column, weight in master.routes_used() if weight < 1 - 1e-4]
    budget.spent += 5e-5 * len(split)
    return master.add_cuts(_violated_triples(split, len(master.open) // 3 + 1)) > 0


def _violated_triples(split: Sequence[tuple[Sequence[int], float]], limit: int) -> list[Triple]:
    """The most violated cuts for routes with fractional weights."""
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
        first, second = np.nonzero(pairs > 1 + PARAMS.least_violation)
        triples.append(np.stack([np.full(len(first), centre), near[first], near[second]])[:, first < second])
    a, b, c = np.unique(np.sort(np.hstack(triples), axis=0), axis=1)
    used = ((serves[a] & (serves[b] | serves[c])) | (serves[b] & serves[c])) @ np.array(weights)

    chosen: list[Triple] = []
    counts: Counter[int] = Counter()
    for index in np.argsort(-used.round(6), kind="stable"):
        if used[index] <= 1 + PARAMS.least_violation or len(chosen) == limit:
            break
        triple = tasks[a[index]], tasks[b[index]], tasks[c[index]]
        if all(counts[task] < _CUTS_PER_TASK for task in triple):
            counts.update(triple)
            chosen.append(triple)
    return chosen
