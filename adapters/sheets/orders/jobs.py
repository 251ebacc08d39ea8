"""The sheet's rows as the jobs of a problem."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from dockvrp.wording import did_you_mean

from ..depot.document import vehicle_skill, vehicles_by_name, without_gaps
from ..depot.schema import DepotFile
from ..notation import fold
from .cells import NO, YES, as_number, skill_names
from .fields import KINDS
from .loads import Load
from .mapping import ColumnMap
from .numbers import read_durations
from .sheet import Column, Sheet
from .table import Formula, column_letters


def read_job_keys(
    sheet: Sheet, fields: Mapping[str, Column], depot: DepotFile, addresses: list[str], decimal: str | None
) -> dict[str, list[Any]]:
    """For some keys of a job, the value in each row."""
    references = sheet.texts(fields.get("id"))
    uses = Counter(references)
    if (column := fields.get("id")) and not column.unit_chosen:
        sheet.warn(
            [place for place, reference in enumerate(references) if reference and uses[reference] > 1],
            f"The same order id stands in several rows of {column}. Each row is planned as an order. "
            f"If they are lines of one order, add {column.option('id:lines')}.",
        )
    names = zip(*map(sheet.texts, fields["name"].parts if "name" in fields else ()), addresses, strict=True)
    keys: dict[str, list[Any]] = {
        "reference": list(map(str, references)),
        "description": [str(next(filter(None, row), "")) for row in names],
        **{name: sheet.read(fields.get(name), kind.parser) for name, kind in KINDS.items() if kind.parser},
    }
    for field, usual in (("setup", depot.orders.setup), ("service", depot.orders.service)):
        durations = read_durations(sheet, fields.get(field), field, decimal)
        keys[field] = [int(usual or 0) or None if seconds is None else seconds for seconds in durations]
    if depot.orders.service is None:
        missing = [place for place, seconds in enumerate(keys["service"]) if seconds is None]
        sheet.warn(
            missing,
            "No service time, so it is 0. To change that, set service under [orders] in the depot file.",
        )
    return keys


def read_details(
    sheet: Sheet, columns: ColumnMap, addresses: list[str], skills: list[str]
) -> list[dict[str, str]]:
    """What a driver may want to know of each order: address, phone, notes, skills, and the unused columns."""

    def shown(column: Column) -> list[str]:
        return ["" if isinstance(cell, Formula) else str(cell) for cell in sheet.cells(column)]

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


def read_skills(
    sheet: Sheet, fields: Mapping[str, Column], depot: DepotFile
) -> tuple[list[list[int]], list[str], dict[str, int]]:
    """The skills of each row as numbers and as text, and the number of each name."""
    offered = depot.skills
    needs: list[set[str]] = [set() for _ in sheet.rows]
    for column in fields["skills"].parts if "skills" in fields else ():
        listed = sheet.read(column, lambda cell: skill_names(cell, offered))
        for names, found in zip(needs, listed, strict=True):
            names.update(name for name in found or () if name in offered or column.unit != "offered")
    for name in (name for name in offered if f"skill:{name}" in fields):
        for names, ticked in zip(needs, sheet.read(fields[f"skill:{name}"], _is_ticked), strict=True):
            names.update([name] if ticked else [])
    lacking: dict[str, list[int]] = {}
    for place, names in enumerate(needs):
        for name in sorted(names.difference(offered)):
            lacking.setdefault(name, []).append(place)
    for name, places in lacking.items():
        hint = did_you_mean(name, offered)
        sheet.warn(
            places, f'No vehicle has the skill "{name}", so the order cannot be served. {hint}'.strip()
        )
    texts = [", ".join(sorted(names)) for names in needs]
    assigned = _assigned_vehicles(sheet, fields.get("vehicle"), depot)
    for names, skill in zip(needs, assigned, strict=True):
        names.update([skill] if skill else [])
    every = [*offered, *sorted(lacking), *sorted(set(filter(None, assigned)))]
    numbers = {name: number for number, name in enumerate(every, 1)}
    return [sorted(numbers[name] for name in names) for names in needs], texts, numbers


def _assigned_vehicles(sheet: Sheet, column: Column | None, depot: DepotFile) -> list[str | None]:
    """For each row, a skill that only the vehicles which it names will have."""
    known = vehicles_by_name(depot) if column else {}

    def read(cell: str) -> str:
        if fold(cell) not in known:
            raise ValueError(f'"{cell}" is not the number, name or type of a vehicle in the depot file.')
        return vehicle_skill(fold(cell))

    return sheet.read(column, read)


def _is_ticked(cell: str) -> bool:
    if fold(cell) not in YES | NO and as_number(cell) is None:
        raise ValueError(f'"{cell}" is neither "yes" nor "no".')
    return fold(cell) in YES or bool(as_number(cell))


def write_jobs(
    sheet: Sheet, reference: Column | None, keys: Mapping[str, list[Any]], loads: list[Load]
) -> list[dict[str, Any]]:
    """A job for each good row, numbered from 1 in the order of the sheet."""
    orders = defaultdict(list)
    by_lines = reference is not None and reference.unit == "lines"
    for place in sheet.good_places():
        line = {key: values[place] for key, values in keys.items()}
        line["delivery"] = [load.deliveries[place] for load in loads]
        line["pickup"] = [load.pickups[place] for load in loads]
        order = [line["reference"], line["location"], line["time_windows"]]
        orders[repr(order) if by_lines and line["reference"] else place].append(line)
    jobs = [lines[0] if len(lines) == 1 else _as_one(lines) for lines in orders.values()]
    return [
        without_gaps(
            id=number,
            **job | {"pickup": job["pickup"] * any(job["pickup"]), "details": job["details"] or None},
        )
        for number, job in enumerate(jobs, 1)
    ]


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
