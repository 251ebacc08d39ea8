"""Live progress on a terminal. Anywhere else, and with `--quiet`, it shows nothing and imports nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from dockvrp.settings import Progress

from ..travel import OnProgress
from .console import on_terminal


@contextmanager
def fetching() -> Iterator[OnProgress | None]:
    """Yields the `progress` of `read_problem`."""
    with _bar("Travel data", None) as update:
        yield update and (
            lambda done, total: update(completed=done, total=total, status=f"{done / total:.0%}")
        )


@contextmanager
def solving(time_limit: float | None) -> Iterator[Callable[[Progress], None] | None]:
    """Yields the `progress` of the engine."""
    with _bar("Planning", time_limit) as update:
        yield update and (lambda best: update(completed=best.seconds, status=_status(best)))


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
