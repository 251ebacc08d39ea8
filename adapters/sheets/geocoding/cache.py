"""A geocoder's answers on disk. SQLite keeps each through an interrupted run, and lets runs share them."""

import hashlib
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, get_args

from dockvrp.wording import log

from ...io.files import cache_folder, make_private
from ...travel import on_earth
from ..notation import DAY
from . import Extent, Hit

_FILE = "addresses-v1.sqlite"
# Brings a new file, or one of release 0.1.0, to the present form. That release kept exact places and misses
# in `answers`, and the centres of towns and regions in `areas`.
_MIGRATION = (
    "CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, lon REAL, lat REAL, expires REAL)",
    "CREATE TABLE IF NOT EXISTS areas (key, lon, lat, expires, extent)",
    "ALTER TABLE answers ADD COLUMN extent TEXT DEFAULT 'address'",
    "INSERT OR IGNORE INTO answers SELECT * FROM areas",
    "DROP TABLE areas",
    "PRAGMA user_version = 1",
)
_MISS_DAYS = 7  # maps grow, so an address that was not found itself is asked for again
_LOCK_WAIT = 10  # seconds


class AddressCache:
    """Keys are hashes, so the file holds no address, URL or password. No fault of it stops a run."""

    def __init__(self, folder: Path | None, identity: str, keep_days: int) -> None:
        self._path = cache_folder(folder) / _FILE
        self._identity = identity
        self._keep_days = keep_days
        self._usable = True

    def recall(self, addresses: list[str]) -> dict[str, Hit | None]:
        """The answers that are still good. None is "not found"."""
        self._run("DELETE FROM answers WHERE expires < ?", time.time())
        stored = {key: answer for key, *answer in self._run("SELECT key, lon, lat, extent FROM answers")}
        answers: dict[str, Hit | None] = {}
        for address in addresses:
            match stored.get(self._key(address)):
                case [None, None, _]:
                    answers[address] = None
                case [float(lon), float(lat), extent] if on_earth((lon, lat)) and extent in get_args(Extent):
                    answers[address] = Hit((lon, lat), extent)
        return answers

    def keep(self, address: str, found: Hit | None) -> None:
        """Writes one answer through to the disk."""
        point, extent = found or ((None, None), None)
        expires = time.time() + DAY * (self._keep_days if extent in ("address", "area") else _MISS_DAYS)
        self._run("REPLACE INTO answers VALUES (?, ?, ?, ?, ?)", self._key(address), *point, expires, extent)

    def _key(self, address: str) -> str:
        return hashlib.sha256(f"{self._identity}\n{address.casefold()}".encode()).hexdigest()

    def _run(self, statement: str, *values: object) -> list[Any]:
        if not self._usable:
            return []
        try:
            make_private(self._path.parent)
            with closing(sqlite3.connect(self._path, timeout=_LOCK_WAIT)) as database, database:
                database.execute("BEGIN IMMEDIATE")  # so that only one run migrates
                for step in () if database.execute("PRAGMA user_version").fetchone()[0] else _MIGRATION:
                    database.execute(step)
                return database.execute(statement, values).fetchall()
        except (OSError, sqlite3.OperationalError) as error:
            self._usable = False
            log.warning(f"Cannot use the address cache {self._path} ({error}). Going on without it.")
        except sqlite3.DatabaseError:
            log.warning(f"The address cache {self._path} is damaged. Starting a new one.")
            with suppress(OSError):
                self._path.unlink()
        return []
