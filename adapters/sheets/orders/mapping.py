"""Decides which column holds which field: the user's choices, and then the headers that cells bear out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dockvrp.errors import InputError

from ..depot.schema import DepotFile
from ..notation import SECONDS_IN, fold
from . import cells as cell
from . import fields as table
from .choices import UNPLANNED, VERDICTS, Choice, chosen_columns, kept_choices
from .column import Column
from .fields import ADDRESS, AMOUNTS, DESTINATION, JOINED, PLACE, Match, fitting, headed
from .vocabulary import COLLECTED, DELIVERY, Measure, amount_of, has_word, heading, key, measure, words

# Besides the kinds of `Match`, how sure a claim is: the lower, the surer.
_CHOSEN = -1
_VAGUE = 3  # "Quantity", where the capacity names what it counts
_EMPTY = 4
_FORMS = (*table.WINDOWS, ("coordinates", "latitude", "longitude"))  # a field in one cell, and its two halves
_OTHER_HALF = {half: other for _, *halves in _FORMS for half, other in (halves, halves[::-1])}

Answer = tuple[str, Column]  # a use, such as a field, for a column


class _Claim(NamedTuple):
    """A field that a column may hold. Of two usual names, that of the earlier `row` in the table is surer."""

    field: str
    column: Column
    match: int
    row: int = 0
    paired: bool = False


@dataclass(frozen=True, slots=True)
class ColumnMap:
    """What each column of a sheet is used for."""

    mapper: "Mapper"
    fields: dict[str, Column]
    rivals: list[list[Answer]]  # usual names that claim one field with equal right
    unused: list[Column]  # shown to the drivers
    answered: set[Column]
    main_address: dict[str, Column]  # for rows whose delivery address is empty
    verdicts: dict[tuple[Column, str], str]  # "skip" or "plan", for the rows with this word in this column

    @property
    def open(self) -> list[Column]:
        """The filled columns that nothing accounts for."""
        settled = {*self.answered, *self.main_address.values(), *(c for tie in self.rivals for _, c in tie)}
        return [column for column in self.unused if column not in settled and any(column.cells.texts)]

    @property
    def by_lines(self) -> Column | None:
        """The column of ids, if rows that share one are the lines of an order."""
        return next((column for column in self.parts("id") if column.unit == "lines"), None)

    def has(self, *prefixes: str) -> bool:
        """Whether some column claims a field whose name begins in one of these ways."""
        return bool(self.parts(*prefixes)) or any(tie[0][0].startswith(prefixes) for tie in self.rivals)

    def parts(self, *prefixes: str) -> list[Column]:
        """All columns of the fields whose names begin in one of these ways."""
        return [part for name, c in self.fields.items() if name.startswith(prefixes) for part in c.parts]

    def guessed(self, prefix: str) -> list[Column]:
        """Those of the `parts` that the user did not name."""
        return [column for column in self.parts(prefix) if not column.chosen]

    def take(self, answers: list[Answer]) -> None:
        """Gives each column to its field. It was unused, or a "No" that passed for the id."""
        for field, column in answers:
            if column in self.unused:
                self.unused.remove(column)
            elif column == self.fields.get("id"):
                del self.fields["id"]
            self.fields[field] = column


class Mapper:
    """Knows the table of fields, the user's choices and what the vehicles carry and offer."""

    def __init__(self, options: Sequence[str], depot: DepotFile) -> None:
        self.depot = depot
        self._given, self._kept = [Choice.parse(option) for option in options], kept_choices(depot)
        self._named = {fold(choice.header) for choice in self._given + self._kept}
        self._skills = {key(name): name for name in depot.skills if key(name)}
        self._own = tuple(key(name) for name in depot.amounts if isinstance(name, str))
        self._carried = [measure(name) or Measure(name) for name in self._own]

    def score(self, cells: list[str]) -> int:
        """How many different cells are usual names, less the numbers, which mark a row of orders."""
        numbers = {text for text in cells if cell.is_number(text[:100])}
        texts = {text for text in cells if text and not re.search(r"\d\d\d", text)} - numbers
        names = {text for text in texts if headed(text, Match.ONLY) or amount_of(text, self._own)[1]}
        known = len(names | {text for text in cells if fold(text) in self._named})
        return known if known >= 4 else max(0, known - min(2, len(numbers)))

    def amount_field(self, direction: str, dimension: int) -> str:
        """`delivery` with one amount; `delivery:kg` or `delivery:2` with several."""
        names = self.depot.amounts
        return f"{direction}:{names[dimension] if self._own else dimension + 1}" if names[1:] else direction

    def measured(self, column: Column) -> Measure | None:
        """What the column counts. A vague header, such as "Amount", also stands over money or numbers."""
        (found, usual), cells = amount_of(column.header, self._own), column.cells
        if not found or not cells.values or (usual and found.kind):
            return found if usual or any(cells.texts) else None
        if found.kind:
            return found if cells.most(cell.is_figure) else None
        rooms = [max(kind.capacity.values()) for kind in self.depot.vehicles if kind.capacity]
        priced = cells.some(cell.is_money) or not all((2 * number).is_integer() for number in cells.numbers)
        is_price = priced and heading(column.header).stem == "amount"
        is_serial = min(cells.numbers, default=0) > 10 * max(rooms, default=0) > 0
        return found if cells.some(cell.is_figure) and not (is_price or is_serial) else None

    def field_for(self, column: Column) -> str | None:
        """The field of an amount for which the vehicles have a capacity."""
        dimension = (found := self.measured(column)) and self._dimension(found)
        collected = has_word(column.header, COLLECTED)
        return None if dimension is None else self.amount_field(AMOUNTS[collected], dimension)

    def _dimension(self, found: Measure) -> int | None:
        """A mere count fills the only amount, unless that is a weight or a volume."""
        counts = len(self._own) == 1 and not self._carried[0].size
        if self.depot.amounts == [0] or (counts and not found.kind):
            return 0
        alike = [at for at, carried in enumerate(self._carried) if carried.kind == found.kind]
        return min(alike, key=lambda at: self._carried[at] != found, default=None)

    def named_skill(self, column: Column) -> str | None:
        """The vehicles' skill that a header such as "Tail lift required" names."""
        named = [name for short, name in self._skills.items() if short[2:] and short in key(column.header)]
        denied = has_word(column.header, "no non not without kein* ohne sans geen sin sem senza")
        return None if denied else max(named, key=len, default=None)

    def map(self, name: str, columns: list[Column]) -> ColumnMap:
        """The user's choices, and the surest claim to each other field."""
        chosen = chosen_columns(name, self._given, self._kept, columns)
        claims = [self._chosen(*pair) for pair in chosen if pair[0].field not in UNPLANNED]
        named = {column for choice, column in chosen if choice.field not in ("show", *VERDICTS)}
        shown = {column for choice, column in chosen if choice.field == "show"}
        for claim in filter(None, (self._claim(column) for column in columns if column not in named)):
            # A status may have had no cancelled order on the day that the user answered for it.
            if claim.column not in shown or claim.field == "status":
                claims.append(claim if any(claim.column.cells.texts) else claim._replace(match=_EMPTY))
        claims, main_address = _delivery_place([claim for claim in claims if _is_confirmed(claim, claims)])
        fields, rivals = _settle(claims)
        used = {part for column in fields.values() for part in column.parts}
        used |= {column for choice, column in chosen if choice.field != "show"}
        unused = [column for column in columns if column not in used]
        verdicts = {(c, key(each.detail)): each.field for each, c in chosen[::-1] if each.field in VERDICTS}
        return ColumnMap(self, fields, rivals, unused, {c for _, c in chosen}, main_address, verdicts)

    def _chosen(self, choice: Choice, column: Column) -> _Claim:
        field, detail, column = choice.field, key(choice.detail), replace(column, chosen=True)
        if field == "skill":
            if detail not in self._skills:
                raise InputError(f'{choice.source}: No vehicle has the skill "{choice.detail}".')
            return _Claim(f"skill:{self._skills[detail]}", column, _CHOSEN)
        with_unit = replace(column, unit=detail, unit_chosen=True) if detail else _with_time_unit(column)
        if field not in AMOUNTS:
            return _Claim(field, with_unit, _CHOSEN)
        # The detail names an amount of the capacity, or a unit that can be converted to one.
        fields = [self.amount_field(field, dimension) for dimension in range(len(self.depot.amounts))]
        for at, named in enumerate(fields):
            if detail in (str(at + 1), *self._own[at : at + 1], key(named).removeprefix(field)):
                return _Claim(named, column, _CHOSEN)
        if (unit := measure(detail)) and (dimension := self._dimension(unit)) is not None:
            return _Claim(fields[dimension], with_unit, _CHOSEN)
        hint = f"Write {' or '.join(fields)}." if fields else "No vehicle in the depot file has a capacity."
        raise InputError(f"{choice.source}: It is not clear which amount of the capacity {column} is. {hint}")

    def _claim(self, column: Column) -> _Claim | None:
        parts, cells, offered = heading(column.header), column.cells, self.depot.skills
        if parts.key not in self._own and (row := fitting(column.header, cells, Match.ONLY)):
            return _Claim(row.name, _with_time_unit(column), Match.ONLY, table.FIELDS.index(row), row.paired)
        if field := self.field_for(column):
            found, usual = amount_of(column.header, self._own)
            match = _VAGUE if self._own and found == Measure("") else Match.ONLY if usual else Match.HOLDS
            return _Claim(field, column, match, has_word(parts.key, f"{DELIVERY} amount"))
        if skill := self._skills.get(parts.stem) or (cells.every(cell.is_flag) and self.named_skill(column)):
            return _Claim(f"skill:{skill}", column, Match(parts.stem not in self._skills))
        lists_needs = has_word(column.header, table.NEEDS)
        if lists_needs and cells.every(lambda text: cell.skill_names(text, offered) <= {*offered}):
            return _Claim("skills", column, Match.HOLDS)
        row = None if self.measured(column) else fitting(column.header, cells, Match.HOLDS)
        return row and _Claim(row.name, _with_time_unit(column), Match.HOLDS, paired=row.paired)


