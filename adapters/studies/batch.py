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
from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.settings import Settings

from ..api.solving import time_left
from ..io.files import read_bytes, write_atomically
from ..io.jsontext import encode_json
from ..options import Options
from ..travel.urls import Address
from ..vroom.advice import warn_about_plan
from ..vroom.decoding import decode_problem
from ..vroom.failures import as_error
from ..vroom.reader import Input, read_problem
from ..vroom.writer import require_geometry, write_solution
from ..workers.runs import Outcome, Workers
from .batch_files import Figures, Stamp, kept_figures
from .batch_results import Entry, printable

log = logging.getLogger("dockvrp")


@dataclass(frozen=True, slots=True)
class _Job:
    """What travels to a worker."""

    name: str
    problem: Problem
    settings: Settings


@dataclass(frozen=True, slots=True)
class Batch:
    """Solves into the folder `output`. `on_entry` hears of each problem as soon as it is done."""

    output: Path
    options: Options
    on_entry: Callable[[Entry], None]

    def run(self, problems: Sequence[Path], workers: Workers) -> None:
        """Problems are read only as workers come free, so few of them are in memory at once."""
        in_progress: dict[str, tuple[Input, Stamp]] = {}
        with closing(workers.map(_solve, None, self._jobs(problems, in_progress))) as outcomes:
            for job, outcome in outcomes:
                with self._isolated(job.name):
                    self._write(job.name, *in_progress.pop(job.name), outcome)

    def _jobs(self, problems: Sequence[Path], in_progress: dict[str, tuple[Input, Stamp]]) -> Iterator[_Job]:
        for path in problems:
            with self._isolated(path.name):
                if unsolved := self._read(path):
                    in_progress[path.name] = unsolved
            if path.name in in_progress:
                given, _ = in_progress[path.name]
                yield _Job(path.name, given.problem, time_left(given))

    def _read(self, path: Path) -> tuple[Input, Stamp] | None:
        """None if the problem's solution is up to date."""
        data, limits = read_bytes(path, self.options.limits), self.options.limits
        stamp = Stamp(digest=_digest(data, self.options))
        if figures := kept_figures(self.output / path.name, stamp, limits):
            self.on_entry(Entry(path.name, "kept", figures))
            return None
        given = read_problem(decode_problem(data, "The file", limits), self.options)
        require_geometry(given)
        return given, stamp

    def _write(self, name: str, given: Input, stamp: Stamp, outcome: Outcome[Plan]) -> None:
        if isinstance(outcome.value, DockvrpError):
            raise outcome.value
        warn_about_plan(given.problem, outcome.value)
        solution = write_solution(given, outcome.value, outcome.seconds)
        if self.options.geometry and not all("geometry" in route for route in solution["routes"]):
            stamp = Stamp(digest="")  # so that the next batch tries again
        write_atomically(self.output / name, encode_json(solution | {"batch": stamp}) + b"\n")
        self.on_entry(Entry(name, "solved", msgspec.convert(solution["summary"], Figures)))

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
            self.on_entry(Entry(name, "failed", error=as_error(failure)))
        finally:
            for handler in log.handlers:
                handler.removeFilter(label)


def _solve(_shared: None, job: _Job) -> Plan:
    return solve(job.problem, job.settings)


def _digest(problem: bytes, options: Options) -> str:
    """Of all that can change a solution. Size limits, caching, time-outs and retries cannot."""
    travel = options.travel
    # Without the login and the query, since a new key changes no plan.
    servers = {
        profile: Address.parse(url).url("").partition("?")[0] for profile, url in travel.servers.items()
    }
    choices = [
        version("dockvrp"),  # a later release may correct a rule
        options.settings,
        [options.geometry, options.ignore_docks, options.max_avoidable_wait],
        [travel.router, servers, travel.fallback, travel.speed, travel.detour, travel.snap_radius],
    ]
    digest = hashlib.sha256(problem)
    digest.update(msgspec.json.encode(choices, order="sorted"))
    return digest.hexdigest()
