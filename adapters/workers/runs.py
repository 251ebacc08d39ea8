"""A run is one call of `function(shared, item)`, wherever it happens."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Generic, Protocol, TypeVar

from dockvrp.errors import DockvrpError

from ..vroom.failures import as_error

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")

_POLL_SECONDS = 2  # how soon workers that join later get runs


@dataclass(frozen=True, slots=True)
class Outcome(Generic[Value]):
    """A run's value or its error."""

    value: Value | DockvrpError
    seconds: float = 0.0


class Workers(Protocol):
    """Runs a function over items, side by side."""

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome[Value]], None, None]:
        """Each item with the outcome of its run, as they finish.

        `shared` travels once to each worker. Items are drawn only as workers come free. The run of a
        lost worker is done again. Closing the generator abandons the runs in progress.
        """


def attempt(function: Callable[[Shared, Item], Value], shared: Shared, item: Item) -> Outcome[Value]:
    """One run. Whatever goes wrong in it must not reach the other runs."""
    began = time.monotonic()
    try:
        return Outcome(function(shared, item), time.monotonic() - began)
    except Exception as failure:
        return Outcome(as_error(failure))


def lost(tries: int) -> DockvrpError:
    """The error of a run whose worker died each time."""
    times = f" {tries} times" if tries > 1 else ""
    return DockvrpError(f"The worker process died{times}. It may need more memory.")


def as_finished(
    items: Iterable[Item], submit: Callable[[Item], Any], capacity: Callable[[], int]
) -> Iterator[tuple[Item, Any]]:
    """Each item with the finished future that `submit` gave for it. At most `capacity()` run at once."""
    waiting = iter(items)
    running: dict[Any, Item] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    while True:
        for item in islice(waiting, max(0, max(1, capacity()) - len(running))):
            future = submit(item)
            running[future] = item
            future.add_done_callback(finished.put)
        if not running:
            return
        with suppress(Empty):
            future = finished.get(timeout=_POLL_SECONDS)
            yield running.pop(future), future
