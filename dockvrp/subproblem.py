"""Some tasks and vehicles of a problem as a problem of their own, with a part of its doors and crews."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .kernels import _native
from .model import CrewShift, DockGroup, GivenStep, Problem, Task, Travel, Vehicle
from .model.calendar import Calendar
from .model.pins import NO_VEHICLE
from .plan import Tour
from .problem_data import PartOfDay
from .timing.evaluator import RouteEvaluator, stops_of

_Resource = TypeVar("_Resource", DockGroup, CrewShift)


class Subproblem:
    """`calendars` take the place of those of the whole problem. A shipment needs both its halves in `tasks`.

    Dock groups keep their positions, so a tour's slots mean the same in both problems. Without
    `own_matrices`, places keep theirs too, which suits a subproblem that is not much smaller than the whole.
    """

    def __init__(
        self,
        whole: RouteEvaluator,
        tasks: Sequence[int],
        vehicles: Sequence[int],
        calendars: Sequence[Calendar],
        *,
        own_matrices: bool = True,
    ) -> None:
        self.tasks, self.vehicles = tasks, vehicles
        self._task_at, self._vehicle_at = _positions(tasks), _positions(vehicles)
        problem, data = whole.problem, whole.data
        fleet, stops = [problem.vehicles[v] for v in vehicles], [problem.tasks[task] for task in tasks]
        depots = [place for vehicle in fleet for place in (vehicle.start, vehicle.end) if place is not None]
        places = list(dict.fromkeys([*depots, *(task.place for task in stops)]))
        if not own_matrices:
            places = list(range(max(places) + 1))
        at = _positions(places)
        self.problem = PartOfDay(
            tasks=tuple(
                replace(self._pinned(task), place=at[task.place], partner=_moved(task.partner, self._task_at))
                for task in stops
            ),
            vehicles=tuple(
                replace(
                    vehicle,
                    start=_moved(vehicle.start, at),
                    end=_moved(vehicle.end, at),
                    steps=self._steps(vehicle),
                )
                for vehicle in fleet
            ),
            travel=_travel(problem, fleet, places) if own_matrices else problem.travel,
            docks=_relocated(problem.docks, at),
            crews=_relocated(problem.crews, at),
            max_avoidable_wait=problem.max_avoidable_wait,
            night=problem.night,
            traffic=problem.traffic,
            strict_priority=problem.strict_priority,
            variability=problem.variability,
            on_time=problem.on_time,
            doors_left=tuple(calendars[: len(problem.docks)]),
            crews_left={at[place]: calendars[crew] for place, crew in data.crews.items() if place in at},
            all_depots=frozenset(at[place] for place in data.places.depots if place in at),
        )

    def _pinned(self, task: Task) -> Task:
        """A task whose own vehicle is not here cannot be served."""
        if task.vehicle is None:
            return task
        if task.vehicle in self._vehicle_at:
            return replace(task, vehicle=self._vehicle_at[task.vehicle])
        return replace(task, vehicle=None, skills=task.skills | {NO_VEHICLE})

    def _steps(self, vehicle: Vehicle) -> tuple[GivenStep, ...]:
        """Only a locked vehicle keeps its steps, less the tasks that are not here."""
        return tuple(
            step if step.index is None else replace(step, index=self._task_at[step.index])
            for step in (vehicle.steps if vehicle.locked else ())
            if step.kind != "break" and (step.index is None or step.index in self._task_at)
        )

    def local(self, tour: Tour) -> Tour:
        """A tour of the whole problem in this one."""
        tasks = tuple(self._task_at[task] for task in tour.tasks)
        return Tour(self._vehicle_at[tour.vehicle], tasks, tour.start, tour.dock, tour.reloads, tour.slots)

    def whole(self, tour: Tour) -> Tour:
        """A tour of this problem in the whole one."""
        tasks = tuple(self.tasks[task] for task in tour.tasks)
        return Tour(self.vehicles[tour.vehicle], tasks, tour.start, tour.dock, tour.reloads, tour.slots)


def occupancy(evaluator: RouteEvaluator, tour: Tour) -> list[tuple[int, int, int]]:
    """The calendar, start and end of each period in which a valid tour holds a door or a crew."""
    slots = [(tour.start, tour.dock), *tour.slots]
    return _native.holds(evaluator.native, tour.vehicle, stops_of(tour.tasks, tour.reloads), slots)


def _positions(items: Sequence[int]) -> dict[int, int]:
    return {item: position for position, item in enumerate(items)}


def _moved(item: int | None, positions: Mapping[int, int]) -> int | None:
    return None if item is None else positions[item]


def _relocated(resources: Sequence[_Resource], at: Mapping[int, int]) -> tuple[_Resource, ...]:
    """Those of other places go to one that the subproblem does not have."""
    return tuple(
        resource if resource.place is None else replace(resource, place=at.get(resource.place, len(at)))
        for resource in resources
    )


def _travel(problem: Problem, fleet: Sequence[Vehicle], places: Sequence[int]) -> dict[str, Travel]:
    """Distances are left out unless a cost or a limit needs them."""
    cells, travel = np.ix_(places, places), {}
    measured = {v.profile for v in fleet if v.costs.per_km or v.limits.distance is not None}
    for profile in problem.profiles_of(fleet):
        whole = problem.travel[profile]
        travel[profile] = Travel(
            whole.durations[cells],
            whole.distances[cells] if whole.distances is not None and profile in measured else None,
            None if whole.costs is None else whole.costs[cells],
        )
    return travel
