"""The files that commands read."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError

from ..io.files import read_json, require_apart
from ..options import Options
from .options import options_from
from .outputs import ending, report_seconds
from .progress import progress_bar
from .sheet_options import take_sheet_settings

if TYPE_CHECKING:
    from ..vroom.reader import Input

_SHEETS = (".csv", ".tsv", ".xlsx", ".xls")
_ADD_DEPOT = "Add --depot depot.toml; `dockvrp init` writes one."


class Source:
    """A command's PROBLEM, under its flags. It refuses outputs that would replace a file that is read."""

    def __init__(self, path: str, flags: dict[str, Any], outputs: Sequence[str], *also_read: str) -> None:
        self._sheet_advice = _ADD_DEPOT if "depot" in flags else "Make it a problem with `dockvrp import`."
        self.path, self.outputs = path, outputs
        self.sheet = take_sheet_settings(flags) if "depot" in flags else None
        self.options = options_from(flags)
        self.title = "" if path == "-" else PurePath(path.removesuffix(".gz")).stem  # of a page about it
        for output in outputs:
            require_apart(output, path, *also_read, self.sheet.depot if self.sheet else "-")

    def solution(self, path: str) -> Any:
        """Read it before the problem, so that a wrong name costs no lookup."""
        if path == self.path == "-":
            raise InputError("The problem and the solution cannot both come from standard input.")
        return read_json(path, self.options.limits)

    def document(self) -> dict[str, Any]:
        """The problem in a JSON file or, with `--depot`, in an order sheet."""
        if self.sheet is not None:
            from ..sheets.orders import import_orders

            return import_orders(self.path, self.sheet, self.options.limits)
        if ending(self.path) in _SHEETS:
            raise InputError(f"{self.path} is an order sheet. {self._sheet_advice}")
        from ..vroom.decoding import load_problem

        return load_problem(self.path, self.options.limits)

    def read(self) -> "Input":
        """The problem with its travel data."""
        return read_input(self.document(), self.options, self.outputs)


def read_input(document: Any, options: Options, outputs: Sequence[str] = ()) -> "Input":
    """A problem with its travel data. Its time limit covers the whole process, and writing the `outputs`."""
    from ..vroom.reader import read_problem

    with progress_bar("Travel data", None) as update:
        progress = update and (
            lambda done, total: update(completed=done, total=total, status=f"{done / total:.0%}")
        )
        given = read_problem(document, options, progress)
    began = click.get_current_context().obj["began"]
    return replace(given, began=began - report_seconds(len(given.stops), outputs))
