"""`dockvrp schedule`"""

from functools import partial
from typing import Any

import click

from .import_ import sheet_options
from .inputs import Source
from .options import effort_options, geometry_option, plan_outputs_option, reading_options, rule_options
from .outputs import plan_and_emit


@click.command()
@click.argument("problem")
@click.argument("solution")
@plan_outputs_option
@click.option("--repair", is_flag=True, help="If no valid timing exists, move a few stops.")
@effort_options
@geometry_option
@rule_options
@reading_options
@sheet_options
def command(problem: str, solution: str, outputs: list[str], repair: bool, **flags: Any) -> None:
    """Give the routes of SOLUTION their loading times, doors and driving breaks.

    Each route keeps its stops and their order. If no valid timing exists, the result keeps the dock limits
    and reports its lateness as violations.
    """
    from ..api.scheduling import schedule_input

    source = Source(problem, flags, outputs, solution)
    plan = partial(schedule_input, solution=source.solution(solution), repair=repair)
    plan_and_emit(plan, source.read(), outputs, source.title)
