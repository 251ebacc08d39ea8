"""The three experiments of Gromicho et al. (2012), sections 5.2 to 5.4, on look-alike days."""

import logging
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import click
from parts.markdown import machine, table

import dockvrp.columns  # noqa: F401  (workers import this script, so no run's time includes loading HiGHS)
from dockvrp.adapters.io.files import write_atomically
from dockvrp.adapters.options import Options
from dockvrp.adapters.studies.sweep import WhatIf, run_variants
from dockvrp.adapters.studies.variants import Axis, Variant
from dockvrp.adapters.vroom.reader import Input, read_problem
from dockvrp.adapters.workers.runs import Workers
from dockvrp.model.calendar import Calendar
from dockvrp.settings import available_cores

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

BEGIN, END = "<!-- results: begin -->", "<!-- results: end -->"
DAYS = {1: "appointments", 2: "windows"}  # by the paper's case numbers
METHODS = {"paper": "Paper's method", "default": "Default engine"}
STALL, KEEP_COLUMNS = 5, 2500  # less than the method's defaults, so that all 24 runs take minutes
NOISE = 0.005  # the paper rounds to whole percentages


@dataclass(frozen=True, slots=True)
class Setting:
    """Minutes. The defaults are the paper's base."""

    interval: int = 30
    wait: int = 0
    ignore_docks: bool = False

    @property
    def variant(self) -> Variant:
        values = {Axis("interval"): 60 * self.interval, Axis("max_avoidable_wait"): 60 * self.wait}
        return Variant(values, self.ignore_docks)


BASE, FREE = Setting(), Setting(ignore_docks=True)

# As published, by case. Costs and times are relative to the experiment's first setting.
PEAKS = {1: 22, 2: 14}
DOCKS = {1: 1.16, 2: 0.99}
INTERVAL_COSTS = {15: {1: 1.00, 2: 0.93}, 5: {1: 0.97, 2: 0.93}}
INTERVAL_TIMES = {15: {1: 1.00, 2: 1.23}, 5: {1: 1.03, 2: 1.39}}
WAIT_COSTS = {15: {1: 0.95, 2: 0.99}, 30: {1: 0.95, 2: 0.98}}

SETTINGS = [
    *(Setting(interval=minutes) for minutes in INTERVAL_COSTS),
    *(Setting(wait=minutes) for minutes in WAIT_COSTS),
    BASE,
    FREE,
]
Runs = dict[tuple[int, str], dict[Setting, WhatIf]]  # by case and method


@click.command(context_settings={"show_default": True})
@click.option("-x", "--effort", default=3, type=click.IntRange(0, 5), help="Effort of the default engine.")
@click.option("--states", default=800, type=click.IntRange(1), help="H of the paper's method.")
@click.option("--orders", type=click.IntRange(1), help="Smaller or larger days than the paper's.")
@click.option("--seed", default=0, type=click.IntRange(0), help="Of the days and of the engine.")
@click.option("--update", type=click.Path(exists=True, path_type=Path), help="Put the results in this page.")
def main(effort: int, states: int, orders: int | None, seed: int, update: Path | None) -> None:
    """Run the experiments with the paper's method and the default engine, and print Markdown tables."""
    logging.getLogger("dockvrp").setLevel(logging.ERROR)
    if update and not all(mark in update.read_text("utf-8") for mark in (BEGIN, END)):
        raise click.BadParameter(f"{update} lacks the lines {BEGIN} and {END}.", param_hint="--update")
    work = {"effort": effort, "states": states, "stall": STALL, "keep_columns": KEEP_COLUMNS}
    runs: Runs = {}
    for case, kind in DAYS.items():
        for method in METHODS:
            click.echo(f"Case {case}, {METHODS[method].lower()}", err=True)
            options = Options.of(method=method, seed=seed, threads=1, router="haversine", **work)
            runs[case, method] = _run_all(read_problem(generate(kind, orders, seed), options))
    paper = f"--states {states} --stall {STALL} --keep-columns {KEEP_COLUMNS}"
    conditions = (
        f"Seed {seed}; paper's method with `{paper}`, default engine with `-x {effort}`.\n{machine()}\n"
    )
    text = "\n".join([conditions, *_docks(runs), *_intervals(runs), *_waiting(runs)])
    click.echo(text)
    if update:
        before, _, rest = update.read_text("utf-8").partition(BEGIN)
        write_atomically(update, f"{before}{BEGIN}\n\n{text}\n{END}{rest.partition(END)[2]}".encode())


