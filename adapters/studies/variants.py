"""The settings of a sweep: lists of values, and the problem that each combination of them makes."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

from dockvrp.errors import InputError
from dockvrp.model import CrewShift, DockGroup, LoadingRule, Problem, Vehicle
from dockvrp.model.depots import DockPlaces
from dockvrp.wording import counted

from ..report.units import length_of_time

TITLES = {  # of the settings that a sweep can vary
    "docks": "Doors",
    "crews": "Crews",
    "trips": "Most trips of a vehicle",
    "loading_time": "Loading time (s)",
    "interval": "Interval (s)",
    "max_avoidable_wait": "Avoidable wait (s)",
    "on_time": "Aim on time (%)",
}
COUNTED = {"docks": "door", "crews": "crew"}  # the settings that count resources, with their nouns
_GROUPS = {"docks": "dock group", "crews": "crew shift"}
MAX_RUNS = 1000


class Axis(NamedTuple):
    """One setting that varies. `group` is a dock group's id or a crew shift's number; None: the depots'."""

    name: str
    group: int | None = None

    @property
    def key(self) -> str:
        """`docks`, or `docks.2` for one group."""
        return self.name if self.group is None else f"{self.name}.{self.group}"

    @property
    def scope(self) -> str:
        """` in group 2`, or nothing."""
        return "" if self.group is None else f" in {_GROUPS[self.name].split()[1]} {self.group}"

    def words(self, value: float) -> str:
        """`6 doors in group 2`, `loading time 20 min`."""
        if self.name == "on_time":
            return f"{100 * value:g}% on time"
        value = int(value)
        if self.name in COUNTED:
            return counted(value, COUNTED[self.name]) + self.scope
        if self.name == "trips":
            return counted(value, "trip")
        return f"{self.name.replace('_', ' ')} {f'{value} s' if value % 60 else length_of_time(value)}"


@dataclass(frozen=True, slots=True)
class Variant:
    """A value for each axis. With `ignore_docks`, the axes at the docks have none."""

    values: dict[Axis, Any]  # a share for `on_time`, and else a whole number
    ignore_docks: bool = False

    def __str__(self) -> str:
        return self.words or "the problem as given"

    @property
    def words(self) -> str:
        """`6 doors, 4 crews`"""
        words = [axis.words(value) for axis, value in self.values.items()]
        return ", ".join(["docks ignored", *words] if self.ignore_docks else words)

    @property
    def settings(self) -> dict[str, float]:
        """The values by key."""
        values = {axis.key: value for axis, value in self.values.items()}
        return {"ignore_docks": True, **values} if self.ignore_docks else values

    @property
    def looseness(self) -> tuple[bool, float]:
        """A sort key that puts every variant after those that are tighter than it."""
        signs = {"loading_time": -1, "on_time": -1}
        return self.ignore_docks, sum(signs.get(axis.name, 1) * value for axis, value in self.values.items())

    def differences(self, other: Self) -> list[Axis]:
        """The axes on which both variants have a value, and not the same one."""
        return [axis for axis, value in self.values.items() if other.values.get(axis, value) != value]

    def without(self, axis: Axis) -> Self:
        """The other settings."""
        return replace(self, values={other: value for other, value in self.values.items() if other != axis})

    def apply(self, problem: Problem) -> Problem:
        """The problem under these settings. It shares the original's matrices."""
        problem = replace(problem, vehicles=tuple(self._vehicles(problem.vehicles)))
        for axis, value in self.values.items():
            if axis.name in COUNTED:
                problem = _with_count(problem, axis, value)
            elif axis.name in ("max_avoidable_wait", "on_time"):
                problem = replace(problem, **{axis.name: value})
        return replace(problem, docks=(), crews=()) if self.ignore_docks else problem

    def _vehicles(self, fleet: Sequence[Vehicle]) -> Iterator[Vehicle]:
        """Vehicles that are already loaded stay so, unless the problem knows no loading at all."""
        seconds, trips = self.values.get(Axis("loading_time")), self.values.get(Axis("trips"))
        everyone = not any(vehicle.loading.takes_time for vehicle in fleet)
        for own in fleet:
            if seconds is not None and (own.loading.takes_time or (everyone and own.start is not None)):
                own = replace(own, loading=LoadingRule(fixed=seconds))
            yield replace(own, max_trips=trips) if trips and own.start is not None and not own.locked else own


def combine(problem: Problem, lists: dict[Axis, Sequence[float]], ignore_docks: bool) -> list[Variant]:
    """Every combination of the listed values, smallest first, and then the runs without docks."""
    for axis in lists:
        _require_fit(problem, axis, lists)
    docked = {axis: sorted(set(values)) for axis, values in lists.items()}
    free = {axis: values for axis, values in docked.items() if axis.name not in (*COUNTED, "interval")}
    grids = [docked, free] if ignore_docks else [docked]
    if (runs := sum(math.prod(map(len, grid.values())) for grid in grids)) > MAX_RUNS:
        raise InputError(f"The lists combine to {runs:,} runs; a sweep takes {MAX_RUNS:,}. Shorten them.")
    rows = ((grid, values) for grid in grids for values in itertools.product(*grid.values()))
    return [Variant(dict(zip(grid, values, strict=True)), grid is free) for grid, values in rows]


def _require_fit(problem: Problem, axis: Axis, lists: dict[Axis, Sequence[float]]) -> None:
    if axis.name == "trips" and all(vehicle.start is None for vehicle in problem.vehicles):
        raise InputError("--trips changes nothing, as no vehicle has a start at which to load again.")
    if axis.name not in COUNTED:
        return
    if axis.group is None and not problem.depots and Axis("loading_time") not in lists:
        raise InputError(
            f"--{axis.name} changes nothing, as no vehicle has a loading time. "
            "Add `loading` to the problem, or give --loading-time."
        )
    if axis.group is None:
        return
    if Axis(axis.name) in lists:
        raise InputError(f"--{axis.name} has a list for all and one for {axis.group} alone. Give one kind.")
    if axis.group not in (known := _numbered(problem, axis)):
        found = ", ".join(map(str, known)) or "none"
        raise InputError(f"--{axis.name} names {_GROUPS[axis.name]} {axis.group}. The problem has {found}.")


def _with_count(problem: Problem, axis: Axis, count: int) -> Problem:
    """Where the depots have no dock group, or no shift, each gets one."""
    resources, places = _numbered(problem, axis), DockPlaces(problem)
    chosen = (
        [n for n, each in resources.items() if places.is_at_depot(each)]
        if axis.group is None
        else [axis.group]
    )
    changed: Any = tuple(replace(each, count=count) if n in chosen else each for n, each in resources.items())
    for n, place in enumerate(() if chosen else places.depots, max(resources, default=0) + 1):
        kind = partial(DockGroup, id=n) if axis.name == "docks" else CrewShift
        changed += (kind(count=count, place=place),)
    return replace(problem, **{axis.name: changed})


def _numbered(problem: Problem, axis: Axis) -> dict[int, DockGroup | CrewShift]:
    """The dock groups by id, or the crew shifts by their number from 1."""
    if axis.name == "docks":
        return {each.id: each for each in problem.docks}
    return dict(enumerate(problem.crews, 1))
