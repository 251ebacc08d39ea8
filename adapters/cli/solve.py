"""`dockvrp solve`"""

import sys
from typing import Any

import click

from dockvrp.errors import InputError

from .import_ import sheet_options
from .inputs import Source
from .options import plan_mode_option, plan_outputs_option, solve_options, version_option
from .outputs import plan_and_emit


@click.command()
@click.argument("problem", required=False)
@click.option("-i", "--input", "named", metavar="FILE", help="Another way to name PROBLEM.")
@plan_outputs_option
@plan_mode_option
@solve_options
@sheet_options
@version_option
def command(problem: str | None, named: str | None, outputs: list[str], **flags: Any) -> None:
    """Plan routes and loading times together.

    PROBLEM is a JSON file, "-" for standard input, or an order sheet with --depot. The result is JSON,
    unless the name after -o ends in .html, .csv or .xlsx. Several -o write several forms of one plan.
    """
    from ..api.solving import solve_input

    if problem and named:
        raise InputError(f"Two problems are named: {problem} and {named}. Give one.")
    if not (problem or named) and sys.stdin and sys.stdin.isatty():
        raise click.UsageError("Name a problem file.", click.get_current_context())
    source = Source(problem or named or "-", flags, outputs)
    plan_and_emit(solve_input, source.read(), outputs, source.title)
