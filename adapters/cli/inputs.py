"""The files that commands read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError

from ..io.files import read_json, require_apart
from ..io.limits import SizeLimits
from ..options import Options
from .options import options_from
from .outputs import ending, report_seconds
from .progress import fetching

if TYPE_CHECKING:
    from ..sheets.orders import ImportSettings
    from ..vroom.reader import Input

_SHEETS = (".csv", ".tsv", ".xlsx", ".xls")


def read_input(document: Any, options: Options, outputs: Sequence[str] = ()) -> Input:
    """A problem with its travel data. Its time limit covers the whole process, and writing the `outputs`."""
    from ..vroom.reader import read_problem

    with fetching() as progress:
        given = read_problem(document, options, progress)
    began = click.get_current_context().obj.began
    return replace(given, began=began - report_seconds(len(given.stops), outputs))


def load_document(path: str, sheet: ImportSettings | None, limits: SizeLimits) -> dict[str, Any]:
    """The problem in a JSON file or, given the settings from `--depot`, in an order sheet."""
    if sheet is not None:
        from ..sheets.orders import import_orders

        return import_orders(path, sheet, limits)
    if ending(path) in _SHEETS:
        raise InputError(f"{path} is an order sheet. Add --depot depot.toml; `dockvrp init` writes one.")
    from ..vroom.decoding import load_problem

    return load_problem(path, limits)


def load_pair(
    problem: str, solution: str, sheet: ImportSettings | None, limits: SizeLimits
) -> tuple[dict[str, Any], Any]:
    """A problem and its solution as JSON. The solution is read first, so a wrong name costs no lookup."""
    if problem == solution == "-":
        raise InputError("The problem and the solution cannot both come from standard input.")
    plan = read_json(solution, limits)
    return load_document(problem, sheet, limits), plan


def read_pair(
    problem: str, solution: str, flags: dict[str, Any], outputs: Sequence[str] = ()
) -> tuple[Input, Any]:
    """The problem with its travel data, and the solution, under a command's flags."""
    sheet = flags.pop("sheet")
    options = options_from(flags)
    document, plan = load_pair(problem, solution, sheet, options.limits)
    return read_input(document, options, outputs), plan


def protect_inputs(outputs: Iterable[str | None], sheet: ImportSettings | None, *paths: str) -> None:
    """Refuses an output that would replace one of the files, or the depot file."""
    for output in outputs:
        require_apart(output, *paths, sheet.depot if sheet else "-")


def title_of(path: str) -> str:
    """The heading of a page about this file."""
    return "" if path == "-" else PurePath(path.removesuffix(".gz")).stem
