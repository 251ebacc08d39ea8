"""Runs on this machine's cores.

Each process has a pipe of its own. The standard pools do not fit: when one process dies,
`ProcessPoolExecutor` fails every run and `multiprocessing.Pool` waits for ever.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Generic

from ..worker import Item, Outcome, Shared, Value, WorkerProcess
from .workers import lost

TRIES = 3


@dataclass(frozen=True, slots=True)
class LocalWorkers:
    """Up to `count` processes, each started when there is a run for it."""

    count: int

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome[Value]], None, None]:
        """See `Workers.map`."""
        fresh = (_Run(item) for item in items)
        again: deque[_Run[Item]] = deque()
        idle: list[WorkerProcess] = []
        busy: dict[WorkerProcess, _Run[Item]] = {}
        try:
            while True:
                while len(busy) < self.count and (run := again.popleft() if again else next(fresh, None)):
                    process = idle.pop() if idle else WorkerProcess(function, shared)
                    busy[process] = run
                    process.begin(run.item)
                if not busy:
                    return
                ready = wait([process.pipe for process in busy])
                process = next(process for process in busy if process.pipe in ready)
                outcome, run = process.outcome(), busy.pop(process)
                if outcome:
                    idle.append(process)
                    yield run.item, outcome
                elif run.tries < TRIES:
                    again.append(_Run(run.item, run.tries + 1))
                else:
                    yield run.item, lost(TRIES)
        finally:
            for process in (*idle, *busy):
                process.end()


@dataclass(frozen=True, slots=True)
class _Run(Generic[Item]):
    item: Item
    tries: int = 1
