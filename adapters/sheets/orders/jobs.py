"""The sheet's rows as the jobs of a problem."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from dockvrp.wording import did_you_mean

from ..depot.document import vehicle_skill, without_gaps
from ..notation import fold
from .cells import NO, YES, as_number, skill_names
from .column import Column
from .fields import KINDS
from .loads import Load
from .numbers import read_durations
from .sheet import Sheet
from .table import Formula, column_letters


def read_job_keys(sheet: Sheet, addresses: list[str]) -> dict[str, list[Any]]:
    """For some keys of a job, the value in each row."""
    fields, usual = sheet.fields, sheet.depot.orders
    references = sheet.texts(fields.get("id"))
    uses = Counter(references)
    if (column := fields.get("id")) and not column.unit_chosen:
        sheet.warn(
            [place for place, reference in enumerate(references) if reference and uses[reference] > 1],
            f"The same order id stands in several rows of {column}. Each row is planned as an order. "
            f"If they are lines of one order, add {column.option('id:lines')}.",
        )
    names = zip(*map(sheet.texts, sheet.columns.parts("name")), addresses, strict=True)
    keys: dict[str, list[Any]] = {
        "reference": list(map(str, references)),
        "description": [str(next(filter(None, row), "")) for row in names],
        **{name: sheet.read(fields.get(name), kind.parser) for name, kind in KINDS.items() if kind.parser},
    }
    for field, default in (("setup", usual.setup), ("service", usual.service)):
        keys[field] = [default or None if given is None else given for given in read_durations(sheet, field)]
    if usual.service is None:
        missing = [place for place, seconds in enumerate(keys["service"]) if seconds is None]
        sheet.warn(missing, "No service time, so it is 0. Set one under [orders] in the depot file.")
    return keys


def read_details(sheet: Sheet, addresses: list[str], skills: list[str]) -> list[dict[str, str]]:
    """What a driver may want to know of each order: address, phone, notes, skills, and the unused columns."""

    def shown(column: Column) -> list[str]:
        return ["" if isinstance(cell, Formula) else str(cell) for cell in sheet.cells(column)]

    columns = sheet.columns
    texts = {"address": addresses, "skills": skills}
    for field in ("phone", "notes"):
        parts = columns.parts(field)
        texts[field] = ["; ".join(filter(None, row)) for row in zip(*map(shown, parts), strict=True)]
    for column in (*columns.unused, *columns.parts("status", "unit"), *columns.parts("name")[1:]):
        label = str(column.header)
        if not label or label in texts:
            label = f"{label or 'Column'} {column_letters(column.index)}"
        texts[label] = shown(column)
    return [
        {label: cells[place] for label, cells in texts.items() if cells and cells[place]}
        for place in range(len(sheet.rows))
    ]


def read_skills(sheet: Sheet) -> tuple[list[list[int]], list[str], dict[str, int]]:
    """The skills of each row as numbers and as text, and the number of each name."""
    fields, offered = sheet.fields, sheet.depot.skills
    needs: list[set[str]] = [set() for _ in sheet.rows]
    for column in sheet.columns.parts("skills"):
        listed = sheet.read(column, lambda cell: skill_names(cell, offered))
        for names, found in zip(needs, listed, strict=True):
            names.update(name for name in found or () if name in offered or column.unit != "offered")
    for name in (name for name in offered if f"skill:{name}" in fields):
        for names, ticked in zip(needs, sheet.read(fields[f"skill:{name}"], _is_ticked), strict=True):
            names.update([name] if ticked else [])
    lacking = sorted(set().union(*needs).difference(offered))
    for name in lacking:
        places, hint = [at for at, names in enumerate(needs) if name in names], did_you_mean(name, offered)
        sheet.warn(places, f'No vehicle has the skill "{name}", so the order cannot be served. {hint}')
    texts = [", ".join(sorted(names)) for names in needs]
    assigned = _assigned_vehicles(sheet)
    for names, skill in zip(needs, assigned, strict=True):
        names.update([skill] if skill else [])
    every = [*offered, *lacking, *sorted(set(filter(None, assigned)))]
    numbers = {name: number for number, name in enumerate(every, 1)}
    return [sorted(numbers[name] for name in names) for names in needs], texts, numbers


def _assigned_vehicles(sheet: Sheet) -> list[str | None]:
    """For each row, a skill that only the vehicles which it names will have."""
    known = sheet.depot.vehicles_by_name()

    def read(cell: str) -> str:
        if fold(cell) not in known:
            raise ValueError(f'"{cell}" is not the number, name or type of a vehicle in the depot file.')
        return vehicle_skill(fold(cell))

    return sheet.read(sheet.fields.get("vehicle"), read)


def _is_ticked(cell: str) -> bool:
    if fold(cell) not in YES | NO and as_number(cell) is None:
        raise ValueError(f'"{cell}" is neither "yes" nor "no".')
    return fold(cell) in YES or bool(as_number(cell))


def write_jobs(sheet: Sheet, keys: Mapping[str, list[Any]], loads: list[Load]) -> list[dict[str, Any]]:
    """A job for each good row, numbered from 1 in the order of the sheet."""
    orders, by_lines = defaultdict(list), sheet.columns.by_lines
    for place in sheet.good_places():
        line = {key: values[place] for key, values in keys.items()}
        line["delivery"] = [load.deliveries[place] for load in loads]
        line["pickup"] = [load.pickups[place] for load in loads]
        order = [line["reference"], line["location"], line["time_windows"]]
        orders[repr(order) if by_lines and line["reference"] else place].append(line)
    jobs = [lines[0] if len(lines) == 1 else _as_one(lines) for lines in orders.values()]
    for job in jobs:
        job |= {"pickup": job["pickup"] if any(job["pickup"]) else None, "details": job["details"] or None}
    return [without_gaps(id=number, **job) for number, job in enumerate(jobs, 1)]


def _as_one(lines: list[dict[str, Any]]) -> dict[str, Any]:
    """The lines of one order: amounts add up, while the stop is made once."""
    job = dict(lines[0])
    for key in ("delivery", "pickup"):
        job[key] = [sum(figures) for figures in zip(*(line[key] for line in lines), strict=True)]
    for key in ("service", "setup", "priority", "release_time"):
        job[key] = max((line[key] for line in lines if line[key] is not None), default=None)
    job["skills"] = sorted({skill for line in lines for skill in line["skills"]})
    texts = defaultdict(list)
    for label, text in (item for line in lines for item in line["details"].items()):
        texts[label].append(text)
    job["details"] = {label: "; ".join(dict.fromkeys(each)) for label, each in texts.items()}
    return job
