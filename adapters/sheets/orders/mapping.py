"""Decides which column holds which field: the user's choices, and then the headers that cells bear out."""

import re
from collections import defaultdict
from collections.abc import Sequence

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ..depot.schema import DepotFile
from ..notation import SECONDS_IN, fold
from . import cells as cell
from . import vocabulary as word
from .column import Column, Match
from .fields import ADDRESS, AMOUNTS, FIELDS, JOINED, KINDS, PLACE, POINT, WINDOWS, fitting, headed
from .table import Row, column_letters
from .vocabulary import Measure, amount_of, has_word, heading, key, measure

VERDICTS = ("skip", "plan")  # answers for the rows with one word, beside whatever else the column is
_UNPLANNED = ("show", "ignore", *VERDICTS)  # answers that give a column to no field
_KNOWN = (*KINDS, *AMOUNTS, "skill", *_UNPLANNED)
_KEPT = "The depot file"
_SPELLINGS = SECONDS_IN.keys() - {"s", "min", "h", "d"}
_FORMS = (*WINDOWS, POINT)  # a field in one cell, and its two halves
_OTHER_HALF = {half: other for _, *halves in _FORMS for half, other in (halves, halves[::-1])}


def _parse(text: str, source: str) -> tuple[str, str, str]:
    """The parts of `FIELD:DETAIL=HEADER`. The detail is a unit, or names an amount, a skill or a status."""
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
    return field, key(detail), header.strip()


def _named(header: str, columns: list[Column]) -> list[Column]:
    """An answer names a column by its header, with or without the unit, or by its letter."""
    return (
        [column for column in columns if fold(column.header) == fold(header)]
        or [column for column in columns if column_letters(column.index) == header.upper()]
        or [column for column in columns if heading(column.header).stem == key(fold(header)) != ""]
    )


def _answers(options: Sequence[str], kept: Sequence[str], columns: list[Column]) -> list[Column]:
    """The options' columns, and those `kept` in the depot file unless an option has their field or column."""
    answers, overridden = [], set[object]()
    for source, text in [*(("--column", text) for text in options), *((_KEPT, text) for text in kept)]:
        field, detail, header = _parse(text, source)
        subject, found = (field, detail * (field in (*AMOUNTS, "skill"))), _named(header, columns)
        if source != _KEPT:
            overridden |= {subject, *(() if field in VERDICTS else found)}
        elif overridden & {*found} or (not found if field in _UNPLANNED else subject in overridden):
            continue
        if len(found) != 1:
            letters = " or ".join(column_letters(column.index) for column in found)
            cure = f"Write {letters}." if found else f"It has {', '.join(map(str, columns))}."
            raise InputError(f'{source}: The sheet has no single column "{header}". {cure}')
        answers.append(found[0].used_as(field, Match.CHOSEN, detail=detail))
    return answers


