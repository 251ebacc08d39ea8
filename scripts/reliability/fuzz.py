"""Feeds damaged input to every reader. Each input must be accepted or refused with an `InputError`.

An accepted problem is also solved, a solution checked, scheduled, simulated or replanned, and an imported
sheet read as a problem. Prints the counts, and one seed for each kind of crash.
Exits with 1 if there was any.
"""

import argparse
import copy
import csv
import gzip
import io
import json
import logging
import re
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from random import Random
from typing import Any

import openpyxl

from dockvrp import InputError
from dockvrp.adapters import check, replan, schedule, simulate, solve
from dockvrp.adapters.io.files import read_json
from dockvrp.adapters.sheets import ImportSettings
from dockvrp.adapters.sheets.orders import import_orders
from dockvrp.adapters.vroom.decoding import load_problem
from dockvrp.adapters.vroom.reader import parse_problem

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.random_problems import any_day, with_locks

QUICK: dict[str, Any] = {"effort": 0, "threads": 1, "method": "search", "router": "haversine"}
DAYS = 120  # different problems that are damaged
OUT_OF_SERVICE = ("withdrawn", "broken_down")
SHEET, DEPOT = (
    files("dockvrp.adapters.sheets.depot").joinpath(name).read_text("utf-8")
    for name in ("orders.csv", "depot.toml")
)
# The sample's commented tables and keys, but for those that contradict its others.
FULL_DEPOT = re.sub(r"(?m)^# (?=\[|(?!customer|goods|end|locked|departure)\w+ = )", "", DEPOT)
RULE_COLUMNS = ["Bays", "Trip stage", "Outsourcing cost", "Max lateness", "Lateness cost", "Priority"]

NUMBERS = [0, 1, 2, -1, 100, 101, 86_400, 2**31, 2**32 - 1, 2**32, 2**63, 2**64, 10**400]
FRACTIONS = [0.5, 1.0, -0.0, 1e-5, 1e-320, 1e308, float("nan"), float("inf")]
SHAPES = [None, True, "", "eu", "\ud800", "\0", [], [[]], [0], [[0, 0]], [[2, 1]], [1, 2, 3], {}, {"": 0}]
TIMES = ["7:30", "24:00", "99:99", "7h", "2-4 pm", "after 9", "noon", "1h30", "10 min", "PT5M", "0.3125"]
DATES = ["2027-02-29", "31/12/9999 23:59", "0001-01-01T00:00+23:59", "1.2.27 7:00", "2027-03-28T02:30Z"]
FIGURES = ["0", "-1", "1e999", "1e-999", "NaN", "inf", "1,234.5", "1.234,5", "9" * 30, "9" * 5000, "²", "٣"]
MARKS = ["", " ", "-", ":", ";", ",", ".", '"', "\n", "\0", "=1/0", "#N/A", "\ufeff", "\u202e", "%s{0}"]
WORDS = TIMES + DATES + FIGURES + MARKS
TOML_VALUES = ["true", "[]", "[[]]", "{}", "[1, 2]", '[""]', "nan", "07:30:00", "2027-01-01", "0.5", "1e18"]
TOML_VALUES += ['"0s"', '"100%"', '"00:00-24:00"', '{max = "1h"}', "[{after = 0, per_hour = 1e9}]"]


def damaged_bytes(draw: Random, data: bytes) -> bytes:
    """Some bytes changed, dropped or repeated."""
    for _ in range(draw.randint(1, 3)):
        start = draw.randrange(len(data) + 1)
        end = start + draw.choice([0, 1, 1, 8, 200, len(data)])
        data = data[:start] + draw.choice([b"", draw.randbytes(1), 2 * data[start:end]]) + data[end:]
    return data


def saved(draw: Random, text: str, path: Path) -> Path:
    """Mostly plain UTF-8, but also in other encodings, packed or damaged."""
    data = text.encode(
        draw.choice(["utf-8"] * 12 + ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]), "replace"
    )
    data = gzip.compress(data, mtime=0) if draw.random() < 0.05 else data
    path.write_bytes(damaged_bytes(draw, data) if draw.random() < 0.2 else data)
    return path


