"""What `sweep` and `batch` share: spreading runs over cores or machines."""

from dataclasses import replace

import click

from dockvrp.settings import available_cores

from ..options import Options
from ..workers.runs import Workers

scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
run_threads_option = click.option(
    "--run-threads",
    type=click.IntRange(1, 1024),
    default=1,
    metavar="N",
    help="Threads of each run. Runs go side by side until -t threads are busy.",
)
json_option = click.option("--json", "wants_json", is_flag=True, help="JSON in place of the table.")


def spread(options: Options, scheduler: str | None, run_threads: int) -> tuple[Options, Workers]:
    """The options of one run, and who does the runs. A plan depends on the first alone."""
    each = replace(options, settings=replace(options.settings, threads=run_threads))
    return each, Workers(max(1, (options.settings.threads or available_cores()) // run_threads), scheduler)
