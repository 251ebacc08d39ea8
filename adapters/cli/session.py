"""A command's answer to Ctrl-C and SIGTERM."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_REPEAT_SECONDS = 0.5  # `timeout` and wrapper scripts deliver one request as two signals


@contextmanager
def on_signal(*, deferred: bool) -> Iterator[threading.Event]:
    """Yields an event that Ctrl-C or SIGTERM sets. Both unwind the stack, so no half-written file stays.

    If `deferred`, the first signal only sets the event, so that the best plan is written.
    """
    signalled, last = threading.Event(), -math.inf

    def handle(_number: int, _frame: FrameType | None) -> None:
        nonlocal last
        if time.monotonic() - last < _REPEAT_SECONDS:
            return
        last, again = time.monotonic(), signalled.is_set()
        signalled.set()
        if again or not deferred:
            raise KeyboardInterrupt

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield signalled
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