def _with_time_unit(column: Column) -> Column:
    """Finds the unit in a header such as "Minutes on site"."""
    units = [word for word in words(column.header) if len(word) > 2 and SECONDS_IN.get(word, 3600) < 3600]
    if any(field.name == "service" for field in headed(column.header, Match.HOLDS)):
        units += [word for word in words(column.header) if word in ("hours", "hrs")]
    return replace(column, unit=units[0]) if units and not column.unit else column


def _is_confirmed(claim: _Claim, claims: list[_Claim]) -> bool:
    """A header with two meanings, such as "Breite" or "Van", needs telling cells or its other half."""
    telling: tuple[cell.Test, ...] = (cell.is_time, cell.is_date, re.compile(r"0\d{3}").fullmatch)
    if not claim.paired or any(map(claim.column.cells.some, telling)):
        return True
    halves = (other.column.cells for other in claims if other.field == _OTHER_HALF[claim.field])
    return any(claim.field in PLACE or cells.most(cell.is_number) for cells in halves)


def _delivery_place(claims: list[_Claim]) -> tuple[list[_Claim], dict[str, Column]]:
    """Where a sheet has a customer's own address and a delivery address, sets the first aside."""
    places = [claim for claim in claims if claim.field in PLACE and claim.match != _EMPTY]
    marked = [each for each in places if each.match == _CHOSEN or has_word(each.column.header, DESTINATION)]
    plain = [claim for claim in places if claim not in marked]
    aside = [claim for claim in plain if any(claim.field == other.field for other in marked)]
    line, own = ([c.column for c in group if c.field in ("address", "street")] for group in (marked, plain))
    if not (line and own and (has_word(line[0].header, DESTINATION) or line[0].cells.most(cell.is_address))):
        return [claim for claim in claims if claim not in aside], {}
    # A town that follows the delivery address belongs to it, unless the other address stands between.
    aside += [c for c in plain if c.field in ADDRESS and not own[0].index < line[0].index < c.column.index]
    main = {claim.field: claim.column for claim in aside if claim.field in ADDRESS}
    return [claim for claim in claims if claim not in aside], main


