"""Dock groups and crew shifts, as the model has them."""

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import CrewShift, DockGroup

from .places import Places
from .spec import CrewSpec, DockSpec, ProblemSpec
from .validation import located
from .values import modelled, windows


def read_depots(spec: ProblemSpec, places: Places) -> tuple[tuple[DockGroup, ...], tuple[CrewShift, ...]]:
    """The problem's `docks` and `crews`. `places` must hold those of all vehicles and tasks."""
    docks = tuple(
        modelled(
            DockGroup,
            group,
            vehicle_types=None if group.vehicle_types is UNSET else frozenset(group.vehicle_types),
            goods=None if group.goods is UNSET else frozenset(group.goods),
            windows=windows(group.time_windows),
            place=_place(group, f"Dock group {group.id}", places),
        )
        for group in spec.docks
    )
    crews = []
    for position, shift in enumerate(spec.crews):
        with located(item := f"Crew shift at `crews[{position}]`"):
            place = _place(shift, item, places)
            crews.append(CrewShift(count=shift.count, windows=windows(shift.time_windows), place=place))
    return docks, tuple(crews)


def _place(entry: DockSpec | CrewSpec, item: str, places: Places) -> int | None:
    """The place that a group or shift names, if it names one."""
    if entry.location_index is not UNSET:
        if not places.indexed:
            raise InputError(f"{item} has a `location_index`, but no vehicle has a `start_index`.")
        return entry.location_index
    if (point := entry.location) is UNSET:
        return None
    if len(found := places.at_point.get(point, ())) != 1:
        fault = "has several indices. Give `location_index`"
        fault = fault if found else "is no vehicle's exact `start` and no task's exact `location`"
        raise InputError(f"{item}: `location` is [{point.lon}, {point.lat}], which {fault}.")
    return min(found)
