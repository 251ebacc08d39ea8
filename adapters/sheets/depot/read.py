"""Reads a depot file, and says in the file's own terms what is wrong with it."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from typing import Any, get_args, get_origin

import msgspec

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ...io.encodings import decode
from ...io.limits import SizeLimits
from ...vroom.validation import misfit
from .consistency import contradictions
from .rules import broken_rules
from .schema import DepotFile
from .values import read_value

# What users of VROOM or of other planning tools try first, where spelling alone gives no hint.
_KNOWN_AS = {
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
    "location": "latitude",
    "time_window": "hours",
    "time_windows": "hours",
    "shift": "hours",
    "description": "name",
    "doors": "count",
    "number": "count",
    "max_tasks": "max_orders",
    "per_hour": "cost_per_driving_hour",
    "per_route_hour": "cost_per_hour",
    "per_task_hour": "cost_per_service_hour",
    "per_pallet": "per_unit",
    "service": "duration",
    "trips": "max_trips",
    "reloads": "max_trips",
    "fleet": "vehicles",
    "trucks": "vehicles",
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
        depot = msgspec.convert(tables, DepotFile, strict=False, dec_hook=read_value)
    except msgspec.ValidationError as error:
        raise InputError(f"{name}, {_value_message(error, tables)}") from None
    limits.require("vehicles", sum(kind.count for kind in depot.vehicles), name + " has {} vehicles")
    limits.require("dimensions", len(depot.amounts), name + " has a capacity of {} amounts")
    _refuse(name, contradictions(depot))
    _refuse(name, broken_rules(depot))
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
    fields = {field.encode_name: field.type for field in msgspec.structs.fields(kind)}
    for key, value in table.items():
        if key not in fields:
            yield f'{where or "top level"}: "{key}" is not a key. {_suggestion(key, list(fields))}'
        elif isinstance(value, str):
            table[key] = value.strip().lower() if key in _CHOICES else value.strip()
        elif inner := next((t for t in _types_in(fields[key]) if _is_table(t)), None):
            if isinstance(value, dict) and any(get_origin(t) is list for t in _types_in(fields[key])):
                table[key] = value = [value]
            for number, item in enumerate(value if isinstance(value, list) else [value], 1):
                step = f"[[{key}]] {number}" if isinstance(value, list) else f"[{key}]"
                if isinstance(item, dict):
                    yield from _tidy(item, inner, f"{where}, {step}" if where else step)


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types_in(argument)


def _is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, msgspec.Struct)


def _suggestion(key: str, known: list[str]) -> str:
    key = re.sub(r"[- ]", "_", key.lower())
    if key not in known and key in ("driving_rules", "night", "max_avoidable_wait", "date", "timezone"):
        return "Move it to the top of the file, above the first table."
    meant = _KNOWN_AS[key] if _KNOWN_AS.get(key) in known else key
    return did_you_mean(meant, known) or f"The keys here are {', '.join(known)}."


def _value_message(error: msgspec.ValidationError, tables: dict[str, Any]) -> str:
    """Names the place as the file has it: `[[docks]] 1, count`."""
    path, finding = misfit(error, tables, DepotFile)
    where = re.sub(r"(\w+), (\d+)", lambda at: f"[[{at[1]}]] {int(at[2]) + 1}", ", ".join(map(str, path)))
    return (where or "top level") + finding.replace("an object", "a table")
