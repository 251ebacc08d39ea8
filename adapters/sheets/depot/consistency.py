"""Finds the keys of a depot file that do not agree. The problem's reader applies the model's own rules."""

from collections.abc import Iterator, Sequence

from dockvrp.wording import counted, did_you_mean

from ...local_time import is_timezone
from .schema import ANYWHERE, Crews, DepotFile, Docks, Vehicles
from .values import Amounts


def contradictions(depot: DepotFile) -> Iterator[str]:
    """A message for each, which begins with the table at fault."""
    yield from _sites(depot)
    yield from _doors_and_crews(depot)
    for number, kind in enumerate(depot.vehicles, 1):
        yield from (f"[[vehicles]] {number}, {fault}" for fault in _vehicles(depot, kind))
    if not any(kind.count for kind in depot.vehicles):
        yield "[[vehicles]]: Every count is 0. A plan needs a vehicle."
    for key, rule in (("loading", depot.loading), ("unloading", depot.unloading)):
        yield from _amounts(depot, f"[{key}], per_unit", rule.per_unit if rule else None, complete=False)
    if depot.timezone is not None and not is_timezone(depot.timezone):
        yield f'timezone: "{depot.timezone}" is not a known time zone. Write it like "Europe/Paris".'


def _sites(depot: DepotFile) -> Iterator[str]:
    names = [site.name for site in depot.depot]
    for number, site in enumerate(depot.depot, 1):
        where = f"[[depot]] {number}" if len(names) > 1 else "[depot]"
        given = (site.latitude is not None) + (site.longitude is not None)
        if given == 1 or not (given or site.address):
            yield f"{where}: Give both latitude and longitude, or an address."
        if site.name == ANYWHERE or (len(names) > 1 and (not site.name or site.name in names[: number - 1])):
            yield f'{where}: Give it a name of its own, other than "{ANYWHERE}".'


def _doors_and_crews(depot: DepotFile) -> Iterator[str]:
    types = [kind.type for kind in depot.vehicles if kind.type]
    starts = {kind.start or kind.depot for kind in depot.vehicles if kind.count}
    parts: list[DepotFile | Vehicles] = [depot, *depot.vehicles]
    tables: dict[str, Sequence[Docks | Crews]] = {"[[docks]]": depot.docks, "[[crews]]": depot.crews}
    for table, groups in tables.items():
        if groups and not any(part.loading or part.unloading for part in parts):
            yield f'{table}: No vehicle takes time to load or unload. Add [loading], with fixed = "10min".'
        for number, group in enumerate(groups, 1):
            yield from _site_name(depot, f"{table} {number}, depot", group.depot)
            if group.depot and depot.depot[1:] and group.depot not in starts:
                yield f"{table} {number}, depot: No vehicle starts there."
    for number, doors in enumerate(depot.docks, 1):
        for name in sorted(set(doors.vehicle_types or ()).difference(types)):
            yield f'[[docks]] {number}, vehicle_types: No vehicle has type "{name}". {_hint(name, types)}'


def _vehicles(depot: DepotFile, kind: Vehicles) -> Iterator[str]:
    if kind.depot or not (kind.start and kind.end):
        yield from _site_name(depot, "depot", kind.depot)
    for key, name in (("start", kind.start), ("end", kind.end)):
        if name and name != ANYWHERE:
            yield from _site_name(depot, key, name)
    if kind.start == kind.end == ANYWHERE:
        yield f'end: Start and end are both "{ANYWHERE}". Name a depot for one of them.'
    if kind.hours and len(kind.hours.windows) > 1:
        yield "hours: A vehicle has one period of work. Add a break, or a [[vehicles]] table for each shift."
    yield from _amounts(depot, "capacity", kind.capacity or Amounts(), complete=True)
    for key, rule in (("loading", kind.loading), ("unloading", kind.unloading)):
        yield from _amounts(depot, f"{key}, per_unit", rule.per_unit if rule else None, complete=False)
    for number, pause in enumerate(kind.breaks, 1):
        yield from _amounts(depot, f"[[breaks]] {number}, max_load", pause.max_load, complete=True)


def _site_name(depot: DepotFile, where: str, name: str | None) -> Iterator[str]:
    names = [site.name for site in depot.depot if site.name]
    if not name and len(depot.depot) > 1:
        yield f"{where}: There are several depots. Name one of {', '.join(names)}."
    elif name and name not in names:
        yield f'{where}: No depot has the name "{name}". {_hint(name, names)}'


def _amounts(depot: DepotFile, where: str, given: Amounts | None, *, complete: bool) -> Iterator[str]:
    """Figures go by the names of the first capacity, or are one for each of its amounts."""
    if given is None:
        return
    keys, known = set(given), depot.amounts
    by_position = keys == set(range(len(known)))
    if by_position or keys == set(known) or (not complete and keys < set(known) and 0 not in known):
        return
    if not known:
        yield f"{where}: No vehicle has a capacity. Give them one."
    elif 0 in known:
        yield f"{where}: Give {counted(len(known), 'figure')} without names, as the first capacity does."
    else:
        yield f"{where}: Use the amounts of the first capacity: {', '.join(map(str, known))}."


def _hint(name: str, known: list[str]) -> str:
    """The known name that was probably meant, or else all of them."""
    return did_you_mean(name, known) or f"The file has {', '.join(known) or 'none'}."
