"""The rows below the header, read column by column, with every fault kept for one message."""

import logging
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar

from dockvrp.errors import InputError

from ..depot.document import without_gaps
from ..notation import fold
from .cells import Cells
from .table import Formula, Row, Table, column_letters, is_uncomputed, name_rows

log = logging.getLogger("dockvrp")

T = TypeVar("T")

_NOT_COMPUTED = (
    "A formula was never computed. Open the file in a spreadsheet, recalculate (in LibreOffice, with "
    "Ctrl+Shift+F9) and save it."
)
_LONGEST_VALUE = 200  # characters in a number, a time or a window


@dataclass(frozen=True, slots=True)
class Column:
    """One column of the sheet, and how to read it."""

    index: int
    header: str
    unit: str = field(default="", compare=False)  # from the header, or from the user if `unit_chosen`
    cells: Cells = field(default_factory=Cells, compare=False)
    repeated: bool = field(default=False, compare=False)  # another column has the same header
    chosen: bool = field(default=False, compare=False)  # the user named it, so it gets no warning
    unit_chosen: bool = field(default=False, compare=False)
    others: tuple["Column", ...] = field(default=(), compare=False)  # further columns of the same field

    def __str__(self) -> str:
        return f'"{self.header}"' if self.header else column_letters(self.index)

    @property
    def parts(self) -> tuple["Column", ...]:
        return self, *self.others

    @property
    def label(self) -> str:
        """What an answer calls it."""
        return self.header if self.header and not self.repeated else column_letters(self.index)

    @property
    def sample(self) -> str:
        """Its first different cells."""
        return "; ".join(text[:30] for text in islice(filter(None, dict.fromkeys(self.cells.texts)), 3))

    def option(self, field: str) -> str:
        """The option that gives this column to a field, quoted for a shell."""
        text = f"{field}={self.label}"
        return f"--column {shlex.quote(text)}" if re.search(r'["$`\\!]', text) else f'--column "{text}"'

    def options(self, *fields: str) -> str:
        return ", or ".join(map(self.option, fields))


class Sheet:
    """`rows` holds one row for each order. `readings` says how a column was understood."""

    def __init__(self, table: Table, rows: list[Row], *, skips_bad_rows: bool) -> None:
        self.name, self.merged = table.name, table.merged
        self.rows = rows
        self.left_out: list[Row] = []
        self.readings: dict[Column, str] = {}
        self._skips_bad_rows = skips_bad_rows
        self._skipped: list[tuple[Row, str]] = []
        self._faults: dict[tuple[Column | None, str], list[int]] = defaultdict(list)

    def places_of(self, column: Column, cell: str) -> list[int]:
        return [place for place, own in enumerate(self.cells(column)) if own == cell]

    def cells(self, column: Column | None) -> list[str]:
        """A column's cells as they are."""
        return [row.cell(column.index) if column else "" for row in self.rows]

    def texts(self, column: Column | None, blank: Container[str] = ()) -> list[str]:
        """A column's cells, without those that are `blank` or that a spreadsheet failed to compute."""
        cells = ["" if blank and fold(cell) in blank else cell for cell in self.cells(column)]
        for place, cell in enumerate(cells):
            if is_uncomputed(cell):
                error = f"{cell} is a spreadsheet error. Repair the formula."
                self.fault(place, column, _NOT_COMPUTED if isinstance(cell, Formula) else error)
                cells[place] = ""
        return cells

    def joined(self, column: Column | None, separator: str) -> list[str]:
        """The texts of all columns of a field, as one for each row."""
        parts = [self.texts(part) for part in column.parts] if column else [self.cells(None)]
        return [separator.join(filter(None, row)) for row in zip(*parts, strict=True)]

    def read(
        self, column: Column | None, reader: Callable[[str], T], blank: Container[str] = ()
    ) -> list[T | None]:
        """A value for each row. None stands for an empty cell, or one whose reader raised ValueError."""
        values: list[T | None] = [None] * len(self.rows)
        reader = lru_cache(maxsize=None, typed=True)(reader)  # a column repeats its cells
        for place, cell in enumerate(self.texts(column, blank)):
            try:
                if len(cell) > _LONGEST_VALUE:
                    raise ValueError(f'"{cell[:30]}..." is too long for this column.')
                if cell not in ("", "-", "\N{EN DASH}", "\N{EM DASH}"):
                    values[place] = reader(cell)
            except ValueError as error:
                self.fault(place, column, str(error))
        return values

    def fault(self, place: int | None, column: Column | None, message: str) -> None:
        """Keeps a fault of the row at this place in `rows`, or of no row in particular."""
        self._faults[column, message] += [] if place is None else [self.rows[place].number]

    def warn(self, places: list[int], message: str) -> None:
        """Warns about these rows, if there are any."""
        if places:
            log.warning(f"{self.name}, {name_rows(self.rows[place].number for place in places)}: {message}")

    def skip(self, places: list[int], reason: str, *, listed: bool = True) -> None:
        """Takes rows out and warns of it. Those that are `listed` also show in the report."""
        self.warn(places, f"Skipped. {reason}")
        numbers = {self.rows[place].number for place in places}
        self._skipped += [(self.rows[place], reason) for place in places if listed]
        self.left_out += [self.rows[place] for place in places]
        self.rows = [row for row in self.rows if row.number not in numbers]
        for fault, faulty in list(self._faults.items()):
            self._faults[fault] = [number for number in faulty if number not in numbers]
            if faulty and not self._faults[fault]:
                del self._faults[fault]
        if not self.rows:
            raise InputError(f"{self.name} has no orders left. The last were skipped: {reason}")

    def good_places(self) -> list[int]:
        """The places of the rows without a fault."""
        bad = {number for numbers in self._faults.values() for number in numbers}
        return [place for place, row in enumerate(self.rows) if row.number not in bad]

    def refuse_faults(self) -> None:
        """Raises with all faults in the order of the rows, unless the bad rows can and may be skipped."""
        skippable = all(self._faults.values()) and bool(self.good_places())
        if self._faults and not (skippable and self._skips_bad_rows):
            way_on = ["To plan the other rows and list these, add --skip-bad-rows."] * skippable
            raise InputError("\n".join(self._fault_lines() + way_on))

    def skipped_rows(self, reference: Column | None) -> list[dict[str, Any]]:
        """The rows that were left out, as a problem lists them. Warns of the bad ones."""
        for line in self._fault_lines():
            log.warning(f"{line} Skipped.")
        reasons = defaultdict(list)
        for (column, message), numbers in self._faults.items():
            for number in numbers:
                reasons[number].append(f"{column}: {message}" if column else message)
        bad = [(row, " ".join(reasons[row.number])) for row in self.rows if row.number in reasons]
        return [
            without_gaps(
                row=row.number, reference=reference and str(row.cell(reference.index)), reason=reason
            )
            for row, reason in sorted(self._skipped + bad)
        ]

    def _fault_lines(self) -> list[str]:
        """Rows with the same fault share a line."""
        lines = []
        for (column, message), numbers in sorted(self._faults.items(), key=lambda item: item[1][:1]):
            where = [self.name, name_rows(numbers) if numbers else "", f"column {column}" if column else ""]
            lines.append(f"{', '.join(filter(None, where))}: {message}")
        return lines
