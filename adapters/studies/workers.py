"""What sweep and batch ask of the place where their runs happen: local processes or a Dask cluster."""

from collections.abc import Callable, Generator, Iterable
from typing import Protocol

from dockvrp.errors import DockvrpError

from ..worker import Item, Outcome, Shared, Value


class Workers(Protocol):
    """Runs a function over items, side by side."""

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome[Value]], None, None]:
        """Each item with the outcome of `function(shared, item)`, as they finish.

        `shared` travels once to each worker. Items are drawn only as workers come free. The run of a
        lost worker is done again. Closing the generator abandons the runs in progress.
        """


def lost(tries: int) -> Outcome[Value]:
    """The outcome of a run that took down every worker that tried it."""
    return Outcome(DockvrpError(f"The run's worker died {tries} times. It may need more memory."))
