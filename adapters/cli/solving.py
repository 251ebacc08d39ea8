"""A solve on the command line: with live progress, and with the best plan so far after Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .console import log
from .progress import solving
from .session import stop_on_signal

if TYPE_CHECKING:
    from ..api.solving import Solved
    from ..vroom.reader import Input


@contextmanager
def solved(solve: Callable[..., Solved], given: Input, began: float) -> Iterator[Solved]:
    """Calls `solve`, which takes the arguments of `solve_input`.

    Write the result inside the block, where a first signal cannot cost the plan.
    """
    with stop_on_signal() as stop:
        with solving(given.options.settings.time_limit) as progress:
            result = solve(given, began=began, progress=progress, stop=stop)
        if stop.is_set():
            log.warning("Stopped early. This is the best plan so far.")
        yield result
