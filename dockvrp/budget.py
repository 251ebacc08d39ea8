"""How much a run, or a part of it, may do.

Work is counted, in units of about a second of one core, so that a seed repeats. The deadline and the caller's
request to stop are hard limits on top of that.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Self

FINISH_SECONDS_PER_TASK = 1.5e-4  # kept back to turn tours into a plan and check it


@dataclass(slots=True)
class Budget:
    """`work` for one thread, until `deadline` on the monotonic clock. Any thread may call `stopped`."""

    work: float = math.inf
    deadline: float = math.inf
    stopped: Callable[[], bool] = bool
    spent: float = 0.0
    began: float = field(default_factory=time.monotonic)

    @classmethod
    def of(cls, time_limit: float | None, stop: Event | None = None) -> Self:
        """Any amount of work, for so many seconds from now or until `stop` is set."""
        deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        return cls(deadline=deadline, stopped=stop.is_set if stop else bool)

    def seconds_left(self) -> float:
        """0 once the run has to end, and infinity without a deadline."""
        return 0.0 if self.stopped() else max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        """Whether the time is up or the caller has asked to stop, whatever work is left."""
        return self.seconds_left() == 0

    def work_left(self) -> float:
        """The work still allowed: 0 once the time is up."""
        return 0.0 if self.expired() else max(0.0, self.work - self.spent)

    def exhausted(self) -> bool:
        """Whether work must stop now."""
        return self.work_left() == 0

    def size(self) -> float:
        """About how many seconds are left to share out, by work or by time."""
        return min(self.work_left(), self.seconds_left())

    def progress(self) -> float:
        """The share that is used up, from 0 to 1."""
        if self.exhausted():
            return 1.0
        return max(self.spent / self.work, (time.monotonic() - self.began) / (self.deadline - self.began))

    def with_work(self, work: float = math.inf) -> Self:
        """A new count of work under the same deadline."""
        return replace(self, work=work, spent=0.0, began=time.monotonic())

    def copy(self) -> Self:
        """What is left, for one of several threads."""
        return self.with_work(self.work_left())

    def share(self, fraction: float) -> Self:
        """This fraction of the work and of the time that are left. The caller charges what it uses."""
        part = self.with_work(fraction * self.work_left())
        part.deadline = part.began + fraction * self.seconds_left()
        return part

    def take(self, fraction: float) -> Self:
        """As `share`, but charged at once."""
        part = self.share(fraction)
        self.spent += part.work if self.work < math.inf else 0
        return part
