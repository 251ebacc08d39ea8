"""The problems of a batch, and what is read back from its solutions."""

from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Raw, Struct

from dockvrp.errors import InputError

from ..io.files import read_bytes
from ..io.limits import SizeLimits

SUFFIXES = (".json", ".json.gz")


class Stamp(Struct, frozen=True):
    """The `batch` key of a solution: what it was made from."""

    digest: str
    version: int = 1  # of this key's own format


class Figures(Struct, frozen=True):
    """The part of a solution's summary that a batch lists."""

    cost: int
    routes: int
    unassigned: int
    computing_times: dict[str, int]


def problems_in(folder: Path) -> list[Path]:
    """The problem files directly in a folder, by name. Hidden files are left out."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    named = [path for path in paths if path.name.lower().endswith(SUFFIXES) and not path.name.startswith(".")]
    if problems := [path for path in named if not path.is_dir()]:
        return problems
    raise InputError(f"The folder {folder} holds no problem. Their names must end in .json or .json.gz.")


def kept_figures(path: Path, stamp: Stamp, limits: SizeLimits) -> Figures | None:
    """Those of an intact solution with this stamp. A problem in its place is refused, never replaced."""
    try:
        members = msgspec.json.decode(read_bytes(path, limits), type=dict[str, Raw])
    except (InputError, ValueError, RecursionError):
        return None
    if "vehicles" in members:
        raise InputError(f"Its solution would replace {path}, which is a problem. Give -o another folder.")
    with suppress(KeyError, ValueError):
        if msgspec.json.decode(members["batch"], type=Stamp) == stamp:
            return msgspec.json.decode(members["summary"], type=Figures)
    return None