class Columns:
    """What each column of a sheet is used for. Knows what the vehicles carry and offer."""

    def __init__(self, options: Sequence[str], depot: DepotFile) -> None:
        self.depot, self._options, self._kept = depot, options, list(depot.orders.columns or ())
        self._kept += [f"{use}={header}" for header, uses in depot.columns.items() for use in uses]
        self._named = {fold(text.partition("=")[2]) for text in (*options, *self._kept)}
        self._skills = {key(name): name for name in depot.skills if key(name)}
        self._own = tuple(key(name) for name in depot.amounts if isinstance(name, str))
        self._carried = [measure(name) or Measure(name) for name in self._own]

    def score(self, row: Row) -> int:
        """How many different cells are usual names, less the numbers, which mark a row of orders."""
        cells = set(row.cells.values())
        numbers = {text for text in cells if cell.is_number(text[:100])}
        texts = {text for text in cells if not re.search(r"\d\d\d", text)} - numbers
        names = {text for text in texts if headed(text, Match.ONLY) or amount_of(text, self._own)[1]}
        known = len(names | {text for text in cells if fold(text) in self._named})
        return known if known >= 4 else max(0, known - min(2, len(numbers)))

    def assign(self, every: list[Column]) -> None:
        """Follows the user's answers, and gives each other field to the column with the surest claim."""
        self.every, self.answers = every, _answers(self._options, self._kept, every)
        named = {column for column in self.answers if column.use not in ("show", *VERDICTS)}
        shown = {column for column in self.answers if column.use == "show"}
        found = filter(None, (self._claim(column) for column in every if column not in named))
        claims = [self._resolved(column) for column in self.answers if column.use not in _UNPLANNED]
        # A status may have had no cancelled order on the day that the user answered for it.
        claims += [claim for claim in found if claim not in shown or claim.use == "status"]
        claims = [claim for claim in claims if _is_confirmed(claim, claims)]
        if self.depot.goods and not any(claim.use == "goods" for claim in claims):  # perhaps the skills too
            busy = {c for c in claims + self.answers if c.use != "skills" and c.use not in VERDICTS}
            listing = [column for column in every if self.depot.goods & {*column.values}]
            claims += [column.used_as("goods", Match.ONLY) for column in listing if column not in busy]
        aside, self.main_address = _own_place(claims)
        self.used, self.rivals = _settle([claim for claim in claims if claim not in aside])

    @property
    def unused(self) -> list[Column]:
        """The filled columns that are only shown to the drivers."""
        gone = {*self.used, *(column for column in self.answers if column.use != "show")}
        return [column for column in self.every if column not in gone and any(column.texts)]

    @property
    def open(self) -> list[Column]:
        """The filled columns that nothing accounts for."""
        settled = {*self.answers, *self.main_address, *(rival for tie in self.rivals for rival in tie)}
        return [column for column in self.unused if column not in settled]

    @property
    def by_lines(self) -> Column | None:
        """The column of ids, if rows that share one are the lines of an order."""
        return next((column for column in self.of("id") if column.detail == "lines"), None)

    def of(self, *fields: str) -> list[Column]:
        """The columns of these fields, the surest first."""
        return [column for column in self.used if not column.fields.isdisjoint(fields)]

    def get(self, field: str) -> Column | None:
        return next(iter(self.of(field)), None)

    def has(self, *fields: str) -> bool:
        """Whether some column claims one of these fields."""
        return bool(self.of(*fields)) or any(tie[0].fields & {*fields} for tie in self.rivals)

    def guessed(self, *fields: str) -> list[Column]:
        """The columns of these fields that the user did not name."""
        return [column for column in self.of(*fields) if not column.chosen]

    def amount_field(self, direction: str, dimension: int) -> str:
        """`delivery` with one amount; `delivery:kg` or `delivery:2` with several."""
        names = self.depot.amounts
        return f"{direction}:{names[dimension] if self._own else dimension + 1}" if names[1:] else direction

    def measured(self, column: Column) -> Measure | None:
        """What the column counts. A vague header, such as "Amount", also stands over money or numbers."""
        found, usual = amount_of(column.header, self._own)
        if not found or not column.values or (usual and found.kind):
            return found if usual or any(column.texts) else None
        if found.kind:
            return found if column.most(cell.is_figure) else None
        rooms = [room for dimension in range(len(self.depot.amounts)) for room in self.depot.rooms(dimension)]
        priced = column.some(cell.is_money) or not all((2 * number).is_integer() for number in column.numbers)
        is_price = priced and heading(column.header).stem == "amount"
        is_serial = min(column.numbers, default=0) > 10 * max(rooms, default=0) > 0
        return found if column.some(cell.is_figure) and not (is_price or is_serial) else None

    def field_for(self, column: Column) -> str | None:
        """The field of an amount for which the vehicles have a capacity."""
        dimension = (found := self.measured(column)) and self._dimension(found)
        collected = has_word(column.header, word.COLLECTED)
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

    def _resolved(self, column: Column) -> Column:
        """An answer may name a skill, an amount of the capacity, or a unit that can be converted to one."""
        if column.use == "skill":
            if column.detail not in self._skills:
                raise InputError(f'Column {column}: No vehicle has the skill "{column.detail}".')
            return column.used_as(f"skill:{self._skills[column.detail]}", Match.CHOSEN)
        if column.use not in AMOUNTS:
            return column
        fields = [self.amount_field(column.use, dimension) for dimension in range(len(self.depot.amounts))]
        for at, named in enumerate(fields):
            if column.detail in (str(at + 1), *self._own[at : at + 1], key(named).removeprefix(column.use)):
                return column.used_as(named, Match.CHOSEN)
        if (unit := measure(column.detail)) and (dimension := self._dimension(unit)) is not None:
            return column.used_as(fields[dimension], Match.CHOSEN, detail=column.detail)
        hint = f"Write {' or '.join(fields)}." if fields else "No vehicle in the depot file has a capacity."
        raise InputError(f"It is not clear which amount of the capacity {column} is. {hint}")

    def _claim(self, column: Column) -> Column | None:
        """Of two usual names, that of the earlier row in the table is surer."""
        parts, offered, field = heading(column.header), self.depot.skills, self.field_for(column)
        row = None if parts.key in self._own else fitting(column, Match.ONLY)
        if not any(column.texts):
            use = row.name if row and row.name in POINT else field
            return column.used_as(use, Match.MAYBE, column.index) if use else None
        if row:
            return column.used_as(row.name, Match.ONLY, FIELDS.index(row))
        if field:
            found, usual = amount_of(column.header, self._own)
            vague = self._own and found == Measure("")
            match = Match.VAGUE if vague else Match.ONLY if usual else Match.HOLDS
            return column.used_as(field, match, has_word(parts.key, f"{word.DELIVERY} amount"))
        if skill := self._skills.get(parts.stem) or (column.every(cell.is_flag) and self.named_skill(column)):
            return column.used_as(f"skill:{skill}", Match.ONLY if parts.stem in self._skills else Match.HOLDS)
        lists_needs = has_word(column.header, word.NEEDS)
        if lists_needs and column.every(lambda text: cell.skill_names(text, offered) <= {*offered}):
            return column.used_as("skills", Match.HOLDS)
        row = None if self.measured(column) else fitting(column, Match.HOLDS)
        return row and column.used_as(row.name, Match.HOLDS)


