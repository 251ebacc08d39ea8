"""The `dockvrp` command. It imports only the subcommand that is called.

Every failure becomes VROOM's error object and exit code.
"""

import gc
import os
import sys
import time
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any, NoReturn

import click

from dockvrp.errors import DockvrpError, InputError

from ..vroom.failures import as_error
from .console import report_error, showing_log
from .session import on_signal

# Name: where it is defined, and its line in the help.
COMMANDS = {
    "demo": ("demo:command", "Plan an example day, and show what the docks change."),
    "board": ("board:command", "Plan, change and run a day in the browser."),
    "solve": ("planning:solve", "Plan routes and loading times together."),
    "check": ("planning:check", "List every rule that a solution breaks."),
    "matrix": ("problems:matrix", "Fill in a problem's travel matrices."),
    "schedule": ("planning:schedule", "Give another solver's routes their loading times."),
    "stagger": ("problems:stagger", "Write a plain VROOM problem whose windows respect the docks."),
    "replan": ("planning:replan", "Plan the rest of a day that has begun."),
    "simulate": ("planning:simulate", "Say how a plan fares with ordinary delays."),
    "init": ("problems:init", "Write an example order sheet and depot file to start from."),
    "import": ("problems:import_", "Turn an order sheet into a problem."),
    "report": ("planning:report", "Write a solution as a web page or a spreadsheet."),
    "sweep": ("sweep:command", "Compare what-if runs, such as other numbers of docks."),
    "batch": ("batch:command", "Solve every problem in a folder."),
    "serve": ("serve:command", "Run the HTTP API of vroom-express."),
    "schema": ("problems:schema", "Print the JSON Schema of a problem."),
}
_HELP: dict[str, Any] = {"help_option_names": ["-h", "--help"], "show_default": True}
_EXTRAS = {"distributed": "cluster", **dict.fromkeys(["fastapi", "fastapi_offline", "uvicorn"], "server")}
_EXTRAS |= dict.fromkeys(["nicegui", "filelock", "tomlkit"], "board")


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs a command and exits with its code."""
    # The interpreter's start counts against -l. It waits for nothing, so the CPU time is its length.
    session: dict[str, Any] = {"began": time.monotonic() - (time.process_time() if arguments is None else 0)}
    if arguments is None:
        _tune_process()
    with showing_log(), on_signal(deferred=False) as interrupted:
        try:
            code = _run(list(sys.argv[1:] if arguments is None else arguments), session)
        except (Exception, KeyboardInterrupt) as failure:
            if os.environ.get("DOCKVRP_DEBUG"):
                raise
            # A library may turn an interrupt into an error of its own, as NumPy does while it loads.
            hidden = interrupted.is_set() and not isinstance(failure, DockvrpError)
            error = _as_error(KeyboardInterrupt() if hidden else failure)
            report_error(error, session.get("error_file"))
            code = error.code
    sys.exit(code)


def _tune_process() -> None:
    """Shortens the start. Not for a call from another Python program, whose process it would change."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread for each core
    gc.set_threshold(100_000)  # imports and reading make many objects and no garbage


def _run(arguments: list[str], session: dict[str, Any]) -> int:
    name, home = "dockvrp", "stand_in:command"
    if arguments and arguments[0] in COMMANDS:
        name, home = f"dockvrp {arguments[0]}", COMMANDS[arguments.pop(0)][0]
    command: click.Command = resolve_name(f"{__name__}.{home}")
    try:
        with command.make_context(name, arguments, obj=session, **_HELP) as context:
            command.invoke(context)
    except click.exceptions.Exit as exit_:
        return exit_.exit_code
    return 0


def _as_error(failure: BaseException) -> DockvrpError:
    if isinstance(failure, click.UsageError):
        advice = f" See `{failure.ctx.command_path} --help`." if failure.ctx else ""
        return InputError(failure.format_message() + advice)
    if isinstance(failure, ModuleNotFoundError) and failure.name in _EXTRAS:
        install = f'Run pip install ".[{_EXTRAS[failure.name]}]" in a clone of dockvrp.'
        return InputError(f"This needs the package {failure.name}, which is not installed. {install}")
    return as_error(failure)
