"""`dockvrp batch`"""

from pathlib import Path
from typing import Any

import click

from dockvrp.errors import DockvrpError, InputError

from ..io.files import make_folder, require_apart, require_writable
from .console import emit, log
from .options import options_from, solve_options
from .outputs import file_format
from .parallel import json_option, run_threads_option, scheduler_option, spread


@click.command()
@click.argument("folder", type=Path)
@click.option("-o", "--output", type=Path, required=True, metavar="FOLDER", help="Where the solutions go.")
@click.option("--summary", metavar="FILE", help="Also write the table as .csv or .json.")
@json_option
@scheduler_option
@run_threads_option
@solve_options
def command(
    folder: Path,
    output: Path,
    summary: str | None,
    wants_json: bool,
    scheduler: str | None,
    run_threads: int,
    **flags: Any,
) -> None:
    """Solve every .json and .json.gz file in FOLDER. Run it again to do only what is missing or changed.

    -l and -x are for each problem. A bad file fails alone, and sets the exit code.
    """
    from ..studies.batch import Batch, problems_in

    options, workers = spread(options_from(flags), scheduler, run_threads)
    form = summary and file_format(summary, (".csv", ".json"))
    problems = problems_in(folder)
    make_folder(output)
    if output.samefile(folder):
        raise InputError(f"The solutions would replace the problems in {folder}. Give -o another folder.")
    if summary:
        require_writable(summary)
        require_apart(summary, *problems, *(output / path.name for path in problems))
    batch = Batch(problems, output, options)
    try:
        batch.run(workers)
    except KeyboardInterrupt:
        raise DockvrpError(f"Interrupted with {batch.tally()}. The same command does the rest.") from None
    if form:
        emit(batch.table(form), summary)
    emit(batch.table(".json" if wants_json else ".txt"))
    log.info("Done, with %s.", batch.tally())
    raise click.exceptions.Exit(batch.exit_code)
