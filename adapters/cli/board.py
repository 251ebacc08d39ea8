"""`dockvrp board`"""

import hashlib
import os
from pathlib import Path
from typing import Any

import click
from platformdirs import user_data_path

from .options import effort_options, options_from, reading_options
from .sheet_options import sheet_options, take_sheet_settings

_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@click.command()
@click.argument("orders", required=False, type=Path)
@click.option("--port", "own_port", type=click.IntRange(0, 65535), default=3080, help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@click.option("--keep", type=Path, metavar="FOLDER", help="Where the work is saved.")
@click.option("--tiles", metavar="URL", default=_TILES, help="For the map's switch, which starts off.")
@click.option("--tiles-credit", metavar="TEXT", default="© OpenStreetMap contributors", help="For the tiles.")
@effort_options
@reading_options
@sheet_options
def command(orders: Path | None, own_port: int, no_browser: bool, keep: Path | None, **flags: Any) -> None:
    """Open the planning board in the browser, on 127.0.0.1.

    ORDERS is an order sheet or a JSON problem. The same command brings back the day as it was left.
    """
    from ..board.server import serve
    from ..board.session import Session
    from ..board.workday import Workday
    from ..report.maps import Tiles
    from ..server.listener import listen

    named = flags["depot"] and Path(flags["depot"])
    depot = flags["depot"] = named or Path("depot.toml")
    sheet, tiles = take_sheet_settings(flags), Tiles(flags.pop("tiles"), flags.pop("tiles_credit"))
    # Each file of orders has its own day, and so has each folder in which the board starts without one.
    name = hashlib.sha256(os.fsencode((orders or Path()).resolve())).hexdigest()[:16]
    with listen("127.0.0.1", own_port) as listener:
        workday = Workday((keep or user_data_path("dockvrp") / "board") / name, options_from(flags), sheet)
        workday.start_with(orders, named)
        serve(Session(workday, depot, tiles), listener, browser=not no_browser)


# Here --port is the board's own, so the routing server keeps only -p.
next(option for option in command.params if option.name == "port").opts.remove("--port")
