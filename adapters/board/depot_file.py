"""A depot file as the texts of a form. Its comments and its layout survive a change."""

import re
from collections.abc import Iterator, MutableMapping
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin

import tomlkit
from msgspec import Struct, structs
from tomlkit.exceptions import TOMLKitError

from dockvrp.errors import InputError

from ..io.encodings import decode
from ..sheets import depot
from ..sheets.depot.schema import DepotFile
from ..sheets.depot.values import Names
from ..sheets.orders.fields import AMOUNTS, JOINED

Table: TypeAlias = MutableMapping[str, Any]

_EXAMPLE = files(depot).joinpath("depot.toml")
_PAIR = re.compile(r"\s*([^=,]+?)\s*=\s*([^=]*?)\s*(?:,|$)")


class Key(NamedTuple):
    """A key of a table, with what the example file says about it. That file sets the `usual` ones."""

    name: str
    kinds: tuple[Any, ...]
    example: str = ""
    hint: str = ""
    usual: bool = False

    def put(self, table: Table, text: str) -> None:
        """An empty text removes the key. Whether the value suits it is for the file's reader to say."""
        if not (text := text.strip()):
            table.pop(self.name, None)
        elif Names in self.kinds:
            table[self.name] = [name.strip() for name in text.split(",")]
        else:
            table[self.name] = text if self.kinds[:2] == (str, type(None)) else _value(text)


class Section(NamedTuple):
    """A table of the file, or an array of them. The top level has no name."""

    name: str
    keys: list[Key]
    is_array: bool = False


class DepotForm:
    """A draft of the file."""

    def __init__(self, data: bytes) -> None:
        try:
            self._document = tomlkit.parse(decode(data, "The depot file", remedy="Save it as UTF-8."))
        except TOMLKitError as error:
            raise InputError(f"The depot file is not valid TOML: {error}.") from None

    def __bytes__(self) -> bytes:
        return tomlkit.dumps(self._document).encode()

    def tables(self, section: Section) -> list[Table]:
        found = self._document.get(section.name, []) if section.name else self._document
        return [table for table in (found if isinstance(found, list) else [found]) if isinstance(table, dict)]

    def add(self, section: Section) -> None:
        if not section.is_array:
            self._document[section.name] = tomlkit.table()
        elif isinstance(self._document.get(section.name), list):
            self._document[section.name].append({})
        else:
            self._document[section.name] = [*map(dict, self.tables(section)), {}]

    def remove(self, section: Section, number: int) -> None:
        if len(self.tables(section)) > 1:
            del self._document[section.name][number]
        else:
            del self._document[section.name]

    def choose(self, header: str, use: str) -> None:
        """Says what a column holds. It takes the field from a column that was chosen for it before."""
        choices = self._document.setdefault("columns", tomlkit.table())
        if not use.startswith((*AMOUNTS, *JOINED, "show", "ignore")):
            for other in [other for other, chosen in choices.items() if chosen == use]:
                del choices[other]
        choices[header] = use


def starter() -> bytes:
    """The example file without its depot's place, so that no day is planned from there by mistake."""
    return re.sub(rb"(?m)^(name|latitude|longitude) = .*\n", b"", _EXAMPLE.read_bytes())


def sections() -> list[Section]:
    """From the file's schema, so that a new key has its field at once. The columns have no fixed keys."""
    found, top = [], Section("", [])
    for field, key in zip(structs.fields(DepotFile), _keys("", DepotFile), strict=True):
        kind, *others = (kind for kind in key.kinds if kind is not type(None))
        if issubclass(kind, Struct) and not others:
            found.append(Section(key.name, list(_keys(key.name, kind)), "list[" in str(field.type)))
        elif key.name != "columns":
            top.keys.append(key)
    return [*found, top, Section("columns", [])]


def text_of(value: Any, *, nested: bool = False) -> str:
    """`pallets = 18, kg = 9000` for a table, and `chilled, tail lift` for names. Anything deeper is TOML."""
    value = value.unwrap() if hasattr(value, "unwrap") else value
    if isinstance(value, dict):
        nested = nested or any(isinstance(each, dict | list) for each in value.values())
        names = (tomlkit.key(key).as_string() if nested else key for key in value)
        text = ", ".join(
            map("{} = {}".format, names, (text_of(each, nested=nested) for each in value.values()))
        )
        return f"{{{text}}}" if nested else text
    if isinstance(value, list):
        nested = nested or not all(isinstance(each, str) for each in value)
        text = ", ".join(text_of(each, nested=nested) for each in value)
        return f"[{text}]" if nested else text
    return value if isinstance(value, str) and not nested else tomlkit.item(value).as_string()


def _value(text: str) -> Any:
    if re.fullmatch(r"[\[{].*|-?\d+(\.\d+)?|true|false", text):
        with suppress(TOMLKitError):
            return tomlkit.value(text)
    elif "=" in text and not _PAIR.sub("", text):
        table = tomlkit.inline_table()
        table.update({name: _value(each) for name, each in _PAIR.findall(text)})
        return table
    return text


def _kinds(annotation: Any) -> tuple[Any, ...]:
    """The classes in a type, without the lists, unions and limits around them."""
    if inner := get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]:
        return tuple(kind for each in inner for kind in _kinds(each))
    return (annotation if isinstance(annotation, type) else type(annotation),)


def _keys(section: str, kind: type[Struct]) -> Iterator[Key]:
    for field in structs.fields(kind):
        yield Key(field.encode_name, _kinds(field.type), *_examples().get((section, field.encode_name), ()))


@cache
def _examples() -> dict[tuple[str, str], Any]:
    """By table and key: the example file's first value, its remark, and whether it is no comment."""
    section, found = "", dict[tuple[str, str], Any]()
    for line in _EXAMPLE.read_text("utf-8").splitlines():
        if heading := re.match(r"(?:# )?\[+(\w+)\]", line):
            section = heading[1]
        elif pair := re.fullmatch(r"(# )?(\w+) = (.+?)(?:\s+# (.*))?", line):
            with suppress(TOMLKitError):  # a sentence may begin like a key
                example = text_of(tomlkit.value(pair[3]))
                found.setdefault((section, pair[2]), (example, pair[4] or "", not pair[1]))
    return found