def _slots(value: Any) -> Iterator[tuple[Any, Any]]:
    """Each container with each of its keys. Of a matrix row or a long list, only the first two."""
    keys = value if isinstance(value, dict) else range(min(len(value), 2)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from _slots(value[key])


def damaged_json(draw: Random, document: Any) -> str:
    """One or two values dropped, or replaced by an odd one or by another part of the document."""
    document = copy.deepcopy(document)
    for _ in range(draw.randint(1, 2)):
        (holder, key), (other, other_key) = draw.choices(list(_slots(document)), k=2)
        values = draw.choice([NUMBERS, NUMBERS, FRACTIONS, SHAPES, [other[other_key]], []])
        if values:
            holder[key] = copy.deepcopy(draw.choice(values))
        else:
            del holder[key]
    return json.dumps(document)


def phrase(draw: Random) -> str:
    """A few words and marks, run together."""
    return draw.choice(["", " ", "-"]).join(draw.choices(WORDS, k=draw.choice([1, 1, 2, 3])))


def damaged_rows(draw: Random) -> list[list[str]]:
    """The start of the sample sheet, with a few cells replaced."""
    rows = list(csv.reader(io.StringIO(SHEET)))[:4]
    for row in draw.choices(rows, k=draw.randint(1, 2)):
        row[draw.randrange(len(row))] = draw.choice([phrase(draw), draw.choice(draw.choice(rows))])
    return rows


def as_csv(rows: list[list[str]], delimiter: str = ",") -> str:
    """The rows as a spreadsheet saves them."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def import_sheet(folder: Path, sheet: Path, depot: Path | None = None) -> None:
    """What the importer accepts must be a problem that the reader accepts."""
    if depot is None:
        depot = folder / "sample.toml"
        depot.write_text(DEPOT, "utf-8")
    document = import_orders(sheet, ImportSettings(depot=depot))
    try:
        parse_problem(document)
    except InputError as error:
        raise AssertionError(f"The imported problem is refused: {error}") from error


@cache
def _solved(seed: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """A problem and its plan. Some have locked routes, and some were replanned after a mishap."""
    problem = any_day(seed, tasks=3)
    solution = solve(problem, **QUICK)
    if seed % 3 == 0:
        problem = with_locks(problem, solution, seed)
    elif seed % 3 == 1 and solution["routes"]:
        solution = replan(problem, solution, **_mishap(Random(seed), solution), **QUICK)
    del solution["summary"]["computing_times"]  # so that a seed repeats
    return problem, solution


def _mishap(draw: Random, solution: dict[str, Any]) -> dict[str, Any]:
    """What a dispatcher reports about a vehicle that is under way."""
    route = draw.choice(solution["routes"])
    late = [{"vehicle": route["vehicle"], "delay": 1800}]
    key, value = draw.choice([("late", late), *((key, [route["vehicle"]]) for key in OUT_OF_SERVICE)])
    return {"now": draw.choice(route["steps"])["arrival"] + 1, key: value}


def fuzz_problem(draw: Random, folder: Path) -> None:
    text = damaged_json(draw, _solved(draw.randrange(DAYS))[0])
    solve(load_problem(saved(draw, text, folder / "problem.json")), **QUICK, plan_mode=draw.random() < 0.2)


def fuzz_solution(draw: Random, folder: Path) -> None:
    problem, solution = _solved(draw.randrange(DAYS))
    given = read_json(saved(draw, damaged_json(draw, solution), folder / "solution.json"))
    events = _mishap(draw, solution) if solution["routes"] else {"now": 0}
    calls = [check, check, schedule, partial(simulate, days=10), partial(replan, **events)]
    draw.choice(calls)(problem, given, **QUICK)


def fuzz_sheet(draw: Random, folder: Path) -> None:
    import_sheet(folder, saved(draw, as_csv(damaged_rows(draw), draw.choice(",;\t")), folder / "orders.csv"))


def fuzz_workbook(draw: Random, folder: Path) -> None:
    """Damages the XML inside the archive, which its checksums would otherwise shield."""
    book, whole, path = openpyxl.Workbook(), io.BytesIO(), folder / "orders.xlsx"
    for row in damaged_rows(draw):
        book.worksheets[0].append([cell.replace("\0", "") for cell in row])
    book.save(whole)
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, damaged_bytes(draw, data) if draw.random() < 0.08 else data)
    import_sheet(folder, path)


def fuzz_time(draw: Random, folder: Path) -> None:
    column = draw.choice(["Window", "Window start", "Window end", "Service", "Ready at", *RULE_COLUMNS])
    text = as_csv([["Latitude", "Longitude", "Pallets", column], ["52.1", "5.1", "1", phrase(draw)]])
    (folder / "orders.csv").write_text(text, "utf-8")
    import_sheet(folder, folder / "orders.csv")


def fuzz_depot(draw: Random, folder: Path) -> None:
    """Gives one key another value. The sample's commented keys take part."""
    lines = draw.choice([DEPOT, FULL_DEPOT]).splitlines()
    keys = {index: match[1] for index, line in enumerate(lines) if (match := re.match(r"#? ?(\w+) = ", line))}
    index, text = draw.choice(list(keys)), json.dumps(phrase(draw))
    value = draw.choice([text, f"[{text}]", draw.choice(TOML_VALUES), draw.choice(NUMBERS + FRACTIONS)])
    lines[index] = f"{keys[index]} = {value}"
    (folder / "orders.csv").write_text(SHEET, "utf-8")
    import_sheet(folder, folder / "orders.csv", saved(draw, "\n".join(lines), folder / "depot.toml"))


READERS: dict[str, Callable[[Random, Path], None]] = {
    "problem": fuzz_problem,
    "solution": fuzz_solution,
    "sheet": fuzz_sheet,
    "workbook": fuzz_workbook,
    "time": fuzz_time,
    "depot": fuzz_depot,
}


def fuzz(reader: str, seeds: range, folder: Path) -> Counter[str]:
    """How many inputs were accepted, were refused and crashed."""
    counts: Counter[str] = Counter(accepted=0, refused=0, crashed=0)
    seen = set()
    for seed in seeds:
        try:
            READERS[reader](Random(seed), folder)
            counts["accepted"] += 1
        except InputError:
            counts["refused"] += 1
        except Exception as error:
            counts["crashed"] += 1
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := (frame.filename, frame.lineno, re.sub(r"\d+", "", str(error))[:100])) not in seen:
                seen.add(kind)
                print(f"{reader}, seed {seed}: {error!a:.300} at {frame.filename}:{frame.lineno}")
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reader", action="append", choices=READERS, help="by default all")
    parser.add_argument("--inputs", type=int, default=10_000, help="for each reader")
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    crashed = 0
    with tempfile.TemporaryDirectory() as folder:
        for reader in args.reader or READERS:
            counts = fuzz(reader, range(args.first_seed, args.first_seed + args.inputs), Path(folder))
            print(f"{reader}:", ", ".join(f"{count} {word}" for word, count in counts.items()), flush=True)
            crashed += counts["crashed"]
    return int(crashed > 0)


if __name__ == "__main__":
    sys.exit(main())
