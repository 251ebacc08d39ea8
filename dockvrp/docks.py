"""Doors for loadings whose times are settled."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .plan import Route


def assign_doors(routes: Sequence[Route]) -> tuple[Route, ...]:
    """Gives each loading the lowest free door of its group, which never needs more doors than the peak."""
    result = list(routes)
    opened: Counter[int] = Counter()
    free: dict[int, list[int]] = defaultdict(list)
    busy: dict[int, list[tuple[int, int]]] = defaultdict(list)
    loadings = [(route.loading, index) for index, route in enumerate(routes) if route.loading]
    for loading, index in sorted(loadings, key=lambda entry: entry[0].start):
        if (dock := loading.dock) is None:
            continue
        while busy[dock] and busy[dock][0][0] <= loading.start:
            heapq.heappush(free[dock], heapq.heappop(busy[dock])[1])
        if not free[dock]:
            opened[dock] += 1
            free[dock].append(opened[dock])
        door = heapq.heappop(free[dock])
        heapq.heappush(busy[dock], (loading.end, door))
        result[index] = replace(routes[index], loading=replace(loading, door=door))
    return tuple(result)
