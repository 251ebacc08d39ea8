"""Worker processes behind one queue. Each has a thread that feeds it, watches it and replaces it."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Self

from dockvrp.errors import DockvrpError

from ..worker import WorkerProcess
from . import jobs
from .answers import CLOSING, Answer, answer_to, unavailable
from .settings import ServerSettings

log = logging.getLogger("dockvrp")

_TICK = 0.1  # seconds between looks at a worker
_RESTART_PAUSE = 1  # seconds, after a worker failed to start


@dataclass(slots=True)
class Ticket:
    """A job in the pool."""

    job: jobs.Job | None
    answer: Future[Answer] = field(default_factory=Future)

    def abandon(self) -> None:
        """Stops any work on the job, and frees its body even while it stays in the queue."""
        self.job = None


class Pool:
    """As a context manager, it starts the workers and waits for them, and kills them in the end."""

    def __init__(self, settings: ServerSettings) -> None:
        self._queue: SimpleQueue[Ticket] = SimpleQueue()
        self._draining = False
        self._slots = [_Slot(settings, self._queue, self._fail_if_unhealthy) for _ in range(settings.workers)]

    def __enter__(self) -> Self:
        for slot in self._slots:
            slot.start()
        try:
            for slot in self._slots:
                slot.tried.wait()
                if slot.trouble:
                    raise DockvrpError(slot.trouble)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for slot in self._slots:
            slot.closed.set()
        for slot in self._slots:
            slot.join()

    @property
    def healthy(self) -> bool:
        """Whether some worker solved the example when it last started."""
        return any(slot.is_alive() and not slot.trouble for slot in self._slots)

    def submit(self, job: jobs.Job) -> Ticket:
        """Queues a job. The caller bounds their number."""
        ticket = Ticket(job)
        ticket.answer.set_running_or_notify_cancel()  # so that it cannot be cancelled under a slot's hands
        self._queue.put(ticket)
        if self._draining:
            self._turn_away(CLOSING)
        self._fail_if_unhealthy()
        return ticket

    def drain(self) -> None:
        """Turns away the jobs that wait, and asks the others for their best plan so far."""
        self._draining = True
        self._turn_away(CLOSING)
        for slot in self._slots:
            slot.hurry = True

    def _fail_if_unhealthy(self) -> None:
        if not self.healthy:
            self._turn_away(unavailable("No worker can start."))

    def _turn_away(self, answer: Answer) -> None:
        with suppress(Empty):
            while True:
                self._queue.get_nowait().answer.set_result(answer)


class _Slot(threading.Thread):
    """Keeps one worker process alive and busy."""

    def __init__(
        self, settings: ServerSettings, queue: SimpleQueue[Ticket], on_trouble: Callable[[], None]
    ) -> None:
        super().__init__(daemon=True)
        self.tried = threading.Event()  # the first worker has started, or failed to
        self.closed = threading.Event()
        self.trouble = ""  # why the latest worker did not start
        self.hurry = False
        self._settings = settings
        self._queue = queue
        self._on_trouble = on_trouble

    def run(self) -> None:
        while not self.closed.is_set():
            try:
                self._employ_a_worker()
            except (DockvrpError, OSError) as error:
                self.trouble = f"A worker cannot start: {error}"
                if self.tried.is_set() and not self.closed.is_set():
                    log.error("%s", self.trouble)
                self.tried.set()
                self._on_trouble()
                self.closed.wait(_RESTART_PAUSE)

    def _employ_a_worker(self) -> None:
        """Returns when the worker is lost, or the pool closes."""
        worker = WorkerProcess(jobs.run, self._settings)
        try:
            worker.begin(None)
            while not worker.pipe.poll(_TICK):
                if self.closed.is_set():
                    return
            pid = _value(worker)
            assert isinstance(pid, int)
            self.trouble = ""
            self.tried.set()
            while not self.closed.is_set() and not worker.pipe.poll():  # an idle worker speaks only by dying
                with suppress(Empty):
                    if not self._serve(worker, pid, self._queue.get(timeout=_TICK)):
                        return
        finally:
            worker.end()

    def _serve(self, worker: WorkerProcess, pid: int, ticket: Ticket) -> bool:
        """Returns whether the worker is fit for another job."""
        job = ticket.job
        if job is None:
            return True
        worker.begin(job)
        try:
            self._watch(worker, pid, ticket)
            answer = _value(worker)
        except DockvrpError as error:
            ticket.answer.set_result(answer_to(error))
            return False
        assert isinstance(answer, Answer)
        ticket.answer.set_result(answer)
        return True

    def _watch(self, worker: WorkerProcess, pid: int, ticket: Ticket) -> None:
        """Waits until the worker answers or dies, or gives up on it."""
        timeout = self._settings.timeout
        deadline = time.monotonic() + timeout
        while not worker.pipe.poll(_TICK):
            if self.closed.is_set() or ticket.job is None:
                raise DockvrpError("The request was dropped.")
            if time.monotonic() > deadline:
                raise DockvrpError(f"The request was stopped after the server's time-out of {timeout:g} s.")
            if self.hurry:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGTERM)


def _value(worker: WorkerProcess) -> object:
    """What `jobs.run` returned."""
    outcome = worker.outcome()
    if outcome is None:
        raise DockvrpError("The worker process died. It may have run out of memory.")
    if isinstance(outcome.value, DockvrpError):
        raise outcome.value
    return outcome.value
