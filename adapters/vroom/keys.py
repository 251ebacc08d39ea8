"""Keys that are no reason to refuse a problem: misspelt, misplaced, skipped by VROOM or only displayed."""

import difflib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeAlias

from msgspec import inspect

from dockvrp.wording import listed, log

from .solution_spec import SolvedStepSpec
from .spec import ProblemSpec
from .validation import ITEMS, item_name, shown

KeyPath: TypeAlias = tuple[str, ...]  # the keys that lead from the problem to an object

_ANY = "*"  # in a path, a name that the user chooses
_MOST_COMPARED = 200  # unknown keys; each costs a fuzzy comparison
_CLOSE_KEY, _CLOSE_WORD = 0.8, 0.75  # difflib's ratios
# A solution's steps may be given back as a vehicle's `steps`, with all their figures.
_STEP_OUTPUT = {"description", "reference", "details", "on_time", *SolvedStepSpec.__struct_fields__}
_DISPLAY_ONLY = {"units", "skipped_rows"}  # their keys are everyday words, such as `name` and `date`


def warn_about_keys(document: Mapping[str, Any]) -> None:
    """The spec's types say which are known. Any other unknown key is the user's own business."""
    found: dict[tuple[KeyPath, str], list[str]] = defaultdict(list)
    for path, key, item in _unknown_keys(document, (), "the problem"):
        found[path, key].append(item)
    for number, ((path, key), items) in enumerate(found.items()):
        known = _known_keys()[path] if number < _MOST_COMPARED else ()
        close = difflib.get_close_matches(key.lower(), known, 1, _CLOSE_KEY)
        ignored = f"The key `{_in_item((*path, key))[1]}` of {listed(items)} is ignored."
        if close and _is_misspelling(key, close[0]):
            log.warning("%s Did you mean `%s`?", ignored, close[0])
        elif owners := " or ".join(_nearest_owners(path, key)):
            log.warning("%s It belongs in %s.", ignored, owners)
        elif close:
            log.warning("%s It is unknown.", ignored)


def _unknown_keys(value: Any, path: KeyPath, item: str) -> Iterator[tuple[KeyPath, str, str]]:
    """Each with the path of its object, and the name of its item."""
    known = _known_keys()
    for key, entry in value.items() if isinstance(value, Mapping) else ():
        inner = (*path, key if path in known else _ANY)
        if path in known and key not in known[path]:
            if not (key in _STEP_OUTPUT and path[-1:] == ("steps",)):
                yield path, str(key), item
        elif key in ITEMS and isinstance(entry, list):
            for position, member in enumerate(entry):
                yield from _unknown_keys(member, inner, item_name(key, position, member))
        elif inner in known or (*inner, _ANY) in known:
            yield from _unknown_keys(entry, inner, item)


@cache
def _known_keys() -> dict[KeyPath, set[str]]:
    return dict(_objects(inspect.type_info(ProblemSpec), ()))


def _objects(kind: inspect.Type, path: KeyPath) -> Iterator[tuple[KeyPath, set[str]]]:
    match kind:
        case inspect.UnionType(types=[*_, inner]) | inspect.CollectionType(item_type=inner):
            yield from _objects(inner, path)
        case inspect.DictType(value_type=inner):
            yield from _objects(inner, (*path, _ANY))
        case inspect.StructType(array_like=False, fields=fields) | inspect.DataclassType(fields=fields):
            yield path, {field.encode_name for field in fields}
            for field in fields:
                yield from _objects(field.type, (*path, field.encode_name))


def _is_misspelling(key: str, known: str) -> bool:
    """A key with another word (`min` for `max`) or with one more (a unit) has another meaning."""
    words, known_words = re.findall("[A-Z]?[a-z0-9]+|[A-Z]+", key), known.split("_")
    if len(words) != len(known_words):
        return "".join(words).lower().rstrip("s") == "".join(known_words).rstrip("s")
    pairs = zip(words, known_words, strict=True)
    return all(difflib.SequenceMatcher(None, a.lower(), b).ratio() >= _CLOSE_WORD for a, b in pairs)


def _nearest_owners(path: KeyPath, key: str) -> Iterator[str]:
    """Such as "a job", or "a shipment's `pickup`". Those in the same part of the problem, if it has any."""
    owners = [at for at, keys in _known_keys().items() if key in keys and _DISPLAY_ONLY.isdisjoint(at)]
    for owner in [owner for owner in owners if owner[:1] == path[:1]] or owners:
        item, keys = _in_item((*owner, ""))
        yield f"{item}'s `{keys[:-1]}`" if keys else item


def _in_item(path: KeyPath) -> tuple[str, str]:
    """The innermost item on a path, and the dotted keys below it."""
    below = max((position for position, key in enumerate(path[:-1], 1) if key in ITEMS), default=0)
    return f"a {ITEMS[path[below - 1]]}" if below else "the problem", ".".join(path[below:])


def tolerate(problem: dict[str, Any]) -> None:
    """Drops or turns into text the values of a wrong type that VROOM skips, or that are only displayed."""
    if isinstance(profiles := problem.get("matrices"), Mapping):
        problem["matrices"] = {name: kinds for name, kinds in profiles.items() if isinstance(kinds, Mapping)}
    for key, kind, noun in ("units", dict, "an object"), ("skipped_rows", list, "a list"):
        if key in problem and not isinstance(problem[key], kind) and (value := problem.pop(key)) is not None:
            log.warning("The key `%s` is %s, not %s, and is ignored.", key, shown(value), noun)
    jobs = _objects_in(problem.get("jobs"))
    for job in jobs:
        if "delivery" in job or "pickup" in job:
            job.pop("amount", None)
    shipments = _objects_in(problem.get("shipments"))
    halves = [order.get(key) for order in shipments for key in ("pickup", "delivery")]
    for item in *jobs, *_objects_in(halves), *_objects_in(problem.get("skipped_rows")):
        named = given if isinstance(given := item.get("details"), dict) else {"details": given}
        item["details"] = {_text(name): _text(value) for name, value in named.items() if value is not None}
        item["reference"] = "" if item.get("reference") is None else _text(item["reference"])


def _objects_in(entries: Any) -> list[dict[str, Any]]:
    return [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
