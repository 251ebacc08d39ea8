"""Capacity cuts: routes enter a set of tasks at least as often as it takes trips to carry its load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model import Problem
from .cuts import LEAST_VIOLATION, Cut

_SETS = 10  # the cuts of a round
_SEEDS = 100  # tasks from which sets grow
_LOAD_WEIGHT = 0.5  # the entries into a set that a full load is worth, as the set grows
_DIFFERENCE = 0.1  # the share of a set's tasks by which it differs from the round's others


class Demands(NamedTuple):
    """The jobs' deliveries or pickups in one dimension, and the largest vehicle's capacity."""

    dimension: int
    amounts: list[int]
    capacity: int


def violated_capacity_cuts(problem: Problem, routes: Sequence[tuple[Sequence[int], float]]) -> list[Cut]:
    """The most violated capacity cuts.

    Sets grow from many tasks at once, each by the task that adds the fewest entries for its load.
    """
    tasks = sorted({task for route, _ in routes for task in route})
    if len(tasks) < 2 or not (load := tightest_load(problem, tasks)):
        return []
    shares = np.array(load.amounts, float) / load.capacity
    position = {task: at for at, task in enumerate(tasks)}
    visits, links = np.zeros(len(tasks)), np.zeros((len(tasks), len(tasks)))
    for route, weight in routes:
        np.add.at(visits, stops := [position[task] for task in route], weight)
        np.add.at(links, (stops[:-1], stops[1:]), weight)
    links = (links + links.T) / np.sqrt(np.outer(visits, visits))  # a proximal master serves tasks about once

    # By set and task: the entries that the task would add, less its load.
    added = np.tile(1 - _LOAD_WEIGHT * shares, (min(len(tasks), _SEEDS), 1))
    each, orders, entries = np.arange(len(added)), [], []
    chosen = each * len(tasks) // len(added)
    for _ in tasks[1:]:  # the master has a row for all tasks together
        orders.append(chosen)
        entries.append(added[each, chosen] + _LOAD_WEIGHT * shares[chosen])
        added -= links[chosen]
        added[each, chosen] = np.inf
        chosen = added.argmin(axis=1)
    order = np.array(orders)
    violations = np.ceil(shares[order].cumsum(axis=0) - 1e-9) - np.cumsum(entries, axis=0)

    sets: list[set[int]] = []
    for flat in np.argsort(-violations, axis=None, kind="stable")[: _SEEDS * _SETS]:
        last, seed = divmod(int(flat), len(added))
        if violations[last, seed] < LEAST_VIOLATION or len(sets) == _SETS:
            break
        members = {tasks[index] for index in order[: last + 1, seed]}
        if all(len(members ^ other) > _DIFFERENCE * len(members) for other in sets):
            sets.append(members)
    return [Cut(cut := tuple(sorted(members)), -least_routes(problem, cut)) for members in sets]


def least_routes(problem: Problem, tasks: Sequence[int]) -> int:
    """The trips that it takes to carry the jobs' deliveries, or their pickups, in the largest vehicle."""
    load = tightest_load(problem, tasks)
    return -(-sum(load.amounts) // load.capacity) if load else 1


def tightest_load(problem: Problem, tasks: Sequence[int]) -> Demands | None:
    """The one that fills the most vehicles. None without capacities."""
    stops = [problem.tasks[task] for task in tasks]
    deliveries = [stop.delivery if stop.kind == "job" else () for stop in stops]
    pickups = [stop.pickup if stop.kind == "job" else () for stop in stops]
    largest = map(max, zip(*(vehicle.capacity for vehicle in problem.vehicles), strict=True))
    loads = (
        Demands(dimension, [amount[dimension] if amount else 0 for amount in side], capacity)
        for dimension, capacity in enumerate(largest)
        for side in (deliveries, pickups)
        if capacity
    )
    return max(loads, key=lambda load: sum(load.amounts) / load.capacity, default=None)
