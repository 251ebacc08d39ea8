"""A process that does runs one after another, and that can be killed in the middle of one."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

from dockvrp.errors import DockvrpError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Outcome(Generic[Value]):
    """A run's value or its error."""

    value: Value | DockvrpError
    seconds: float = 0.0


def attempt(function: Callable[[Shared, Item], Value], shared: Shared, item: Item) -> Outcome[Value]:
    """One run. Whatever goes wrong in it must not reach the other runs."""
    began = time.monotonic()
    value: Value | DockvrpError
    try:
        value = function(shared, item)
    except DockvrpError as error:
        value = error
    except Exception as error:
        value = DockvrpError(f"Internal error: {error!r}")
    return Outcome(value, time.monotonic() - began)


class WorkerProcess:
    """Computes `function(shared, item)` for each item that it is given. `shared` is sent only once.

    `pipe` becomes readable when there is an outcome.
    """

    def __init__(self, function: Callable[[Shared, Any], Any], shared: Shared) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy locks that other threads hold
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _ctrl_c_ignored():
            self._process.start()
        theirs.close()
        self._sender = threading.Thread()
        self._unsent: list[Any] = [(function, shared)]

    def begin(self, item: object) -> None:
        """Hands over an item without waiting: a new process reads nothing until its imports are done."""
        messages, self._unsent = [*self._unsent, item], []
        self._sender = threading.Thread(target=self._send, args=(messages,), daemon=True)
        self._sender.start()

    def outcome(self) -> Outcome[Any] | None:
        """Waits for the answer. None if the process died."""
        try:
            answer: Outcome[Any] = self.pipe.recv()
        except (EOFError, OSError):
            self.end()
            return None
        return answer

    def end(self) -> None:
        """Kills the process, whatever it is doing."""
        self._process.kill()
        self._process.join()
        if self._sender.is_alive():
            self._sender.join()
        self.pipe.close()

    def _send(self, messages: list[Any]) -> None:
        try:
            for message in messages:
                self.pipe.send(message)
        except OSError:
            pass  # it died, which `outcome` will find
        except Exception:
            self._process.kill()  # or it would wait for ever
            raise


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A child inherits this, and so prints no traceback if Ctrl-C comes during its imports."""
    if threading.current_thread() is not threading.main_thread():  # only that one may set a handler
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        function, shared = pipe.recv()
        while True:
            pipe.send(attempt(function, shared, pipe.recv()))


def _end_with_parent() -> None:
    """A parent that was killed cannot end its workers, and a run may last for hours."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
