"""Checks a document against its spec, and says what is wrong in the user's terms."""

import json
import re
import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from dockvrp.errors import InputError
from dockvrp.model.validation import FieldError, describe

from ..io.jsontext import plain

T = TypeVar("T")

ITEMS = {
    "jobs": "job",
    "vehicles": "vehicle",
    "shipments": "shipment",
    "docks": "dock group",
    "crews": "crew shift",
    "breaks": "break",
    "steps": "step",
    "traffic": "traffic period",
    "routes": "route",
    "unassigned": "unassigned task",
    "skipped_rows": "skipped row",
}
_LARGEST_EXACT_FLOAT = 2**53
_MAX_SHOWN = 60
_KEYS = {"window": "time_window", "windows": "time_windows"}  # of the model's fields


def convert(
    document: Any, spec: type[T], whole: str, tolerate: Callable[[dict[str, Any]], None] | None = None
) -> T:
    """The document as its spec. `whole` is what messages call it, such as "The problem".

    A document that does not fit at once is copied with plain numbers, and `tolerate` may change that copy.
    """
    with suppress(msgspec.ValidationError, UnicodeError):
        return msgspec.convert(document, spec)
    if isinstance(document, Mapping):  # Python callers' ids and amounts often come from NumPy
        with suppress(TypeError, ValueError, RecursionError):
            matrices = {key: document[key] for key in ("matrices", "matrix") if key in document}
            rest = {key: value for key, value in document.items() if key not in matrices}
            text = json.dumps(msgspec.to_builtins(rest, enc_hook=plain))
            document = json.loads(text, parse_float=_number) | matrices
            if tolerate:
                tolerate(document)
    try:
        return msgspec.convert(document, spec)
    except msgspec.ValidationError as error:
        path, finding = misfit(error, document, spec)
        raise InputError(_subject(path, document, whole) + finding) from None
    except UnicodeEncodeError as error:
        raise InputError(f"{whole} has {error.object[:_MAX_SHOWN]!a}, which is no Unicode text.") from None


def _number(text: str) -> float:
    """JSON has one kind of number, and many programs write 300 as 300.0."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT_FLOAT else number


@contextmanager
def located(item: str | None = None) -> Iterator[None]:
    """Words the model's refusals with the keys of the file, and under the name `item` if given."""
    try:
        yield
    except FieldError as error:
        raise InputError(
            f"{item or error.item}: `{_KEYS.get(error.key, error.key)}` {error.finding}"
        ) from None


def shown(value: Any) -> str:
    """A value as the user wrote it, cut short."""
    text = ""
    try:
        for piece in json.JSONEncoder(ensure_ascii=False, default=plain).iterencode(value):
            text += piece
            if len(text) > _MAX_SHOWN:
                return text[:_MAX_SHOWN] + "..."
    except (TypeError, ValueError):
        return f"a Python {type(value).__name__}" if isinstance(value, int) else reprlib.repr(value)
    return text


def misfit(error: msgspec.ValidationError, document: Any, spec: type) -> tuple[list[str | int], str]:
    """The keys and positions that lead to the value at fault, and the rest of a sentence about it."""
    complaint, _, where = str(error).partition(" - at `")
    path, value, expected = _follow(where.rpartition("$")[2], document, inspect.type_info(spec))
    if missing := re.fullmatch(r"Object missing required field (`.*`)", complaint):
        return path, f" has no {missing[1]}, which is required."
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        return path, f" has the unknown key {shown(unknown[1])}."
    if complaint.startswith("`") or isinstance(_container(expected), inspect.CustomType):  # our own words
        return path, f": {complaint.rstrip('.')}."
    return path, f" is {shown(value)}. It must be {describe(expected)}."


def _follow(where: str, value: Any, kind: inspect.Type) -> tuple[list[str | int], Any, inspect.Type]:
    """Walks msgspec's path. Returns its steps, and the value and the type at its end."""
    path: list[str | int] = []
    for name, position in re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", where):
        kind = _container(kind)
        if isinstance(kind, inspect.DictType):
            break  # msgspec does not say which entry is at fault, so the whole mapping is shown
        if isinstance(kind, inspect.StructType | inspect.DataclassType):
            named = (field for field in kind.fields if field.encode_name == name)
            kind = (next(named) if name else kind.fields[int(position)]).type
        elif isinstance(kind, inspect.CollectionType):
            kind = kind.item_type
        elif isinstance(kind, inspect.TupleType):
            kind = kind.item_types[int(position)]
        value = value[name] if name else list(value)[int(position)]
        path.append(name or int(position))
    return path, value, kind


def _subject(path: list[str | int], value: Any, whole: str) -> str:
    """The items that a path passes, and the key inside the last: "Vehicle 3, break 1: `service`"."""
    items: list[str] = []
    key = ""
    for step in path:
        value = value[step] if isinstance(step, str) else list(value)[step]
        if isinstance(step, str):
            key = f"{key}.{step}".lstrip(".")
        elif key in ITEMS:
            items.append(item_name(key, step, value))
            key = ""
        else:
            key += f"[{step}]"
    item = ", ".join(items)
    return (item[:1].upper() + item[1:] or whole) + (f": `{key}`" if key else "")


def item_name(list_key: str, position: int, item: Any) -> str:
    """What messages call an entry of a list: by its id if that is usable, else by its position."""
    noun = ITEMS[list_key]
    if isinstance(item, Mapping) and noun != "step":
        label = item.get("id")
        if noun == "route":
            noun, label = "route of vehicle", item.get("vehicle")
        elif noun == "shipment" and isinstance(item.get("pickup"), Mapping):
            noun, label = "shipment with pickup", item["pickup"].get("id")
        if type(label) is int and 0 <= label < 2**64:
            return f"{noun} {label}"
    return f"{ITEMS[list_key]} at `{list_key}[{position}]`"


def _container(kind: inspect.Type) -> inspect.Type:
    """The one choice of a union that a path can go into."""
    if isinstance(kind, inspect.UnionType):
        return next(choice for choice in kind.types if not isinstance(choice, inspect.LiteralType))
    return kind
