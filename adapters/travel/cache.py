"""Matrices from earlier runs, on disk.

Each file holds the travel among one set of points and is written in one step, so runs can share a folder
without locks. Trouble with the cache never fails a run.
"""

import hashlib
import os
import time
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import numpy as np

from dockvrp.errors import DockvrpError, RoutingError
from dockvrp.wording import log

from ..io.files import cache_folder, make_private, write_atomically
from . import TravelSettings
from .blocks import Cells, PartialTravel, Places

VERSION = 1  # a part of each file's name
LIFETIME = 7 * 24 * 3600  # seconds; bounds the harm of a change to the map that no sample shows
_MOST_FILES = 200
_MOST_BYTES = 2 * 10**9
_SUFFIX = ".travel.npz"


class MatrixCache:
    """The files of one profile and size of vehicle on one server, as a store for `partial`."""

    def __init__(self, settings: TravelSettings, partial: PartialTravel) -> None:
        self._partial, self._fallback = partial, settings.fallback
        self._folder = cache_folder(settings.cache_dir)
        self._fetched = time.time()  # when the oldest leg was
        backend = partial.backend
        server = backend.address.url("")  # without the login, even as a hash
        size = [] if backend.ignores_size else sorted(backend.size.items())
        mode = "car" if backend.mode == "auto" and settings.router == "valhalla" else backend.mode  # as saved
        source = VERSION, settings.router, server, mode, float(settings.snap_radius), *size
        self._prefix = _digest(repr(source).encode())

    def restore(self) -> None:
        """Hands over the cached legs, unless a sample shows that the server has a new map at the old URL."""
        partial = self._partial
        if not (found := self._best_file()):
            return
        places, cells, fetched = found
        try:
            if not partial.confirms(places, cells):
                log.info("%s has changed its travel times, so its cache is dropped.", partial.backend.name)
                for path, _ in self._files(self._prefix):
                    _remove(path)
                return
        except RoutingError as error:
            partial.take_cached(places, cells)  # better than estimates
            if not (self._fallback and partial.asked.all()):
                raise
            log.warning("%s Using its cached travel times of %s.", error, time.ctime(fetched))
        partial.take_cached(places, cells)
        self._fetched = fetched

    def save(self) -> bool:
        """Keeps the legs for later runs. Says whether there was something new, and it was kept."""
        if not (self._partial.has_news and len(places := self._partial.accepted()) > 1):
            return False
        points, archive = np.array(self._partial.points, np.float64)[places], BytesIO()
        durations, distances = (matrix[np.ix_(places, places)] for matrix in self._partial.cells)
        np.savez(archive, fetched=self._fetched, points=points, durations=durations, distances=distances)
        try:
            make_private(self._folder)
            name = f"{self._prefix}-{_digest(points.tobytes())}{_SUFFIX}"
            write_atomically(self._folder / name, archive.getvalue())
        except (OSError, DockvrpError) as error:
            log.warning("Travel times are not cached. %s", error)
            return False
        finally:
            self._prune()
        return True

    def _best_file(self) -> tuple[Places, Cells, float] | None:
        """The newest of the files with most of the points: their places, legs, and the time of the oldest."""
        best, points = None, list(map(tuple, self._partial.points))
        for path, _ in self._files(self._prefix):
            try:
                with path.open("rb") as file, np.load(file) as archive:  # zip checks its own CRCs
                    row_at = {tuple(point): row for row, point in enumerate(archive["points"].tolist())}
                    shared = [(row_at[at], place) for place, at in enumerate(points) if at in row_at]
                    rows, places = np.array(sorted(shared), np.intp).reshape(-1, 2).T  # in the file's order
                    fetched = float(archive["fetched"])
                    if len(places) > (len(best[0]) if best else 1) and not _expired(fetched):
                        legs = [archive[kind][np.ix_(rows, rows)] for kind in ("durations", "distances")]
                        best = places, np.stack(legs, dtype=np.uint32, casting="no"), fetched
            except FileNotFoundError:
                pass  # another run has just pruned it
            except Exception:  # zipfile and NumPy raise a dozen kinds for a damaged file
                log.warning("The cache file %s cannot be read, so its travel times are fetched again.", path)
                _remove(path)
        return best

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


def _expired(moment: float) -> bool:
    return abs(time.time() - moment) > LIFETIME


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
