"""The model's plain values, and the checks with which its types refuse nonsense."""

import json
import reprlib
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeAlias, get_args, get_origin, get_type_hints

import msgspec
from msgspec import Meta, inspect

from ..errors import InputError

LARGEST = 2**32 - 1  # of any time, amount or cost
Whole: TypeAlias = Annotated[int, Meta(ge=0, le=LARGEST)]
Positive: TypeAlias = Annotated[int, Meta(ge=1, le=LARGEST)]
Rate: TypeAlias = Annotated[float, Meta(ge=0, le=LARGEST)]
Name: TypeAlias = Annotated[str, Meta(min_length=1)]
Amount: TypeAlias = tuple[Whole, ...]
Window: TypeAlias = tuple[Whole, Whole]
Windows: TypeAlias = Annotated[tuple[Window, ...], Meta(min_length=1)]

ALWAYS: Window = (0, LARGEST)
_PLAIN_TYPES = {inspect.BoolType: "true or false", inspect.DateType: "a date such as 2025-03-31"}


class FieldError(InputError):
    """A wrong field, in parts, so that an adapter can name the item and the key as its file does."""

    def __init__(self, item: str, key: str, finding: str) -> None:
        super().__init__(item, key, finding)
        self.item, self.key, self.finding = item, key, finding

    def __str__(self) -> str:
        return f"{self.item}: `{self.key}` {self.finding}"


class Validated:
    """A dataclass that refuses values outside the bounds and choices of its annotations."""

    __slots__ = ()
    noun = ""  # that messages put before the `id`, if it has one

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"{self.noun} {self.id}" if hasattr(self, "id") else self.noun or type(self).__name__

    def __post_init__(self) -> None:
        owner: type = type(self)
        bounded = _bounded_fields(owner)
        try:
            msgspec.convert(self, bounded, from_attributes=True)
        except msgspec.ValidationError:  # which NumPy's numbers cause too
            for field in msgspec.structs.fields(bounded):
                self._require(field.name, field.type)

    def _require(self, key: str, kind: Any) -> None:
        value = getattr(self, key)
        try:
            msgspec.convert(msgspec.to_builtins(value, enc_hook=lambda own: own.tolist()), kind)
        except (msgspec.ValidationError, AttributeError):
            finding = f"is {reprlib.repr(value)}. It must be {describe(inspect.type_info(kind))}."
            raise FieldError(self.name, key, finding) from None


@cache
def _bounded_fields(owner: type) -> type[msgspec.Struct]:
    def is_bounded(kind: Any) -> bool:
        return get_origin(kind) in (Annotated, Literal) or any(map(is_bounded, get_args(kind)))

    hints = get_type_hints(owner, include_extras=True)
    return msgspec.defstruct(owner.__name__, [(key, kind) for key, kind in hints.items() if is_bounded(kind)])


def require_order(owner: Validated, key: str, windows: Sequence[Window], *, may_touch: bool = False) -> None:
    """No window ends before it starts, and each comes after the one before it."""
    for start, end in windows:
        if start > end:
            raise FieldError(owner.name, key, f"has [{start}, {end}], which ends before it starts.")
    for (start, end), (later, last) in pairwise(windows):
        if later < end or (later == end and not may_touch):
            fault = "touch. Merge them" if later == end else "overlap. Merge them"
            fault = "are out of order. Sort them" if last < start else fault
            raise FieldError(owner.name, key, f"has [{start}, {end}] and [{later}, {last}], which {fault}.")


def join_windows(owner: Validated, key: str) -> None:
    """Puts a field of opening hours in order. Windows that touch become one, and none may overlap."""
    ordered = sorted((start, end) for start, end in getattr(owner, key))
    require_order(owner, key, ordered, may_touch=True)
    joined = ordered[:1]
    for first, second in pairwise(ordered):
        joined.append((joined.pop()[0], second[1]) if second[0] == first[1] else second)
    object.__setattr__(owner, key, tuple(joined))


def require_dimensions(item: str, key: str, amount: Sequence[float], dimensions: int) -> None:
    """The amount is as long as the first vehicle's capacity."""
    if len(amount) != dimensions:
        shown = ", ".join(map(str, amount[:8])) + ", ..." * (len(amount) > 8)
        raise FieldError(
            item,
            key,
            f"is [{shown}], of length {len(amount)}, but the first vehicle's `capacity` has length "
            f"{dimensions}. Give every capacity and amount the same length.",
        )


def describe(kind: inspect.Type) -> str:
    """The values of a type, in words."""
    match kind:
        case inspect.UnionType(types=choices):
            return " or ".join(describe(each) for each in choices if not isinstance(each, inspect.NoneType))
        case inspect.LiteralType(values=values):
            return " or ".join(map(json.dumps, values))
        case inspect.IntType() | inspect.FloatType():
            return _describe_number(kind)
        case inspect.StructType(array_like=True, fields=fields):
            return f"a pair [{', '.join(field.name for field in fields)}]"
        case inspect.StructType(fields=fields) | inspect.DataclassType(fields=fields):
            required = ", ".join(f"`{field.encode_name}`" for field in fields if field.required)
            return f"an object with {required}" if required else "an object"
        case inspect.DictType(value_type=values):
            return f"an object that maps names, none of them empty, each to {describe(values)}"
        case inspect.CollectionType(item_type=item, min_length=least):
            return f"a list{' of at least one entry' if least else ''}, each entry {describe(item)}"
        case inspect.TupleType(item_types=items):
            return f"a list of {len(items)} entries, each {describe(items[0])}"
    return _PLAIN_TYPES.get(type(kind), "text in double quotes")


def _describe_number(kind: inspect.IntType | inspect.FloatType) -> str:
    noun = "a whole number" if isinstance(kind, inspect.IntType) else "a number"
    if kind.le is None:
        return noun if kind.ge is None else f"{noun}, {kind.ge:.0f} or more"
    if kind.gt is not None:
        return f"{noun} above {kind.gt:.0f} and at most {kind.le:.0f}"
    return "a finite number" if kind.le > 2**64 else f"{noun} from {kind.ge or 0:g} to {kind.le:.15g}"
