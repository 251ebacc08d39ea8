"""dockvrp beside PyVRP and VROOM, in one run. Needs the extra `benchmark`."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, get_args

import click
from parts.contest import PEERS, Rules, hold
from parts.gaps import gaps, hold_public
from parts.markdown import machine
from parts.public_sets import instances_in, name_of
from parts.standings import standings

from dockvrp.adapters.io.files import require_writable
from dockvrp.adapters.studies.batch import problems_in
from dockvrp.adapters.vroom.decoding import load_problem
from dockvrp.errors import DockvrpError
from dockvrp.settings import Method
from dockvrp.wording import counted

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import KINDS, generate

Case = tuple[str, Callable[[], dict[str, Any]]]
Held = TypeVar("Held")

USUAL_DAYS = ("appointments", "windows", "grocery", "roster", "waves")
PACKAGES = {"pyvrp": "pyvrp", "vroom": "pyvroom"}


@click.command(context_settings={"show_default": True})
@click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path), metavar="[FILE|FOLDER]...")
@click.option(
    "--day", "days", multiple=True, type=click.Choice([*KINDS, "roster"]), help="Generate such a day."
)
@click.option("--orders", type=click.IntRange(1), help="Orders in a generated day.")
@click.option("-l", "--limit", default=30.0, type=click.FloatRange(0, min_open=True), help="Seconds a run.")
@click.option("-t", "--threads", default=2, type=click.IntRange(1), help="Threads of each solver.")
@click.option("--seed", default=0, type=click.IntRange(0), help="Of the solvers and of generated days.")
@click.option("--method", "methods", multiple=True, default=["default"], type=click.Choice(get_args(Method)))
@click.option("--peer", "peers", multiple=True, default=list(PEERS), type=click.Choice([*PEERS, "none"]))
@click.option("--plot", type=Path, metavar="FILE", help="Draw cost over time, as .png or .svg.")
def main(
    paths: tuple[Path, ...],
    days: tuple[str, ...],
    orders: int | None,
    limit: float,
    threads: int,
    seed: int,
    methods: tuple[str, ...],
    peers: tuple[str, ...],
    plot: Path | None,
) -> None:
    """Solve each case with every solver, check the plans, and print a Markdown table.

    Without cases, five days are generated. --day, --method and --peer may be repeated. A case without
    matrices gets haversine estimates, the same for all solvers. Public instances in VRPLIB's format (.vrp)
    get a table of their own, with gaps to the best known. Of a folder that has any, only they are read.
    The best known cost is in NAME.sol, or in the folder's best.json as {"NAME": {"best": COST, "set": SET}}.
    A problem in JSON that is listed there is a public instance too.
    Exits with 1 if a dockvrp plan is invalid.
    """
    logging.getLogger("dockvrp").setLevel(logging.ERROR)
    rivals = [peer for peer in dict.fromkeys(peers) if peer != "none"]
    instances = [file for path in paths for file in instances_in(path)]
    _require_tools([*rivals, *(["vrplib"] if instances else [])], plot)
    entrants = list(dict.fromkeys(methods)), rivals, Rules(seconds=limit, threads=threads, seed=seed)
    cases = [*_files(paths), *_days(days or (() if paths else USUAL_DAYS), orders, seed)]
    contests = _held((name, lambda n=name, load=load: hold(n, load(), *entrants)) for name, load in cases)
    public = _held((name_of(file), partial(hold_public, file, *entrants)) for file in instances)
    if not contests and not public:
        raise click.ClickException("No case could be run.")
    packages = [PACKAGES[peer] for peer in rivals]
    click.echo(f"{limit:g} s and {counted(threads, 'thread')} for each solver. {machine(*packages)}\n")
    click.echo("\n".join(show(held) for show, held in ((standings, contests), (gaps, public)) if held))
    contests += [entry.contest for entry in public]
    if plot:
        from parts.plot import draw

        draw(contests, plot)
    raise SystemExit(int(any(result.fault for contest in contests for result in contest.ours)))


def _held(contests: Iterable[tuple[str, Callable[[], Held]]]) -> list[Held]:
    held = []
    for name, run in contests:
        click.echo(f"{name} ...", err=True)
        try:
            held.append(run())
        except DockvrpError as error:
            click.echo(f"{name} is left out: {error}", err=True)
    return held


def _require_tools(modules: list[str], plot: Path | None) -> None:
    """Before the runs, which take minutes."""
    for module in [*modules, *(["matplotlib"] if plot else [])]:
        if not find_spec(module):
            raise click.ClickException(f'{module} is not installed. Run pip install ".[benchmark]".')
    if plot:
        if plot.suffix not in (".png", ".svg"):
            raise click.BadParameter(f"End the name {plot} in .png or .svg.", param_hint="--plot")
        require_writable(plot)


def _files(paths: tuple[Path, ...]) -> Iterator[Case]:
    for path in paths:
        if not instances_in(path):
            for file in problems_in(path) if path.is_dir() else [path]:
                yield name_of(file), partial(load_problem, file)


def _days(kinds: tuple[str, ...], orders: int | None, seed: int) -> Iterator[Case]:
    for kind in kinds:
        day = generate("grocery" if kind == "roster" else kind, orders, seed, roster=kind == "roster")
        if kind not in ("roster", "waves"):
            day["driving_rules"] = "none"  # so that the peers can take part
        yield f"{kind}-{len(day['jobs'])}", day.copy


if __name__ == "__main__":
    try:
        main()
    except DockvrpError as error:
        raise SystemExit(f"Error: {error}") from None
