"""`dockvrp report`"""

from typing import Any

import click

from dockvrp.errors import InputError

from .console import emit_all, log
from .inputs import Source
from .options import offline_options, outputs_option
from .outputs import REPORTS, file_format
from .sheet_options import sheet_options
from .summary import say_faults

_LISTS = ["loading", "unloading", "stops", "drivers"]


@click.command()
@click.argument("problem")
@click.argument("solution")
@outputs_option("Write here: .html, .xlsx or .csv.")
@click.option("--title", metavar="TEXT", help="For the page's heading.  [default: the name of PROBLEM]")
@click.option("--tiles", metavar="URL", help="Background tiles for the map: https://HOST/{z}/{x}/{y}.png.")
@click.option("--tiles-credit", metavar="TEXT", help="The attribution that the tile server asks for.")
@click.option("--list", "only", type=click.Choice(_LISTS), help="Write only this list.")
@sheet_options
@offline_options
def command(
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
    emit_all({path: render(ending, day, title, background, only) for path, ending in endings.items()})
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
