"""The rows below the header, read column by column, with every fault kept for one message."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import cache, lru_cache
from typing import Any, TypeVar

from dockvrp.errors import InputError
from dockvrp.wording import log

from .. import ImportSettings
from ..depot.document import without_gaps
from .column import Column
from .mapping import Columns
from .table import Row, Table, name_rows

T = TypeVar("T")

_LONGEST_VALUE = 200  # characters in a number, a time or a window


class Sheet:
    """`rows` holds the orders that are still in the plan. Each reader adds its keys to their jobs."""

    def __init__(self, table: Table, rows: list[Row], columns: Columns, settings: ImportSettings) -> None:
        self.table, self.name = table, table.name
        self.columns, self.depot, self.settings = columns, columns.depot, settings
        self.rows = self.all_rows = rows
        self.questions: list[str] = []  # faults of no row in particular
        self.scales: list[dict[str, Any]] = []  # each amount's name, and the factor on the planner's figures
        self.totals: list[float] = []  # of each amount in all rows, also those left out
        self._listed: dict[Row, str] = {}
        self.of = cache(columns.of)  # their uses are settled by now

    @property
    def good_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.faults]

    def texts(self, row: Row, *fields: str) -> list[str]:
        """A row's filled cells in the columns of these fields."""
        return [str(row.cells[column.index]) for column in self.of(*fields) if column.index in row.cells]

    def read(
        self, column: Column | None, reader: Callable[[str], T], *, skipped: bool = False
    ) -> dict[Row, T]:
        """The value of each filled cell. A ValueError of the reader makes a bad row."""
        values = {}
        reader = lru_cache(maxsize=None, typed=True)(reader)  # a column repeats its cells
        for row in self.all_rows if skipped else self.rows:
            cell = row.cells.get(column.index, "") if column else ""
            try:
                if len(cell) > _LONGEST_VALUE:
                    raise ValueError(f'"{cell[:30]}..." is too long for this column.')
                if cell not in ("", "-", "\N{EN DASH}", "\N{EM DASH}"):
                    values[row] = reader(cell)
            except ValueError as error:
                row.fault(str(error), column)
        return values

    def warn(self, rows: Collection[Row], message: str) -> None:
        """Warns about those of these rows that are still in the plan, if there are any."""
        if rows and (kept := {*rows} & {*self.rows}):
            log.warning(f"{self.name}, {name_rows(kept)}: {message.strip()}")

    def skip(self, rows: Collection[Row], reason: str, cure: str = "", *, listed: bool = True) -> None:
        """Takes rows out of the plan. Those that are `listed` also show in the report."""
        self.warn(rows, f"Skipped. {reason} {cure}")
        self._listed |= dict.fromkeys(rows if listed else (), reason)
        skipped = set(rows)
        self.rows = [row for row in self.rows if row not in skipped]
        if not self.rows:
            raise InputError(f"{self.name} has no orders left. {reason} {cure}".strip())

    def refuse_faults(self) -> None:
        """Raises with all faults in the order of the rows, unless the bad rows can and may be skipped."""
        lines = [f"{self.name}, {question}" for question in self.questions] + self._fault_lines()
        skippable = not self.questions and bool(self.good_rows)
        if lines and not (skippable and self.settings.skip_bad_rows):
            way_on = ["To plan the other rows and list these, add --skip-bad-rows."] if skippable else []
            raise InputError("\n".join(lines + way_on))

    def skipped_rows(self) -> list[dict[str, Any]]:
        """The rows that were left out, as a problem lists them. Warns of the bad ones."""
        for line in self._fault_lines():
            log.warning(f"{line} Skipped.")
        for row in (row for row in self.rows if row.faults):
            self._listed[row] = " ".join(f"{at}: {fault}" if at else fault for at, fault in row.faults)
        return [
            without_gaps(row=row.number, reference="".join(self.texts(row, "id")), reason=self._listed[row])
            for row in self.all_rows
            if row in self._listed
        ]

    def _fault_lines(self) -> list[str]:
        """Rows with the same fault share a line."""
        alike = defaultdict(list)
        for row in self.rows:
            for column, fault in row.faults:
                alike[f", column {column}: {fault}" if column else f": {fault}"].append(row)
        return [f"{self.name}, {name_rows(rows)}{fault}" for fault, rows in alike.items()]
