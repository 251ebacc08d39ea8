"""The commands about a plan: `solve`, `schedule`, `replan`, `simulate`, `check` and `report`."""

import re
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError
from dockvrp.settings import DAYS, MAX_DAYS
from dockvrp.wording import counted

from . import options
from .console import emit, emit_all, emit_json, log
from .inputs import Source
from .outputs import REPORTS, ending, file_format
from .progress import planned
from .sheet_options import sheet_options
from .summary import say_faults, say_risk, say_summary

if TYPE_CHECKING:
    from ..report.day import Day

_outputs_option = options.outputs_option("Write here: JSON, or a report as .html, .xlsx or .csv.")
_problem_and_solution = options.stacked(
    click.argument("problem"), click.argument("solution"), options.reading_options, sheet_options
)
_LISTS = ["loading", "unloading", "stops", "drivers"]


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
@_outputs_option
@click.option("--repair", is_flag=True, help="If no valid timing exists, move a few stops.")
@options.effort_options
@options.geometry_option
@options.on_time_option
@options.rule_options
@_problem_and_solution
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
@_outputs_option
@click.option("--days", type=click.IntRange(1, MAX_DAYS), default=DAYS, metavar="N", help="Days to simulate.")
@click.option("--seed", default=0, metavar="N", help="The same seed gives the same days.")
@_problem_and_solution
def simulate(problem: str, solution: str, outputs: list[str], days: int, **flags: Any) -> None:
    """Carry out SOLUTION on many days with ordinary delays, and say what is at risk.

    PROBLEM may be an order sheet, with --depot. A solution from VROOM queues at the docks.
    """
    from ..api.simulating import simulate_input

    source = Source(problem, flags, outputs, solution)
    plan = source.solution(solution)
    _emit(day := simulate_input(source.read(), plan, days), source)
    say_faults(day)
    say_risk(day)


@click.command()
@options.output_option
@click.option("--json", "as_json", is_flag=True, help="Write the faults as JSON.")
@options.rule_options
@_problem_and_solution
def check(problem: str, solution: str, output: str | None, as_json: bool, **flags: Any) -> None:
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


@click.command()
@click.argument("problem")
@click.argument("solution")
@options.outputs_option("Write here: .html, .xlsx or .csv.")
@click.option("--title", metavar="TEXT", help="For the page's heading.  [default: the name of PROBLEM]")
@click.option("--tiles", metavar="URL", help="Background tiles for the map: https://HOST/{z}/{x}/{y}.png.")
@click.option("--tiles-credit", metavar="TEXT", help="The attribution that the tile server asks for.")
@click.option("--list", "only", type=click.Choice(_LISTS), help="Write only this list.")
@sheet_options
@options.offline_options
def report(
    problem: str,
    solution: str,
    outputs: list[str],
    title: str | None,
    tiles: str | None,
    tiles_credit: str | None,
    only: str | None,
    **flags: Any,
) -> None:
    """Write SOLUTION as a web page (-o plan.html) or as lists (-o plan.xlsx, -o plan.csv).

    PROBLEM may be an order sheet, with --depot. Standard output gets the page, or with --list the CSV. A
    solution from VROOM shows the overload that it would cause at the docks.
    """
    from ..report.maps import Tiles
    from ..report.reading import read_day
    from ..report.rendering import render

    default = ".csv" if only else ".html"
    endings = {path: default if path == "-" else file_format(path, REPORTS) for path in outputs or ["-"]}
    _refuse_misplaced(".html" in endings.values(), tiles, tiles_credit, only)
    background = Tiles(tiles, tiles_credit or "") if tiles else None
    source = Source(problem, flags, outputs, solution)
    plan = source.solution(solution)
    day, title = read_day(source.document(), plan, source.options), source.title if title is None else title
    emit_all({path: render(kind, day, title, background, only) for path, kind in endings.items()})
    say_faults(day)
    if files := [path for path in endings if path != "-"]:
        log.info("Wrote %s.", ", ".join(files))


def _refuse_misplaced(has_page: bool, tiles: str | None, credit: str | None, only: str | None) -> None:
    if has_page and only and only != "drivers":
        raise InputError(f"--list is for .csv and .xlsx files. An .html page has no form for `{only}` alone.")
    if tiles and (only or not has_page):
        raise InputError("--tiles is for the map, which only a full .html report has.")
    if credit and not tiles:
        raise InputError("--tiles-credit needs --tiles.")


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


def _plan_and_emit(plan: Callable[..., "Day"], source: Source) -> None:
    with planned(plan, source.read()) as day:
        _emit(day, source)
        say_summary(day)


def _emit(day: "Day", source: Source) -> None:
    """Writes the plan as a report or as JSON, by each name. Without a name, JSON goes to standard output."""
    from ..io.jsontext import encode_json

    shown = day.with_docks() if source.options.ignore_docks else day

    def content(path: str) -> bytes:
        if ending(path) not in REPORTS:
            return encode_json(day.solution) + b"\n"
        from ..report.rendering import render

        return render(ending(path), shown, source.title)

    emit_all({path: content(path) for path in source.outputs or ["-"]})
