"""Doors and crews on many simulated days at once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ..model import ALWAYS, CrewShift, DockGroup, Problem
from ..plan import Operation
from ..timing.traffic import Times

_Kinds: TypeAlias = Mapping[Hashable, DockGroup | CrewShift]  # by a name for their queue


class Booking(NamedTuple):
    """A vehicle's use of a door at a place, with the dock groups and the crews that may take it."""

    vehicle: int
    place: int | None
    planned: Operation
    groups: Sequence[int]
    shifts: Sequence[CrewShift]


class _Units:
    """Equal doors or crews. For each and for each day: from when it is free, and who had it last."""

    def __init__(self, kind: DockGroup | CrewShift, most: int, days: int) -> None:
        shape, self._kind = (min(kind.count, most), days), kind
        self.free, self.user = np.full(shape, -np.inf), np.full(shape, -1, np.int32)

    def offers(self, vehicle: int, ready: Times, left: Times) -> Times:
        """When each could take a vehicle that `left` its last door at this place then."""
        free, kind = self.free, self._kind
        if isinstance(kind, DockGroup) and kind.changeover:
            free = np.where(self.user == vehicle, free, np.maximum(free, left) + kind.changeover)
        starts = np.maximum(ready, free)
        if kind.windows == (ALWAYS,):
            return starts
        opens, closes = np.array(kind.windows).T  # after the last window, they stay for what is left
        return np.maximum(starts, opens[closes[:-1].searchsorted(starts, "right")])


class Queues:
    """Serves bookings in the order in which they come, which is that of their planned starts."""

    def __init__(self, problem: Problem, bookings: Sequence[Booking], days: int) -> None:
        self._problem, self._days = problem, days
        self._unplanned = {each.place for each in bookings if each.planned.door is None}
        self._units: dict[Hashable, _Units] = {}
        self._left: dict[int, tuple[int | None, Times]] = {}  # where and when each vehicle left its last door

    def serve(self, booking: Booking, ready: Times, seconds: Times, *, has_begun: bool) -> Times:
        """Its start, once its door and a crew are free. Where the plan names no doors, any will do."""
        place, left = self._left.get(booking.vehicle, (None, -np.inf))
        left, start, taken = left if place == booking.place else -np.inf, ready, []
        crews: _Kinds = {("crew", booking.place, at): shift for at, shift in enumerate(booking.shifts)}
        for kinds in filter(None, (self._on_duty(each, booking) for each in (self._doors(booking), crews))):
            offers = np.concatenate([units.offers(booking.vehicle, start, left) for units in kinds])
            taken.append((kinds, offers.argmin(axis=0)))
            start = start if has_begun else offers.min(axis=0)
        end = np.broadcast_to(start + seconds, self._days)
        for kinds, rows in taken:
            for units in kinds:
                (days,) = np.nonzero((rows >= 0) & (rows < len(units.free)))
                units.free[rows[days], days], units.user[rows[days], days] = end[days], booking.vehicle
                rows = rows - len(units.free)
        self._left[booking.vehicle] = booking.place, end
        return start

    def _doors(self, booking: Booking) -> _Kinds:
        docks, dock = self._problem.docks, booking.planned.dock
        if dock is None or booking.place in self._unplanned:
            return {(at, None): docks[at] for at in booking.groups}
        return {(dock, booking.planned.door): replace(docks[dock], count=1, windows=(ALWAYS,))}

    def _on_duty(self, kinds: _Kinds, booking: Booking) -> list[_Units]:
        """Without those whose day is over by the planned start, unless that leaves none."""
        present = [name for name, kind in kinds.items() if kind.count and kind.windows]
        chosen = [name for name in present if kinds[name].windows[-1][1] > booking.planned.start] or present
        for name in chosen:
            if name not in self._units:
                self._units[name] = _Units(kinds[name], len(self._problem.vehicles), self._days)
        return [self._units[name] for name in chosen]