def _run_all(given: Input) -> dict[Setting, WhatIf]:
    variants, runs = [setting.variant for setting in SETTINGS], {}
    for run in run_variants(given.problem, variants, given.options.settings, Workers(available_cores())):
        click.echo(f"  {run.variant}: {_cost(run)} in {run.seconds:.1f} s", err=True)
        runs[SETTINGS[variants.index(run.variant)]] = run
    return runs


def _docks(runs: Runs) -> Iterator[str]:
    rows = []
    for case in DAYS:
        rows.append([str(case), "Published", str(PEAKS[case]), "", "", f"{DOCKS[case]:.0%}", ""])
        for method, name in METHODS.items():
            free, docked = runs[case, method][FREE], runs[case, method][BASE]
            change = [_share(docked.plan.cost, free.plan.cost), _trend(DOCKS[case], free, docked)]
            rows.append([str(case), name, str(_first_peak(free)), _cost(free), _cost(docked), *change])
    yield "### Docks ignored and respected\n"
    yield table(["Case", "Source", "Peak if ignored", "Ignored", "Respected", "Relative", "Trend"], rows, 2)


def _intervals(runs: Runs) -> Iterator[str]:
    columns = [f"{minutes} min" for minutes in INTERVAL_COSTS]
    yield "### Sample intervals: cost\n"
    yield table(["Case", "Source", "30 min", *columns, "Trend"], _costs(runs, "interval", INTERVAL_COSTS), 2)
    rows = []
    for case in DAYS:
        rows.append([str(case), "Published", "100%", *(f"{by[case]:.0%}" for by in INTERVAL_TIMES.values())])
        for method, name in METHODS.items():
            series = [runs[case, method][Setting(interval=minutes)] for minutes in (30, *INTERVAL_TIMES)]
            rows.append([str(case), name, *(_time(run, series[0]) for run in series)])
    yield "### Sample intervals: time\n"
    yield table(["Case", "Source", "30 min", *columns], rows, 2)


def _waiting(runs: Runs) -> Iterator[str]:
    columns = [f"{minutes} min" for minutes in WAIT_COSTS]
    yield "### Avoidable waiting: cost\n"
    yield table(["Case", "Source", "0 min", *columns, "Trend"], _costs(runs, "wait", WAIT_COSTS), 2)


def _costs(runs: Runs, setting: str, published: dict[int, dict[int, float]]) -> list[list[str]]:
    rows = []
    for case in DAYS:
        shares = [by_case[case] for by_case in published.values()]
        rows.append([str(case), "Published", "100%", *(f"{share:.0%}" for share in shares), ""])
        for method, name in METHODS.items():
            base = runs[case, method][BASE]
            others = [runs[case, method][Setting(**{setting: minutes})] for minutes in published]
            cells = [_share(run.plan.cost, base.plan.cost) + _unserved(run) for run in (base, *others)]
            rows.append([str(case), name, *cells, _trend(shares[-1], base, others[-1])])
    return rows


def _trend(published: float, base: WhatIf, last: WhatIf) -> str:
    """Whether the setting moves the result as it did in the paper. Orders count before cost."""
    if unserved := len(last.plan.unassigned) - len(base.plan.unassigned):
        ours, words = unserved, "serves fewer" if unserved > 0 else "serves more"
    else:
        ours = last.plan.cost / max(1, base.plan.cost) - 1
        ours = 0 if abs(ours) < NOISE else ours
        words = "no change" if not ours else "dearer" if ours > 0 else "cheaper"
    return f"{'agrees' if ours * (published - 1) > 0 else 'differs'}: {words}"


def _first_peak(run: WhatIf) -> int:
    """Among the first type of vehicle: for case 1 the paper counts single-deck trailers."""
    vehicles = run.problem.vehicles
    routes = [route for route in run.plan.routes if vehicles[route.vehicle].type == vehicles[0].type]
    return Calendar.of((route.start, route.steps[0].arrival, 1) for route in routes).peak


def _cost(run: WhatIf) -> str:
    return f"{run.plan.cost / 100:,.0f}{_unserved(run)}"


def _unserved(run: WhatIf) -> str:
    return f" ({len(run.plan.unassigned)} unserved)" if run.plan.unassigned else ""


def _share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else ""


def _time(run: WhatIf, base: WhatIf) -> str:
    return f"{run.seconds / base.seconds:.0%} ({run.seconds:.1f} s)"


if __name__ == "__main__":
    main()
