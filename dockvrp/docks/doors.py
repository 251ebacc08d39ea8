"""Door numbers for operations whose times are settled."""

import math
from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import islice, pairwise
from typing import Any, TypeAlias

from ..model import ALWAYS, DockGroup, Problem
from ..model.depots import DockPlaces
from ..plan import Operation, Replan, Route
from ..problem_data import PartOfDay

_Door: TypeAlias = tuple[int, int]  # a dock group and a number

_MOST_STATES = 200  # ways to spread the operations under way over the groups, of which more are not followed


@dataclass(slots=True)
class _Request:
    vehicle: int
    operation: Operation
    place: int | None
    groups: list[int]  # that can take it
    dock: int | None
    door: _Door | None = None  # at first the one that it had
    holds_door: bool = False  # whether it had that door for all of its present period
    follows: bool = False  # whether the vehicle has stood there since its last operation
    stays: bool = False  # whether it stands there until its next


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
    choice. The others spread over the idle doors of equal groups. What began before `replan.now` stays at its
    door in any case, and nothing later takes a closed one. `without` holds the vehicle and the start of those
    that are to get no door.
    """
    if not problem.docks:
        return tuple(routes)
    places, queues = DockPlaces(problem), defaultdict(list)
    requests = [_requests(problem, places, route) for route in routes]
    for request in (request for own in requests for request in own):
        if (request.vehicle, request.operation.start) not in without:
            queues[request.place].append(request)
    earlier = {route.vehicle: route.operations for route in (routes if before is None else before)}
    for place, queue in queues.items():
        queue.sort(key=lambda request: (request.operation.start, not request.follows))
        if any(request.dock is None for request in queue):
            _choose_groups(problem, queue)
        for groups in _equal_groups(problem, places.docks[place], queue):
            pooled = [request for request in queue if request.dock in groups]
            for request in pooled:
                _recall_door(request, groups, earlier.get(request.vehicle, ()))
            _DoorPool(groups, pooled, replan).assign()
    return tuple(
        route.with_doors(
            (each.door or (each.dock, None) for each in own), [each.operation.step for each in own]
        )
        if own
        else route
        for route, own in zip(routes, requests, strict=True)
    )


def door_operations(problem: Problem, places: DockPlaces, route: Route) -> Iterator[Operation]:
    """Those that need a door, whether or not the route names one."""
    at_doors = problem.vehicles[route.vehicle].start in places.docks
    for position, step in enumerate(route.steps):
        at_depot = at_doors and (step.use or not position)
        needs = at_depot if step.task is None else places.use(problem.tasks[step.task])
        if needs and (operation := route.operation(position)).length:
            yield operation


def _requests(problem: Problem, places: DockPlaces, route: Route) -> list[_Request]:
    vehicle, requests = problem.vehicles[route.vehicle], []
    goods = {
        trip.loading.step: {problem.tasks[task].depot_goods for task in trip.tasks} for trip in route.trips
    }
    for operation in door_operations(problem, places, route):
        place = vehicle.start if operation.task is None else problem.tasks[operation.task].place
        groups = [
            dock
            for dock in places.admitting(vehicle, place, operation.use)
            if _can_take(problem.docks[dock], operation, goods.get(operation.step, ()))
        ]
        requests.append(_Request(route.vehicle, operation, place, groups, operation.dock))
    for first, second in pairwise(requests):
        between = route.steps[first.operation.step + 1 : second.operation.step]
        first.stays = second.follows = first.place == second.place and all(
            step.kind == "break" for step in between
        )
    return requests


def _can_take(group: DockGroup, operation: Operation, goods: Iterable[str | None]) -> bool:
    """A group without hours also takes the loading of a route that departs at 0."""
    is_open = group.windows == (ALWAYS,) or any(
        opens <= operation.start and operation.end <= closes for opens, closes in group.windows
    )
    return is_open and all(map(group.handles, goods))


def _equal_groups(
    problem: Problem, docks: Iterable[int], queue: Sequence[_Request]
) -> Iterable[dict[int, DockGroup]]:
    """Groups are equal if they have one changeover, and can take the same of these bookings.

    In a part of a day none are, since routes outside it hold some of their doors.
    """
    if isinstance(problem, PartOfDay):
        return [{dock: problem.docks[dock]} for dock in docks]
    equal: dict[tuple[int, ...], dict[int, DockGroup]] = defaultdict(dict)
    for dock in docks:
        group = problem.docks[dock]
        equal[group.changeover, *(dock in request.groups for request in queue)][dock] = group
    return equal.values()


def _recall_door(request: _Request, docks: Container[int], earlier: Iterable[Operation]) -> None:
    """That of the vehicle's nearest operation in time at these groups."""
    own, there = request.operation, [each for each in earlier if each.dock in docks and each.door]
    if old := min(there, key=lambda each: abs(each.start - own.start), default=None):
        request.door = (old.dock or 0, old.door or 0)
        request.holds_door = old.start <= own.start and own.end <= old.end


