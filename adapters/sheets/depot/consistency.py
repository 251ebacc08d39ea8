"""Finds the keys of a depot file that do not agree. The problem's reader applies the model's own rules."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from msgspec import Struct

from dockvrp.wording import counted, did_you_mean

from ...local_time import is_timezone
from .schema import ANYWHERE, Crews, DepotFile, Docks, Site, Vehicles
from .values import Amounts, Rates

Path: TypeAlias = Sequence[str | int]  # the keys and positions that lead to a value


def contradictions(depot: DepotFile) -> Iterator[tuple[Path, str]]:
    """A message for each, with the place of the value at fault."""
    for path, value in _values(depot, ()):
        yield from ((path, fault) for fault in _faults(depot, path[-1], value))


def _values(table: Struct, path: Path) -> Iterator[tuple[Path, Any]]:
    """Every value of a table, and of the tables in it."""
    for key in table.__struct_fields__:
        value = getattr(table, key)
        items = [((key, at), item) for at, item in enumerate(value)] if type(value) is list else []
        for steps, item in [((key,), value), *items]:
            yield (*path, *steps), item
            yield from _values(item, (*path, *steps)) if isinstance(item, Struct) else ()


def _faults(depot: DepotFile, key: str | int, value: Any) -> Iterator[str]:
    sites = [site.name for site in depot.depot if site.name]
    match key, value:
        case _, Struct():
            yield from (fault for fault, found in _rules(depot, value).items() if found)
        case "vehicles", _ if not any(kind.count for kind in value):
            yield "Every count is 0. A plan needs a vehicle."
        case "depot" | "start" | "end", str() if value != ANYWHERE or key == "depot":
            yield from _unknown("No depot has the name", [value], sites)
        case "vehicle_types", list():
            yield from _unknown("No vehicle has type", value, [v.type for v in depot.vehicles if v.type])
        case "timezone", str() if not is_timezone(value):
            yield f'"{value}" is not a known time zone. Write it like "Europe/Paris".'
        case (_, Amounts()) | ("capacity", None):
            yield from _amounts(depot.amounts, value or Amounts())


def _rules(depot: DepotFile, table: Struct) -> dict[str, object]:
    """What a table may get wrong, each with whether it does."""
    several, names = len(depot.depot) > 1, [site.name for site in depot.depot]
    if isinstance(table, Site):
        given = (table.latitude is not None) + (table.longitude is not None)
        unclear = table.name == ANYWHERE or (several and (not table.name or names.count(table.name) > 1))
        return {
            "Give both latitude and longitude, or an address.": given == 1 or not (given or table.address),
            f'Give it a name of its own, other than "{ANYWHERE}".': unclear,
        }
    if isinstance(table, Docks | Crews):
        timed = depot.loading or depot.unloading or any(v.loading or v.unloading for v in depot.vehicles)
        starts = {kind.start or kind.depot for kind in depot.vehicles if kind.count}
        return {
            'No vehicle takes time to load or unload. Add [loading], with fixed = "10min".': not timed,
            "No vehicle starts there. Name a `depot` where one does.": several and table.depot not in starts,
        }
    if isinstance(table, Vehicles):
        placed, split = table.depot or (table.start and table.end), table.hours and table.hours.windows[1:]
        adrift = table.start == table.end == ANYWHERE
        return {
            f'There are several depots. Name one, as in depot = "{names[0]}".': several and not placed,
            f'Start and end are both "{ANYWHERE}". Name a depot for one of them.': adrift,
            "A vehicle has one period of work. Add a break, or a [[vehicles]] table for each shift.": split,
        }
    return {}


def _amounts(known: list[str | int], given: Amounts) -> Iterator[str]:
    """Figures go by the names of the first capacity, or are one for each of its amounts."""
    some = isinstance(given, Rates) and set(given) < set(known) and 0 not in known
    if not some and set(given) not in (set(known), set(range(len(known)))):
        names = f"{counted(len(known), 'figure')} without names" if 0 in known else ", ".join(map(str, known))
        yield f"Use the amounts of the first capacity: {names}." if known else "No vehicle has a capacity."


def _unknown(finding: str, names: list[str], known: list[str]) -> Iterator[str]:
    """Each message has the known name that was probably meant, or else all of them."""
    for name in (name for name in names if name not in known):
        hint = did_you_mean(name, known) or f"The file has {', '.join(known) or 'none'}."
        yield f'{finding} "{name}". {hint}'
