"""Door numbers for operations whose times are settled."""

import math
from collections import defaultdict, deque
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from ..model import ALWAYS, DockGroup, Problem, Vehicle
from ..plan import Operation, Replan, Route

_MOST_STATES = 200  # ways to spread the operations under way over the groups, of which more are not followed


@dataclass(slots=True)
class _Request:
    vehicle: int
    operation: Operation
    dock: int | None
    door: int | None = None  # at first the one that it had
    holds_door: bool = False  # whether it had that door for all of its present period


def assign_doors(
    problem: Problem,
    routes: Sequence[Route],
    *,
    before: Iterable[Route] | None = None,
    replan: Replan | None = None,
    without: Container[tuple[int, int]] = (),
) -> tuple[Route, ...]:
    """Gives each booking a door, and a dock group if it names none. One that finds no room gets none.

    It keeps the door that it has in `before`, by default in `routes`, unless another booking has no other
    choice. What began before `replan.now` stays at its door in any case, and nothing later takes a closed
    one. `without` holds the vehicle and the start of those that are to get no door.
    """
    if not problem.docks:
        return tuple(routes)
    requests = [[_Request(route.vehicle, each, each.dock) for each in route.operations] for route in routes]
    booked = [
        request
        for own in requests
        for request in own
        if request.operation.length and (request.vehicle, request.operation.start) not in without
    ]
    booked.sort(key=lambda request: request.operation.start)
    if any(request.dock is None for request in booked):
        _choose_groups(problem, booked)
    earlier = {route.vehicle: route.operations for route in (routes if before is None else before)}
    for request in booked:
        _recall_door(request, earlier.get(request.vehicle, ()))
    for dock, group in enumerate(problem.docks):
        closed = {door for at, door in replan.closed if at == dock} if replan else set()
        queue = [request for request in booked if request.dock == dock]
        _choose_doors(queue, group.count, closed, replan.now if replan else -math.inf)
    return tuple(
        route.with_doors((request.dock, request.door) for request in own)
        for route, own in zip(routes, requests, strict=True)
    )


def _recall_door(request: _Request, earlier: Iterable[Operation]) -> None:
    """That of the vehicle's nearest operation in time at the same group."""
    own, there = request.operation, [each for each in earlier if each.dock == request.dock and each.door]
    if old := min(there, key=lambda each: abs(each.start - own.start), default=None):
        request.door, request.holds_door = old.door, old.start <= own.start and own.end <= old.end


def _choose_doors(queue: Sequence[_Request], count: int, closed: Container[int], now: float) -> None:
    """In order of time any free door will do, so this never needs more doors than the peak."""
    free_from: dict[int | None, int] = {}
    held_from: dict[int | None, deque[int]] = defaultdict(deque)
    for holder in (request for request in queue if request.holds_door):
        held_from[holder.door].append(holder.operation.start)

    def is_free(door: int | None, start: int) -> bool:
        return (
            door is not None and door <= count and door not in closed and free_from.get(door, start) <= start
        )

    def best_door(request: _Request) -> int | None:
        """Its old one, or the lowest, that nobody is due at meanwhile. Else the one that is due last."""
        wanted = []
        for door in chain([request.door], range(1, count + 1)):
            if is_free(door, request.operation.start):
                if not held_from[door] or held_from[door][0] >= request.operation.end:
                    return door
                wanted.append(door)
        return max(wanted, key=lambda door: held_from[door][0], default=None)

    for request in queue:
        start = request.operation.start
        if request.holds_door:
            held_from[request.door].popleft()
        if not (request.holds_door and (start < now or is_free(request.door, start))):
            request.door = best_door(request)
        free_from[request.door] = request.operation.end


def _choose_groups(problem: Problem, queue: Sequence[_Request]) -> None:
    """Groups may take the same vehicles, so the choices are followed side by side in order of time.

    A state holds the end and the group of each operation under way. It leads to its choices so far, as
    nested pairs of the latest and those before it.
    """
    states: dict[tuple[tuple[int, int], ...], Any] = {(): ()}
    for request in queue:
        operation, vehicle = request.operation, problem.vehicles[request.vehicle]
        groups = [at for at, group in enumerate(problem.docks) if _can_take(group, vehicle, operation)]
        following: dict[tuple[tuple[int, int], ...], Any] = {}
        for state, choices in islice(states.items(), _MOST_STATES):
            held = [each for each in state if each[0] > operation.start]
            for dock in groups if request.dock is None else [request.dock]:
                if sum(at == dock for _, at in held) < problem.docks[dock].count:
                    following.setdefault(tuple(sorted([*held, (operation.end, dock)])), (dock, choices))
        states = following or {state: (request.dock, choices) for state, choices in states.items()}
    choices = next(iter(states.values()))
    for request in reversed(queue):
        request.dock, choices = choices


def _can_take(group: DockGroup, vehicle: Vehicle, operation: Operation) -> bool:
    """A group without hours also takes the loading of a route that departs at 0."""
    is_open = group.windows == (ALWAYS,) or any(
        opens <= operation.start and operation.end <= closes for opens, closes in group.windows
    )
    return is_open and group.takes(vehicle, operation.use)
