"""Work that is counted, not timed, so that a seed repeats. The clock is only the hard stop."""

import math
from dataclasses import dataclass

from ..clock import Clock


@dataclass(slots=True)
class Account:
    """The work done so far, and its limit. One unit is roughly a second of one core."""

    clock: Clock
    limit: float = math.inf
    spent: float = 0.0

    def left(self) -> float:
        """The work still allowed: 0 once the clock has run out."""
        return 0.0 if self.clock.expired() else max(0.0, self.limit - self.spent)

    def exhausted(self) -> bool:
        """Whether work must stop now."""
        return self.left() == 0
