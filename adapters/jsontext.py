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
_CHUNK = 1 << 22


def decode_json(data: bytes, name: str = "The input", limits: SizeLimits = DEFAULT_LIMITS) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    with parsing(data, name, limits) as text:
        return msgspec.json.decode(text)


@contextmanager
def parsing(data: bytes, name: str, limits: SizeLimits) -> Iterator[bytes]:
    """Yields the text as UTF-8, and turns a failure to decode it into an input error."""
    text = b""
    try:
        text = _as_utf8(data)
        if not text or text.isspace():
            raise InputError(f"{name} is empty. It should hold JSON.")
        limits.require("nesting", _depth(text), name + " is nested {} levels deep")
        yield text
    except UnicodeError:
        raise InputError(f"{name} is not Unicode text{_first_bad_byte(data)}. Save it as UTF-8.") from None
    except RecursionError:
        raise InputError(f"{name} is nested more deeply than Python can read.") from None
    except msgspec.DecodeError as error:
        raise InputError(f"{name} is not valid JSON: {_located(str(error), text)}.") from None


def _as_utf8(data: bytes) -> bytes:
    encoding = json.detect_encoding(data)
    return data if encoding == "utf-8" else data.decode(encoding).encode()


def _first_bad_byte(data: bytes) -> str:
    try:
        data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        return f" (line {line}, byte 0x{data[error.start]:02X})"
    return ""


def _depth(text: bytes) -> int:
    """The deepest nesting of brackets outside strings, found without building anything."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(text.translate(None, _NOT_STRUCTURE), np.uint8)
    deepest = level = 0
    in_string = False
    for first in range(0, len(marks), _CHUNK):
        chunk = marks[first : first + _CHUNK]
        quotes = chunk == ord('"')
        quoted = np.logical_xor.accumulate(quotes) ^ in_string
        opens = (chunk == ord("[")) | (chunk == ord("{"))
        levels = np.cumsum((2 * opens.view(np.int8) - 1) * ~(quoted | quotes), dtype=np.int32)
        deepest = max(deepest, level + int(levels.max()))
        level, in_string = level + int(levels[-1]), bool(quoted[-1])
    return deepest


def _located(message: str, text: bytes) -> str:
    """The decoder's message, with a line, a column and the text there in place of a byte offset."""
    found = re.fullmatch(r"(?:JSON is malformed: )?(.*) \(byte (\d+)\)", message)
    if not found:
        return "it ends too early" if "truncated" in message else message
    offset = int(found[2])
    line, line_start = text.count(b"\n", 0, offset) + 1, text.rfind(b"\n", 0, offset) + 1
    excerpt = text[max(line_start, offset - 30) : offset + 12].decode(errors="replace").split("\n")[0]
    return f"{found[1]} at line {line}, column {offset - line_start + 1}, near {excerpt.strip()!r}"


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
