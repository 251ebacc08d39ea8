"""Picks the command to run, and turns every failure into VROOM's error object and exit code."""

import os
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from dockvrp.errors import DockvrpError, InputError

from ..failures import as_error
from .console import report_error, showing_log
from .session import Session, interruptible

# Name: the module that holds its `command`, and its line in the help.
COMMANDS = {
    "demo": ("demo", "Plan an example day, and show what the docks change."),
    "solve": ("solve", "Plan routes and loading times together."),
    "check": ("check", "List every rule that a solution breaks."),
    "matrix": ("matrix", "Fill in a problem's travel matrices."),
    "schedule": ("schedule", "Give another solver's routes their loading times."),
    "stagger": ("stagger", "Write a plain VROOM problem whose windows respect the docks."),
    "init": ("init", "Write an example order sheet and depot file to start from."),
    "import": ("import_", "Turn an order sheet into a problem."),
    "report": ("report", "Write a solution as a web page or a spreadsheet."),
    "sweep": ("sweep", "Compare what-if runs, such as other numbers of docks."),
    "batch": ("batch", "Solve every problem in a folder."),
    "serve": ("serve", "Run the HTTP API of vroom-express."),
    "schema": ("schema", "Print the JSON Schema of a problem."),
}


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs a command and exits with its code."""
    # The interpreter's start counts against -l. It waits for nothing, so the CPU time is its length.
    session = Session(began=time.monotonic() - (time.process_time() if arguments is None else 0))
    if arguments is None:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread for each core
    with showing_log(), interruptible():
        try:
            code = _run(list(sys.argv[1:] if arguments is None else arguments), session)
        except (Exception, KeyboardInterrupt) as failure:
            if os.environ.get("DOCKVRP_DEBUG"):
                raise
            error = _as_error(failure)
            report_error(error, session.error_file)
            code = error.code
    sys.exit(code)


def _run(arguments: list[str], session: Session) -> int:
    name, module = "dockvrp", "stand_in"
    if arguments and arguments[0] in COMMANDS:
        name, module = f"dockvrp {arguments[0]}", COMMANDS[arguments.pop(0)][0]
    command: click.Command = import_module(f".{module}", __package__).command
    try:
        with command.make_context(
            name, arguments, obj=session, help_option_names=["-h", "--help"]
        ) as context:
            command.invoke(context)
    except click.exceptions.Exit as exit_:
        return exit_.exit_code
    return 0


def _as_error(failure: BaseException) -> DockvrpError:
    if isinstance(failure, click.UsageError) and failure.ctx:
        return InputError(f"{failure.format_message()} See `{failure.ctx.command_path} --help`.")
    if isinstance(failure, click.ClickException):
        return InputError(failure.format_message())
    return as_error(failure)
