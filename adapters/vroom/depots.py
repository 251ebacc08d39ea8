"""Dock groups and crew shifts, as the model has them."""

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import CrewShift, DockGroup, Vehicle
from dockvrp.model.depots import require_fit

from .spec import CrewSpec, DockSpec, ProblemSpec
from .validation import located
from .values import windows


def read_depots(
    spec: ProblemSpec, vehicles: tuple[Vehicle, ...]
) -> tuple[tuple[DockGroup, ...], tuple[CrewShift, ...]]:
    """The problem's `docks` and `crews`, which must fit the fleet."""
    docks = tuple(
        DockGroup(
            id=group.id,
            count=group.count,
            use=group.use,
            vehicle_types=None if group.vehicle_types is UNSET else frozenset(group.vehicle_types),
            changeover=group.changeover,
            goods=None if group.goods is UNSET else frozenset(group.goods),
            windows=windows(group.time_windows),
            place=_place(group, f"Dock group {group.id}", spec, vehicles),
        )
        for group in spec.docks
    )
    crews = []
    for position, shift in enumerate(spec.crews):
        with located(item := f"Crew shift at `crews[{position}]`"):
            place = _place(shift, item, spec, vehicles)
            crews.append(CrewShift(count=shift.count, windows=windows(shift.time_windows), place=place))
    require_fit(vehicles, docks, crews)
    return docks, tuple(crews)


def _place(
    entry: DockSpec | CrewSpec, item: str, spec: ProblemSpec, fleet: tuple[Vehicle, ...]
) -> int | None:
    """The vehicles' start that a group or shift names, if it names one."""
    if entry.location_index is not UNSET:
        if all(vehicle.start_index is UNSET for vehicle in spec.vehicles):
            raise InputError(f"{item} has a `location_index`, but no vehicle has a `start_index`.")
        return entry.location_index
    if (point := entry.location) is UNSET:
        return None
    places = {model.start for own, model in zip(spec.vehicles, fleet, strict=True) if own.start == point}
    if len(places) != 1:
        fault = "has several indices. Give `location_index`" if places else "is no vehicle's exact `start`"
        raise InputError(f"{item}: `location` is [{point.lon}, {point.lat}], which {fault}.")
    return places.pop()
