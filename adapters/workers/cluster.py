"""Runs on a Dask distributed cluster. Importing this module needs the extra `cluster`."""

# mypy: allow-untyped-calls

import logging
import pickle
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from dockvrp.errors import InputError, RoutingError

from .runs import Item, Outcome, Shared, Value, as_finished, attempt, lost

CONNECT_SECONDS = 10

log = logging.getLogger("dockvrp")


@dataclass(frozen=True, slots=True)
class ClusterWorkers:
    """The workers of the scheduler at `address`. Dask itself repeats the runs of a lost worker."""

    address: str

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item]
    ) -> Generator[tuple[Item, Outcome[Value]], None, None]:
        """See `Workers.map`."""
        for name in "distributed.client", "tornado.application":  # they log tracebacks where we say a line
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            with self._connect() as client:
                yield from _outcomes(client, _Work(function, shared), items)
        except ImportError as error:
            raise InputError(
                f"The cluster lacks the module {error.name}. Install dockvrp[cluster] on all its machines."
            ) from error
        except (OSError, CancelledError) as error:
            raise RoutingError(
                "The Dask scheduler does not answer. Check --scheduler, and that the scheduler is running."
            ) from error

    def _connect(self) -> Client:
        with suppress(ValueError, TypeError, RuntimeError):
            if self.address.strip():  # else Dask would start a cluster of its own
                return Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        raise InputError("--scheduler is no usable Dask address. Write it as tcp://HOST:PORT.")


class _Work(WorkerPlugin):
    """The function and its shared data.

    The scheduler keeps a plugin and sends it once to every worker, also to one that joins later.
    Scattered data would be lost with the workers that hold it.
    """

    def __init__(self, function: Callable[..., Any], shared: object) -> None:
        self.version = version("dockvrp")
        self._pickled = pickle.dumps((function, shared), pickle.HIGHEST_PROTOCOL)

    @cached_property
    def unpacked(self) -> Any:
        """Read on first use, so that a worker of another version fails a run and not its own start."""
        if (here := version("dockvrp")) != self.version:
            raise InputError(f"A Dask worker has dockvrp {here}. Install {self.version} on every worker.")
        return pickle.loads(self._pickled)


def _outcomes(client: Client, work: _Work, items: Iterable[Item]) -> Iterator[tuple[Item, Outcome[Any]]]:
    name = f"dockvrp-{uuid.uuid4().hex}"

    def submit(item: Item) -> object:
        # As bytes, because Dask would look inside the item for keys and tasks of its own.
        return client.submit(_run, name, pickle.dumps(item), pure=False)

    try:
        client.register_plugin(work, name=name)
        if not client.nthreads():
            log.warning("The Dask cluster has no workers yet. Waiting for one.")
        for item, future in as_finished(items, submit, lambda: sum(client.nthreads().values())):
            try:
                yield item, future.result()
            except KilledWorker as error:
                yield item, Outcome(lost(error.allowed_failures + 1))
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError, KeyError):  # some worker never got it
                client.unregister_worker_plugin(name)


def _run(name: str, item: bytes) -> Outcome[Any]:
    work = get_worker().plugins[name]
    assert isinstance(work, _Work)
    function, shared = work.unpacked
    return attempt(function, shared, pickle.loads(item))
