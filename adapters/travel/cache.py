"""Matrices from earlier runs, on disk.

Each file holds the travel among one set of points and is written in one step, so runs can share a folder
without locks. Trouble with the cache never fails a run.
"""

import hashlib
import logging
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np

from dockvrp.errors import DockvrpError
from dockvrp.model import Matrix

from ..io.caches import cache_folder, make_private
from ..io.files import write_atomically
from .backend import Backend
from .blocks import Places
from .haversine import Floats
from .settings import TravelSettings

log = logging.getLogger("dockvrp")

VERSION = 1  # a part of each file's name
LIFETIME = 7 * 24 * 3600  # seconds; bounds the harm of a change to the map that no sample shows
_MOST_FILES = 200
_MOST_BYTES = 2 * 10**9
_SUFFIX = ".travel.npz"


@dataclass(frozen=True, slots=True)
class CachedTravel:
    """The travel among some places of a problem, and the Unix time at which its oldest leg was fetched.

    A leg that was not fetched, or has no route, lasts UNKNOWN.
    """

    places: Places
    durations: Matrix
    distances: Matrix
    fetched: float


class Cache:
    """The files of one profile and size of vehicle on one server."""

    def __init__(self, settings: TravelSettings, backend: Backend) -> None:
        self._folder = cache_folder(settings.cache_dir)
        server = backend.client.address.url("")  # without the login, even as a hash
        size = [] if backend.ignores_size else sorted(backend.size.items())
        mode = (
            "car" if (settings.router, backend.mode) == ("valhalla", "auto") else backend.mode
        )  # as in 0.1.0
        source = (VERSION, settings.router, server, mode, float(settings.snap_radius), *size)
        self._prefix = _digest(repr(source).encode())

    def load(self, points: Floats) -> CachedTravel | None:
        """What the file with the most of these points says about them. On a tie, the newest file."""
        best = None
        for path, _ in self._files(self._prefix):
            try:
                best = _read(path, points, more_than=len(best.places) if best else 1) or best
            except FileNotFoundError:
                pass  # another run has just pruned it
            except Exception:  # zipfile and NumPy raise a dozen kinds for a damaged file
                log.warning("The cache file %s cannot be read, so its travel times are fetched again.", path)
                _remove(path)
        return best

    def save(self, points: Floats, known: CachedTravel) -> bool:
        """Keeps travel for later runs, and says whether that worked."""
        points = points[known.places]
        archive = BytesIO()
        np.savez(
            archive,
            fetched=known.fetched,
            points=points,
            durations=known.durations,
            distances=known.distances,
        )
        path = self._folder / f"{self._prefix}-{_digest(points.tobytes())}{_SUFFIX}"
        try:
            make_private(self._folder)
            write_atomically(path, archive.getvalue())
        except (OSError, DockvrpError) as error:
            log.warning("Travel times are not cached. %s", error)
            return False
        finally:
            self._prune()
        return True

    def clear(self) -> None:
        """Forgets all that this server said."""
        for path, _ in self._files(self._prefix):
            _remove(path)

    def _prune(self) -> None:
        """Keeps the newest files, of whichever server, within the limits."""
        size = 0
        for newer, (path, status) in enumerate(self._files("*")):
            size += status.st_size
            if newer and (newer >= _MOST_FILES or size > _MOST_BYTES or _expired(status.st_mtime)):
                _remove(path)

    def _files(self, prefix: str) -> list[tuple[Path, os.stat_result]]:
        """The newest first."""
        files = []
        with suppress(OSError):
            for path in self._folder.glob(f"{prefix}-*{_SUFFIX}"):
                with suppress(FileNotFoundError):  # another run has just pruned it
                    files.append((path, path.stat()))
        return sorted(files, key=lambda file: -file[1].st_mtime)


def _read(path: Path, points: Floats, more_than: int) -> CachedTravel | None:
    """Reads the matrices only if the file is fresh and has enough of the points. Zip checks its own CRCs."""
    with path.open("rb") as file, np.load(file) as archive:
        fetched = float(archive["fetched"])
        if _expired(fetched):
            return None
        stored = archive["points"].tolist()
        row_at = {(lon, lat): row for row, (lon, lat) in enumerate(stored)}
        rows = np.array([row_at.get((lon, lat), -1) for lon, lat in points.tolist()])
        places = np.argsort(rows, kind="stable")[np.count_nonzero(rows < 0) :]  # in the file's order
        if len(places) <= more_than:
            return None
        durations, distances = archive["durations"], archive["distances"]
    if any(
        matrix.shape != (len(stored),) * 2 or matrix.dtype != np.uint32 for matrix in (durations, distances)
    ):
        raise ValueError("the matrices do not fit the points")
    cells = np.ix_(rows[places], rows[places])
    return CachedTravel(places, durations[cells], distances[cells], fetched)


def _expired(moment: float) -> bool:
    return abs(time.time() - moment) > LIFETIME


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
