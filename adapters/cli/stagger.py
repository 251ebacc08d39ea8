"""`dockvrp stagger`"""

from functools import partial
from typing import Any

import click

from ..io.files import require_apart
from .console import emit_json
from .inputs import read_input
from .options import effort_options, options_from, output_option, reading_options
from .progress import planned


@click.command()
@click.argument("problem")
@output_option
@effort_options
@reading_options
def command(problem: str, output: str | None, **flags: Any) -> None:
    """Write PROBLEM as a plain VROOM problem whose vehicle windows respect the docks.

    Each window opens when the vehicle's slot for a full load ends. The slots come from a quick plan, with
    -x 1 unless -x or -l is given. Pass VROOM's solution to `schedule`, with the original problem.
    """
    from ..api.staggering import stagger_input
    from ..vroom.decoding import load_problem

    require_apart(output, problem)
    options = options_from(flags)
    document = load_problem(problem, options.limits)
    with planned(partial(stagger_input, document=document), read_input(document, options)) as plain:
        emit_json(plain, output)
