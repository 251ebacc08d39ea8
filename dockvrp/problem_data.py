"""The problem arranged for solving: equal vehicles as types, and doors and crews as calendars."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache, reduce
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from .errors import InputError
from .model import LARGEST, Amount, Break, DockGroup, DockUse, Matrix, Problem, TrafficPeriod, Vehicle, Window
from .model.calendar import Calendar
from .model.depots import DockPlaces
from .model.estimates import EstimatedMatrix
from .model.pins import trip_steps
from .model.validation import Whole

T = TypeVar("T")
_MOST_KINDS = 63  # of dock groups by their goods, as each is a bit in the kernels


@dataclass(frozen=True, slots=True, kw_only=True)
class DayBegun:
    """A driver who is back at the depot from earlier trips. Driving and work count from the last rest."""

    driven: int = 0
    worked: int = 0
    standing: int = 0  # seconds since the last driving
    first_part_taken: bool = False  # of a split break
    load: Amount = ()  # brought back, and still on board
    unloading: int = 0  # seconds that are still to be done
    ready: int = 0  # nothing loads or unloads earlier


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleInUse(Vehicle):
    """The rest of a vehicle's day. Its route starts when `window` opens, even if it makes no more trips."""

    begun: DayBegun
    max_trips: Whole = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleType:
    """Vehicles that differ only in their names. The integers are positions in the data's lists."""

    model: Vehicle
    vehicles: tuple[int, ...]
    group: int  # equal for types that differ only in hours or breaks
    durations: int  # under traffic, the least of all its periods
    traffic: tuple[tuple[int, int, float], ...]  # each period's start, durations and factor
    least_factor: float
    distances: int | None
    costs: int | None
    work: int
    docks: tuple[int, ...] | None  # for loading; None: doors are unlimited
    unloading_docks: tuple[int, ...] | None
    crew: int | None
    sites: int | None  # None: no task needs a door


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PartOfDay(Problem):
    """A problem that shares its doors and crews with others, and may use only these calendars."""

    doors_left: tuple[Calendar, ...]  # by dock group
    crews_left: Mapping[int | None, Calendar]  # by place
    all_depots: frozenset[int | None]

    @property
    def depots(self) -> frozenset[int | None]:
        """Also those whose vehicles belong to other parts."""
        return self.all_depots


