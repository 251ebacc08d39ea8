"""Reads a depot file, and says in the file's own terms what is wrong with it."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ...io.encodings import decode
from ...io.limits import SizeLimits
from ...vroom.validation import misfit
from . import schema
from .consistency import contradictions
from .schema import DepotFile

_ARRAYS: dict[str, Any] = {
    "depot": schema.Site,
    "vehicles": schema.Vehicles,
    "docks": schema.Docks,
    "crews": schema.Crews,
    "breaks": schema.Break,
}
_TABLES: dict[str, Any] = {
    "loading": schema.LoadingTable,
    "unloading": schema.LoadingTable,
    "orders": schema.OrderDefaults,
    "driving_rules": schema.DrivingRules,
}
_CHOICES = ("driving_rules", "use")  # keys whose values may be written in capitals


def read_depot(data: bytes, name: str, limits: SizeLimits) -> DepotFile:
    """The depot file in `data`. `name` is for messages."""
    text = re.sub(r"\r\n?", "\n", decode(data, name, remedy="Save the file as UTF-8."))
    # Text copied from a web page has no-break spaces. Those inside quotes stay.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda unquoted: unquoted[0].replace("\xa0", " "), text)
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_message(name, text, error)) from None
    _refuse(name, _tidy(tables, DepotFile, ""))
    try:
        depot = msgspec.convert(tables, DepotFile, strict=False, dec_hook=lambda kind, raw: kind.read(raw))
    except msgspec.ValidationError as error:
        raise InputError(f"{name}, {_value_message(error, tables)}") from None
    limits.require("vehicles", sum(kind.count for kind in depot.vehicles), name + " has {} vehicles")
    limits.require("dimensions", len(depot.amounts), name + " has a capacity of {} amounts")
    _refuse(name, contradictions(depot))
    return depot


def _refuse(name: str, faults: Iterable[str]) -> None:
    if message := "\n".join(f"{name}, {fault}" for fault in faults):
        raise InputError(message)


def _syntax_message(name: str, text: str, error: Exception) -> str:
    match = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(match[1]) - 1].strip()[:100] if match else ""
    return (
        f"{name} is not valid TOML: {error}. {line and f'The line is: {line}. '}"
        'Times and durations go in straight quotes, like "10min", and decimals take a point.'
    )


def _tidy(table: dict[str, Any], kind: type[msgspec.Struct], where: str) -> Iterator[str]:
    """Yields a message for each unknown key. On the way it trims text, and reads `[docks]` as `[[docks]]`."""
    known = kind.__struct_encode_fields__
    for key, value in table.items():
        if key not in known:
            yield f'{where.rstrip(", ") or "top level"}: "{key}" is not a key. {_suggestion(key, known)}'
        elif isinstance(value, str):
            table[key] = value.strip().lower() if key in _CHOICES else value.strip()
        elif key in _ARRAYS:
            table[key] = value if isinstance(value, list) else [value]
            for number, item in enumerate(table[key], 1):
                if isinstance(item, dict):
                    yield from _tidy(item, _ARRAYS[key], f"{where}[[{key}]] {number}, ")
        elif key in _TABLES and isinstance(value, dict):
            yield from _tidy(value, _TABLES[key], f"{where}[{key}], ")


def _suggestion(key: str, known: tuple[str, ...]) -> str:
    if key in ("driving_rules", "night", "max_avoidable_wait", "date", "timezone"):
        return "Move it to the top of the file, above the first table."
    return f"{did_you_mean(key.lower(), known)} The keys here are {', '.join(known)}.".strip()


def _value_message(error: msgspec.ValidationError, tables: dict[str, Any]) -> str:
    """Names the place as the file has it: `[[docks]] 1, count`."""
    path, finding = misfit(error, tables, DepotFile)
    where = re.sub(r"(\w+), (\d+)", lambda at: f"[[{at[1]}]] {int(at[2]) + 1}", ", ".join(map(str, path)))
    return (where or "top level") + finding.replace("an object", "a table")