def _ranked(claims: list[_Claim]) -> dict[str, list[_Claim]]:
    """The claims to each field, the surest first. Of a field in one cell and in two, the surer form stays."""
    ranked: dict[str, list[_Claim]] = defaultdict(list)
    for claim in sorted(claims, key=lambda claim: (claim.match, claim.row)):
        ranked[claim.field].append(claim)
    for whole, *halves in _FORMS:
        if whole in ranked and (present := [half for half in halves if half in ranked]):
            lead = ranked[whole][0].match - min(ranked[half][0].match for half in present)
            if lead == 0:  # neither is, so they are rivals
                ranked[present[0]].append(ranked[whole][0]._replace(row=ranked[present[0]][0].row))
            for field in present if lead < 0 else [whole]:
                del ranked[field]
    return ranked


def _settle(claims: list[_Claim]) -> tuple[dict[str, Column], list[list[Answer]]]:
    """The column of each field, and the ties between usual names. Any other tie takes no column."""
    fields, rivals = {}, []
    for field, (first, *rest) in _ranked(claims).items():
        tied = [c for c in rest if (c.match, c.row) == (first.match, first.row) and c.column != first.column]
        if first.match == _CHOSEN and field.startswith((*AMOUNTS, "skills", *JOINED)):
            fields[field] = replace(first.column, others=tuple(dict.fromkeys(each.column for each in tied)))
        elif field in JOINED or (field == "name" and not tied and not all(first.column.cells.texts)):
            fields[field] = replace(first.column, others=tuple(each.column for each in rest))
        elif not tied or first.match == _EMPTY:
            fields[field] = first.column
        elif first.match != Match.HOLDS:
            rivals.append([(claim.field, claim.column) for claim in (first, *tied)])
    return fields, rivals
