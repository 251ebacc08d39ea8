"""What the user says that a column holds: with --column, or in the depot file."""

import re
from typing import NamedTuple

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ..depot.schema import DepotFile
from ..notation import SECONDS_IN, fold
from .column import Column, Match
from .fields import AMOUNTS, KINDS
from .table import column_letters
from .vocabulary import heading, key

VERDICTS = ("skip", "plan")  # answers for the rows with one word, beside whatever else the column is
UNPLANNED = ("show", "ignore", *VERDICTS)  # answers that give a column to no field
_KNOWN = (*KINDS, *AMOUNTS, "skill", *UNPLANNED)
_SPELLINGS = SECONDS_IN.keys() - {"s", "min", "h", "d"}


class Choice(NamedTuple):
    """`FIELD:DETAIL=HEADER`. `detail` is a unit, or the name of an amount, a skill or a status."""

    field: str
    detail: str
    header: str
    source: str  # for messages

    @classmethod
    def parse(cls, text: str, source: str = "--column") -> "Choice":
        """Reads `service:s=Stop time`."""
        left, _, header = text.partition("=")
        field, _, detail = (part.strip() for part in left.lower().partition(":"))
        field = re.sub("[- ]", "_", field)
        if not header.strip():
            raise InputError(f"{source}: {text!r} names no header. The form is FIELD=HEADER.")
        if field not in _KNOWN:
            hint = did_you_mean(field, _KNOWN) or f"The fields are {', '.join(_KNOWN)}."
            raise InputError(f'{source}: In {text!r}, "{field}" is not a field. {hint}')
        if field in ("skill", *VERDICTS) and not detail:
            raise InputError(f"{source}: {text!r} needs a word. The form is {field}:WORD=HEADER.")
        if field in KINDS and detail and key(detail) not in KINDS[field].units:
            units = ", ".join(unit for unit in KINDS[field].units if unit not in _SPELLINGS)
            raise InputError(f'{source}: "{detail}" is no unit of {field}. It has {units or "none"}.')
        return cls(field, detail, header.strip(), source)

    def column(self, name: str, columns: list[Column], *, optional: bool = False) -> Column | None:
        """A choice names a column by its header, with or without the unit, or by its letter."""
        wanted = fold(self.header)
        found = (
            [column for column in columns if fold(column.header) == wanted]
            or [column for column in columns if column_letters(column.index).lower() == wanted]
            or [column for column in columns if heading(column.header).stem == key(wanted) != ""]
        )
        if found[1:] or not (found or optional):
            letters = " or ".join(column_letters(column.index) for column in found)
            cure = f"Write {letters}." if found else f"It has {', '.join(map(str, columns))}."
            raise InputError(f'{self.source}: {name} has no single column "{self.header}". {cure}')
        return found[0].used_as(self.field, Match.CHOSEN, detail=key(self.detail)) if found else None


def kept_choices(depot: DepotFile) -> list[Choice]:
    """The answers in the depot file."""
    choices = [Choice.parse(text, "the depot file's [orders] columns") for text in depot.orders.columns or ()]
    for header, uses in depot.columns.items():
        choices += [Choice.parse(f"{use}={header}", "the depot file's [columns]") for use in uses]
    return choices


def answers(name: str, given: list[Choice], kept: list[Choice], columns: list[Column]) -> list[Column]:
    """The options' columns, and those `kept` in the depot file unless an option overrides them."""

    def subject(choice: Choice) -> tuple[str, str]:
        return choice.field, choice.detail if choice.field in (*AMOUNTS, "skill") else ""

    chosen = [column for choice in given if (column := choice.column(name, columns))]
    subjects, taken = set(map(subject, given)), [column for column in chosen if column.use not in VERDICTS]
    left = [choice for choice in kept if choice.field in UNPLANNED or subject(choice) not in subjects]
    found = (choice.column(name, columns, optional=choice.field in UNPLANNED) for choice in left)
    return chosen + [column for column in found if column and column not in taken]
