"""`dockvrp replan`"""

from functools import partial
from typing import Any

import click

from dockvrp.errors import InputError

from .import_ import sheet_options
from .inputs import protect_inputs, read_pair, title_of
from .options import plan_outputs_option, solve_options
from .outputs import plan_and_emit


@click.command()
@click.argument("problem")
@click.argument("solution")
@click.option("--now", required=True, metavar="TIME", help="Seconds, or a time of day such as 09:15.")
@click.option(
    "--late", multiple=True, metavar="VEHICLE=DURATION", help="Its running trip returns so much later."
)
@click.option("--close", multiple=True, metavar="DOCK:DOOR", help="That door starts nothing more today.")
@click.option("--withdraw", multiple=True, metavar="VEHICLE", help="That vehicle starts no more trips.")
@click.option(
    "--move-cost", type=float, metavar="N", help="What it is worth to keep an order on its vehicle."
)
@plan_outputs_option
@solve_options
@sheet_options
def command(problem: str, solution: str, outputs: list[str], **flags: Any) -> None:
    """Plan the rest of a day that has begun, with few changes.

    PROBLEM is the day as it is known now, as JSON or as an order sheet with --depot. SOLUTION is the plan in
    force, which -o may replace. Trips whose loading began before --now stay as they are. --late, --close and
    --withdraw may be repeated, and the result carries them to the next replanning.
    Without -l or -x, it takes a few seconds.
    """
    from ..api.replanning import read_events, replan_input

    events = read_events(_take_events(flags))
    protect_inputs(outputs, flags["sheet"], problem)
    given, in_force = read_pair(problem, solution, flags, outputs)
    plan_and_emit(partial(replan_input, solution=in_force, events=events), given, outputs, title_of(problem))


def _take_events(flags: dict[str, Any]) -> dict[str, Any]:
    late = [_split("--late", text, "=", "7=40min") for text in flags.pop("late")]
    closed = [_split("--close", text, ":", "1:3") for text in flags.pop("close")]
    for dock, door in closed:
        if not (door.isascii() and door.isdecimal() and len(door) < 10):
            raise InputError(f"--close is {dock}:{door}, but a door is a number from 1. Write it like 1:3.")
    return {
        "now": flags.pop("now"),
        "late": [{"vehicle": vehicle, "delay": delay} for vehicle, delay in late],
        "closed": [{"dock": dock, "door": int(door)} for dock, door in closed],
        "withdrawn": flags.pop("withdraw"),
        "move_cost": flags.pop("move_cost"),
    }


def _split(option: str, text: str, mark: str, example: str) -> tuple[str, str]:
    first, _, second = (part.strip() for part in text.rpartition(mark))
    if not (first and second):
        raise InputError(
            f"{option} is {text!r}, which is not two parts with {mark!r} between. Write it like {example}."
        )
    return first, second