class _DoorPool:
    """The doors of equal groups. In order of time any free one will do, so the peak's number suffices."""

    def __init__(
        self, groups: Mapping[int, DockGroup], queue: Sequence[_Request], replan: Replan | None
    ) -> None:
        self._queue, self._changeover = queue, max(group.changeover for group in groups.values())
        self._now, self._closed = replan.now if replan else -math.inf, set(replan.closed if replan else ())
        enough = len(queue) + len(self._closed)
        doors = [(dock, n + 1) for dock, group in groups.items() for n in range(min(group.count, enough))]
        doors += [each.door for each in queue if each.door and each.door[1] <= groups[each.door[0]].count]
        # Since when each has been free, the longest first.
        self._idle = {door: -math.inf for door in doors if door not in self._closed}
        self._last: dict[_Door | None, _Request] = {}
        self._due: dict[_Door | None, deque[_Request]] = defaultdict(deque)
        for holder in (request for request in queue if request.holds_door):
            self._due[holder.door].append(holder)

    def assign(self) -> None:
        previous: dict[int, _Request] = {}  # by vehicle
        busy: list[tuple[int, _Door]] = []  # a heap of the times at which doors become free
        for request in self._queue:
            while busy and busy[0][0] <= request.operation.start:
                since, door = heappop(busy)
                if since == self._free_from(self._last[door]) and door not in self._closed:
                    self._idle[door] = since
            if request.holds_door:
                self._due[request.door].popleft()
            request.door = self._choose(request, previous.get(request.vehicle))
            previous[request.vehicle] = request
            if request.door:
                self._last[request.door] = request
                self._idle.pop(request.door, None)
                heappush(busy, (self._free_from(request), request.door))

    def _free_from(self, request: _Request) -> int:
        return request.operation.end + self._changeover

    def _choose(self, request: _Request, previous: _Request | None) -> _Door | None:
        """A door that the vehicle has or had, unless another is due there. Else the one with most slack."""
        start = request.operation.start
        own = previous.door if previous and self._last.get(previous.door) is previous else None
        if request.holds_door and start < self._now:
            return request.door
        if previous and own and start < self._free_from(previous):
            return own  # there is no time to change doors
        if request.holds_door and request.door in self._idle:
            return request.door
        for door in own if request.follows else None, request.door:
            if door in self._idle and self._until_due(request, door) >= 0:
                return door
        return max(self._offers(request), key=lambda offer: offer[1:], default=[None])[0]

    def _offers(self, request: _Request) -> Iterator[tuple[_Door, float, bool]]:
        """Idle doors with the slack of the shorter handover. One at which a vehicle stays has none."""
        for door, since in self._idle.items():
            is_left = door not in self._last or not self._last[door].stays
            after = self._until_due(request, door)
            yield door, min(request.operation.start - since if is_left else 0, after), is_left
            if is_left and after == math.inf:
                return  # the others have been free for less long

    def _until_due(self, request: _Request, door: _Door | None) -> float:
        others = (holder.operation.start for holder in self._due[door] if holder.vehicle != request.vehicle)
        return next(others, math.inf) - self._free_from(request)


def _choose_groups(problem: Problem, queue: Sequence[_Request]) -> None:
    """Groups may take the same vehicles, so the choices are followed side by side in order of time.

    A state holds the end, the group and the vehicle of each hold under way. It leads to its choices so far,
    as nested pairs of the latest and those before it.
    """
    states: dict[tuple[tuple[int, int, int], ...], Any] = {(): ()}
    for request in queue:
        operation = request.operation
        following: dict[tuple[tuple[int, int, int], ...], Any] = {}
        for state, choices in islice(states.items(), _MOST_STATES):
            held = [each for each in state if each[0] > operation.start and each[2] != request.vehicle]
            kept = {each[1] for each in state if each[0] > operation.start and each[2] == request.vehicle}
            choice = [dock for dock in request.groups if kept <= {dock}]
            for dock in choice if request.dock is None else [request.dock]:
                group = problem.docks[dock]
                if sum(each[1] == dock for each in held) < group.count:
                    hold = operation.end + group.changeover, dock, request.vehicle
                    following.setdefault(tuple(sorted([*held, hold])), (dock, choices))
        states = following or {state: (request.dock, choices) for state, choices in states.items()}
    choices = next(iter(states.values()))
    for request in reversed(queue):
        request.dock, choices = choices
