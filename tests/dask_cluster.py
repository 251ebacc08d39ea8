"""A real Dask scheduler and its worker processes, on this machine's loopback address only."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from distributed import Client

from tests.worker_runs import wait_for

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ROOT = Path(__file__).parents[1]


class Cluster(ExitStack):
    """A scheduler. Its workers have no nanny, so a killed one stays dead."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self._contact = folder, folder / "scheduler.json"
        self._workers = []
        self._start("scheduler", "--port", "0")

    @property
    def address(self):
        return wait_for(lambda: _address(self._contact))

    @property
    def living(self):
        return [worker for worker in self._workers if worker.poll() is None]

    def fill(self, count):
        """Starts workers until there are so many, and waits for them."""
        for _ in range(count - len(self.living)):
            self._workers.append(self._start("worker", "--no-nanny", "--nthreads", "1"))
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        command += ["--scheduler-file", str(self._contact)]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self._folder), "PYTHONPATH": str(ROOT)}
        with (self._folder / f"{program}.log").open("a") as log:
            process = subprocess.Popen(command, cwd=self._folder, env=environment, stdout=log, stderr=log)
        self.callback(process.wait)
        self.callback(process.kill)
        return process


def _address(contact):
    try:
        return json.loads(contact.read_text())["address"]
    except (FileNotFoundError, ValueError):
        return None
