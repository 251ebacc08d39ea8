"""The sheet's rows as the jobs of a problem."""

from collections import Counter, defaultdict
from typing import Any

from dockvrp.wording import counted, did_you_mean, log

from ..depot.document import ASSIGNED, without_gaps
from ..notation import NEVER, fold, write_clock
from .cells import NO, YES, as_number, skill_names
from .fields import AMOUNTS, DURATIONS, KINDS, PRICES
from .numbers import duration_unit, read_durations, read_prices
from .places import read_address
from .sheet import Sheet
from .table import Row, column_letters

_SHOWN_ORDERS = 3
_UNIT_NAMES = {"": "minutes (assumed)", "s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_PARSERS = {field: kind.parser for field, kind in KINDS.items() if kind.parser}


def read_keys(sheet: Sheet) -> None:
    """Gives each job its labels, its durations, and the keys that a cell holds by itself."""
    columns, usual = sheet.columns, sheet.depot.orders
    _read_labels(sheet)
    for column in columns.of(*DURATIONS, *PRICES, *_PARSERS):
        reader, parser = read_prices if column.use in PRICES else read_durations, _PARSERS.get(column.use)
        for row, value in (sheet.read(column, parser) if parser else reader(sheet, column)).items():
            row.job[column.use] = value
    defaults = {key: getattr(usual, key) or None for key in ("setup", "service", "outsourcing_cost")}
    for row in sheet.rows:
        row.job = defaults | row.job
    missing = [row for row in sheet.rows if row.job["service"] is None and usual.service is None]
    sheet.warn(missing, "No service time, so it is 0. Set one under [orders] in the depot file.")


def _read_labels(sheet: Sheet) -> None:
    """The details are what a driver may want to know: address, phone, notes, and the unused columns."""
    columns, shown = sheet.columns, dict[str, int]()
    for column in (*columns.unused, *columns.of("status", "unit", "goods"), *columns.of("name")[1:]):
        label = str(column.header)
        if label in ("", "address", "skills", "phone", "notes", *shown):
            label = f"{label or 'Column'} {column_letters(column.index)}"
        shown[label] = column.index
    for row in sheet.rows:
        address = read_address(sheet, row)
        details = {"address": address, "skills": ""}
        details |= {field: "; ".join(sheet.texts(row, field)) for field in ("phone", "notes")}
        details |= {label: str(row[index]) for label, index in shown.items()}
        name = next(iter(sheet.texts(row, "name")), address)
        row.job |= {"reference": "".join(sheet.texts(row, "id")), "description": name, "details": details}
    if (ids := columns.get("id")) and not ids.detail:
        uses = Counter(row[ids.index] for row in sheet.rows)
        sheet.warn(
            [row for row in sheet.rows if row[ids.index] and uses[row[ids.index]] > 1],
            f"The same order id stands in several rows of {ids}. Each row is planned as an order. "
            f"If they are lines of one order, add {ids.options('id:lines')}.",
        )


def read_skills(sheet: Sheet) -> None:
    """Gives each job the names of its skills: also its goods, and the kind of vehicle that it asks for."""
    offered, needs = sheet.depot.skills, defaultdict[Row, set[str]](set)
    for column in sheet.columns.of("skills"):
        for row, names in sheet.read(column, lambda cell: skill_names(cell, offered)).items():
            needs[row] |= names & {*offered} if column.detail == "offered" else names
    for column in sheet.columns.of("skill"):
        for row, ticked in sheet.read(column, _is_ticked).items():
            needs[row] |= {column.use.partition(":")[2]} if ticked else set()
    for name in sorted(set().union(*needs.values()).difference(offered)):
        message = f'No vehicle has the skill "{name}", so the order cannot be served.'
        sheet.warn([row for row in needs if name in needs[row]], f"{message} {did_you_mean(name, offered)}")
    for row in sheet.rows:
        row.job["skills"] = sorted(needs[row] | ({row.job.get("goods", "")} & {*offered}))
        row.job["details"]["skills"] = ", ".join(row.job["skills"])
    assigned, vehicles = sheet.columns.get("vehicle"), sheet.depot.vehicles_by_name()
    for row, name in sheet.read(assigned, fold).items():
        if name not in vehicles:
            row.fault(f'"{name}" is not the number, name or type of a vehicle in the depot file.', assigned)
        elif vehicles[name][1:]:
            row.job["skills"].append(ASSIGNED + name)
        else:
            (row.job["vehicle"],) = vehicles[name]


def _is_ticked(cell: str) -> bool:
    if fold(cell) not in YES | NO and as_number(cell) is None:
        raise ValueError(f'"{cell}" is neither "yes" nor "no".')
    return fold(cell) in YES or bool(as_number(cell))


def write_jobs(sheet: Sheet) -> list[dict[str, Any]]:
    """A job for each good row, numbered from 1 in the order of the sheet."""
    orders, by_lines = defaultdict(list), sheet.columns.by_lines
    for row in sheet.good_rows:
        order = [row.job.get(key) for key in ("reference", "location", "time_windows", "goods", "vehicle")]
        orders[repr(order) if by_lines and order[0] else row].append(row.job)
    jobs = [lines[0] if len(lines) == 1 else _as_one(lines) for lines in orders.values()]
    for job in jobs:
        job["pickup"] = job["pickup"] if any(job.get("pickup", ())) else None
        job["details"] = {label: text for label, text in job["details"].items() if text} or None
    return [without_gaps(id=number, **job) for number, job in enumerate(jobs, 1)]


def _as_one(lines: list[dict[str, Any]]) -> dict[str, Any]:
    """The lines of one order: amounts add up, while the stop is made once."""
    job = {key: value for line in reversed(lines) for key, value in line.items()}
    for key in AMOUNTS:
        job[key] = [sum(figures) for figures in zip(*(line.get(key, ()) for line in lines), strict=True)]
    for key in ("service", "setup", "priority", "release_time", "stage", *PRICES):
        job[key] = max((line[key] for line in lines if line.get(key) is not None), default=None)
    job["skills"] = sorted({skill for line in lines for skill in line["skills"]})
    texts = {label: dict.fromkeys(line["details"].get(label) for line in lines) for label in job["details"]}
    job["details"] = {label: "; ".join(filter(None, each)) for label, each in texts.items()}
    return job


def log_reading(sheet: Sheet, jobs: list[dict[str, Any]]) -> None:
    """Which column became which field, what was read against what is planned, and the first orders."""
    entries = {}
    for column in sorted(sheet.columns.used):
        entries[column.use] = " + ".join(map(str, sheet.columns.of(column.use)))
        if column.use in DURATIONS and column.numbers:
            unit = duration_unit(column)
            entries[column.use] += f", in {_UNIT_NAMES.get(unit, unit)}"
    entries["rows"] = f"{len(sheet.all_rows):,} read, {len(sheet.good_rows):,} planned"
    for at, amount in enumerate(sheet.scales):
        total = sum(job[way][at] for job in jobs for way in AMOUNTS if way in job) / amount["scale"]
        entries[f"all {amount['name']}"] = f"{sheet.totals[at]:,.10g} read, {total:,.10g} planned"
    entries |= {f"order {job['id']}": _understood(job, sheet.scales) for job in jobs[:_SHOWN_ORDERS]}
    lines = (f"  {label:{max(map(len, entries))}}  {text}" for label, text in entries.items())
    log.info("\n".join([f"{sheet.name}: {counted(len(jobs), 'order')}", *lines]))


def _understood(job: dict[str, Any], amounts: list[dict[str, Any]]) -> str:
    parts = [job.get("reference"), job.get("description"), "at {1:.5f} {0:.5f}".format(*job["location"])]
    for way in AMOUNTS:
        pairs = zip(job.get(way, ()), amounts, strict=False)
        parts += [f"{way} {figure / unit['scale']:.10g} {unit['name']}" for figure, unit in pairs if figure]
    for start, end in job.get("time_windows", ()):
        parts.append(f"{write_clock(start)}-{'' if end == NEVER else write_clock(end)}")
    parts += [f"{job.get('service', 0) / 60:.4g} min", job.get("details", {}).get("skills")]
    return ", ".join(filter(None, parts))
