"""JSON text to Python values and back."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import msgspec
import numpy as np

from dockvrp.errors import InputError

from .limits import DEFAULT_LIMITS, SizeLimits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def decode_json(data: bytes, name: str = "The input", limits: SizeLimits = DEFAULT_LIMITS) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    with parsing(data, name, limits) as text:
        require_few_values(text.count(b","), name, limits)
        return decode_value(text)


def decode_value(text: bytes | msgspec.Raw) -> Any:
    """A number too large to read becomes infinity, so that validation can name its item and key."""
    try:
        return msgspec.json.decode(text)
    except msgspec.ValidationError:
        msgspec.json.decode(text, type=msgspec.Raw)  # checks the syntax, where `json` is more lenient
        return json.loads(bytes(text), parse_int=lambda digits: (int if len(digits) < 100 else float)(digits))


def require_few_values(count: int, name: str, limits: SizeLimits) -> None:
    """Refuses text that would fill the memory as Python objects, which are some twenty times larger."""
    limits.require("values", count, name + " holds about {} values")


@contextmanager
def parsing(data: bytes, name: str, limits: SizeLimits) -> Iterator[bytes]:
    """Yields the text as UTF-8, and turns a failure to decode it into an input error."""
    try:
        encoding = json.detect_encoding(data)
        text = data if encoding == "utf-8" else data.decode(encoding).encode()
        if not text or text.isspace():
            raise InputError(f"{name} is empty. It should hold JSON.")
        _require_simple(text, name, limits)
        try:
            yield text
        except msgspec.DecodeError as error:
            data.decode(encoding)  # a wrong encoding comes first
            raise InputError(f"{name} is not valid JSON: {_located(str(error), text)}.") from None
    except RecursionError:
        raise InputError(f"{name} is nested more deeply than Python can read.") from None
    except UnicodeError:
        line = data.decode(encoding, "replace").partition("\ufffd")[0].count("\n") + 1
        raise InputError(f"{name} is not Unicode text in line {line}. Save it as UTF-8.") from None


def _require_simple(text: bytes, name: str, limits: SizeLimits) -> None:
    """Refuses too many or too deep lists and objects. Their brackets tell, so nothing is built."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(text.translate(None, _NOT_STRUCTURE), np.uint8)
    require_few_values(len(marks) // 2, name, limits)
    quotes = marks == ord('"')
    brackets = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    depth = int(steps.cumsum(dtype=np.int32).max(initial=0))
    limits.require("nesting", depth, name + " is nested {} levels deep")


def _located(message: str, text: bytes) -> str:
    """The decoder's message, with a line, a column and the text there in place of a byte offset."""
    found = re.fullmatch(r"(?:JSON is malformed: )?(.*) \(byte (\d+)\)", message)
    if not found:
        return "it ends too early" if "truncated" in message else message
    before = text[: int(found[2])].decode(errors="ignore")
    after = text[int(found[2]) :][:12].decode(errors="ignore")
    at = json.JSONDecodeError(found[1], before, len(before))
    fault = "a number that is not finite" if after.startswith(("NaN", "Infinity", "-Infinity")) else at.msg
    excerpt = before[-30:].rpartition("\n")[2] + after.partition("\n")[0]
    return f"{fault} at line {at.lineno}, column {at.colno}, near {excerpt.strip()!r}"


def encode_json(value: Any) -> bytes:
    """One line of compact UTF-8 JSON. NumPy arrays and numbers are written as plain ones."""
    return msgspec.json.encode(value, enc_hook=plain)


def plain(value: Any) -> Any:
    """A NumPy value as built-in types. A matrix goes row by row, so it is never all Python integers."""
    if isinstance(value, np.ndarray) and value.ndim > 1:
        return list(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
