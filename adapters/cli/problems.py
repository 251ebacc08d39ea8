"""The commands that write a problem, or describe one: `init`, `import`, `matrix`, `stagger` and `schema`."""

import json
import shlex
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import click

from dockvrp.errors import InputError

from ..io.files import make_folder, write_atomically
from ..sheets import depot
from .console import emit, emit_json, log
from .inputs import Source, read_input
from .options import effort_options, offline_options, output_option, quiet_option, reading_options
from .progress import planned
from .sheet_options import sheet_options


@click.command()
@click.argument("problem")
@output_option
@reading_options
def matrix(problem: str, output: str | None, **flags: Any) -> None:
    """Write PROBLEM again with `matrices` and indices filled in, so that it needs no routing server."""
    from ..vroom.writer import with_matrices

    source = Source(problem, flags, [])  # the result loses nothing, so it may replace the problem
    given = read_input(document := source.document(), source.options)
    emit_json(with_matrices(given, document), output)
    log.info("%d places, with travel data from %s.", len(given.places.names), given.travel_source)


@click.command()
@click.argument("problem")
@output_option
@effort_options
@reading_options
def stagger(problem: str, output: str | None, **flags: Any) -> None:
    """Write PROBLEM as a plain VROOM problem whose vehicle windows respect the docks.

    Each window opens when the vehicle's slot for a full load ends. The slots come from a quick plan, with
    -x 1 unless -x or -l is given. Pass VROOM's solution to `schedule`, with the original problem.
    """
    from ..api.staggering import stagger_input

    source = Source(problem, flags, [output or "-"])
    given = read_input(document := source.document(), source.options)
    with planned(partial(stagger_input, document=document), given) as plain:
        emit_json(plain, output)


@click.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
@quiet_option
def init(folder: Path) -> None:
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


@click.command()
@click.argument("orders")
@output_option
@sheet_options
@offline_options
def import_(orders: str, output: str | None, **flags: Any) -> None:
    """Write the sheet ORDERS (CSV, TSV or XLSX) and its --depot file as a problem in JSON."""
    from ..vroom.reader import parse_problem

    if flags["depot"] is None:
        raise InputError("Name the depot file with --depot. `dockvrp init` writes an example.")
    source = Source(orders, flags, [output or "-"])
    parse_problem(document := source.document(), source.options)  # never write what `solve` would refuse
    emit_json(document, output)


@click.command()
@output_option
def schema(output: str | None) -> None:
    """Print the JSON Schema of a problem, for editors and for validation in other programs."""
    import msgspec

    from ..vroom.spec import ProblemSpec

    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(ProblemSpec)}
    emit(json.dumps(schema, indent=2).encode() + b"\n", output)
