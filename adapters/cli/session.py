"""What lasts as long as a command: its clock, and its answer to Ctrl-C and SIGTERM."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from types import FrameType


@dataclass(slots=True)
class Session:
    """A command gets this through `click.pass_obj`."""

    began: float  # the start of the process, on the monotonic clock
    error_file: str | None = None  # where the error object goes instead of standard output


def interruptible() -> AbstractContextManager[None]:
    """Makes SIGTERM unwind the stack as Ctrl-C does, so that no half-written file stays behind."""
    return _handling(signal.default_int_handler)


@contextmanager
def stop_on_signal() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM only sets the event, so that the best plan is written. The next aborts."""
    stop = threading.Event()

    def request_stop(_number: int, _frame: FrameType | None) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    with _handling(request_stop):
        yield stop


@contextmanager
def _handling(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
