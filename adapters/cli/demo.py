"""`dockvrp demo`"""

from __future__ import annotations

import itertools
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError

from ..days import generate
from ..files import require_writable
from .console import emit, emit_json, log
from .options import effort_options, options_from, quiet_option
from .progress import solving
from .session import Session, stop_on_signal

if TYPE_CHECKING:
    from ..api import Solved
    from ..vroom.reader import Input

SECONDS = 9.0
FREE_SHARE = 0.4  # of the time, for the easier run without docks
PAGE = "dockvrp-demo"
_OUR_MARK = b'<meta name="generator" content="dockvrp">'


@click.command()
@click.option("-o", "--output", metavar="FILE", help=f"Where the report goes.  [default: {PAGE}.html]")
@click.option("--save-problem", metavar="FILE", help="Only write the day's problem, to edit or to solve.")
@effort_options
@quiet_option
@click.pass_obj
def command(session: Session, /, output: str | None, save_problem: str | None, **flags: Any) -> None:
    """Plan an example day twice, offline: with the docks ignored, and with the docks respected.

    Without -l or -x it takes about ten seconds.
    """
    day = generate("demo")
    if save_problem:
        emit_json(day, save_problem)
        return
    from ..report import comparison_page
    from ..studies.demo import introduction, verdict
    from ..vroom.reader import read_problem

    if flags["time_limit"] is None and flags["effort"] is None:
        flags["time_limit"] = SECONDS
    options = options_from(flags | {"router": "haversine"})
    if output == "-":
        raise InputError("The demo's text goes to standard output. Give -o a file for the report.")
    if output:
        require_writable(output)
    emit(introduction(day).encode(), None)
    before, after = _plan_twice(read_problem(day, options), session.began)
    emit(verdict(day, before, after).encode(), None)
    if page := output or _free_name():
        emit(comparison_page(day, before.solution, after.solution, title="Demo"), page)
        emit(f"\nOpen {page} for the dock charts and the map.\n".encode(errors="replace"), None)
    log.info("To plan this day yourself: dockvrp demo --save-problem day.json && dockvrp solve day.json")


def _plan_twice(given: Input, began: float) -> tuple[Solved, Solved]:
    from ..api import solve_input

    settings = given.options.settings
    share = replace(settings, time_limit=settings.time_limit and FREE_SHARE * settings.time_limit)
    free = replace(
        given,
        problem=replace(given.problem, docks=(), crews=()),
        options=replace(given.options, settings=share),
    )
    with stop_on_signal() as stop:
        with solving(share.time_limit) as progress:
            before = solve_input(free, began=began, progress=progress, stop=stop)
        with solving(settings.time_limit and began + settings.time_limit - time.monotonic()) as progress:
            return before, solve_input(given, began=began, progress=progress, stop=stop)


def _free_name() -> str | None:
    """A name in this folder that is new or holds an earlier report. Nobody asked to replace anything else."""
    names = (f"{PAGE}-{number}.html" if number > 1 else f"{PAGE}.html" for number in itertools.count(1))
    name = next(name for name in names if _replaceable(Path(name)))
    try:
        require_writable(name)
    except InputError as error:
        log.warning("%s Name a place for the report with -o.", error)
        return None
    return name


def _replaceable(path: Path) -> bool:
    if path.is_symlink():
        return False
    with suppress(OSError):
        return _OUR_MARK in path.read_bytes()[:1000] if path.is_file() else not path.exists()
    return False
