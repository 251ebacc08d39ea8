"""Every state that the board has had, on disk. Undoing, reloading and restarting all read it."""

import hashlib
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from msgspec import Struct, json, structs

from ..io.files import make_folder, make_private, read_json, write_atomically
from ..vroom.validation import convert

_MOST_ENTRIES = 1000  # that can be undone. The files of older ones are deleted.


class Inputs(Struct, frozen=True):
    """The journal's copies of the planner's files, and the answers on how to read the sheet."""

    orders: str = ""
    depot: str = ""
    answers: dict[str, Any] = {}


class Change(Struct, frozen=True):
    """What led to an entry, and the orders and vehicles that it touched."""

    label: str = ""
    orders: frozenset[int] = frozenset()
    vehicles: frozenset[int] = frozenset()


class Entry(Struct, frozen=True, omit_defaults=True):
    """The day after a change. Orders and vehicles go by their positions."""

    change: Change = Change()
    inputs: Inputs = Inputs()
    solution: str = ""
    in_force: str = ""  # the solution before the latest replanning, which the drivers have on paper
    pinned: frozenset[int] = frozenset()  # orders that stay on their vehicles
    locked: frozenset[int] = frozenset()
    held: frozenset[int] = frozenset()  # vehicles whose times at the doors the planner has set


class _Index(Struct):
    entries: list[Entry]
    position: int = 0
    named: Inputs = Inputs()  # the files on the last command line


class Journal:
    """Entries name files, which never change. So replacing the index saves a change whole, or not at all."""

    def __init__(self, home: Path) -> None:
        """Takes the first folder in `home` that no running board has."""
        make_private(home)
        for number in count(1):
            make_folder(files := home / str(number) / "files")
            with suppress(Timeout):
                self.lock = FileLock(files.with_name("lock"), thread_local=False).acquire(blocking=False).lock
                break
        self.files, self._path, self.index = files, files.with_name("journal.json"), _Index([Entry()])
        if self._path.exists():
            self.index = convert(read_json(self._path), _Index, str(self._path))

    def entry(self, steps: int = 0) -> Entry | None:
        """The present one, or one before or after it."""
        position = self.index.position + steps
        return self.index.entries[position] if 0 <= position < len(self.index.entries) else None

    def keep(self, name: str, data: bytes) -> str:
        """Stores a file, and returns its path below `files`."""
        path = Path(hashlib.sha256(data).hexdigest()[:16], Path(name).name)
        make_folder(self.files / path.parent)
        write_atomically(self.files / path, data)
        return path.as_posix()

    def add(self, entry: Entry) -> None:
        """Drops what had been undone."""
        before = self.index.entries
        entries = [*before[: self.index.position + 1], entry][-_MOST_ENTRIES:]
        self.save(entries=entries, position=len(entries) - 1)
        for folder in _folders(before) - _folders(entries):
            shutil.rmtree(self.files / folder, ignore_errors=True)

    def save(self, **changes: Any) -> None:
        index = structs.replace(self.index, **changes)
        write_atomically(self._path, json.encode(index))
        self.index = index


def _folders(entries: list[Entry]) -> set[str]:
    files = ((each.inputs.orders, each.inputs.depot, each.solution, each.in_force) for each in entries)
    return {name.partition("/")[0] for names in files for name in names if name}
