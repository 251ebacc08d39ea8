"""What `sweep` and `batch` share: spreading runs over cores or machines, and places for the results."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dockvrp.errors import InputError

from ..io.files import require_writable
from ..options import Options
from .extras import needs_extra

if TYPE_CHECKING:
    from ..workers.runs import Workers

scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
run_threads_option = click.option(
    "--run-threads",
    type=click.IntRange(1, 1024),
    default=1,
    metavar="N",
    help="Threads of each run. Runs go side by side until -t threads are busy.  [default: 1]",
)
json_option = click.option("--json", "wants_json", is_flag=True, help="JSON in place of the table.")


def spread(options: Options, scheduler: str | None, run_threads: int) -> tuple[Options, Workers]:
    """The options of one run, and who does the runs. A plan depends on the first alone."""
    each = replace(options, settings=replace(options.settings, threads=run_threads))
    if scheduler is not None:
        with needs_extra("cluster", "--scheduler"):
            from ..workers.cluster import ClusterWorkers
        return each, ClusterWorkers(scheduler)
    from dockvrp.settings import available_cores

    from ..workers.pool import LocalWorkers

    return each, LocalWorkers(max(1, (options.settings.threads or available_cores()) // run_threads))


def make_folder(folder: Path) -> None:
    """Makes sure before the runs that their solutions can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    require_writable(folder / "solution.json")
