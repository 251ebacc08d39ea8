"""Runs on a Dask distributed cluster. Importing this module needs the extra `cluster`."""

# mypy: allow-untyped-calls

import logging
import pickle
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from dockvrp.errors import InputError, RoutingError
from dockvrp.wording import log

from .runs import Item, Outcome, as_finished, lost

CONNECT_SECONDS = 10


def run_on_cluster(
    address: str, run: Callable[[Item], Outcome[Any]], items: Iterable[Item]
) -> Iterator[tuple[Item, Outcome[Any]]]:
    """See `Workers.map`. Dask itself repeats the runs of a lost worker."""
    for name in "distributed.client", "tornado.application":  # they log tracebacks where we say a line
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with _connect(address) as client:
            yield from _outcomes(client, _Work(run), items)
    except ImportError as error:
        raise InputError(f"The cluster lacks {error.name}. Install dockvrp[cluster] on all of it.") from error
    except (OSError, CancelledError) as error:
        raise RoutingError("The Dask scheduler does not answer. Check it, and --scheduler.") from error


def _connect(address: str) -> Client:
    with suppress(ValueError, TypeError, RuntimeError):
        if address.strip():  # else Dask would start a cluster of its own
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    raise InputError("--scheduler is no usable Dask address. Write it as tcp://HOST:PORT.")


class _Work(WorkerPlugin):
    """The function and its shared data.

    The scheduler keeps a plugin and sends it once to every worker, also to one that joins later.
    Scattered data would be lost with the workers that hold it.
    """

    def __init__(self, run: object) -> None:
        self.version = version("dockvrp")
        self._pickled = pickle.dumps(run, pickle.HIGHEST_PROTOCOL)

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


def _run(name: str, item: bytes) -> Any:
    work: Any = get_worker().plugins[name]
    return work.unpacked(pickle.loads(item))
