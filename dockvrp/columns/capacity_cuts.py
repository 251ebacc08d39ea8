"""Capacity cuts: routes enter a set of tasks at least as often as it takes trips to carry its load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels._native import Column
from ..model import Problem
from .cuts import Cut, most_violated

_LOAD_WEIGHT = 0.5  # the entries into a set that a full load is worth, as the set grows


class Demands(NamedTuple):
    """The jobs' deliveries or pickups in one dimension, and the largest vehicle's capacity."""

    dimension: int
    amounts: list[int]
    capacity: int


def violated_capacity_cuts(problem: Problem, routes: Sequence[tuple[Column, float]]) -> list[Cut]:
    """The most violated capacity cuts.

    Sets grow from the routes' first tasks, each by the task that adds the fewest entries for its load.
    """
    tasks = sorted({task for column, _ in routes for task in column.tasks})
    if len(tasks) < 2 or not (load := tightest_load(problem, tasks, sure=True)):
        return []
    shares = np.array(load.amounts, float) / load.capacity
    position = {task: at for at, task in enumerate(tasks)}
    visits, links = np.zeros(len(tasks)), np.zeros((len(tasks), len(tasks)))
    for column, weight in routes:
        np.add.at(visits, stops := [position[task] for task in column.tasks], weight)
        np.add.at(links, (stops[:-1], stops[1:]), weight)
    links = (links + links.T) / np.sqrt(np.outer(visits, visits))  # a proximal master serves tasks about once

    # By set and task: the entries that the task would add, less its load.
    chosen = np.unique([position[column.tasks[0]] for column, _ in routes])
    added = np.tile(1 - _LOAD_WEIGHT * shares, (len(chosen), 1))
    each, orders, entries = np.arange(len(added)), [], []
    for _ in tasks[1:]:  # the master has a row for all tasks together
        orders.append(chosen)
        entries.append(added[each, chosen] + _LOAD_WEIGHT * shares[chosen])
        added -= links[chosen]
        added[each, chosen] = np.inf
        chosen = added.argmin(axis=1)
    order = np.array(orders)
    violations = np.ceil(shares[order].cumsum(axis=0) - 1e-9) - np.cumsum(entries, axis=0)
    sets = {
        tuple(tasks[at] for at in sorted(order[: last + 1, seed])): violations[last, seed]
        for seed, last in enumerate(violations.argmax(axis=0))
    }
    return most_violated((by, Cut(cut, -least_routes(problem, cut))) for cut, by in sets.items())


def least_routes(problem: Problem, tasks: Sequence[int]) -> int:
    """The trips that it takes to carry the jobs' deliveries, or their pickups, in the largest vehicle."""
    load = tightest_load(problem, tasks, sure=True)
    needs_one = any(problem.tasks[task].outsourcing_cost is None for task in tasks)
    return -(-sum(load.amounts) // load.capacity) if load else int(needs_one)


def tightest_load(problem: Problem, tasks: Sequence[int], *, sure: bool = False) -> Demands | None:
    """The one that fills the most vehicles. None without capacities. A load with a carrier is not `sure`."""
    stops = [problem.tasks[task] for task in tasks]
    counts = [stop.kind == "job" and (stop.outsourcing_cost is None or not sure) for stop in stops]
    deliveries = [stop.delivery * times for stop, times in zip(stops, counts, strict=True)]
    pickups = [stop.pickup * times for stop, times in zip(stops, counts, strict=True)]
    largest = map(max, zip(*(vehicle.capacity for vehicle in problem.vehicles), strict=True))
    loads = (
        Demands(dimension, [amount[dimension] if amount else 0 for amount in side], capacity)
        for dimension, capacity in enumerate(largest)
        for side in (deliveries, pickups)
        if capacity
    )
    return max(loads, key=lambda load: sum(load.amounts) / load.capacity, default=None)
