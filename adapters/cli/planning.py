"""The commands that write a plan: `solve`, `schedule`, `replan` and `simulate`."""

import re
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError
from dockvrp.settings import DAYS, MAX_DAYS

from . import options
from .console import emit_all
from .inputs import Source
from .outputs import REPORTS, ending
from .progress import planned
from .sheet_options import sheet_options
from .summary import say_faults, say_risk, say_summary

if TYPE_CHECKING:
    from ..api.solving import Solved
    from ..report.day import Day

_outputs_option = options.outputs_option("Write here: JSON, or a report as .html, .xlsx or .csv.")


@click.command()
@click.argument("problem", required=False)
@click.option("-i", "--input", "named", metavar="FILE", help="Another way to name PROBLEM.")
@_outputs_option
@options.plan_mode_option
@options.solve_options
@sheet_options
@options.version_option
def solve(problem: str | None, named: str | None, outputs: list[str], **flags: Any) -> None:
    """Plan routes and loading times together.

    PROBLEM is a JSON file, "-" for standard input, or an order sheet with --depot. The result is JSON,
    unless the name after -o ends in .html, .csv or .xlsx. Several -o write several forms of one plan.
    """
    from ..api.solving import solve_input

    if problem and named:
        raise InputError(f"Two problems are named: {problem} and {named}. Give one.")
    if not (problem or named) and sys.stdin and sys.stdin.isatty():
        raise click.UsageError("Name a problem file.", click.get_current_context())
    _plan_and_emit(solve_input, Source(problem or named or "-", flags, outputs))


@click.command()
@click.argument("problem")
@click.argument("solution")
@_outputs_option
@click.option("--repair", is_flag=True, help="If no valid timing exists, move a few stops.")
@options.effort_options
@options.geometry_option
@options.on_time_option
@options.rule_options
@options.reading_options
@sheet_options
def schedule(problem: str, solution: str, outputs: list[str], repair: bool, **flags: Any) -> None:
    """Give the routes of SOLUTION their loading times, doors and driving breaks.

    Each route keeps its stops and their order. If no valid timing exists, the result keeps the dock limits
    and reports its lateness as violations.
    """
    from ..api.scheduling import schedule_input

    source = Source(problem, flags, outputs, solution)
    _plan_and_emit(partial(schedule_input, solution=source.solution(solution), repair=repair), source)


@click.command()
@click.argument("problem")
@click.argument("solution")
@click.option("--now", required=True, metavar="TIME", help="Seconds, or a time of day such as 09:15.")
@click.option("--late", multiple=True, metavar="VEHICLE=DURATION", help="It is so far behind its plan.")
@click.option("--close", multiple=True, metavar="DOCK:DOOR", help="That door starts nothing more today.")
@click.option(
    "--withdraw", multiple=True, metavar="VEHICLE", help="That vehicle finishes its trip, and starts no more."
)
@click.option("--breakdown", multiple=True, metavar="VEHICLE", help="That vehicle serves nothing more.")
@click.option("--move-cost", type=float, metavar="N", help="The price of moving an order to another vehicle.")
@_outputs_option
@options.solve_options
@sheet_options
def replan(problem: str, solution: str, outputs: list[str], **flags: Any) -> None:
    """Plan the rest of a day that has begun, with few changes.

    PROBLEM is the day as it is known now, as JSON or as an order sheet with --depot. SOLUTION is the plan in
    force, which -o may replace. Trips whose loading began before --now keep their orders. --late, --close,
    --withdraw and --breakdown may be repeated, and the result carries them to the next replanning.
    Without -l or -x, it takes a few seconds.
    """
    from ..api.replanning import read_events, replan_input

    events = read_events(_take_events(flags))
    source = Source(problem, flags, outputs)
    _plan_and_emit(partial(replan_input, solution=source.solution(solution), events=events), source)


@click.command()
@click.argument("problem")
@click.argument("solution")
@_outputs_option
@click.option("--days", type=click.IntRange(1, MAX_DAYS), default=DAYS, metavar="N", help="Days to simulate.")
@click.option("--seed", default=0, metavar="N", help="The same seed gives the same days.")
@options.reading_options
@sheet_options
def simulate(problem: str, solution: str, outputs: list[str], days: int, **flags: Any) -> None:
    """Carry out SOLUTION on many days with ordinary delays, and say what is at risk.

    PROBLEM may be an order sheet, with --depot. A solution from VROOM queues at the docks.
    """
    from ..api.simulating import simulate_input

    source = Source(problem, flags, outputs, solution)
    plan = source.solution(solution)
    day, result = simulate_input(source.read(), plan, days)
    _emit(result, day, source)
    say_faults(day)
    say_risk(day, result["summary"])


def _take_events(flags: dict[str, Any]) -> dict[str, Any]:
    late = [_parts("--late", text, "(.+)=(.+)", "7=40min") for text in flags.pop("late")]
    example = "1:3, where a door is a number from 1"
    closed = [_parts("--close", text, "(.+): *([0-9]{1,9})", example) for text in flags.pop("close")]
    return {
        "now": flags.pop("now"),
        "late": [{"vehicle": vehicle, "delay": delay} for vehicle, delay in late],
        "closed": [{"dock": dock, "door": int(door)} for dock, door in closed],
        "withdrawn": flags.pop("withdraw"),
        "broken_down": flags.pop("breakdown"),
        "move_cost": flags.pop("move_cost"),
    }


def _parts(option: str, text: str, pattern: str, example: str) -> list[str]:
    if not (found := re.fullmatch(pattern, text.strip())):
        raise InputError(f"{option} is {text!r}. Write it like {example}.")
    return [part.strip() for part in found.groups()]


def _plan_and_emit(plan: Callable[..., "Solved"], source: Source) -> None:
    with planned(plan, source.read()) as result:
        _emit(result.solution, result.day, source)
        say_summary(result)


def _emit(solution: dict[str, Any], day: "Day", source: Source) -> None:
    """Writes the plan as a report or as JSON, by each name. Without a name, JSON goes to standard output."""
    from ..io.jsontext import encode_json

    shown = day.with_docks() if source.options.ignore_docks else day

    def content(path: str) -> bytes:
        if ending(path) not in REPORTS:
            return encode_json(solution) + b"\n"
        from ..report.rendering import render

        return render(ending(path), shown, source.title)

    emit_all({path: content(path) for path in source.outputs or ["-"]})
