"""`dockvrp check`"""

from typing import Any

import click

from dockvrp.wording import counted

from .console import emit, emit_json
from .inputs import Source
from .options import output_option, reading_options, rule_options
from .sheet_options import sheet_options


@click.command()
@click.argument("problem")
@click.argument("solution")
@output_option
@click.option("--json", "as_json", is_flag=True, help="Write the faults as JSON.")
@rule_options
@reading_options
@sheet_options
def command(problem: str, solution: str, output: str | None, as_json: bool, **flags: Any) -> None:
    """List every rule that SOLUTION breaks. Exits with 0 if there is none, and else with 4.

    PROBLEM may be an order sheet, with --depot. A solution from VROOM shows the queue that it would cause at
    the docks.
    """
    from ..api.solving import check_input, verdict

    source = Source(problem, flags, [output or "-"], solution)
    plan, given = source.solution(solution), source.read()
    found = check_input(given, plan)
    result = verdict(found)
    if as_json:
        emit_json(result, output)
    else:
        closing = f"The plan is not valid: {counted(len(found), 'fault')}." if found else "The plan is valid."
        emit("".join(f"{line}\n" for line in (*found, closing)).encode(), output)
    raise click.exceptions.Exit(result["code"])