class ProblemData:
    """What the kernels and the master need beyond the problem itself.

    `calendars` holds the dock groups in the problem's order, and then others: `crews` names those of each
    place's crews. `work` holds tables of (setup, service) by task, and `sites` tables of the tasks that need
    a door, with their groups and crew. `goods` pairs tasks with the kinds of groups that take them.
    `doors` holds each group's changeover, calendar of hours and kind.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._positions: dict[object, int] = {}
        self._groups: dict[Hashable, VehicleType] = {}  # the first type of each
        self._known_times: dict[str, dict[str, Any]] = {}  # by profile
        self._named_types = {
            name for task in problem.tasks for name in (*task.setup_per_type, *task.service_per_type)
        }
        self.weights = _weights(problem)
        self._named_types.update(*(group.vehicle_types or () for group in problem.docks))
        self._fleet = Counter(vehicle.type for vehicle in problem.vehicles)
        self.sites: list[list[tuple[int, tuple[int, ...] | None, int | None]]] = []
        self.matrices: list[Matrix] = []
        self.work: list[list[tuple[int, int]]] = []
        self._arrange_docks()
        self.types = [self._describe(members) for members in _equal_vehicles(problem)]
        self.locks = [(at, trip_steps(own.model)) for at, own in enumerate(self.types) if own.model.locked]
        self.type_of = {vehicle: index for index, kind in enumerate(self.types) for vehicle in kind.vehicles}

    def _arrange_docks(self) -> None:
        problem = self._problem
        self.places, part = DockPlaces(problem), problem if isinstance(problem, PartOfDay) else None
        own = (_door_calendar(group.count, group.windows, group.changeover) for group in problem.docks)
        self.calendars = list(part.doors_left if part else own)
        self.crews: dict[int | None, int] = {}
        for place, shifts in self.places.crews.items():
            if not part or place in part.crews_left:
                self.crews[place] = self._calendar(
                    shifts, part.crews_left[place] if part else Calendar.when_open(shifts)
                )
        kinds = {group.goods: group for group in problem.docks}
        if len(kinds) > _MOST_KINDS:
            raise InputError(
                f"The dock groups have {len(kinds)} different lists of `goods`. The limit is {_MOST_KINDS}."
            )
        bits = {goods: 1 << position for position, goods in enumerate(kinds)}
        self.doors = [(group.changeover, self._hours(group), bits[group.goods]) for group in problem.docks]
        taking = cache(lambda goods: sum(bits[own] for own, group in kinds.items() if group.handles(goods)))
        masks = ((at, taking(task.depot_goods)) for at, task in enumerate(problem.tasks) if task.goods)
        self.goods = [(at, mask) for at, mask in masks if mask != taking(None)]

    def _hours(self, group: DockGroup) -> int | None:
        """Only where the group's own calendar hides a closure."""
        if all(opens - closes > group.changeover for (_, closes), (opens, _) in pairwise(group.windows)):
            return None
        return self._calendar(group.windows, Calendar.of((*window, LARGEST) for window in group.windows))

    def _calendar(self, key: Hashable, calendar: Calendar) -> int:
        return self._position(self.calendars, key, lambda: calendar)

    def _position(self, items: list[T], key: Hashable, make: Callable[[], T]) -> int:
        """Where the item with this key is in one of the lists. It is made when it is first asked for."""
        position = self._positions.setdefault((id(items), key), len(items))
        if position == len(items):
            items.append(make())
        return position

    def _describe(self, members: list[int]) -> VehicleType:
        vehicle = self._problem.vehicles[members[0]]
        without_hours = _key(vehicle, "id", "steps", "window", "breaks")
        if (alike := self._groups.get(without_hours)) is not None:
            return replace(alike, model=vehicle, vehicles=tuple(members))
        travel = self._problem.travel.get(vehicle.profile)
        if travel is None:
            raise InputError(
                f"Vehicle {vehicle.id} has the profile {vehicle.profile!r}, which has no matrices."
            )
        name = vehicle.type if vehicle.type and vehicle.type in self._named_types else ""
        kind = self._groups[without_hours] = VehicleType(
            model=vehicle,
            vehicles=tuple(members),
            group=len(self._groups),
            **self._times(vehicle.profile),
            distances=None if travel.distances is None else self._matrix(travel.distances),
            costs=None if travel.costs is None else self._matrix(travel.costs),
            work=self._work(name),
            docks=self._docks(vehicle, vehicle.start, "loading"),
            unloading_docks=self._docks(vehicle, vehicle.start, "unloading"),
            crew=self.crews.get(vehicle.start),
            sites=self._sites(vehicle, name),
        )
        return kind

    def _times(self, profile: str) -> dict[str, Any]:
        """The least times are those of the periods in which any vehicle works."""
        problem = self._problem
        if profile not in self._known_times:
            periods = [TrafficPeriod(start=0), *problem.traffic]
            matrices = [problem.travel[period.profiles.get(profile, profile)].durations for period in periods]
            starts, windows = [each.start for each in problem.traffic], [v.window for v in problem.vehicles]
            used = slice(
                bisect_right(starts, min(windows)[0]), bisect_right(starts, max(w[1] for w in windows)) + 1
            )
            traffic = ((p.start, self._matrix(m), p.factor) for p, m in zip(periods, matrices, strict=True))
            self._known_times[profile] = {
                "traffic": tuple(traffic) if problem.traffic else (),
                "durations": self._matrix(reduce(_least, {id(m): m for m in matrices[used]}.values())),
                "least_factor": min(period.factor for period in periods[used]),
            }
        return self._known_times[profile]

    def _docks(self, vehicle: Vehicle, place: int | None, use: DockUse) -> tuple[int, ...] | None:
        if place not in self.places.docks:
            return None
        return tuple(sorted(self.places.admitting(vehicle, place, use), key=self._openness))

    def _openness(self, dock: int) -> tuple[int, float]:
        """A dedicated group comes first, which leaves the shared ones to those that have no choice."""
        group = self._problem.docks[dock]
        users = sum(self._fleet[name] for name in group.vehicle_types or self._fleet)
        return users * (1 + (group.use == "both")), math.inf if group.goods is None else len(group.goods)

    def _sites(self, vehicle: Vehicle, name: str) -> int | None:
        tasks, work = self._problem.tasks, self.work[self._work(name)]
        sites = (
            (at, self._docks(vehicle, task.place, use), self.crews.get(task.place))
            for at, task in enumerate(tasks)
            if (use := self.places.use(task)) and any(work[at])
        )
        position = self._position(self.sites, name, lambda: list(sites))
        return position if self.sites[position] else None

    def _matrix(self, matrix: Matrix) -> int:
        return self._position(self.matrices, id(matrix), lambda: _as_cells(matrix))

    def _work(self, name: str) -> int:
        times = (
            (task.setup_per_type.get(name, task.setup), task.service_per_type.get(name, task.service))
            for task in self._problem.tasks
        )
        return self._position(self.work, name, lambda: list(times))


