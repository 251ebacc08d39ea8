"""One column of a sheet, and what messages call it."""

import re
import shlex
from dataclasses import dataclass, field
from itertools import islice

from .cells import Cells
from .table import column_letters


@dataclass(frozen=True, slots=True, order=True)
class Column:
    """Columns compare and sort by their position."""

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
