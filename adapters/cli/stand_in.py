"""`dockvrp` without a subcommand, which takes what `vroom` takes."""

import os
import sys
from functools import partial
from typing import Any

import click

from dockvrp.errors import InputError
from dockvrp.wording import did_you_mean

from ..io.files import require_apart
from ..io.limits import SizeLimits
from . import COMMANDS
from .console import emit_json, on_terminal
from .inputs import read_input
from .options import options_from, plan_mode_option, solve_options, version_option
from .outputs import writable
from .progress import planned
from .summary import say_summary

_USAGE = """Usage: dockvrp COMMAND [OPTIONS]...
       dockvrp [OPTIONS] [JSON]

  Vehicle routing with loading docks. Start with `dockvrp demo`.
"""
_STAND_IN = (
    "Without a command, dockvrp stands in for `vroom`. It solves the problem in -i FILE, in the argument "
    "or on standard input, and asks OSRM on local port 5000 for missing travel data."
)


class _MainCommand(click.Command):
    """Its help lists the subcommands without importing them."""

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write(_USAGE)
        with formatter.section("Commands"):
            formatter.write_dl([(name, text) for name, (_, text) in COMMANDS.items()])
        formatter.write_paragraph()
        formatter.write_text(_STAND_IN)
        records = filter(None, (param.get_help_record(ctx) for param in self.get_params(ctx)))
        with formatter.section("VROOM's options (`dockvrp solve --help` lists more)"):
            formatter.write_dl([record for record in records if not record[0].startswith("--")])


def _check_files(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """Runs for -i and -o before the other options, whose errors go to the output file as well."""
    files = {**context.params, option.name: path}
    context.obj["error_file"] = None
    require_apart(files.get("output"), files.get("path") or "-")
    context.obj["error_file"] = writable(context, option, files.get("output"))
    return path


_file_option = partial(click.option, metavar="FILE", is_eager=True, callback=_check_files)


@click.command(cls=_MainCommand)
@click.argument("words", nargs=-1)
@_file_option("-i", "--input", "path", help="Read the problem from this file.")
@_file_option("-o", "--output", help="Write the solution or the error here.")
@click.option("-f", "--apply-tsp-fix", is_flag=True, hidden=True, expose_value=False)  # one of VROOM's moves
@plan_mode_option
@solve_options
@version_option
def command(words: tuple[str, ...], path: str | None, output: str | None, **flags: Any) -> None:
    """Solves as `vroom` would. Like it, this is silent unless it warns or a person is watching."""
    if not (words or path) and sys.stdin and sys.stdin.isatty():
        click.echo(click.get_current_context().get_help())
        return
    from ..api.solving import solve_input

    options = options_from(flags, stand_in=True)
    given = read_input(_document(words, path, options.limits), options)
    with planned(solve_input, given) as result:
        emit_json(result.solution, output)
        if on_terminal():
            say_summary(result)


def _document(words: tuple[str, ...], path: str | None, limits: SizeLimits) -> dict[str, Any]:
    if words and not words[0].lstrip().startswith(("{", "[")):
        raise InputError(f"{words[0][:60]!r} is neither a command nor a problem in JSON. {_hint(words[0])}")
    from ..vroom.decoding import decode_problem, load_problem

    if path or not words:
        return load_problem(path or "-", limits)
    if len(words) > 1:
        raise InputError(f"The problem came as {len(words)} arguments. Put its JSON in one pair of quotes.")
    return decode_problem(os.fsencode(words[0]), "The argument", limits)


def _hint(word: str) -> str:
    if word in COMMANDS:
        return f"The command comes first: `dockvrp {word} [OPTIONS]`."
    advice = "To solve a file, run `dockvrp solve FILE`. `dockvrp --help` lists the commands."
    return did_you_mean(word, COMMANDS) or advice
