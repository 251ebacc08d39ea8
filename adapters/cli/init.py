"""`dockvrp init`"""

import shlex
from importlib.resources import files
from pathlib import Path

import click

from dockvrp.errors import InputError

from ..io.files import make_folder, write_atomically
from ..sheets import depot
from .console import log
from .options import quiet_option


@click.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
@quiet_option
def command(folder: Path) -> None:
    """Write a commented depot.toml and a sample orders.csv into FOLDER. No file is replaced."""
    paths = [folder / "orders.csv", folder / "depot.toml"]
    make_folder(folder)
    missing = [path for path in paths if not path.exists()]
    if not missing:
        raise InputError(f"{paths[0]} and {paths[1]} exist already. Name another folder: dockvrp init FOLDER")
    for path in paths:
        if path in missing:
            write_atomically(path, files(depot).joinpath(path.name).read_bytes())
        log.info(f"Wrote {path}." if path in missing else f"Kept your {path}.")
    orders, depot_file = (shlex.quote(str(path)) for path in paths)
    log.info(f"Plan the day with: dockvrp solve {orders} --depot {depot_file} -o plan.html")
