"""How much a run, or a part of it, may do. Work is counted, in units of about a second, so a seed repeats."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from ..clock import Clock
from ..settings import Settings

_SHARE_BY_EFFORT = (0.01, 0.03, 0.1, 0.25, 0.5, 1.0)
_WORK_PER_TASK = 0.055  # at full effort
_LINEAR_UP_TO = 300  # tasks; larger problems get less for each


@dataclass(frozen=True, slots=True)
class Budget:
    """`work` for each thread, or the time left on the clock, whichever runs out first."""

    work: float
    clock: Clock
    _from: float = field(default=0.0)

    def spent(self, work: float) -> float:
        """The share that is used up after this much work. 1 or more ends the part."""
        if self.clock.expired():
            return 1.0
        return max(work / self.work, (self.clock.elapsed() - self._from) / (self.clock.limit - self._from))

    def share(self, fraction: float) -> Self:
        """A budget that begins now, with this fraction of the work and of the remaining time."""
        return replace(
            self, work=fraction * self.work, clock=self.clock.share(fraction), _from=self.clock.elapsed()
        )

    def rest(self, fraction: float) -> Self:
        """What is left after `share(fraction)` has been spent."""
        return replace(self, work=(1 - fraction) * self.work, _from=self.clock.elapsed())

    @property
    def size(self) -> float:
        """About how many seconds are left."""
        return min(self.work, self.clock.remaining())


def budget_for(tasks: int, settings: Settings, clock: Clock) -> Budget:
    """The budget of a whole run."""
    tasks = max(tasks, 1)
    work = _WORK_PER_TASK * min(tasks, math.sqrt(tasks * _LINEAR_UP_TO))
    if settings.effort is not None:
        work *= _SHARE_BY_EFFORT[settings.effort]
    elif settings.time_limit is not None:
        work *= max(1, tasks / 10)  # enough to use any sensible limit, unless the problem is small
    return Budget(work, clock, clock.elapsed())
