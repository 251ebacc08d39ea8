"""`dockvrp demo`"""

import itertools
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from dockvrp.errors import InputError

from ..io.files import require_writable
from ..studies.demo_day import demo_problem
from .console import emit, emit_json, log
from .inputs import read_input
from .options import effort_options, file_option, options_from, quiet_option
from .progress import planned

SECONDS = 9.0
PAGE = "dockvrp-demo"
_GENERATOR_TAG = b'<meta name="generator" content="dockvrp">'


@click.command()
@file_option("-o", "--output", help=f"Where the report goes.  [default: {PAGE}.html]")
@file_option("--save-problem", help="Only write the day's problem, to edit or to solve.")
@effort_options
@quiet_option
def command(output: str | None, save_problem: str | None, **flags: Any) -> None:
    """Plan an example day twice, offline: with the docks ignored, and with the docks respected.

    Without -l or -x it takes about ten seconds.
    """
    day = demo_problem()
    if save_problem:
        emit_json(day, save_problem)
        return
    from ..report.rendering import comparison_page
    from ..studies.demo import carried_out, introduction, plan_twice, verdict

    if flags["time_limit"] is None and flags["effort"] is None:
        flags["time_limit"] = SECONDS
    options = options_from(flags | {"router": "haversine"})
    if output == "-":
        raise InputError("The demo's text goes to standard output. Give -o a file for the report.")
    emit(introduction(day).encode())
    with planned(plan_twice, read_input(day, options)) as (on_paper, respected):
        ignored = carried_out(on_paper)
    emit(verdict(on_paper, ignored, respected).encode())
    if page := output or _free_name():
        emit(comparison_page(ignored, respected, "Demo"), page)
        emit(f"\nOpen {page} for the dock charts and the map.\n".encode(errors="replace"))
    log.info("To plan this day yourself: dockvrp demo --save-problem day.json && dockvrp solve day.json")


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
    with suppress(OSError):
        if not path.is_symlink():
            return _GENERATOR_TAG in path.read_bytes()[:1000] if path.is_file() else not path.exists()
    return False
