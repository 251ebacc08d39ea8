"""Reads a depot file, and says in its own terms what is wrong. The problem's reader applies the rest."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

from msgspec import Struct, StructMeta, ValidationError, convert

from dockvrp.errors import InputError
from dockvrp.wording import counted, did_you_mean

from ...io.encodings import decode
from ...io.files import FilePath, display_name, read_bytes
from ...io.limits import SizeLimits
from ...local_time import is_timezone
from ...vroom.validation import misfit
from ..notation import DAY, write_clock
from .schema import ANYWHERE, Crews, DepotFile, Site, Traffic, Vehicles
from .values import Amounts, Rates

_CHOICES = ("driving_rules", "use")  # keys whose values may be written in capitals
Path: TypeAlias = Sequence[str | int]  # the keys and positions that lead to a value


def read_depot(file: FilePath, limits: SizeLimits) -> DepotFile:
    """One error lists all unknown keys, or else all values that do not agree with each other."""
    data, name = read_bytes(file, limits, "sheet_megabytes"), display_name(file)
    text = re.sub(r"\r\n?", "\n", decode(data, name, remedy="Save the file as UTF-8."))
    # Text copied from a web page has no-break spaces. Those inside quotes stay.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda unquoted: unquoted[0].replace("\xa0", " "), text)
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        line = "The line is: {}. ".format(text.split("\n")[int(at[1]) - 1].strip()[:100]) if at else ""
        cure = 'Times and durations go in straight quotes, like "10min", and decimals take a point.'
        raise InputError(f"{name} is not valid TOML: {error}. {line}{cure}") from None
    _refuse(name, _tidy(tables, DepotFile, ()))
    try:
        depot = convert(tables, DepotFile, strict=False, dec_hook=lambda kind, raw: kind.read(raw))
    except ValidationError as error:
        path, finding = misfit(error, tables, DepotFile)
        raise InputError(f"{name}, {_named(path)}{finding.replace('an object', 'a table')}") from None
    limits.require("vehicles", sum(kind.count for kind in depot.vehicles), name + " has {} vehicles")
    limits.require("dimensions", len(depot.amounts), name + " has a capacity of {} amounts")
    _refuse(
        name, ((at, fault) for at, value in _values(depot, ()) for fault in _faults(depot, at[-1], value))
    )
    return depot


def _refuse(name: str, faults: Iterable[tuple[Path, str]]) -> None:
    if message := "\n".join(f"{name}, {_named(path)}: {fault}" for path, fault in faults):
        raise InputError(message)


def _named(path: Path) -> str:
    """A place as the file has it: `[[docks]] 1, count`, or `[loading], fixed`."""
    where = re.sub(r"(\w+), (\d+)", lambda at: f"[[{at[1]}]] {int(at[2]) + 1}", ", ".join(map(str, path)))
    return re.sub(r"^(\w+),", r"[\1],", where) or "top level"


def _tidy(table: dict[str, Any], kind: Any, path: Path) -> Iterator[tuple[Path, str]]:
    """Yields a message for each unknown key. On the way it trims text, and reads `[docks]` as `[[docks]]`."""
    known = dict(zip(kind.__struct_encode_fields__, get_type_hints(kind).values(), strict=True))
    for key, value in table.items():
        hint: Any = known.get(key)
        if not hint:
            cure = f"{did_you_mean(key.lower(), known)} The keys here are {', '.join(known)}.".strip()
            if key in DepotFile.__struct_fields__ and not isinstance(value, dict):
                cure = "Move it to the top of the file, above the first table."
            yield path, f'"{key}" is not a key. {cure}'
        elif isinstance(value, str):
            table[key] = value.strip().lower() if key in _CHOICES else value.strip()
        for inner in (each for each in (hint, *get_args(hint)) if isinstance(each, StructMeta)):
            if get_origin(hint) is list:
                table[key] = value = value if isinstance(value, list) else [value]
            for at, item in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(item, dict):
                    yield from _tidy(item, inner, (*path, key) if at is None else (*path, key, at))


def _values(table: Struct, path: Path) -> Iterator[tuple[Path, Any]]:
    """Every value of a table, and of the tables in it."""
    for key in table.__struct_fields__:
        value = getattr(table, key)
        items = [((key, at), item) for at, item in enumerate(value)] if type(value) is list else []
        for steps, item in [((key,), value), *items]:
            yield (*path, *steps), item
            yield from _values(item, (*path, *steps)) if isinstance(item, Struct) else ()


def _faults(depot: DepotFile, key: str | int, value: Any) -> Iterator[str]:
    """The ways in which a value does not agree with the rest of the file."""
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
        case "profiles", dict():
            yield from _unknown("No vehicle has", [*value], [v.profile or "truck" for v in depot.vehicles])
        case "traffic", _:
            windows = sorted(window for period in value for window in period.hours.until(2 * DAY))
            for start in [later[0] for earlier, later in pairwise(windows) if later[0] < earlier[1]][:1]:
                yield f"Two periods overlap at {write_clock(start % DAY)}. Give each its own hours."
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
    unplaced = f'There are several depots. Name one, as in depot = "{names[0]}".'
    if isinstance(table, Crews):
        rules = [depot.loading, depot.unloading, *(kind.loading or kind.unloading for kind in depot.vehicles)]
        timed = table.customer or any(rules)
        return {
            'No vehicle takes time to load or unload. Add [loading], with fixed = "10min".': not timed,
            unplaced: several and not (table.depot or table.customer),
        }
    if isinstance(table, Vehicles):
        split, free = table.hours and table.hours[1:], table.departure and not table.locked
        return {
            unplaced: several and not (table.depot or (table.start and table.end)),
            "A vehicle has one period of work. Add a break, or a [[vehicles]] table for each shift.": split,
            "A `departure` needs locked = true. For a route that is still to be planned, use `hours`.": free,
        }
    idle = isinstance(table, Traffic) and not (table.factor or table.profiles)
    return {"Give a `factor`, or `profiles`.": idle}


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
