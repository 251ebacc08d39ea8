"""The files that commands write. The ending of a name picks the format."""

from collections.abc import Collection, Sequence
from pathlib import PurePath
from typing import Any

from dockvrp.errors import InputError

from ..io.files import require_writable

REPORTS = (".html", ".csv", ".xlsx")
_UNWRITABLE = (".pdf", ".docx", ".xls", ".ods")
# About how long a report takes to write: seconds in any case, and for each order.
_REPORT_SECONDS = {".html": (0.25, 0.0003), ".csv": (0.1, 0.0003), ".xlsx": (0.2, 0.0013)}


def ending(path: str) -> str:
    """The suffix in lower case, whether the file is gzipped or not."""
    suffix = PurePath(path.lower().removesuffix(".gz")).suffix
    return ".html" if suffix == ".htm" else suffix


def file_format(path: str, known: Collection[str]) -> str:
    """The ending, which must be a known one. Ask before the work starts, so that none is wasted."""
    if ending(path) not in known:
        *others, last = known
        raise InputError(
            f"Cannot tell what to write to {path}. End its name in {', '.join(others)} or {last}."
        )
    return ending(path)


def writable(_context: object, _option: object, given: Any) -> Any:
    """The callback of an output option. A name that promises a document must not get JSON."""
    for path in set(given if isinstance(given, tuple) else [given]) - {None, "-"}:
        if (kind := ending(path)) in _UNWRITABLE:
            instead = ".xlsx" if kind in (".xls", ".ods") else ".html, which a browser prints as PDF"
            raise InputError(f"Cannot write {path}: dockvrp makes no {kind} files. Reports can be {instead}.")
        require_writable(path)
    return given


def report_seconds(orders: int, outputs: Sequence[str]) -> float:
    """The part of a time limit to keep for writing these files."""
    rates = (_REPORT_SECONDS.get(ending(path), (0, 0)) for path in outputs)
    return sum(fixed + each * orders for fixed, each in rates)
