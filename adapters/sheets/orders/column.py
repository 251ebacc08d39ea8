"""One column of a sheet: what its cells look like, what it is used for, and what messages call it."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from itertools import islice

from ..notation import fold
from .cells import ANY_TIME, UNKNOWN, Test, as_number, as_seconds, is_clock_figure, is_time
from .table import column_letters, is_uncomputed
from .vocabulary import heading

_SAMPLE = 300  # different cells that show what a column holds


class Match(IntEnum):
    """How a column comes by its field, the surest way first."""

    CHOSEN = 0  # the user names it
    ONLY = 1  # its header has only the field's words: a usual name
    HOLDS = 2  # its header has other words too
    VAGUE = 3  # "Quantity", where the capacity names what it counts
    PLAIN = 4  # its cells leave no doubt, if the sheet lacks that field
    MAYBE = 5  # the column is not used, but offered


@dataclass(frozen=True, order=True)
class Column:
    """Columns compare and sort by their position, whatever their use."""

    index: int
    header: str
    label: str  # what an answer calls it: its header, or its letter if another column has that header too
    texts: Sequence[str] = field(compare=False)  # a cell for each row
    use: str = field(default="show", compare=False)
    detail: str = field(default="", compare=False)  # the unit or the word that the user gave with the use
    rank: tuple[Match, int] = field(default=(Match.MAYBE, 0), compare=False)  # the lower, the surer its use

    def __str__(self) -> str:
        return f'"{self.header}"' if self.header else column_letters(self.index)

    def used_as(self, use: str, match: Match = Match.MAYBE, tiebreak: int = 0, detail: str = "") -> "Column":
        return replace(self, use=use, detail=detail, rank=(match, tiebreak))

    @property
    def chosen(self) -> bool:
        return self.rank[0] == Match.CHOSEN

    @cached_property
    def fields(self) -> set[str]:
        """Its use, such as "delivery:kg", and the field of that, "delivery"."""
        return {self.use, self.use.partition(":")[0]}

    @property
    def unit(self) -> str:
        return self.detail or heading(self.header).unit

    @property
    def sample(self) -> str:
        """Its first different cells."""
        return "; ".join(text[:30] for text in islice(filter(None, dict.fromkeys(self.texts)), 3))

    def options(self, *uses: str) -> str:
        """For each use, the option that gives it to this column, quoted for a shell."""
        texts = (f"{use}={self.label}" for use in uses)
        quoted = (shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"' for text in texts)
        return ", or ".join(f"--column {text}" for text in quoted)

    @cached_property
    def values(self) -> list[str]:
        """The first different cells that say something, folded."""
        first = islice(dict.fromkeys(self.texts), _SAMPLE)
        folded = (fold(text[:200]) for text in first if not is_uncomputed(text))
        return [value for value in dict.fromkeys(folded) if value not in UNKNOWN]

    @cached_property
    def numbers(self) -> list[float]:
        """The plain numbers among the values."""
        return [number for number in map(as_number, self.values) if number is not None]

    @property
    def has_times(self) -> bool:
        """Whether it has times of day, or figures of which one, such as 0730 or 7.30, is little else."""
        telling = re.compile(r"^0[3-9]\d\d|[1-9]\.(?:15|30|45)").search
        return self.most(is_time) or (self.every(is_clock_figure) and self.some(telling))

    def some(self, *tests: Test) -> bool:
        return any(test(value) for test in tests for value in self.values)

    def every(self, test: Test) -> bool:
        return bool(self.values) and all(map(test, self.values))

    def most(self, *tests: Test) -> bool:
        """Whether at least half of the values pass a test, so that a slip does not hide the column."""
        passed = [any(test(value) for test in tests) for value in self.values if value not in ANY_TIME]
        return bool(passed) and 2 * sum(passed) >= len(passed)

    def precedes(self, other: "Column") -> bool:
        """Whether both hold times of day, and in most rows this one is the earlier."""
        pairs = zip(map(as_seconds, self.texts[:_SAMPLE]), map(as_seconds, other.texts), strict=False)
        earlier = [first < second for first, second in pairs if first is not None and second is not None]
        return 2 * sum(earlier) > len(earlier)
