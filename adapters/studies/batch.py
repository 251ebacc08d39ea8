"""A folder of problems, one solution each.

A solution carries a digest of its problem and options. Result and record are thus written in one step,
and a batch that is cut off at any moment knows afterwards what is done.
"""

import hashlib
import logging
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from dockvrp import solve
from dockvrp.errors import DockvrpError, InputError
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.settings import Settings
from dockvrp.wording import log

from ..api.solving import time_left, to_search
from ..io.files import read_bytes, write_atomically
from ..io.jsontext import encode_json
from ..io.limits import SizeLimits
from ..options import Options
from ..report.sheets import csv_bytes
from ..travel.urls import Address
from ..vroom.advice import warn_about_plan
from ..vroom.decoding import decode_problem
from ..vroom.failures import as_error
from ..vroom.reader import Input, read_problem
from ..vroom.writer import require_geometry, write_solution
from ..workers.runs import Outcome, Workers
from .table import text_table

SUFFIXES = (".json", ".json.gz")
_Job = tuple[str, Problem, Settings]  # what travels to a worker, beginning with the file's name


class Entry(NamedTuple):
    """One problem. `kept` means that its solution was up to date. A failed one has an error, not figures."""

    problem: str
    status: Literal["solved", "kept", "failed"]
    cost: int | None = None
    routes: int | None = None
    unassigned: int | None = None
    seconds: float | None = None
    error: str | None = None


class Batch:
    """Solves into the folder `output`. `exit_code` is the highest among its errors."""

    def __init__(self, problems: Sequence[Path], output: Path, options: Options) -> None:
        self.problems, self.output, self.options = problems, output, options
        self.exit_code, self._entries = 0, list[Entry]()
        self._in_progress: dict[str, tuple[Input, str]] = {}

    def run(self, workers: Workers) -> None:
        """Problems are read only as workers come free, so few of them are in memory at once."""
        with closing(workers.map(_solve, None, self._jobs())) as outcomes:
            for (name, _, _), outcome in outcomes:
                with self._isolated(name):
                    self._write(name, *self._in_progress.pop(name), outcome)

    def tally(self) -> str:
        count, total = Counter(entry.status for entry in self._entries), len(self.problems)
        return f"{count['solved']} solved, {count['kept']} kept and {count['failed']} failed of {total}"

    def table(self, form: str) -> bytes:
        """As `.json`, as `.csv`, or else as text."""
        rows = sorted(self._entries, key=lambda entry: entry.problem)
        if form == ".json":
            return encode_json([row._asdict() for row in rows]) + b"\n"
        if form == ".csv":
            return csv_bytes([Entry._fields, *rows])
        cells = ([f"{c:,}" if isinstance(c, int | float) else c or "" for c in row] for row in rows)
        return text_table([list(map(str.title, Entry._fields)), *cells], words=(0, 1, 6)).encode()

    def _add(self, entry: Entry) -> None:
        self._entries.append(entry)
        if entry.error:
            log.error("%s: %s", entry.problem, entry.error)
        else:
            log.info("[%d/%d] %s: %s", len(self._entries), len(self.problems), entry.problem, entry.status)

    def _jobs(self) -> Iterator[_Job]:
        for path in self.problems:
            with self._isolated(path.name):
                data, limits = read_bytes(path, self.options.limits), self.options.limits
                digest = _digest(data, self.options)
                if entry := _kept_entry(self.output / path.name, digest, limits):
                    self._add(entry)
                    continue
                given = read_problem(decode_problem(data, "The file", limits), self.options)
                require_geometry(given)
                problem = to_search(given)
                self._in_progress[path.name] = given, digest
            if path.name in self._in_progress:
                yield path.name, problem, time_left(given)

    def _write(self, name: str, given: Input, digest: str, outcome: Outcome[Plan]) -> None:
        if isinstance(outcome.value, DockvrpError):
            raise outcome.value
        warn_about_plan(given.problem, outcome.value)
        solution = write_solution(given, outcome.value, outcome.seconds)
        if self.options.geometry and not all("geometry" in route for route in solution["routes"]):
            digest = ""  # so that the next batch tries again
        write_atomically(self.output / name, encode_json(solution | {"batch": {"digest": digest}}) + b"\n")
        self._add(_entry(name, "solved", solution["summary"]))

    @contextmanager
    def _isolated(self, name: str) -> Iterator[None]:
        """Keeps a failure to its own problem, and puts the problem's name on its warnings."""

        def label(record: logging.LogRecord) -> bool:
            if record.levelno == logging.WARNING:
                record.msg, record.args = f"{_printable(name)}: {record.getMessage()}", ()
            return True

        for handler in log.handlers:
            handler.addFilter(label)
        try:
            yield
        except Exception as failure:
            error = as_error(failure)
            self.exit_code = max(self.exit_code, error.code)
            self._add(Entry(_printable(name), "failed", error=_printable(str(error))))
        finally:
            for handler in log.handlers:
                handler.removeFilter(label)


def problems_in(folder: Path) -> list[Path]:
    """The problem files directly in a folder, by name. Hidden files are left out."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    named = [path for path in paths if path.name.lower().endswith(SUFFIXES) and not path.name.startswith(".")]
    if problems := [path for path in named if not path.is_dir()]:
        return problems
    raise InputError(f"The folder {folder} holds no problem. Their names must end in .json or .json.gz.")


def _kept_entry(path: Path, digest: str, limits: SizeLimits) -> Entry | None:
    """That of an intact solution with this digest. A problem in its place is refused, never replaced."""
    try:
        members = msgspec.json.decode(read_bytes(path, limits), type=dict[str, msgspec.Raw])
        if msgspec.json.decode(members.get("batch", b"null")) == {"digest": digest}:
            return _entry(path.name, "kept", msgspec.json.decode(members["summary"]))
    except (InputError, ValueError, RecursionError, KeyError, TypeError, AttributeError):
        return None
    if "vehicles" in members:
        raise InputError(f"Its solution would replace {path}, which is a problem. Give -o another folder.")
    return None


def _entry(name: str, status: Literal["solved", "kept"], summary: Mapping[str, Any]) -> Entry:
    seconds = round(sum(summary["computing_times"].values()) / 1000, 1)
    unserved = summary["unassigned"] - summary.get("outsourced", 0)
    return Entry(_printable(name), status, summary["cost"], summary["routes"], unserved, seconds)


def _printable(name: str) -> str:
    """A file name without bytes that are not text, or characters that would steer a terminal."""
    text = os.fsencode(name).decode(errors="replace")
    return "".join(character if character.isprintable() else "?" for character in text)


def _solve(_shared: None, job: _Job) -> Plan:
    return solve(*job[1:])


def _digest(problem: bytes, options: Options) -> str:
    """Of all that can change a solution. Size limits, caching, time-outs and retries cannot."""
    travel = options.travel
    # Without the login and the query, since a new key changes no plan.
    servers = {profile: Address(url).url("").partition("?")[0] for profile, url in travel.servers.items()}
    choices = [
        version("dockvrp"),  # a later release may correct a rule
        options.settings,
        [options.geometry, options.ignore_docks, options.max_avoidable_wait, options.on_time],
        [travel.router, servers, travel.fallback, travel.speed, travel.detour, travel.snap_radius],
    ]
    digest = hashlib.sha256(problem)
    digest.update(msgspec.json.encode(choices, order="sorted"))
    return digest.hexdigest()
