"""`dockvrp sweep`"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dockvrp.errors import InputError

from ..io.files import make_folder, require_apart
from ..options import Options
from ..studies.variants import COUNTED, TITLES, Axis, Variant, combine
from ..workers.runs import Workers
from .console import emit_all, log
from .inputs import Source, read_input
from .options import effort_options, method_options, outputs_option, reading_options
from .outputs import ending, file_format
from .parallel import json_option, run_threads_option, scheduler_option, spread
from .sheet_options import sheet_options

if TYPE_CHECKING:
    from ..report.units import Units
    from ..studies.sweep import WhatIf
    from ..vroom.reader import Input

_LIST = re.compile(r"(?:(\d{1,20})[=:])?(\d{1,9}(?:,\d{1,9})*),?", re.ASCII)
_FORMS = (".csv", ".json", ".html")
_list_option = partial(click.option, multiple=True)


@click.command()
@click.argument("problem")
@_list_option("--docks", metavar="[ID=]N,N,...", help="Doors of the depots' groups, or of this one.")
@_list_option("--crews", metavar="[SHIFT=]N,N,...", help="Crews on the depots' shifts, or on this one.")
@_list_option("--trips", metavar="N,N,...", help="The most trips of every vehicle.")
@_list_option("--loading-time", metavar="SECONDS,...", help="A fixed loading time in place of the problem's.")
@_list_option("--interval", metavar="SECONDS,...", help="Length of the master's sample intervals.")
@_list_option("--max-avoidable-wait", metavar="SECONDS,...", help="Overrides the problem's key.")
@_list_option("--on-time", metavar="SHARE,...", help="Aims for the share on time, such as 90%,95%,98%.")
@click.option("--ignore-docks", is_flag=True, help="Add a run without docks and crews.")
@outputs_option("Also write the table as .csv, .json or .html.")
@json_option
@click.option("--plans", type=Path, metavar="FOLDER", help="Also write each row's solution here.")
@scheduler_option
@run_threads_option
@effort_options
@method_options
@reading_options
@sheet_options
def command(
    problem: str,
    ignore_docks: bool,
    outputs: list[str],
    wants_json: bool,
    plans: Path | None,
    scheduler: str | None,
    run_threads: int,
    **flags: Any,
) -> None:
    """Plan PROBLEM under every combination of the listed settings, and compare the plans.

    PROBLEM may be an order sheet, with --depot. -l and -x are for each run.
    """
    from ..report.units import Units
    from ..studies.sweep_results import Results
    from ..vroom.advice import warn_about_method
    from ..vroom.reader import parse_problem
    from ..vroom.writer import require_geometry

    lists = _take_lists(flags)
    if not lists and not ignore_docks:
        raise InputError("There is nothing to compare. Give a list, such as --docks 6,8,10.")
    kinds = {path: _kind(path, wants_json) for path in outputs if path != "-"}
    source = Source(problem, flags, outputs)
    options, workers = spread(source.options, scheduler, run_threads)
    document = source.document()
    variants = combine(parse_problem(document).problem, lists, ignore_docks)  # before any request
    if plans:
        make_folder(plans)
        for variant in variants:
            require_apart(_plan_path(variant, plans), problem)
    given = read_input(document, options)
    require_geometry(given)
    warn_about_method(variants[0].apply(given.problem), options.settings.method)
    units = Units(given.spec, min(vehicle.window[0] for vehicle in given.problem.vehicles))
    runs = _runs(given, variants, workers, units)
    results = Results(runs, units, source.title)
    writers = {".json": results.as_json, ".csv": results.as_csv, ".html": results.as_page}
    shown = results.as_json() if wants_json and ".json" not in kinds.values() else results.as_text().encode()
    files = {path: writers[kind]() for path, kind in kinds.items()}
    emit_all({"-": shown} | files | dict(_plan_files(given, runs, plans) if plans else ()))


def _kind(path: str, wants_json: bool) -> str:
    """With --json, a name that asks for no other form gets JSON."""
    return ".json" if wants_json and ending(path) not in _FORMS else file_format(path, _FORMS)


def _take_lists(flags: dict[str, Any]) -> dict[Axis, Sequence[float]]:
    lists: dict[Axis, Sequence[float]] = {}
    for name in TITLES:
        for text in flags.pop(name):
            axis, values = _parse_list(name, text)
            lists[axis] = [*lists.get(axis, ()), *values]
    return lists


def _parse_list(name: str, text: str) -> tuple[Axis, Sequence[float]]:
    if name == "on_time":
        return Axis(name), [Options.of(on_time=share).on_time or 0 for share in text.rstrip(",").split(",")]
    found = _LIST.fullmatch(re.sub(r" *([,=:]) *", r"\1", text.strip()))
    values = [int(value) for value in found[2].split(",")] if found else []
    least = 1 if name in ("interval", "trips") else 0
    if not found or (found[1] and name not in COUNTED) or min(values) < least:
        example = "6,8,10 or 2=6,8,10" if name in COUNTED else "1,2,3" if name == "trips" else "900,1800"
        raise InputError(
            f"--{name.replace('_', '-')} is {text!r}. Give whole numbers from {least} up, such as {example}."
        )
    return Axis(name, int(found[1]) if found[1] else None), values


def _runs(given: Input, variants: list[Variant], workers: Workers, units: Units) -> list[WhatIf]:
    """After Ctrl-C, those that were finished."""
    from ..studies.sweep import run_variants, share_plans

    settings = given.options.settings
    runs: list[WhatIf] = []
    try:
        for run in run_variants(given.problem, variants, settings, workers):
            runs.append(run)
            figures = f"cost {units.money(run.plan.cost)}, {len(run.plan.unserved)} unserved"
            log.info("[%d/%d] %s: %s", len(runs), len(variants), run.variant, figures)
    except KeyboardInterrupt:
        if not runs:
            raise
        log.warning("Stopped early, after %d of %d runs.", len(runs), len(variants))
    runs.sort(key=lambda run: variants.index(run.variant))
    return share_plans(runs, retiming=settings.method != "paper")


def _plan_files(given: Input, runs: Sequence[WhatIf], folder: Path) -> Iterator[tuple[str, bytes]]:
    from ..io.jsontext import encode_json
    from ..vroom.writer import write_solution

    for run in runs:
        solution = write_solution(replace(given, problem=run.problem), run.plan, run.seconds)
        yield _plan_path(run.variant, folder), encode_json(solution) + b"\n"


def _plan_path(variant: Variant, folder: Path) -> str:
    name = "+".join(key if value is True else f"{key}-{value}" for key, value in variant.settings.items())
    return str(folder / f"{name or 'given'}.json")
