"""A large plan from which parts are taken out, and put back when they have been planned again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from random import Random
from typing import TypeAlias

from ..model.calendar import Calendar, Period
from ..plan import Tour
from ..subproblem import occupancy
from ..timing.evaluator import RouteEvaluator

_Period: TypeAlias = tuple[int, int, int]  # a calendar, a start and an end

_IDLE_SHARE = 0.2  # the idle vehicles that a part gets for each of its routes, on top of four
_MOST_LEVELS = 200  # of a part's share of the free doors, so that its calendars stay short


@dataclass(slots=True)
class Part:
    """Routes with their tasks, and unserved tasks and idle vehicles. They may use only `calendars`."""

    tasks: list[int] = field(default_factory=list)
    vehicles: list[int] = field(default_factory=list)
    tours: list[Tour] = field(default_factory=list)
    calendars: list[Calendar] = field(default_factory=list)


class PlanInParts:
    """Parts that are out at the same time share no task, vehicle, door or crew, so any results join.

    `original` holds the vehicle that a task had before a repair. The task's part should have it, or
    else the one to which the task is pinned.
    """

    def __init__(
        self, evaluator: RouteEvaluator, tours: Sequence[Tour], original: Mapping[int, int], random: Random
    ) -> None:
        self._evaluator, self._random = evaluator, random
        pins = {
            at: task.vehicle for at, task in enumerate(evaluator.problem.tasks) if task.vehicle is not None
        }
        self._wanted = {**original, **pins}
        self.tours: dict[int, Tour] = {}  # by vehicle
        self._vehicle_of: dict[int, int] = {}  # by served task
        self._periods: dict[int, list[_Period]] = {}  # by vehicle
        self._idle: dict[int, list[int]] = defaultdict(list)  # by group
        self._free = list(evaluator.data.calendars)
        self._seeds: list[int] = []
        self._visited: set[int] = set()  # tasks, since the seeds were drawn
        self._tasks_out: set[int] = set()
        self._vehicles_out: set[int] = set()
        self._enter(range(len(evaluator.problem.vehicles)), tours)

    def take(self, count: int, size: int) -> list[Part]:
        """Up to `count` parts of about `size` tasks. All must be put back before more are taken."""
        self._tasks_out.clear()
        self._vehicles_out.clear()
        parts = [self._around(seed, size) for seed in islice(self._next_seeds(), count)]
        self._random.shuffle(parts)
        for index, part in enumerate(parts):
            self._add_idle(part, len(parts) - index)
        parts = [part for part in parts if part.vehicles]
        self._share_calendars(parts)
        return parts

    def _share_calendars(self, parts: Sequence[Part]) -> None:
        """Each part gets what its routes hold, and a share of what is free at its places."""
        problem, data = self._evaluator.problem, self._evaluator.data
        sharers: dict[int, list[tuple[Part, dict[int, list[Period]]]]] = defaultdict(list)
        for part in parts:
            part.calendars, own = [Calendar.of(())] * len(self._free), self._occupied(part.vehicles, 1)
            places = {problem.vehicles[v].start for v in part.vehicles} | {
                problem.tasks[t].place for t in part.tasks
            }
            crews = {data.crews[place] for place in places & data.crews.keys()}
            for calendar in crews.union(*(data.places.docks.get(place, ()) for place in places)):
                sharers[calendar].append((part, own))
        for calendar, sharing in sharers.items():
            for index, (part, own) in enumerate(sharing):
                share = self._free[calendar].share(index, len(sharing), len(part.vehicles), _MOST_LEVELS)
                part.calendars[calendar] = share.plus(own[calendar])

    def put_back(self, part: Part, tours: Sequence[Tour]) -> None:
        """Replaces the part's tours."""
        self._change_free(part.vehicles, 1)
        for tour in part.tours:
            del self.tours[tour.vehicle]
            self._periods.pop(tour.vehicle, None)
            for task in tour.tasks:
                del self._vehicle_of[task]
        self._enter(part.vehicles, tours)

    def _enter(self, vehicles: Sequence[int], tours: Sequence[Tour]) -> None:
        for tour in tours:
            self.tours[tour.vehicle] = tour
            self._vehicle_of.update(dict.fromkeys(tour.tasks, tour.vehicle))
            if self._free:
                self._periods[tour.vehicle] = occupancy(self._evaluator, tour)
        self._change_free(vehicles, -1)
        for vehicle in vehicles:
            if not self._tasks_of(vehicle):
                self._idle[self._group(vehicle)].append(vehicle)

    def _change_free(self, vehicles: Iterable[int], count: int) -> None:
        for calendar, periods in self._occupied(vehicles, count).items():
            self._free[calendar] = self._free[calendar].plus(periods)

    def _occupied(self, vehicles: Iterable[int], count: int) -> dict[int, list[Period]]:
        periods = defaultdict(list)
        for vehicle in vehicles:
            for calendar, start, end in self._periods.get(vehicle, ()):
                periods[calendar].append((start, end, count))
        return periods

    def _next_seeds(self) -> Iterator[int]:
        """Tasks that no part has held lately, the unserved ones first."""
        tasks = len(self._evaluator.problem.tasks)
        while len(self._tasks_out) < tasks:
            if not self._seeds:
                self._seeds = self._random.sample(range(tasks), tasks)
                self._seeds.sort(key=lambda task: task not in self._vehicle_of)
                self._visited.clear()
            if (seed := self._seeds.pop()) not in self._visited and seed not in self._tasks_out:
                yield seed

    def _around(self, seed: int, size: int) -> Part:
        """The seed's route, and then the routes and unserved tasks that lie nearest to it as a whole."""
        near = self._evaluator.nearest.of(seed, 3 * size)
        nearness: dict[tuple[int, ...], float] = defaultdict(float, {self._together(seed): len(near)})
        for rank, task in enumerate(near):
            if task not in self._tasks_out:
                tasks = self._together(task)
                nearness[tasks] += (len(near) - rank) / len(tasks)
        part = Part()
        for tasks in sorted(nearness, key=nearness.__getitem__, reverse=True):
            if len(part.tasks) >= size:
                break
            self._add_tasks(part, tasks)
            for vehicle in (self._wanted[task] for task in tasks if task in self._wanted):
                self._add_vehicle(part, vehicle)
        return part

    def _together(self, task: int) -> tuple[int, ...]:
        """The tasks of its route, or else of its request."""
        if (vehicle := self._vehicle_of.get(task)) is not None:
            return self.tours[vehicle].tasks
        partner = self._evaluator.problem.tasks[task].partner
        return (task,) if partner is None else (min(task, partner), max(task, partner))

    def _add_tasks(self, part: Part, tasks: Sequence[int]) -> None:
        if tasks and tasks[0] not in self._tasks_out:
            part.tasks += tasks
            self._tasks_out.update(tasks)
            self._visited.update(tasks)
            if tasks[0] in self._vehicle_of:
                self._add_vehicle(part, self._vehicle_of[tasks[0]])

    def _add_vehicle(self, part: Part, vehicle: int) -> None:
        if vehicle in self._vehicles_out:
            return
        self._vehicles_out.add(vehicle)
        part.vehicles.append(vehicle)
        if vehicle in self.tours:  # even an idle one, if its day began before the plan
            part.tours.append(self.tours[vehicle])
        if tasks := self._tasks_of(vehicle):
            self._add_tasks(part, tasks)
        else:
            self._idle[self._group(vehicle)].remove(vehicle)

    def _add_idle(self, part: Part, sharers: int) -> None:
        """Some of every group in turn, beginning with the groups that the part's routes use."""
        unserved = sum(task not in self._vehicle_of for task in part.tasks)
        wanted = 4 + round(_IDLE_SHARE * len(part.vehicles)) + unserved
        used = set(map(self._group, part.vehicles))
        groups = sorted(self._idle, key=lambda group: (group not in used, self._random.random()))
        offers = [
            self._random.sample(idle, min(wanted, (len(idle) + self._random.randrange(sharers)) // sharers))
            for idle in islice(filter(None, map(self._idle.get, groups)), wanted)
        ]
        in_turn = (vehicle for row in zip_longest(*offers) for vehicle in row if vehicle is not None)
        for vehicle in islice(in_turn, wanted):
            self._add_vehicle(part, vehicle)

    def _tasks_of(self, vehicle: int) -> tuple[int, ...]:
        return self.tours[vehicle].tasks if vehicle in self.tours else ()

    def _group(self, vehicle: int) -> int:
        data = self._evaluator.data
        return data.types[data.type_of[vehicle]].group
