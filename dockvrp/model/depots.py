"""Whether dock groups and crew shifts fit the fleet.

Every reader of files and `dockvrp.solve` apply these rules. `Problem` itself does not: a what-if run or a
part of a day may well have a group that no vehicle uses, and the engine then simply leaves it idle.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError
from .docks import CrewShift, DockGroup
from .vehicles import Vehicle


@dataclass(frozen=True, slots=True)
class Mismatch:
    """A broken rule, at `position` in one `part` of the problem.

    `finding` follows the name of that entry, and uses the keys of the JSON format. A reader of another format
    can word it anew from `rule` and `value`: the unknown type, or the use that no group offers.
    """

    rule: Literal["no_loading", "duplicate_id", "unknown_type", "unknown_place", "no_place", "no_door"]
    part: Literal["docks", "crews", "vehicles"]
    position: int
    finding: str
    value: str = ""


def require_fit(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup], crews: Sequence[CrewShift]) -> None:
    """Raises an `InputError` for the first broken rule."""
    for mismatch in mismatches(vehicles, docks, crews):
        names = {
            "docks": [f"Dock group {group.id}" for group in docks],
            "crews": [f"Crew shift at `crews[{position}]`" for position in range(len(crews))],
            "vehicles": [vehicle.name for vehicle in vehicles],
        }
        raise InputError(names[mismatch.part][mismatch.position] + mismatch.finding)


def mismatches(
    vehicles: Sequence[Vehicle], docks: Sequence[DockGroup], crews: Sequence[CrewShift]
) -> Iterator[Mismatch]:
    """Each broken rule. One that explains others comes before them."""
    if (docks or crews) and not any(v.loading.takes_time or v.unloading.takes_time for v in vehicles):
        finding = (
            " is of no use, since no vehicle has a loading or unloading time. For `docks` and `crews`, "
            'add `loading`, such as {"fixed": 1800}, and give the vehicles a start.'
        )
        yield Mismatch("no_loading", "docks" if docks else "crews", 0, finding)
    yield from _groups(vehicles, docks)
    yield from _places(vehicles, "docks", docks)
    yield from _places(vehicles, "crews", crews)
    if docks:
        yield from _doors(vehicles, docks)


def _groups(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup]) -> Iterator[Mismatch]:
    types, ids = {vehicle.type for vehicle in vehicles if vehicle.type}, set()
    for position, group in enumerate(docks):
        if group.id in ids:
            yield Mismatch(
                "duplicate_id", "docks", position, ": duplicate `id` in `docks`. Give each its own."
            )
        ids.add(group.id)
        for name in sorted((group.vehicle_types or frozenset()) - types):
            fleet = ", ".join(map(_quoted, sorted(types)[:8])) or "no types"
            finding = (
                f": `vehicle_types` has {_quoted(name)}, which is no vehicle's `type`. The fleet has {fleet}."
            )
            yield Mismatch("unknown_type", "docks", position, finding, name)


def _places(
    vehicles: Sequence[Vehicle], part: Literal["docks", "crews"], entries: Sequence[DockGroup | CrewShift]
) -> Iterator[Mismatch]:
    starts = {vehicle.start for vehicle in vehicles}
    several_depots = len({vehicle.start for vehicle in vehicles if vehicle.dock_uses}) > 1
    for position, entry in enumerate(entries):
        if entry.place is None and several_depots:
            finding = (
                " has no `location` or `location_index`, but vehicles load at more than one place. Add it."
            )
            yield Mismatch("no_place", part, position, finding)
        elif entry.place is not None and entry.place not in starts:
            finding = f": `location_index` is {entry.place}, which is no vehicle's `start_index`."
            yield Mismatch("unknown_place", part, position, finding)


def _doors(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup]) -> Iterator[Mismatch]:
    for position, vehicle in enumerate(vehicles):
        for use in vehicle.dock_uses:
            if not any(group.takes(vehicle, use) for group in docks):
                kind = f"`type` {_quoted(vehicle.type)}" if vehicle.type else "no `type`"
                finding = (
                    f", with {kind}, has to {use.removesuffix('ing')}, but no group in `docks` takes it for "
                    f"that at its start. Change a group's `vehicle_types` or `use`, or give the vehicle "
                    f'`{use}` {{"fixed": 0}}.'
                )
                yield Mismatch("no_door", "vehicles", position, finding, use)


def _quoted(name: str) -> str:
    return f'"{name[:60]}"'
