"""Hands jobs to warm worker processes, in the order in which they came."""

import asyncio
import multiprocessing
from concurrent.futures import BrokenExecutor

from pebble import ProcessExpired

from dockvrp.errors import DockvrpError

from ..workers.runs import Worker, lost
from . import jobs
from .settings import ServerSettings


class Unavailable(DockvrpError):
    """A request was not begun, and may succeed later."""


class Dispatcher:
    """Runs on the event loop."""

    def __init__(self, settings: ServerSettings) -> None:
        self.workers = [Worker(jobs.run, settings) for _ in range(settings.workers)]
        self.tests: dict[Worker, bytes | DockvrpError] = {}  # how each did when it last started
        self._idle: asyncio.Queue[Worker] = asyncio.Queue()
        self._timeout, self._draining = settings.timeout, False
        for worker in self.workers:
            self._idle.put_nowait(worker)

    async def run(self, job: jobs.Job) -> bytes | DockvrpError:
        """The body of the reply. To cancel this kills the job's process."""
        return await self._run_on(await self._idle.get(), job)

    async def start_workers(self) -> None:
        """Starts the idle workers that have no process, each with a small problem as a test."""
        dead = []
        for worker in [self._idle.get_nowait() for _ in range(self._idle.qsize())]:
            if worker.alive:
                self._idle.put_nowait(worker)
            else:
                dead.append(worker)
        results = await asyncio.gather(*(self._run_on(worker, None) for worker in dead))
        self.tests.update(zip(dead, results, strict=True))

    def drain(self) -> None:
        """Refuses the jobs that wait, and sends SIGTERM to the others to ask for an early result."""
        self._draining = True
        self._idle.put_nowait(self.workers[0])  # wakes the first that waits, which wakes the next
        for process in multiprocessing.active_children():
            process.terminate()

    async def _run_on(self, worker: Worker, job: jobs.Job | None) -> bytes | DockvrpError:
        timeout = self._timeout if job else None
        try:
            for _ in range(2):  # the process may have died unnoticed while it was idle
                if self._draining:
                    return Unavailable("The server is shutting down.")
                try:
                    return (await asyncio.wait_for(asyncio.wrap_future(worker.submit(job)), timeout)).value
                except BrokenExecutor as error:
                    failure = error.__cause__ or error
            return Unavailable(f"A worker cannot start: {failure}.")
        except ProcessExpired:
            return lost(1)
        except TimeoutError:
            return DockvrpError(f"The run was stopped after the time-out of {timeout:g} s.")
        finally:
            self._idle.put_nowait(worker)
