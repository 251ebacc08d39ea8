"""Accounts for every column: says how it was read, or asks what it is. Each option can be pasted as it is."""

import json
import logging
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from dockvrp.errors import InputError
from dockvrp.wording import counted

from ..depot.document import vehicles_by_name
from ..notation import NEVER, write_clock
from . import cells as cell
from .fields import ADDRESS, AMOUNTS, Match, headed
from .gaps import Question, ask, find_gaps, lacking_load, looked_up, names_origin, nearest_field
from .loads import Load
from .mapping import Answer, ColumnMap
from .sheet import Column, Sheet
from .vocabulary import has_word, key, words

log = logging.getLogger("dockvrp")

_SHOWN_ORDERS = 3
_OFFERED = {"coordinates", "address", "city", "status", "type", "date", "priority", "vehicle"}
_OFFERED |= {"release_time", "service", "window2"}
_VAGUE = ("service", "window", "date", "priority")  # fields whose usual names also stand over other things
_ANSWER_ONCE = (
    'To answer once, put these lines in the depot file. In place of "show", write "ignore" or a field.'
)


def fill_gaps(where: str, columns: ColumnMap, about_headers: str, *, may_take: bool) -> list[Question]:
    """Uses the columns that plainly hold what the sheet lacks, and returns them. Any other gap is refused."""
    taken, gaps = [], []
    for question in find_gaps(columns):
        if not (question.plain and may_take):
            gaps.append(question)
            continue
        taken.append(question._replace(text=f"{question.text} The plan takes it to be so."))
        for field, column in question.offers[0]:
            columns.unused[:] = [other for other in columns.unused if other != column]
            columns.fields.pop("id" if columns.fields.get("id") == column else "", None)
            columns.fields[field] = column
    if gaps:
        raise InputError(_message(where, columns, [*gaps, Question(about_headers, [])], taken))
    return taken


def warn_of_columns(name: str, columns: ColumnMap, taken: list[Question]) -> None:
    """One message for all columns that were taken for their cells alone, or that the plan does not follow."""
    rest = Question(
        f"Not in the plan, only shown to the drivers: {counted(len(columns.open), 'column')}.", []
    )
    if questions := [*taken, *_doubts(columns), *[rest] * bool(columns.open)]:
        log.warning(_message(name, columns, questions, []))


def _message(where: str, columns: ColumnMap, questions: list[Question], taken: list[Question]) -> str:
    """The questions, and a line of the depot file for each column, which keeps its present use."""
    lines, offered = [], defaultdict(list, {column: _nearest(column, columns) for column in columns.open})
    for text, offers, _ in taken + questions:
        options = (" ".join(column.option(use) for use, column in offer) for offer in offers)
        lines.append(f"{where}: {text}" + f" Answer with {', or '.join(options)}." * bool(offers))
        for use, column in (answer for offer in offers for answer in offer):
            offered[column].append(use)
    used = {part: field for field, column in columns.fields.items() for part in column.parts}
    unanswered = sorted(offered.keys() - columns.answered, key=lambda column: column.index)
    lines += [_ANSWER_ONCE, "# under " * bool(columns.mapper.depot.columns) + "[columns]"] * bool(unanswered)
    for column in unanswered:
        use = used.get(column, "show")
        others = ", ".join(
            f'"{other}"' for other in dict.fromkeys(offered[column]) if other not in (use, "ignore")
        )
        label = json.dumps(column.label, ensure_ascii=False)
        lines.append(f'{label} = "{use}"  # {column.sample}' + f". Nearest: {others}" * bool(others))
    return "\n".join(lines)


def _nearest(column: Column, columns: ColumnMap) -> list[str]:
    """The field that header and cells suit best, or else the header alone."""
    if columns.mapper.measured(column):
        return [columns.mapper.field_for(column) or "delivery"]
    by_header = [field.name for match in (Match.ONLY, Match.HOLDS) for field in headed(column.header, match)]
    return [field] if (field := nearest_field(column)) else by_header[:1]