@lru_cache
def _door_calendar(count: int, windows: tuple[Window, ...], changeover: int) -> Calendar:
    """A changeover may run past closing time."""
    periods = Calendar.of((opens, min(closes + changeover, LARGEST), 1) for opens, closes in windows)
    return Calendar(periods.times, periods.counts.clip(max=1) * count)


def _weights(problem: Problem) -> list[int]:
    """Each task's priority as a number that may be summed, for prizes and for the master's penalties.

    Under `strict_priority` a task outweighs all lower ones together. Beyond twelve tasks, such weights may be
    too far apart for floating point, and are then drawn together. Plans are never ranked by them.
    """
    priorities = [task.priority for task in problem.tasks]
    if not problem.strict_priority or not priorities:
        return priorities
    levels, counts = zip(*sorted(Counter(priorities).items()), strict=True)
    bits = list(accumulate(math.log2(count + 1) for count in counts[:-1]))
    weights = [round(2 ** (own * min(1, 12 / bits[-1]))) for own in bits]
    by_level = dict(zip(levels, [0, *weights], strict=True))
    return [by_level[priority] for priority in priorities]


def _equal_vehicles(problem: Problem) -> list[list[int]]:
    members = defaultdict(list)
    for index, vehicle in enumerate(problem.vehicles):
        breaks = tuple(_key(own, "id") for own in vehicle.breaks)
        members[_key(vehicle, "id", "steps", "breaks"), breaks].append(index)
    return list(members.values())


def _key(item: Vehicle | Break, *ignored: str) -> Hashable:
    """Equal for items that differ only in these fields. A changed copy would be slow, as it is validated."""
    kind: Any = type(item)
    return _other_fields(kind, ignored)(item)


@cache
def _other_fields(kind: Any, ignored: tuple[str, ...]) -> Callable[[object], Hashable]:
    return attrgetter(*(field.name for field in fields(kind) if field.name not in ignored))


def _least(one: Matrix, other: Matrix) -> Matrix:
    """A profile that is nowhere quicker adds no matrix."""
    places = range(min(one.shape[0], other.shape[0]))
    own, rival = (np.asarray(matrix[np.ix_(places, places)]) for matrix in (one, other))
    return one if (own <= rival).all() else np.minimum(own, rival)


def _as_cells(matrix: Matrix) -> Matrix:
    if isinstance(matrix, EstimatedMatrix):
        return matrix
    given = np.asarray(matrix)
    cells = np.ascontiguousarray(given, dtype=np.uint32)
    if given.dtype != np.uint32 and not np.array_equal(cells, given):
        raise InputError("A travel matrix holds a value that is not a whole number from 0 to 4294967295.")
    return cells
