"""When a run has to end: at its time limit, or as soon as the caller asks."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self


def _never() -> bool:
    return False


@dataclass(frozen=True, slots=True)
class Clock:
    """`limit` is in seconds from `began`. `stopped` may be called from any thread."""

    limit: float = math.inf
    stopped: Callable[[], bool] = _never
    began: float = field(default_factory=time.monotonic)

    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.monotonic() - self.began

    def remaining(self) -> float:
        """Seconds left: 0 once the run is over, and infinity without a limit."""
        return 0.0 if self.stopped() else max(0.0, self.limit - self.elapsed())

    def expired(self) -> bool:
        """Whether work must stop now."""
        return self.remaining() == 0

    def share(self, fraction: float) -> Self:
        """A clock that ends after this fraction of the remaining time."""
        return replace(self, limit=self.elapsed() + fraction * self.remaining())
