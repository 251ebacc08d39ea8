"""Whether dock groups and crew shifts fit the fleet.

Every reader of files and `dockvrp.solve` apply these rules. `Problem` itself does not: a what-if run or a
part of a day may well have a group that no vehicle uses, and the engine then simply leaves it idle.
"""

from collections.abc import Sequence

from ..errors import InputError
from .docks import CrewShift, DockGroup
from .vehicles import Vehicle


def require_fit(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup], crews: Sequence[CrewShift]) -> None:
    """Raises an `InputError` for the first broken rule. One that explains others comes before them."""
    entries: list[tuple[str, DockGroup | CrewShift]] = [(f"Dock group {group.id}", group) for group in docks]
    entries += [(f"Crew shift at `crews[{position}]`", shift) for position, shift in enumerate(crews)]
    if entries and not any(v.loading.takes_time or v.unloading.takes_time for v in vehicles):
        raise InputError(
            f"{entries[0][0]} is of no use, since no vehicle has a loading or unloading time. For `docks` "
            'and `crews`, add `loading`, such as {"fixed": 1800}, and give the vehicles a start.'
        )
    _require_ids_and_types(vehicles, docks)
    _require_places(vehicles, entries)
    if docks:
        _require_doors(vehicles, docks)


def _require_ids_and_types(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup]) -> None:
    types, ids = {vehicle.type for vehicle in vehicles if vehicle.type}, set()
    for group in docks:
        if group.id in ids:
            raise InputError(f"Dock group {group.id}: duplicate `id` in `docks`. Give each its own.")
        ids.add(group.id)
        if unknown := (group.vehicle_types or frozenset()) - types:
            fleet = ", ".join(map(_quoted, sorted(types)[:8])) or "no types"
            raise InputError(
                f"Dock group {group.id}: `vehicle_types` has {_quoted(min(unknown))}, which is no vehicle's "
                f"`type`. The fleet has {fleet}."
            )


def _require_places(vehicles: Sequence[Vehicle], entries: list[tuple[str, DockGroup | CrewShift]]) -> None:
    starts = {vehicle.start for vehicle in vehicles}
    several_depots = len({vehicle.start for vehicle in vehicles if vehicle.dock_uses}) > 1
    for name, entry in entries:
        if entry.place is None and several_depots:
            raise InputError(
                f"{name} has no `location` or `location_index`, but vehicles load at more than one place. "
                "Add it."
            )
        if entry.place is not None and entry.place not in starts:
            raise InputError(
                f"{name}: `location_index` is {entry.place}, which is no vehicle's `start_index`."
            )


def _require_doors(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup]) -> None:
    for vehicle in vehicles:
        for use in vehicle.dock_uses:
            if not any(group.takes(vehicle, use) for group in docks):
                kind = f"`type` {_quoted(vehicle.type)}" if vehicle.type else "no `type`"
                raise InputError(
                    f"{vehicle.name}, with {kind}, has to {use.removesuffix('ing')}, but no group in `docks` "
                    "takes it for that at its start. Change a group's `vehicle_types` or `use`, or give the "
                    f'vehicle `{use}` {{"fixed": 0}}.'
                )


def _quoted(name: str) -> str:
    return f'"{name[:60]}"'
