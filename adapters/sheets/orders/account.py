"""Accounts for every column: says how it was read, or asks what it is. Each option can be pasted as it is."""

import json
import logging
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from dockvrp.errors import InputError
from dockvrp.wording import counted

from ..notation import DAY, HOUR, NEVER, SECONDS_IN, write_clock
from . import cells as cell
from .column import Column
from .fields import ADDRESS, AMOUNTS, Match, headed
from .gaps import Question, ask, find_gaps, lacking_load, looked_up, names_origin, nearest_field
from .loads import Load
from .mapping import ColumnMap
from .sheet import Sheet
from .vocabulary import has_word, key, words

log = logging.getLogger("dockvrp")

_SHOWN_ORDERS = 3
_UNIT_NAMES = {1: "seconds", 60: "minutes", HOUR: "hours", DAY: "days"}
# The uses that change a plan, but whose lack does not stop it.
_OPTIONAL = "service release_time priority date type vehicle skill skills window2 coordinates"
_VAGUE = ("service", "window", "date", "priority")  # fields whose usual names also stand over other things
_ANSWER_ONCE = 'To answer once, put these lines in the depot file. For "show", write "ignore" or a field.'


def fill_gaps(where: str, columns: ColumnMap, about_headers: str, *, may_take: bool) -> list[Question]:
    """Uses the columns that plainly hold what the sheet lacks, and returns them. Any other gap is refused."""
    taken, gaps = [], []
    for question in find_gaps(columns):
        if question.plain and may_take:
            taken.append(question._replace(text=f"{question.text} The plan takes it to be so."))
            columns.take(question.offers[0])
        else:
            gaps.append(question)
    if gaps:
        raise InputError(_message(where, columns, [*taken, *gaps, Question(about_headers, [])]))
    return taken


def warn_of_columns(name: str, columns: ColumnMap, taken: list[Question]) -> None:
    """One message for all columns that were taken for their cells alone, or that the plan does not follow."""
    questions = [*taken, *_doubts(columns), *_wishes(columns)]
    if count := len(columns.open):
        rest = f"Not in the plan, only shown to the drivers: {counted(count, 'column')}."
        questions.append(Question(rest, []))
    if questions:
        log.warning(_message(name, columns, questions))


def _message(where: str, columns: ColumnMap, questions: list[Question]) -> str:
    """The questions, and a line of the depot file for each column, which keeps its present use."""
    lines, nearest = [], {column: _nearest(column, columns) for column in columns.open}
    for text, offers, _ in questions:
        options = ", or ".join(" ".join(column.option(use) for use, column in offer) for offer in offers)
        lines.append(f"{where}: {text} Answer with {options}." if offers else f"{where}: {text}")
        for use, column in (answer for offer in offers for answer in offer if answer[0] != "ignore"):
            nearest[column] = nearest.get(column) or use
    used = {part: field for field, column in columns.fields.items() for part in column.parts}
    if unanswered := sorted(nearest.keys() - columns.answered):
        lines += [_ANSWER_ONCE, "# under [columns]" if columns.mapper.depot.columns else "[columns]"]
    for column in unanswered:
        use = used.get(column, "show")
        hint = "" if nearest[column] in ("", use) else f'. Nearest: "{nearest[column]}"'
        lines.append(f'{json.dumps(column.label, ensure_ascii=False)} = "{use}"  # {column.sample}{hint}')
    return "\n".join(lines)


def _nearest(column: Column, columns: ColumnMap) -> str:
    """The use that header and cells suit best, or else the header alone."""
    if columns.mapper.measured(column):
        return columns.mapper.field_for(column) or "delivery"
    by_header = headed(column.header, Match.ONLY) + headed(column.header, Match.HOLDS)
    return _fitting_use(column, columns) or next((field.name for field in by_header), "")


def _fitting_use(column: Column, columns: ColumnMap) -> str:
    """A use for which the column's cells can be read."""
    mapper, cells, skills = columns.mapper, column.cells, columns.mapper.depot.skills
    if (skill := mapper.named_skill(column)) and cells.every(cell.is_number):
        return f"skill:{key(skill)}"
    if cells.some(lambda text: not cell.is_number(text) and cell.skill_names(text, skills) & {*skills}):
        return "skills:offered"
    field = "" if mapper.measured(column) else nearest_field(column)
    if field == "vehicle" and not cells.every(mapper.depot.vehicles_by_name().__contains__):
        return ""
    for line in columns.parts("street", "address")[:1]:  # without its town, a street may be found in another
        if not field and column.index == line.index + 1 and not line.cells.most(cell.is_address):
            return "city" if cells.most(cell.is_words) else ""
    return "window2" if field == "window" and columns.has("window") else field


