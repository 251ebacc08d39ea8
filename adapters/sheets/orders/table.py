"""A sheet as rows of text, whatever file it came from."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from ...io.limits import SizeLimits

TITLE_ROWS = 50  # the header is among the first so many rows that are not empty
_COUNTED_ON = 1_000_000  # rows past the limit, after which counting would only delay the refusal

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NV|N/B|(?:REF|VALUE|VALEUR|WERT|WAARDE|BEZUG|NUM|DIV/0)!|NAME\?|##+)"
)

HeaderScore: TypeAlias = Callable[["Row"], int]  # how many cells of a row are known headers


class Number(str):
    """A workbook's numeric cell. Unlike in typed text, its point is surely a decimal point."""


class Formula(str):
    """A workbook's formula that was saved without its result."""


def is_uncomputed(cell: str) -> bool:
    """Whether a spreadsheet left a formula without a result, or with an error for one."""
    return isinstance(cell, Formula) or (cell[:1] == "#" and bool(_SPREADSHEET_ERROR.fullmatch(cell)))


class Row:
    """A row's filled cells, and the job that is read from them. `number` is as a spreadsheet shows it."""

    def __init__(self, number: int, cells: Sequence[str] = ()) -> None:
        self.number, self.width = number, len(cells)
        self.cells = {index: cell for index, cell in enumerate(cells) if cell}
        self.job: dict[str, Any] = {}
        self.faults: list[tuple[object, str]] = []

    def __getitem__(self, index: int) -> str:
        return self.cells.get(index, "")

    def fault(self, message: str, column: object = None) -> None:
        """Makes it a bad row."""
        self.faults.append((column, message))


@dataclass(frozen=True, slots=True)
class Table:
    """The rows that are not empty. `delimiter` is None for a workbook."""

    name: str
    rows: list[Row]
    delimiter: str | None = None
    merged: Sequence[tuple[int, list[Row]]] = ()  # the column and the rows of each cell that spans rows
    hidden: Sequence[Row] = ()


def tidy(text: str) -> str:
    """One line without stray spaces or invisible marks, or nothing where a database wrote "no value"."""
    text = " ".join((text if text.isprintable() else _INVISIBLE.sub("", text)).split())
    return "" if text in ("NULL", "null", "\\N") else text


def require_few_rows(name: str, rows: Iterable[object], limits: SizeLimits) -> None:
    """Refuses a long sheet before its rows are kept. The orders are counted once the header is known."""
    count = sum(1 for _ in islice(rows, limits.tasks + _COUNTED_ON))
    if count > limits.tasks + TITLE_ROWS:
        limits.require("tasks", count, name + " has at least {} rows")


def column_letters(index: int) -> str:
    """A, B, ... Z, AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def name_rows(rows: Iterable[Row]) -> str:
    """`row 4` or `rows 4, 7-9`."""
    ordered = sorted({row.number for row in rows})
    runs: list[list[int]] = []
    for number in ordered:
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return f"row{'s' * (len(ordered) > 1)} {', '.join('-'.join(map(str, run)) for run in runs)}"
