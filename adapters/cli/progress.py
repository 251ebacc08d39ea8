"""Live progress on a terminal. Anywhere else, and with `--quiet`, it shows nothing and imports nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from dockvrp.settings import Progress

from ..travel import OnProgress
from .console import log, on_terminal
from .session import stop_on_signal

if TYPE_CHECKING:
    from ..vroom.reader import Input

T = TypeVar("T")


@contextmanager
def fetching() -> Iterator[OnProgress | None]:
    """Yields the `progress` of `read_problem`."""
    with _bar("Travel data", None) as update:
        yield update and (
            lambda done, total: update(completed=done, total=total, status=f"{done / total:.0%}")
        )


@contextmanager
def planned(plan: Callable[..., T], given: "Input") -> Iterator[T]:
    """Calls `plan` with the arguments of `solve_input`. After Ctrl-C it yields the best plan so far.

    Write the result inside the block, where a first signal cannot cost the plan.
    """
    with stop_on_signal() as stop:
        with _bar("Planning", given.options.settings.time_limit) as update:
            progress = update and (lambda best: update(completed=best.seconds, status=_status(best)))
            result = plan(given, progress=progress, stop=stop)
        if stop.is_set():
            log.warning("Stopped early. This is the best plan so far.")
        yield result


def _status(best: Progress) -> str:
    return f"cost {best.cost:,}, {best.routes} routes, {best.unassigned} unserved"


@contextmanager
def _bar(title: str, total: float | None) -> Iterator[Callable[..., Any] | None]:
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
