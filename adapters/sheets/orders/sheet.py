"""The rows below the header, read column by column, with every fault kept for one message."""

import logging
from collections import defaultdict
from collections.abc import Callable, Container
from functools import lru_cache
from typing import Any, TypeVar

from dockvrp.errors import InputError

from ..depot.document import without_gaps
from ..notation import fold
from .column import Column
from .mapping import ColumnMap
from .settings import ImportSettings
from .table import Formula, Row, Table, is_uncomputed, name_rows

log = logging.getLogger("dockvrp")

T = TypeVar("T")

_NOT_COMPUTED = (
    "A formula was never computed. Open the file in a spreadsheet, recalculate (in LibreOffice, with "
    "Ctrl+Shift+F9) and save it."
)
_LONGEST_VALUE = 200  # characters in a number, a time or a window


class Sheet:
    """`rows` holds one row for each order, and `fields` the column of each field."""

    def __init__(self, table: Table, rows: list[Row], columns: ColumnMap, settings: ImportSettings) -> None:
        self.name, self.merged = table.name, table.merged
        self.columns, self.fields, self.depot = columns, columns.fields, columns.mapper.depot
        self.settings = settings
        self.rows = rows
        self.left_out: list[Row] = []
        self._skipped: list[tuple[Row, str]] = []
        self._faults: dict[tuple[Column | None, str], list[int]] = defaultdict(list)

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
            rows = name_rows(self.rows[place].number for place in places)
            log.warning(f"{self.name}, {rows}: {message.strip()}")

    def skip(self, places: list[int], reason: str, cure: str = "", *, listed: bool = True) -> None:
        """Takes rows out before any is read. Those that are `listed` also show in the report."""
        self.warn(places, f"Skipped. {reason} {cure}")
        numbers = {self.rows[place].number for place in places}
        self._skipped += [(self.rows[place], reason) for place in places if listed]
        self.left_out += [self.rows[place] for place in places]
        self.rows = [row for row in self.rows if row.number not in numbers]
        if not self.rows:
            raise InputError(f"{self.name} has no orders left. {reason} {cure}".strip())

    def good_places(self) -> list[int]:
        """The places of the rows without a fault."""
        bad = {number for numbers in self._faults.values() for number in numbers}
        return [place for place, row in enumerate(self.rows) if row.number not in bad]

    def refuse_faults(self) -> None:
        """Raises with all faults in the order of the rows, unless the bad rows can and may be skipped."""
        skippable = all(self._faults.values()) and bool(self.good_places())
        if self._faults and not (skippable and self.settings.skip_bad_rows):
            way_on = ["To plan the other rows and list these, add --skip-bad-rows."] if skippable else []
            raise InputError("\n".join(self._fault_lines() + way_on))

    def skipped_rows(self) -> list[dict[str, Any]]:
        """The rows that were left out, as a problem lists them. Warns of the bad ones."""
        for line in self._fault_lines():
            log.warning(f"{line} Skipped.")
        reasons = defaultdict(list)
        for (column, message), numbers in self._faults.items():
            for number in numbers:
                reasons[number].append(f"{column}: {message}" if column else message)
        bad = [(row, " ".join(reasons[row.number])) for row in self.rows if row.number in reasons]
        column = self.fields.get("id")
        return [
            without_gaps(row=row.number, reference=column and str(row.cell(column.index)), reason=reason)
            for row, reason in sorted(self._skipped + bad)
        ]

    def _fault_lines(self) -> list[str]:
        """Rows with the same fault share a line."""
        lines = []
        for (column, message), numbers in sorted(self._faults.items(), key=lambda item: item[1][:1]):
            where = [self.name, name_rows(numbers) if numbers else "", f"column {column}" if column else ""]
            lines.append(f"{', '.join(filter(None, where))}: {message}")
        return lines
