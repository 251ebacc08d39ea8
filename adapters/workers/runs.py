"""A run is one call of `function(shared, item)`, in a local process or on a cluster.

Each process has its own pool: in a shared one, a process that is killed with the lock stalls them all.
"""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from multiprocessing import resource_tracker
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from pebble import CONSTS, ProcessPool

from dockvrp.errors import DockvrpError

from ..vroom.failures import as_error

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")

_POLL_SECONDS = 2  # how soon workers that join later get runs
_run: Callable[[Any], "Outcome[Any]"]  # in a worker's process
_TRIES = 3  # of a run whose process dies
CONSTS.term_timeout = 0  # a process that is to end is killed at once: to a solve, SIGTERM only means "hurry"


@dataclass(frozen=True, slots=True)
class Outcome(Generic[Value]):
    """A run's value or its error."""

    value: Value | DockvrpError
    seconds: float = 0.0


@dataclass(frozen=True, slots=True)
class Workers:
    """Up to `count` processes, each started when there is a run for it, or those of a Dask `scheduler`."""

    count: int = 1
    scheduler: str | None = None

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome[Value]], None, None]:
        """Each item with the outcome of its run, as they finish.

        `shared` travels once to each worker. Items are drawn only as workers come free. The run of a
        lost worker is done again. Closing the generator abandons the runs in progress.
        """
        if self.scheduler is not None:
            from .cluster import run_on_cluster

            yield from run_on_cluster(self.scheduler, partial(attempt, function, shared), items)
            return
        workers = [Worker(function, shared) for _ in range(self.count)]

        def submit(item: Item) -> object:
            return next(each for each in workers if not each.latest or each.latest.done()).submit(item)

        try:
            for _ in range(_TRIES):
                again = []
                for item, future in as_finished(items, submit, lambda: self.count):
                    if future.exception():
                        again.append(item)
                    else:
                        yield item, future.result()
                items = again
            yield from ((item, Outcome(lost(_TRIES))) for item in items)
        finally:
            end(workers)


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


class Worker:
    """A process that computes `function(shared, item)`, for one item at a time."""

    def __init__(self, function: Callable[[Any, Any], Any], shared: object) -> None:
        self._work = partial(attempt, function, shared)
        self.pool: ProcessPool | None = None
        self.latest: Future[Outcome[Any]] | None = None

    @property
    def alive(self) -> bool:
        died = self.latest and self.latest.done() and not self.latest.cancelled() and self.latest.exception()
        return bool(self.pool and self.pool.active and not died)

    def submit(self, item: object) -> Future[Outcome[Any]]:
        """Starts the process if need be. The future fails if it dies, and to cancel the future kills it."""
        if not (self.pool and self.alive):
            end([self])
            # As bytes, so that the start need not wait for the imports. A fork would copy held locks.
            work, context = pickle.dumps(self._work), multiprocessing.get_context("spawn")
            self.pool = ProcessPool(1, initializer=_settle, initargs=[work], context=context)
        with _interrupt_blocked():
            self.latest = self.pool.schedule(_call, [item])
        return self.latest


def end(workers: Iterable[Worker]) -> None:
    """Kills their processes."""
    pools = [worker.pool for worker in workers if worker.pool]
    for pool in pools:
        pool.stop()  # type: ignore[no-untyped-call]
    for pool in pools:
        pool.join()


@contextmanager
def _interrupt_blocked() -> Iterator[None]:
    """A new process inherits the mask, so Ctrl-C, which reaches the whole group, cannot break its imports."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # first, because starting it clears the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _settle(work: bytes) -> None:
    global _run
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _run = pickle.loads(work)


def _call(item: object) -> Outcome[Any]:
    return _run(item)


def _end_with_parent() -> None:
    """A parent that was killed cannot end its workers, and a run may last for hours."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
