"""Reads a depot file, and says in the file's own terms what is wrong with it."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from typing import Any, get_args, get_origin, get_type_hints

import msgspec

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ...io.encodings import decode
from ...io.limits import SizeLimits
from ...vroom.validation import misfit
from .consistency import Path, contradictions
from .schema import DepotFile

_CHOICES = ("driving_rules", "use")  # keys whose values may be written in capitals


def read_depot(data: bytes, name: str, limits: SizeLimits) -> DepotFile:
    """The depot file in `data`. `name` is for messages."""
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
        depot = msgspec.convert(tables, DepotFile, strict=False, dec_hook=lambda kind, raw: kind.read(raw))
    except msgspec.ValidationError as error:
        path, finding = misfit(error, tables, DepotFile)
        raise InputError(f"{name}, {_named(path)}{finding.replace('an object', 'a table')}") from None
    limits.require("vehicles", sum(kind.count for kind in depot.vehicles), name + " has {} vehicles")
    limits.require("dimensions", len(depot.amounts), name + " has a capacity of {} amounts")
    _refuse(name, contradictions(depot))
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
        for inner in (each for each in (hint, *get_args(hint)) if isinstance(each, msgspec.StructMeta)):
            if get_origin(hint) is list:
                table[key] = value = value if isinstance(value, list) else [value]
            for at, item in enumerate(value) if isinstance(value, list) else [(None, value)]:
                if isinstance(item, dict):
                    yield from _tidy(item, inner, (*path, key) if at is None else (*path, key, at))
