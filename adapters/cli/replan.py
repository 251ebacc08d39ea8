"""`dockvrp replan`"""

import re
from functools import partial
from typing import Any

import click

from dockvrp.errors import InputError

from .import_ import sheet_options
from .inputs import Source
from .options import plan_outputs_option, solve_options
from .outputs import plan_and_emit


@click.command()
@click.argument("problem")
@click.argument("solution")
@click.option("--now", required=True, metavar="TIME", help="Seconds, or a time of day such as 09:15.")
@click.option("--late", multiple=True, metavar="VEHICLE=DURATION", help="Its trip ends so much later.")
@click.option("--close", multiple=True, metavar="DOCK:DOOR", help="That door starts nothing more today.")
@click.option("--withdraw", multiple=True, metavar="VEHICLE", help="That vehicle starts no more trips.")
@click.option("--move-cost", type=float, metavar="N", help="The price of moving an order to another vehicle.")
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
    source = Source(problem, flags, outputs)
    plan = partial(replan_input, solution=source.solution(solution), events=events)
    plan_and_emit(plan, source.read(), outputs, source.title)


def _take_events(flags: dict[str, Any]) -> dict[str, Any]:
    late = [_parts("--late", text, "(.+)=(.+)", "7=40min") for text in flags.pop("late")]
    example = "1:3, where a door is a number from 1"
    closed = [_parts("--close", text, "(.+): *([0-9]{1,9})", example) for text in flags.pop("close")]
    return {
        "now": flags.pop("now"),
        "late": [{"vehicle": vehicle, "delay": delay} for vehicle, delay in late],
        "closed": [{"dock": dock, "door": int(door)} for dock, door in closed],
        "withdrawn": flags.pop("withdraw"),
        "move_cost": flags.pop("move_cost"),
    }


def _parts(option: str, text: str, pattern: str, example: str) -> list[str]:
    if not (found := re.fullmatch(pattern, text.strip())):
        raise InputError(f"{option} is {text!r}. Write it like {example}.")
    return [part.strip() for part in found.groups()]
