"""Docks for solvers that have none.

Each door's day is cut into slots as long as loading a full vehicle. The peer sees one vehicle for each
door and slot, leaving when the slot ends. Its routes are then moved to the slots where they cost least.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from dockvrp.docks.doors import assign_doors
from dockvrp.model import Problem, Vehicle
from dockvrp.model.depots import beyond_loadings
from dockvrp.plan import Plan, Tour, Unassigned
from dockvrp.timing.evaluator import RouteEvaluator

Visits = tuple[int, ...]
Answer = list[tuple[int, Visits]]  # a peer's routes, each with the position of its fleet

NO_FIT = 1e15
MAX_SLOTS = 500  # a door; only a day without windows comes near it


@dataclass(frozen=True, slots=True)
class Departures:
    """`count` vehicles may leave at `departure`. Without a `dock` they may also leave later."""

    departure: int
    count: int
    dock: int | None


@dataclass(frozen=True, slots=True)
class Fleet:
    """Equal vehicles, by position in the problem. `loading` is the time for a full load."""

    model: Vehicle
    vehicles: tuple[int, ...]
    loading: int
    slots: tuple[Departures, ...]

    @property
    def fixed_cost(self) -> float:
        """With the driver's time at the door, which the peer does not see."""
        return self.model.costs.fixed + self.model.costs.per_route_hour * self.loading / 3600


def obstacle(problem: Problem) -> str | None:
    """What keeps the peers from this problem, if anything."""
    tasks, models = problem.tasks, list(_equal_vehicles(problem))
    plain = [
        Vehicle(id=0, start=v.start, end=v.end, type=v.type, capacity=v.capacity, skills=v.skills,
                profile=v.profile, window=v.window, costs=v.costs, loading=v.loading)
        for v in models
    ]  # fmt: skip
    found = {
        "driving rules": any(v.driving_rules for v in models),
        "crews": bool(problem.crews),
        "a limit on avoidable waiting": problem.max_avoidable_wait is not None,
        "trips or release times": any(v.max_trips > 1 for v in models) or any(t.release_time for t in tasks),
        "shipments": any(task.kind != "job" for task in tasks),
        "several windows a stop": any(len(task.windows) > 1 for task in tasks),
        "priorities": any(task.priority for task in tasks),
        "setup or times by type": any(t.setup or t.setup_per_type or t.service_per_type for t in tasks),
        "open routes or several depots": len({place for v in models for place in (v.start, v.end)}) > 1,
        "breaks, limits, steps or speed factors": plain != models,
        "task-time costs": any(v.costs.per_task_hour for v in models),
        "cost matrices": any(travel.costs is not None for travel in problem.travel.values()),
        "shared doors": any(sum(group.admits(v, "loading") for v in models) > 1 for group in problem.docks),
        "changeovers, goods or doors at tasks": bool(beyond_loadings(problem))
        or any(group.changeover for group in problem.docks),
        "a planner's rules": any(v.costs.overtime for v in models)
        or any(t.lateness or t.stage or (t.vehicle, t.outsourcing_cost) != (None, None) for t in tasks),
        "traffic or an aim on time": bool(problem.traffic or problem.on_time),
    }
    return next((name for name, present in found.items() if present), None)


def fleets(problem: Problem) -> list[Fleet]:
    """The problem's vehicles with their slots."""
    found = []
    for model, vehicles in _equal_vehicles(problem).items():
        loading = model.loading.duration(model.capacity)
        if problem.docks and loading:
            slots = tuple(_slots(problem, model, loading))
        else:
            slots = (Departures(model.window[0] + loading, len(vehicles), None),)
        found.append(Fleet(model, tuple(vehicles), loading, slots))
    return found


def as_plan(problem: Problem, answer: Answer) -> Plan:
    """A peer's routes in their cheapest slots. One that is late or finds no vehicle serves nothing."""
    evaluator, tours = RouteEvaluator(problem), []
    for index, fleet in enumerate(fleets(problem)):
        routes = sorted((visits for owner, visits in answer if owner == index), key=len, reverse=True)
        tours += _tours(evaluator, fleet, routes[: len(fleet.vehicles)])
    served = {task for tour in tours for task in tour.tasks}
    return Plan(
        routes=assign_doors(
            problem, [evaluator.route(tour) for tour in sorted(tours, key=lambda tour: tour.vehicle)]
        ),
        unassigned=tuple(Unassigned(task) for task in range(len(problem.tasks)) if task not in served),
    )


def _equal_vehicles(problem: Problem) -> dict[Vehicle, list[int]]:
    groups = defaultdict(list)
    for index, vehicle in enumerate(problem.vehicles):
        groups[replace(vehicle, id=0)].append(index)
    return groups


def _slots(problem: Problem, model: Vehicle, loading: int) -> Iterator[Departures]:
    """Only those from which some order can be reached: useless vehicles would slow the peer down."""
    drive = problem.travel[model.profile].durations[model.start]
    last = min(model.window[1], max(task.windows[-1][1] - int(drive[task.place]) for task in problem.tasks))
    for dock, group in enumerate(problem.docks):
        for opens, closes in (
            group.windows
            if group.count and group.place in (None, model.start) and group.admits(model, "loading")
            else ()
        ):
            first = max(opens, model.window[0]) + loading
            for departure in range(first, min(closes, last) + 1, loading)[:MAX_SLOTS]:
                yield Departures(departure, group.count, dock)


def _tours(evaluator: RouteEvaluator, fleet: Fleet, routes: Sequence[Visits]) -> list[Tour]:
    timed = [(visits, starts) for visits in routes if (starts := evaluator.starts(fleet.vehicles[0], visits))]
    if not timed or fleet.slots[0].dock is None:
        return [
            Tour(v, visits, starts.compact)
            for v, (visits, starts) in zip(fleet.vehicles, timed, strict=False)
        ]
    begins = [[slot.departure - starts.loading for slot in fleet.slots] for _, starts in timed]
    costs = np.array(
        [
            [NO_FIT if starts.end(begin) is None else starts.cost(begin) for begin in row]
            for (_, starts), row in zip(timed, begins, strict=True)
        ]
    )
    doors = np.repeat(np.arange(len(fleet.slots)), [slot.count for slot in fleet.slots])
    rows, columns = linear_sum_assignment(costs[:, doors])
    return [
        Tour(fleet.vehicles[row], timed[row][0], begins[row][slot], fleet.slots[slot].dock)
        for row, slot in zip(rows, doors[columns], strict=True)
        if costs[row, slot] < NO_FIT
    ]
