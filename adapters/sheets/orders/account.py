"""Accounts for every column: says how it was read, or asks what it is. Each option can be pasted as it is."""

import json
import logging
from collections.abc import Iterator
from typing import Any

from dockvrp.errors import InputError
from dockvrp.wording import counted

from ..notation import NEVER, write_clock
from . import cells as cell
from .column import Match
from .fields import AMOUNTS, DURATIONS, headed
from .gaps import Question, ask, find_gaps, nearest
from .loads import Amount
from .mapping import Columns
from .numbers import duration_unit
from .sheet import Sheet
from .table import Row
from .vocabulary import has_word, words

log = logging.getLogger("dockvrp")

_SHOWN_ORDERS = 3
_VAGUE = ("service", "window", "date", "priority")  # fields whose usual names also stand over other things
_UNIT_NAMES = {"": "minutes (assumed)", "s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_ANSWER_ONCE = 'To answer once, put these lines in the depot file. For "show", write "ignore" or a field.'


def account_for(name: str, header: Row, columns: Columns) -> None:
    """Uses the columns that plainly hold what the sheet lacks. One message names them, and all open ones."""
    taken, questions = [], list(find_gaps(columns))
    while header.cells and (plain := [question for question in questions if question.meanwhile == "take"]):
        taken.append(plain[0]._replace(text=f"{plain[0].text} The plan takes it to be so."))
        columns.used = [column for column in columns.used if column not in plain[0].offers[0]] + plain[
            0
        ].offers[0]
        questions = list(find_gaps(columns))
    if gaps := [question for question in questions if question.meanwhile != "warn"]:
        about = f"The headers are {', '.join(map(str, columns.every))}."
        about = about if header.cells else "The sheet has no header, so its columns go by their letters."
        asked = [*taken, *gaps, Question(about, [])]
        raise InputError(_message(f"{name}, row {header.number}", columns, asked))
    rest = f"Not in the plan, only shown to the drivers: {counted(len(columns.open), 'column')}."
    questions = [*taken, *questions, *_unfollowed(columns), *([Question(rest, [])] if columns.open else [])]
    if questions:
        log.warning(_message(name, columns, questions))


def _unfollowed(columns: Columns) -> Iterator[Question]:
    """A usual name over other cells, or free text with a time or a skill: the planner may count on them."""
    skills = " ".join("_".join(words(skill)) for skill in columns.depot.skills)
    for column in columns.guessed("notes") + [c for c in columns.open if not nearest(c, columns).use]:
        phrases = (text for text in column.values if " " in text and not cell.is_time(text))
        if wish := next((text for text in phrases if cell.mentions_time(text) or has_word(text, skills)), ""):
            offer = [each.used_as("notes") for each in dict.fromkeys([*columns.of("notes"), column])]
            yield Question(f'{column} says "{wish[:40]}", but the plan follows no free text.', [offer])
        elif usual := [field.name for field in headed(column.header, Match.ONLY) if field.name in _VAGUE]:
            yield ask([column], f"the {usual[0]}, but its cells are of another kind", [])


def _message(where: str, columns: Columns, questions: list[Question]) -> str:
    """The questions, and a line of the depot file for each column, which keeps its present use."""
    lines, uses = [], {column: nearest(column, columns).use for column in columns.open}
    for text, offers, _ in questions:
        options = ", or ".join(" ".join(column.options(column.use) for column in offer) for offer in offers)
        lines.append(f"{where}: {text} Answer with {options}." if offers else f"{where}: {text}")
        for column in (column for offer in offers for column in offer if column.use != "ignore"):
            uses[column] = uses.get(column) or column.use
    if unanswered := sorted(uses.keys() - {*columns.answers}):
        lines += [_ANSWER_ONCE, "# under [columns]" if columns.depot.columns else "[columns]"]
    for column in unanswered:
        use = next((each.use for each in columns.used if each == column), "show")
        by_header = headed(column.header, Match.ONLY) + headed(column.header, Match.HOLDS)
        near = uses[column] or next((field.name for field in by_header), use)
        hint = "" if near in (use, "origin") else f'. Nearest: "{near}"'
        lines.append(f'{json.dumps(column.label, ensure_ascii=False)} = "{use}"  # {column.sample}{hint}')
    return "\n".join(lines)


def log_reading(sheet: Sheet, amounts: list[Amount], jobs: list[dict[str, Any]]) -> None:
    """Which column became which field, what was read against what is planned, and the first orders."""
    entries = {}
    for column in sorted(sheet.columns.used):
        entries[column.use] = " + ".join(map(str, sheet.columns.of(column.use)))
        if column.use in DURATIONS and column.numbers:
            unit = duration_unit(column)
            entries[column.use] += f", in {_UNIT_NAMES.get(unit, unit)}"
    entries["rows"] = f"{len(sheet.all_rows):,} read, {len(sheet.good_rows):,} planned"
    for at, amount in enumerate(amounts):
        total = sum(job[way][at] for job in jobs for way in AMOUNTS if way in job) / amount.scale
        entries[f"all {amount.name}"] = f"{float(amount.read):,.10g} read, {total:,.10g} planned"
    entries |= {f"order {job['id']}": _understood(job, amounts) for job in jobs[:_SHOWN_ORDERS]}
    lines = (f"  {label:{max(map(len, entries))}}  {text}" for label, text in entries.items())
    log.info("\n".join([f"{sheet.name}: {counted(len(jobs), 'order')}", *lines]))


def _understood(job: dict[str, Any], amounts: list[Amount]) -> str:
    parts = [job.get("reference"), job.get("description"), "at {1:.5f} {0:.5f}".format(*job["location"])]
    for way in AMOUNTS:
        pairs = zip(job.get(way, ()), amounts, strict=False)
        parts += [f"{way} {figure / amount.scale:.10g} {amount.name}" for figure, amount in pairs if figure]
    for start, end in job.get("time_windows", ()):
        parts.append(f"{write_clock(start)}-{'' if end == NEVER else write_clock(end)}")
    parts += [f"{job.get('service', 0) / 60:.4g} min", job.get("details", {}).get("skills")]
    return ", ".join(filter(None, parts))
