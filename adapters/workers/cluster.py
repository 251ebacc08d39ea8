"""Runs on a Dask distributed cluster. Importing this module needs the extra `cluster`."""

# mypy: allow-untyped-calls

import logging
import pickle
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from typing import Any

from distributed import Client, Future, KilledWorker, WorkerPlugin, get_worker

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
        try:
            with (
                _dask_silenced(),
                self._connect() as client,
                _installed(client, _Work(function, shared)) as name,
            ):
                yield from _outcomes(client, name, items)
        except (OSError, CancelledError) as error:
            raise RoutingError(
                "The Dask scheduler does not answer. Check --scheduler, and that the scheduler is running."
            ) from error

    def _connect(self) -> Client:
        try:
            if not self.address.strip():  # Dask would start a cluster of its own
                raise ValueError("no address")
            return Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError, RuntimeError) as error:
            raise InputError("--scheduler is no usable Dask address. Write it as tcp://HOST:PORT.") from error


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


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask logs tracebacks of its own on Ctrl-C and on a lost scheduler. We say both in a line."""
    levels = {
        each: each.level for each in map(logging.getLogger, ("distributed.client", "tornado.application"))
    }
    for each in levels:
        each.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for each, level in levels.items():
            each.setLevel(level)


@contextmanager
def _installed(client: Client, work: _Work) -> Iterator[str]:
    name = f"dockvrp-{uuid.uuid4().hex}"
    try:
        client.register_plugin(work, name=name)
        yield name
    except ImportError as error:
        raise InputError(
            f"The cluster lacks the module {error.name}. Install dockvrp[cluster] on all its machines."
        ) from error
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError, KeyError):  # some worker never got it
                client.unregister_worker_plugin(name)


def _outcomes(client: Client, name: str, items: Iterable[Item]) -> Iterator[tuple[Item, Outcome[Any]]]:
    if not client.nthreads():
        log.warning("The Dask cluster has no workers yet. Waiting for one.")

    def submit(item: Item) -> object:
        # As bytes, because Dask would look inside the item for keys and tasks of its own.
        return client.submit(_run, name, pickle.dumps(item), pure=False)

    for item, future in as_finished(items, submit, lambda: sum(client.nthreads().values())):
        yield item, _outcome(future)


def _outcome(future: "Future[Outcome[Any]]") -> Outcome[Any]:
    try:
        return future.result()
    except KilledWorker as error:
        return Outcome(lost(error.allowed_failures + 1))


def _run(name: str, item: bytes) -> Outcome[Any]:
    work = get_worker().plugins[name]
    assert isinstance(work, _Work)
    function, shared = work.unpacked
    return attempt(function, shared, pickle.loads(item))
