"""`dockvrp solve`"""

from typing import Any

import click

from ..options import Options
from .console import emit_json, log
from .inputs import read_input
from .options import (
    options_from,
    output_option,
    plan_mode_option,
    quiet_option,
    solve_options,
    version_option,
)
from .progress import solving
from .session import Session, stop_on_signal
from .summary import say_summary


@click.command()
@click.argument("problem", required=False)
@click.option("-i", "--input", "named", metavar="FILE", help="Another way to name the problem.")
@output_option
@plan_mode_option
@solve_options
@quiet_option
@version_option
@click.pass_obj
def command(
    session: Session, problem: str | None, named: str | None, output: str | None, **flags: Any
) -> None:
    """Plan routes and loading times together."""
    from ..vroom.decoding import load_problem

    options = options_from(flags)
    run(load_problem(problem or named or "-", options.limits), options, output, session)


def run(document: Any, options: Options, output: str | None, session: Session) -> None:
    """Solves, writes and sums up."""
    from ..api import solve_input

    given = read_input(document, options)
    with stop_on_signal() as stop:
        with solving(options.settings.time_limit) as progress:
            solved = solve_input(given, began=session.began, progress=progress, stop=stop)
        if stop.is_set():
            log.warning("Stopped early. This is the best plan so far.")
        emit_json(solved.solution, output)
        say_summary(given, solved.solution)
