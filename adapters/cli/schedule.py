"""`dockvrp schedule`"""

from functools import partial
from typing import Any

import click

from dockvrp.wording import counted

from .console import log
from .import_ import sheet_options
from .inputs import protect_inputs, read_pair, title_of
from .options import effort_options, geometry_option, plan_outputs_option, reading_options, rule_options
from .outputs import emit_plan
from .progress import planned
from .summary import say_summary

_MAX_MOVES = 20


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

    protect_inputs(outputs, flags["sheet"], problem, solution)
    document, given, routes = read_pair(problem, solution, flags, outputs)
    schedule = partial(schedule_input, solution=routes, repair=repair)
    with planned(schedule, given) as result:
        emit_plan(document, result.solution, outputs, title_of(problem))
        say_summary(given, result.solution)
        _say_shifts([abs(route["shift"]) for route in result.solution["routes"]])
        if repair:
            _say_moves(result.solution["summary"]["moved"])


def _say_shifts(shifts: list[int]) -> None:
    extent = f", by {max(shifts)} s at most" if any(shifts) else ""
    log.info("Shifted   %d of %d routes%s", len(shifts) - shifts.count(0), len(shifts), extent)


def _say_moves(moves: list[dict[str, Any]]) -> None:
    log.info("Moved     %s", counted(len(moves), "task"))
    for move in moves[:_MAX_MOVES]:
        ends = ("unassigned" if move[end] is None else f"vehicle {move[end]}" for end in ("from", "to"))
        log.info("          %s %d: from %s to %s", move["type"], move["id"], *ends)
    if len(moves) > _MAX_MOVES:
        log.info("          and %d more, listed under `summary.moved`", len(moves) - _MAX_MOVES)
