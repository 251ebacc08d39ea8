"""Live progress on a terminal. Anywhere else, and with `--quiet`, it shows nothing and imports nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from dockvrp.settings import Progress

from .console import log, on_terminal
from .session import on_signal

if TYPE_CHECKING:
    from ..vroom.reader import Input

T = TypeVar("T")


@contextmanager
def planned(plan: Callable[..., T], given: "Input") -> Iterator[T]:
    """Calls `plan` with the arguments of `solve_input`. After Ctrl-C it yields the best plan so far.

    Write the result inside the block, where a first signal cannot cost the plan.
    """
    with on_signal(deferred=True) as stop:
        with progress_bar("Planning", given.options.settings.time_limit) as update:
            progress = update and (lambda best: update(completed=best.seconds, status=_status(best)))
            result = plan(given, progress=progress, stop=stop)
        if stop.is_set():
            log.warning("Stopped early. This is the best plan so far.")
        yield result


def _status(best: Progress) -> str:
    return f"cost {best.cost:,}, {best.routes} routes, {best.unassigned} unserved"


@contextmanager
def progress_bar(title: str, total: float | None) -> Iterator[Callable[..., Any] | None]:
    """Yields the function that updates it, or None if nobody would see it."""
    if not on_terminal():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = title, progress.BarColumn(20), progress.TimeElapsedColumn(), "{task.fields[status]}"
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(title, total=total, status="", visible=False)
        yield lambda **changes: bar.update(task, visible=True, **changes)
