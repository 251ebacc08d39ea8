"""A sheet as rows of text, whatever file it came from, and the reader of CSV and TSV files."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, islice
from statistics import median_high
from typing import Any, NamedTuple, TypeAlias

from dockvrp.errors import InputError

from ...io.encodings import decode
from ...io.limits import SizeLimits

TITLE_ROWS = 50  # the header is among the first so many rows that are not empty
_COUNTED_ON = 1_000_000  # rows past the limit, after which counting would only delay the refusal

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ERROR = re.compile(r"#(?:N/A|NV|N/B|(?:REF|VALUE|VALEUR|WERT|WAARDE|BEZUG|NUM|DIV/0)!|NAME\?|##+)")
_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'^="([^"]*)"$')  # how exports stop Excel from dropping leading zeros
_BINARY = re.compile(r"\0\w")  # a NUL that only pads the end of a cell is no sign of binary data
_HEAD = 100_000  # characters that decide the delimiter, fewer than the csv module allows in a cell
_OPEN_QUOTE = 'A quote (") opens a cell that runs on into other rows. Close or remove it.'
_WIDEST = 16_384  # columns, as in Excel

HeaderScore: TypeAlias = Callable[["Row"], int]  # how many cells of a row are known headers


class Number(str):
    """A workbook's numeric cell. Unlike in typed text, its point is surely a decimal point."""


class Formula(str):
    """A workbook's formula that was saved without its result."""


def is_uncomputed(cell: str) -> bool:
    """Whether a spreadsheet left a formula without a result, or with an error for one."""
    return isinstance(cell, Formula) or (cell[:1] == "#" and bool(_ERROR.fullmatch(cell)))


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


class Table(NamedTuple):
    """The rows that are not empty. `delimiter` is None for a workbook."""

    name: str
    rows: list[Row]
    delimiter: str | None = None
    merged: Sequence[tuple[int, list[Row]]] = ()  # the column and the rows of each cell that spans rows
    hidden: Sequence[Row] = ()


def tidy(text: str) -> str:
    """One line without stray spaces or invisible marks, or nothing where a database wrote "no value"."""
    text = " ".join((text if text.isprintable() else _INVISIBLE.sub("", text)).split())
    text = _KEPT_AS_TEXT.sub(r"\1", text) if text[:1] == "=" else text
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
    runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda each: each[1] - each[0])]
    spans = (f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"row{'s' * (len(ordered) > 1)} {', '.join(spans)}"


def read_delimited(
    data: bytes, name: str, encoding: str | None, score: HeaderScore, limits: SizeLimits
) -> Table:
    """The delimiter is the one that the file declares, or else the one that gives the best header."""
    text = decode(data, name, encoding, remedy="Name the right one with --encoding.").rstrip("\x1a\0")
    if text.startswith("%PDF") or "\0" in text.lstrip().partition("\n")[0] or _BINARY.search(text):
        raise InputError(f"{name} is not text. Save the orders as CSV or XLSX.")
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _best_score(text[:_HEAD], name, mark, score))
    require_few_rows(name, _records(text, name, delimiter), limits)
    records = dict(_records(text, name, delimiter))
    # A stray quote swallows the rows below it. Its cell then holds a whole row's worth of delimiters.
    many = max(2, median_high([*map(len, islice(records.values(), TITLE_ROWS))] or [0]) - 1)
    for number, cells in records.items():
        if any(cell.count(delimiter) >= many for cell in cells if "\n" in cell):
            raise InputError(f"{name}, row {number}: {_OPEN_QUOTE}")
    rows = (Row(number, [*map(tidy, cells)]) for number, cells in records.items())
    return Table(name, [row for row in rows if row.cells], delimiter)


def _best_score(text: str, name: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    top = islice(_records(text, name, delimiter), TITLE_ROWS)
    return max(((score(Row(0, [*map(tidy, cells)])), len(cells)) for _, cells in top), default=(0, 0))


def _records(text: str, name: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            if "".join(cells).strip():
                yield number, cells[:_WIDEST]
    except (csv.Error, ValueError):
        raise InputError(f"{name}, row {number + 1}: {_OPEN_QUOTE}") from None