def _doubts(columns: ColumnMap) -> Iterator[Question]:
    """The open columns that suit a field which the sheet lacks. Rivals for a field share a question."""
    rivals, addresses = defaultdict(list), looked_up(columns)
    for column in columns.open:
        use = _fitting_use(column, columns)
        matters = use.partition(":")[0] in _OPTIONAL.split() or (use in ADDRESS and column in addresses)
        if matters and (use == "address" or not columns.has(use)):
            rivals[use].append(column)
        usual = [field.name for field in headed(column.header, Match.ONLY) if field.name in _VAGUE]
        if usual and not nearest_field(column):
            yield ask([column], f"the {usual[0]}, but its cells are of another kind")
    for use, found in rivals.items():
        # Naming only a new column of skills would put the one in use aside.
        kept = [("skills", each) for each in columns.guessed("skills") if use == "skills:offered"]
        yield ask(found, f"the {use.partition(':')[0]}, but is not used", *([(use, c), *kept] for c in found))
    if origins := list(filter(names_origin, columns.open)):
        yield ask(origins, "the origin, but deliveries leave from the depot. Shipments need a JSON problem")
    for dimension in range(len(columns.mapper.depot.amounts)):
        if not any(columns.mapper.amount_field(way, dimension) in columns.fields for way in AMOUNTS):
            yield lacking_load(columns, dimension, "Until then it limits nothing.")


def _wishes(columns: ColumnMap) -> Iterator[Question]:
    """Free text that asks for a time or a skill, which the planner may believe to be kept."""
    skills = " ".join("_".join(words(skill)) for skill in columns.mapper.depot.skills)
    for column in columns.guessed("notes") + [c for c in columns.open if not _fitting_use(c, columns)]:
        phrases = (text for text in column.cells.values if " " in text and not cell.is_time(text))
        if wish := next((text for text in phrases if cell.mentions_time(text) or has_word(text, skills)), ""):
            offer = [("notes", each) for each in dict.fromkeys([*columns.parts("notes"), column])]
            yield Question(f'{column} says "{wish[:40]}", but the plan follows no free text.', [offer])


def log_reading(sheet: Sheet, loads: list[Load], jobs: list[dict[str, Any]]) -> None:
    """Which column became which field, what was read against what is planned, and the first orders."""
    entries = {}
    for field, column in sorted(sheet.fields.items(), key=lambda item: item[1]):
        entries[field] = " + ".join(map(str, column.parts))
        if field in ("service", "setup") and column.cells.numbers:
            entries[field] += f", in {_UNIT_NAMES.get(SECONDS_IN.get(column.unit, 0), 'minutes (assumed)')}"
    entries["rows"] = f"{len(sheet.rows) + len(sheet.left_out):,} read, {len(sheet.good_places()):,} planned"
    for at, load in enumerate(loads):
        total = sum(job[way][at] for job in jobs for way in AMOUNTS if way in job) / load.scale
        entries[f"all {load.name}"] = f"{float(load.read):,.10g} read, {total:,.10g} planned"
    entries |= {f"order {job['id']}": _understood(job, loads) for job in jobs[:_SHOWN_ORDERS]}
    lines = (f"  {label:{max(map(len, entries))}}  {text}" for label, text in entries.items())
    log.info("\n".join([f"{sheet.name}: {counted(len(jobs), 'order')}", *lines]))


def _understood(job: dict[str, Any], loads: list[Load]) -> str:
    parts = [job.get("reference"), job.get("description"), "at {1:.5f} {0:.5f}".format(*job["location"])]
    for way in AMOUNTS:
        pairs = zip(job.get(way, ()), loads, strict=False)
        parts += [f"{way} {figure / load.scale:.10g} {load.name}" for figure, load in pairs if figure]
    for start, end in job.get("time_windows", ()):
        parts.append(f"{write_clock(start)}-{'' if end == NEVER else write_clock(end)}")
    parts += [f"{job.get('service', 0) / 60:.4g} min", job.get("details", {}).get("skills")]
    return ", ".join(filter(None, parts))
