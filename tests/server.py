"""A running `dockvrp serve`, and a routing server that can keep its workers busy."""

import re
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue
from threading import Event
from types import SimpleNamespace

import psutil
import requests

from tests.command import PROGRAM
from tests.routing import osrm_table, road, serving

PATIENCE = 120  # seconds; only a failing test waits this long


def eventually(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def on_the_road(jobs=2, profile="car", **more):
    """A problem that needs travel data. With the profile "hold" it keeps a worker busy."""
    depot, *points = road(jobs + 1)
    return {
        "vehicles": [{"id": 1, "start": depot, "end": depot, "profile": profile}],
        "jobs": [{"id": n, "location": point} for n, point in enumerate(points, 1)],
        **more,
    }


@dataclass
class Router:
    """An imitation of OSRM. A request for the profile "hold" waits for an event that it puts in `held`."""

    url: str = ""
    paths: list = field(default_factory=list)
    held: SimpleQueue = field(default_factory=SimpleQueue)

    def treat(self, path, stream, over):
        self.paths.append(path)
        if "/hold/" in path:
            release = Event()
            self.held.put(release)
            eventually(lambda: release.is_set() or over.is_set())
        stream.write(b"HTTP/1.1 200 OK\r\n\r\n" + osrm_table(SimpleNamespace(url=path))[2].encode())

    def next_held(self):
        return self.held.get(timeout=PATIENCE)


@contextmanager
def routing():
    """Yields a Router that listens on 127.0.0.1."""
    router = Router()
    with serving(router.treat) as router.url:
        yield router


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    log: Path

    def post(self, body, path="/", **options):
        key = "json" if isinstance(body, dict | list) else "data"
        return requests.post(self.url + path, **{key: body, "timeout": PATIENCE, **options})

    def get(self, path):
        return requests.get(self.url + path, timeout=PATIENCE)

    def workers(self):
        return [child for child in psutil.Process(self.process.pid).children() if _is_worker(child)]


def _is_worker(process):
    try:
        return "--multiprocessing-fork" in process.cmdline()
    except psutil.Error:
        return False


@contextmanager
def started(folder, router_url, *options):
    """Yields a Server on a free port of 127.0.0.1, which asks only the given routing server."""
    command = [
        *PROGRAM,
        "serve",
        "--port",
        "0",
        "-t",
        "1",
        "-x",
        "0",
        "--osrm",
        router_url,
        "--no-cache",
        *options,
    ]
    log = folder / "server.log"
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file, cwd=folder) as process:
        try:
            eventually(lambda: "/docs" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield Server(process, re.search(r"Listening on (\S+)/ ", log.read_text())[1], log)
        finally:
            process.kill()  # its workers end with it
    assert "Traceback" not in log.read_text(), log.read_text()
