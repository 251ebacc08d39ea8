"""Reads files within the size limits, and replaces them in one step."""

import errno
import gzip
import os
import shutil
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias

from dockvrp.errors import DockvrpError, InputError

from .limits import DEFAULT_LIMITS, SizeLimits

FilePath: TypeAlias = str | os.PathLike[str]

_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 1_000_000
_DEVICE_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE}


def display_name(path: FilePath) -> str:
    """What messages call a file."""
    return "standard input" if str(path) == "-" else str(path)


def read_bytes(path: FilePath, limits: SizeLimits = DEFAULT_LIMITS, limit: str = "megabytes") -> bytes:
    """The content of a file within that limit, unpacked if it is gzipped. "-" is standard input."""
    name = display_name(path)
    if str(path) == "-" and sys.stdin is None:
        raise InputError(f"Cannot read {name}: it is closed.")
    try:
        if str(path) != "-":
            limits.require_bytes(Path(path).stat().st_size, name + " holds {} MB", limit)
        with nullcontext(sys.stdin.buffer) if str(path) == "-" else Path(path).open("rb") as file:
            data = _read_within_limit(file.read, name + " holds at least {} MB", limits, limit)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', None) or error}.") from None
    return unpacked(data, name, limits, limit)


def unpacked(data: bytes, name: str, limits: SizeLimits, limit: str, *, deflated: bool = False) -> bytes:
    """Data in gzip or in HTTP's `deflate` unpacked, and any other as it is."""
    finding = name + " unpacks to at least {} MB"
    try:
        if deflated:  # clients send it with zlib's header or without it
            has_header = len(data) > 1 and data[0] & 0x0F == 8 and int.from_bytes(data[:2]) % 31 == 0
            inflater = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
            data = inflater.decompress(data, min(limits.megabytes * 10**6 + 1, sys.maxsize))
            limits.require_bytes(len(data), finding)
            if not inflater.eof:
                raise EOFError("it ends too early")
        elif data.startswith(_GZIP_MARK):
            data = _read_within_limit(gzip.GzipFile(fileobj=BytesIO(data)).read, finding, limits, limit)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"Cannot unpack {name}: {error}.") from None
    return data


def _read_within_limit(read: Callable[[int], bytes], finding: str, limits: SizeLimits, limit: str) -> bytes:
    """Reads to the end, but stops at the limit: pipes and archives do not tell their size."""
    content = BytesIO()  # grows in place, where joining chunks would need the memory twice
    while chunk := read(_CHUNK):
        content.write(chunk)
        limits.require_bytes(content.tell(), finding, limit)
    return content.getvalue()


def read_json(path: FilePath, limits: SizeLimits = DEFAULT_LIMITS) -> Any:
    """A JSON file as plain dicts and lists."""
    from .jsontext import decode_json

    return decode_json(read_bytes(path, limits), display_name(path), limits)


def require_writable(path: FilePath) -> None:
    """Refuses a hopeless output path before the work starts, not after it."""
    with _writing(os.fspath(path)) as target:
        if target.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if _is_special(Path(path)):
            return
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {Path(path).parent}.")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise InputError(f"Cannot write {path}: its folder is read-only.")


def make_folder(folder: Path) -> None:
    """Makes sure before the work starts that files can be written there."""
    with _writing(str(folder)):
        folder.mkdir(parents=True, exist_ok=True)
    require_writable(folder / "solution.json")


def cache_folder(chosen: Path | None) -> Path:
    """The chosen folder, else DOCKVRP_CACHE_DIR, else the user's own. It may not exist yet."""
    from platformdirs import user_cache_path

    return Path(chosen or os.environ.get("DOCKVRP_CACHE_DIR") or user_cache_path("dockvrp"))


def make_private(folder: Path) -> None:
    """Creates a missing folder for its owner alone, since a cache tells where the customers are."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def require_apart(output: FilePath | None, *inputs: FilePath) -> None:
    """Refuses to let a result replace a file that it is made from."""
    for path in inputs:
        with suppress(OSError, ValueError):
            if output is not None and Path(output).is_file() and Path(output).samefile(path):
                raise InputError(f"The output would replace the input {path}. Give it another name.")


def write_atomically(path: FilePath, data: bytes) -> None:
    """Leaves either the whole new content or the old file."""
    write_all({os.fspath(path): data})


def write_all(contents: Mapping[str, bytes]) -> None:
    """Replaces all the files or none. A name that ends in .gz is compressed."""
    with ExitStack() as cleanup, ExitStack() as undo:
        drafts = []
        for path, data in contents.items():
            if path.endswith(".gz") and not data.startswith(_GZIP_MARK):
                data = gzip.compress(data, compresslevel=6, mtime=0)
            with _writing(path) as target:
                if _is_special(Path(path)):
                    Path(path).write_bytes(data)
                    continue
                # A later file may refuse to be replaced, as one that is open in Excel does.
                keep = len(contents) > 1 and target.exists()
                old = _draft(target, target.read_bytes(), cleanup) if keep else None
                drafts.append((path, _draft(target, data, cleanup), old))
        for path, draft, old in drafts:
            with _writing(path) as target:
                draft.replace(target)
                if len(contents) > 1:
                    undo.callback(partial(old.replace, target) if old else target.unlink)
        undo.pop_all()


def _draft(target: Path, data: bytes, cleanup: ExitStack) -> Path:
    """A file beside the target, with its permissions, whose content has reached the disk."""
    draft = target.with_name(f".dockvrp-{os.urandom(8).hex()}.tmp")
    with draft.open("xb") as file:
        cleanup.callback(draft.unlink, missing_ok=True)
        if target.exists():
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return draft


@contextmanager
def _writing(path: str) -> Iterator[Path]:
    """Yields the file behind any links, and words a failure."""
    try:
        yield Path(os.path.realpath(path))
    except OSError as error:
        kind = DockvrpError if error.errno in _DEVICE_FAULTS else InputError
        raise kind(f"Cannot write {path}: {error.strerror}.") from None


def _is_special(path: Path) -> bool:
    """Whether this is a pipe or a device, which must be written to and never replaced."""
    return path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/")))