def _doubts(columns: ColumnMap) -> Iterator[Question]:
    """Options for the open columns that may change the plan. Rivals for a field share a question."""
    mapper, rivals = columns.mapper, defaultdict(list)
    for offer in filter(None, (_offer(column, columns) for column in columns.open)):
        rivals[offer[0][0].partition(":")[0]].append(offer)
    for field, offers in rivals.items():
        yield ask([offer[0][1] for offer in offers], f"the {field}, but is not used", offers)
    for column in (each for each in columns.open if not nearest_field(each)):
        for field in (row.name for row in headed(column.header, Match.ONLY)[:1] if row.name in _VAGUE):
            yield ask([column], f"the {field}, but its cells are of another kind", [])
    if origins := list(filter(names_origin, columns.open)):
        yield ask(
            origins, "the origin, but deliveries leave from the depot. Shipments need a JSON problem", []
        )
    for dimension in range(len(mapper.depot.amounts)):
        if not any(mapper.amount_field(way, dimension) in columns.fields for way in AMOUNTS):
            yield lacking_load(columns, dimension, "Until then it limits nothing.")
    yield from _wishes(columns, [column for column in columns.open if not _offer(column, columns)])


def _wishes(columns: ColumnMap, idle: list[Column]) -> Iterator[Question]:
    """Free text that asks for a time or a skill, which the planner may believe to be kept."""
    skills, notes = (
        " ".join("_".join(words(skill)) for skill in columns.mapper.depot.skills),
        columns.parts("notes"),
    )
    for column in (each for each in notes + idle if not each.chosen):
        for text in (text for text in column.cells.values if " " in text and not cell.is_time(text)):
            if cell.mentions_time(text) or has_word(text, skills):
                said = f'{column} says "{text[:40]}", but the plan follows no free text.'
                yield Question(said, [[("notes", each) for each in dict.fromkeys([*notes, column])]])
                break


def _offer(column: Column, columns: ColumnMap) -> list[Answer]:
    mapper, cells, skills = columns.mapper, column.cells, columns.mapper.depot.skills
    if (skill := mapper.named_skill(column)) and cells.every(cell.is_number):
        return [(f"skill:{key(skill)}", column)]
    if cells.some(lambda text: not cell.is_number(text) and cell.skill_names(text, skills) & {*skills}):
        # Naming only the new column would put the one in use aside.
        return [("skills:offered", column)] + [("skills", c) for c in columns.parts("skills") if not c.chosen]
    field = "" if mapper.measured(column) else nearest_field(column)
    field = "window2" if field == "window" and columns.has("window") else field
    line = next(iter(columns.parts("street") + columns.parts("address")), None)
    if not field and line and line.index == column.index - 1 and not line.cells.most(cell.is_address):
        field = "city" * cells.most(cell.is_words)  # without its town, a street may be found in another
    idle = (
        field not in _OFFERED
        or (columns.has(field) and field not in ("address", "status"))
        or (field in ADDRESS and column not in looked_up(columns))
        or (field == "vehicle" and not cells.every(vehicles_by_name(mapper.depot).__contains__))
        or (field == "date" and not cells.values[1:])
    )
    return [] if idle else [(field, column)]


def log_reading(sheet: Sheet, columns: ColumnMap, loads: list[Load], jobs: list[dict[str, Any]]) -> None:
    """Which column became which field, what was read against what is planned, and the first orders."""
    entries = [
        (field, ", ".join(filter(None, [" + ".join(map(str, column.parts)), sheet.readings.get(column)])))
        for field, column in sorted(columns.fields.items(), key=lambda item: item[1].index)
    ]
    entries.append(
        ("rows", f"{len(sheet.rows) + len(sheet.left_out):,} read, {len(sheet.good_places()):,} planned")
    )
    for at, load in enumerate(loads):
        total = sum(job[way][at] for job in jobs for way in AMOUNTS if way in job) / load.scale
        entries.append((load.name, f"{float(load.read):,.10g} read, {total:,.10g} planned"))
    entries += [(f"order {job['id']}", _understood(job, loads)) for job in jobs[:_SHOWN_ORDERS]]
    width = max(len(label) for label, _ in entries)
    lines = (f"  {label:{width}}  {text}" for label, text in entries)
    log.info("\n".join([f"{sheet.name}: {counted(len(jobs), 'order')}", *lines]))


def _understood(job: dict[str, Any], loads: list[Load]) -> str:
    parts = [job.get("reference"), job.get("description"), "at {1:.5f} {0:.5f}".format(*job["location"])]
    for way in AMOUNTS:
        pairs = zip(job.get(way, ()), loads, strict=False)
        parts += [f"{way} {figure / load.scale:.10g} {load.name}" for figure, load in pairs if figure]
    parts += [f"{write_clock(a)}-{write_clock(b) * (b != NEVER)}" for a, b in job.get("time_windows", ())]
    parts += [f"{job.get('service', 0) / 60:.4g} min", job.get("details", {}).get("skills")]
    return ", ".join(filter(None, parts))
