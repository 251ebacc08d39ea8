"""Dock groups and crew shifts, as the model has them."""

from collections import defaultdict

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import CrewShift, DockGroup, Vehicle
from dockvrp.model.depots import require_fit

from .spec import CrewSpec, DockSpec, Point, ProblemSpec
from .validation import located, shown
from .values import windows


class _Starts:
    """Where the vehicles start."""

    def __init__(self, spec: ProblemSpec, vehicles: tuple[Vehicle, ...]) -> None:
        self._indexed = any(vehicle.start_index is not UNSET for vehicle in spec.vehicles)
        self._by_point: dict[Point, set[int]] = defaultdict(set)
        for given, vehicle in zip(spec.vehicles, vehicles, strict=True):
            if given.start is not UNSET and vehicle.start is not None:
                self._by_point[given.start].add(vehicle.start)

    def place_of(self, spec: DockSpec | CrewSpec, item: str) -> int | None:
        """The place that a group or shift names."""
        if spec.location_index is UNSET:
            return None if spec.location is UNSET else self._place_at(spec.location, item)
        if not self._indexed:
            raise InputError(f"{item} has a `location_index`, but no vehicle has a `start_index`.")
        return spec.location_index

    def _place_at(self, point: Point, item: str) -> int:
        places = sorted(self._by_point.get(point, ()))
        found = f"{item}: `location` is [{point.lon}, {point.lat}]"
        if not places:
            raise InputError(f"{found}, which is no vehicle's `start`. The coordinates must be equal.")
        if len(places) > 1:
            raise InputError(
                f"{found}, where vehicles have the indices {shown(places)}. Give `location_index`."
            )
        return places[0]


def read_depots(
    spec: ProblemSpec, vehicles: tuple[Vehicle, ...]
) -> tuple[tuple[DockGroup, ...], tuple[CrewShift, ...]]:
    """The problem's `docks` and `crews`, which must fit the fleet."""
    starts = _Starts(spec, vehicles)
    docks = tuple(_dock_group(group, f"Dock group {group.id}", starts) for group in spec.docks)
    crews = tuple(_crew_shift(s, f"Crew shift at `crews[{n}]`", starts) for n, s in enumerate(spec.crews))
    require_fit(vehicles, docks, crews)
    return docks, crews


def _dock_group(spec: DockSpec, item: str, starts: _Starts) -> DockGroup:
    return DockGroup(
        id=spec.id,
        count=spec.count,
        use=spec.use,
        vehicle_types=None if spec.vehicle_types is UNSET else frozenset(spec.vehicle_types),
        windows=windows(spec.time_windows),
        place=starts.place_of(spec, item),
    )


def _crew_shift(spec: CrewSpec, item: str, starts: _Starts) -> CrewShift:
    with located(item):
        return CrewShift(
            count=spec.count, windows=windows(spec.time_windows), place=starts.place_of(spec, item)
        )
