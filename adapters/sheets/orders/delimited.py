"""Reads CSV and TSV files."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from statistics import median_high

from dockvrp.errors import InputError

from ...io.encodings import decode
from ...io.limits import SizeLimits
from .table import TITLE_ROWS, HeaderScore, Row, Table, require_few_rows, tidy

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'^="([^"]*)"$')  # how exports stop Excel from dropping leading zeros
_BINARY = re.compile(r"\0\w")  # a NUL that only pads the end of a cell is no sign of binary data
_HEAD = 100_000  # characters that decide the delimiter, fewer than the csv module allows in a cell
_OPEN_QUOTE = 'A quote (") opens a cell that runs on into other rows. Close or remove it.'
_WIDEST = 16_384  # columns, as in Excel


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
        if any("\n" in cell and cell.count(delimiter) >= many for cell in cells):
            raise InputError(f"{name}, row {number}: {_OPEN_QUOTE}")
    rows = (Row(at, [_KEPT_AS_TEXT.sub(r"\1", tidy(c)) for c in cells]) for at, cells in records.items())
    return Table(name, [row for row in rows if row.cells], delimiter)


def _best_score(text: str, name: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    records = islice(_records(text, name, delimiter), TITLE_ROWS)
    return max(((score(Row(at, [*map(tidy, cells)])), len(cells)) for at, cells in records), default=(0, 0))


def _records(text: str, name: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            if "".join(cells).strip():
                yield number, cells[:_WIDEST]
    except (csv.Error, ValueError):
        raise InputError(f"{name}, row {number + 1}: {_OPEN_QUOTE}") from None
