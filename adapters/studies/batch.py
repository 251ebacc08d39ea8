"""A folder of problems, one solution each.

A solution carries a digest of its problem and options. Result and record are thus written in one step,
and a batch that is cut off at any moment knows afterwards what is done.
"""

import hashlib
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import msgspec

from dockvrp import solve
from dockvrp.errors import DockvrpError, InputError
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.settings import Settings

from ..api.solving import time_left, to_search
from ..io.files import read_bytes, write_atomically
from ..io.jsontext import encode_json
from ..io.limits import SizeLimits
from ..options import Options
from ..travel.urls import Address
from ..vroom.advice import warn_about_plan
from ..vroom.decoding import decode_problem
from ..vroom.failures import as_error
from ..vroom.reader import Input, read_problem
from ..vroom.writer import require_geometry, write_solution
from ..workers.runs import Outcome, Workers
from .batch_results import Entry, entry_of, printable

log = logging.getLogger("dockvrp")

SUFFIXES = (".json", ".json.gz")
_Job = tuple[str, Problem, Settings]  # what travels to a worker, beginning with the file's name


@dataclass(slots=True)
class Batch:
    """Solves into the folder `output`. `on_entry` hears of each problem as soon as it is done."""

    output: Path
    options: Options
    on_entry: Callable[[Entry], None]
    exit_code: int = 0  # the highest among its errors

    def run(self, problems: Sequence[Path], workers: Workers) -> None:
        """Problems are read only as workers come free, so few of them are in memory at once."""
        in_progress: dict[str, tuple[Input, str]] = {}
        with closing(workers.map(_solve, None, self._jobs(problems, in_progress))) as outcomes:
            for (name, _, _), outcome in outcomes:
                with self._isolated(name):
                    self._write(name, *in_progress.pop(name), outcome)

    def _jobs(self, problems: Sequence[Path], in_progress: dict[str, tuple[Input, str]]) -> Iterator[_Job]:
        for path in problems:
            with self._isolated(path.name):
                data, limits = read_bytes(path, self.options.limits), self.options.limits
                digest = _digest(data, self.options)
                if entry := _kept_entry(self.output / path.name, digest, limits):
                    self.on_entry(entry)
                    continue
                given = read_problem(decode_problem(data, "The file", limits), self.options)
                require_geometry(given)
                problem = to_search(given)
                in_progress[path.name] = given, digest
            if path.name in in_progress:
                yield path.name, problem, time_left(given)

    def _write(self, name: str, given: Input, digest: str, outcome: Outcome[Plan]) -> None:
        if isinstance(outcome.value, DockvrpError):
            raise outcome.value
        warn_about_plan(given.problem, outcome.value)
        solution = write_solution(given, outcome.value, outcome.seconds)
        if self.options.geometry and not all("geometry" in route for route in solution["routes"]):
            digest = ""  # so that the next batch tries again
        write_atomically(self.output / name, encode_json(solution | {"batch": {"digest": digest}}) + b"\n")
        self.on_entry(entry_of(name, "solved", solution["summary"]))

    @contextmanager
    def _isolated(self, name: str) -> Iterator[None]:
        """Keeps a failure to its own problem, and puts the problem's name on its warnings."""

        def label(record: logging.LogRecord) -> bool:
            if record.levelno == logging.WARNING:
                record.msg, record.args = f"{printable(name)}: {record.getMessage()}", ()
            return True

        for handler in log.handlers:
            handler.addFilter(label)
        try:
            yield
        except Exception as failure:
            error = as_error(failure)
            self.exit_code = max(self.exit_code, error.code)
            self.on_entry(Entry(printable(name), "failed", error=printable(str(error))))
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
            return entry_of(path.name, "kept", msgspec.json.decode(members["summary"]))
    except (InputError, ValueError, RecursionError, KeyError, TypeError, AttributeError):
        return None
    if "vehicles" in members:
        raise InputError(f"Its solution would replace {path}, which is a problem. Give -o another folder.")
    return None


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