def _is_confirmed(claim: Column, claims: list[Column]) -> bool:
    """A header with two meanings, such as "Breite" or "Van", needs telling cells or its other half."""
    row = claim.use in _OTHER_HALF and not claim.chosen and fitting(claim, Match.ONLY, Match.HOLDS)
    if not (row and row.paired) or claim.some(cell.is_time, cell.is_date, re.compile(r"0\d{3}").fullmatch):
        return True
    halves = (other for other in claims if other.use == _OTHER_HALF[claim.use])
    return any(claim.use in PLACE or half.most(cell.is_number) for half in halves)


def _own_place(claims: list[Column]) -> tuple[list[Column], list[Column]]:
    """The columns that yield to a delivery place, and those of them that stand in where it is empty."""
    places = [claim for claim in claims if claim.use in PLACE and any(claim.texts)]
    marked = [claim for claim in places if claim.chosen or has_word(claim.header, word.DESTINATION)]
    plain = [claim for claim in places if claim not in marked]
    aside = [claim for claim in plain if any(claim.use == other.use for other in marked)]
    line, own = ([c for c in group if c.use in ("address", "street")] for group in (marked, plain))
    if not (line and own and (has_word(line[0].header, word.DESTINATION) or line[0].most(cell.is_address))):
        return aside, []
    # A town that follows the delivery address belongs to it, unless the other address stands between.
    aside += [claim for claim in plain if claim.use in ADDRESS and not own[0] < line[0] < claim]
    return aside, [claim for claim in aside if claim.use in ADDRESS]


def _settle(claims: list[Column]) -> tuple[list[Column], list[list[Column]]]:
    """The columns in use, and the ties between usual names. Any other tie takes no column."""
    ranked: dict[str, list[Column]] = defaultdict(list)
    used, rivals = [], []
    for claim in sorted(claims, key=lambda claim: claim.rank):
        ranked[claim.use] += [claim] * (claim not in ranked[claim.use])
    for whole, *halves in _FORMS:  # of a field in one cell and in two, the surer form stays
        if whole in ranked and (present := [half for half in halves if half in ranked]):
            lead = ranked[whole][0].rank[0] - min(ranked[half][0].rank[0] for half in present)
            rivals += [[ranked[present[0]][0], ranked[whole][0]]] if lead == 0 else []
            for field in present if lead < 0 else [whole]:
                del ranked[field]
    for field, (first, *rest) in ranked.items():
        tied = [claim for claim in rest if claim.rank == first.rank]
        if first.chosen and field.startswith((*AMOUNTS, "skills", *JOINED)):
            used += [first, *tied]
        elif field in JOINED or (field == "name" and not tied and not all(first.texts)):
            used += [first, *rest]
        elif not tied:
            used.append(first)
        elif first.rank[0] != Match.HOLDS:
            rivals.append([first, *tied])
    return used, rivals
