"""The files that commands write. The ending of a name picks the format."""

from collections.abc import Collection, Sequence
from pathlib import PurePath

from dockvrp.errors import InputError

from ..io.files import require_writable

REPORTS = (".html", ".csv", ".xlsx")
_UNWRITABLE = (".pdf", ".docx", ".xls", ".ods")
# About how long a report takes to write: seconds in any case, and for each order.
_REPORT_SECONDS = {".html": (0.5, 0.0003), ".csv": (0.1, 0.0003), ".xlsx": (0.2, 0.0013)}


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


def require_output(path: str | None) -> None:
    """Refuses a file that cannot be written. A name that promises a document must not get JSON."""
    if path is None or path == "-":
        return
    if ending(path) in _UNWRITABLE:
        instead = ".xlsx" if ending(path) in (".xls", ".ods") else ".html, which a browser prints as PDF"
        raise InputError(
            f"Cannot write {path}: dockvrp makes no {ending(path)} files. Reports can be {instead}."
        )
    require_writable(path)


def report_seconds(orders: int, outputs: Sequence[str]) -> float:
    """The part of a time limit to keep for writing these files."""
    rates = (_REPORT_SECONDS.get(ending(path), (0, 0)) for path in outputs)
    return sum(fixed + each * orders for fixed, each in rates)
