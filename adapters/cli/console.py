"""Results go to standard output or a file. Everything else is logged, and goes to standard error."""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from dockvrp.errors import DockvrpError

from ..io.files import write_all

log = logging.getLogger("dockvrp")


def emit(data: bytes, output: str | None = None) -> None:
    """Writes a result to the file `output`, or to standard output if that is None or "-"."""
    emit_all({"-" if output is None else output: data})


def emit_all(contents: dict[str, bytes]) -> None:
    """Replaces all the files or none. What goes to standard output, as "-", is written first."""
    if "-" in contents:
        _print(contents["-"])
    write_all({path: data for path, data in contents.items() if path != "-"})


def _print(data: bytes) -> None:
    if sys.stdout is None:
        raise DockvrpError("Cannot write to standard output: it is closed.")
    try:
        sys.stdout.flush()
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        _discard(sys.stdout)
        raise DockvrpError(f"Cannot write to standard output: {error.strerror}.") from None


def emit_json(value: Any, output: str | None) -> None:
    """Writes a result as one line of JSON."""
    from ..io.jsontext import encode_json

    emit(encode_json(value) + b"\n", output)


def on_terminal() -> bool:
    """Whether a person is watching, and has not asked for quiet."""
    return sys.stderr is not None and sys.stderr.isatty() and log.isEnabledFor(logging.INFO)


def report_error(error: DockvrpError, output: str | None) -> None:
    """Says it on standard error, and writes VROOM's error object to the first place that takes it."""
    log.error("%s", error)
    text = json.dumps({"code": error.code, "error": str(error)}, separators=(",", ":")) + "\n"
    for target in output, None:
        with suppress(DockvrpError):
            emit(text.encode(), target)
            return


class _Stderr(logging.Handler):
    """Looks the stream up each time, since live progress replaces it. A closed one stops no run."""

    def emit(self, record: logging.LogRecord) -> None:
        label = f"[{record.levelname.title()}] " if record.levelno >= logging.WARNING else ""
        if sys.stderr is None:
            return
        try:
            print(label + record.getMessage(), file=sys.stderr, flush=True)
        except OSError:
            _discard(sys.stderr)


@contextmanager
def showing_log() -> Iterator[None]:
    """Shows what the package logs. `--quiet` raises the level."""
    handler, level = _Stderr(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _discard(stream: TextIO) -> None:
    """Points a broken stream at the null device, or Python would complain as it flushes it on exit."""
    with suppress(OSError):
        null = os.open(os.devnull, os.O_WRONLY)
        os.dup2(null, stream.fileno())
        os.close(null)
