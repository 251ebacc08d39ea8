"""What all parts of one run share: the problem, the clock, the threads and the progress report."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event
from typing import TypeVar

from ..clock import Clock
from ..cores import available_cores
from ..model import Problem
from ..plan import Tour
from ..search import Score, Walker
from ..settings import Progress, Settings
from ..timing import Timer

T = TypeVar("T")

_REPORT_INTERVAL = 0.1  # seconds
_FINISH_PER_TASK = 1e-4  # seconds kept back to turn tours into a plan


class Run:
    """One call of the engine."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        progress: Callable[[Progress], None] | None,
        stop: Event | None,
    ) -> None:
        self._failed = failed = Event()
        limit = math.inf if settings.time_limit is None else settings.time_limit
        limit -= _FINISH_PER_TASK * len(problem.tasks)
        self.clock = Clock(limit, lambda: failed.is_set() or (stop is not None and stop.is_set()))
        self.problem, self.settings, self.timer = problem, settings, Timer(problem)
        self.threads = settings.threads or available_cores()
        self.pooling = False  # whether walkers note their routes for the master
        self._progress = progress
        self._anchor: tuple[Sequence[Tour], float] | None = None
        self._walkers: list[Walker] = []
        self._scores: list[Score] = []

    def walker(self) -> Walker:
        """A new walker with a seed of its own."""
        walker = Walker(self.timer, self.settings_for(len(self._walkers)).seed)
        if self._anchor is not None:
            walker.anchor(*self._anchor)
        self._walkers.append(walker)
        return walker

    def settings_for(self, worker: int) -> Settings:
        """The settings, with another seed for each worker."""
        return replace(self.settings, seed=self.settings.seed * 1_000_003 + worker)

    def anchor(self, tours: Sequence[Tour], penalty: float) -> None:
        """Makes all later walkers pay for each task on another vehicle than in these tours."""
        self._anchor = tours, penalty

    def harvest(self, count: int) -> list[Tour]:
        """Routes that the walkers have noted since the last call: at most `count` from each."""
        return [tour for walker in self._walkers for tour in walker.harvest(count)]

    def note(self, score: Score) -> None:
        """Tells the report of a valid plan. Any thread may call this."""
        if not self._scores or score < self._scores[-1]:
            self._scores.append(score)

    def report(self) -> None:
        """Passes the best score so far to the caller."""
        if self._progress is None or not self._scores:
            return
        best = min(self._scores)
        self._progress(
            Progress(
                seconds=self.clock.elapsed(),
                cost=round(best.cost),
                routes=best.vehicles,
                unassigned=best.lost_tasks,
                iterations=sum(walker.iterations for walker in self._walkers),
            )
        )

    def together(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """Runs the jobs on the run's threads, and reports meanwhile. An error in one ends them all."""
        with ThreadPoolExecutor(self.threads) as pool:
            futures = [pool.submit(job) for job in jobs]
            try:
                while wait(futures, _REPORT_INTERVAL, "FIRST_EXCEPTION").not_done:
                    for future in futures:
                        if future.done():
                            future.result()
                    self.report()
                return [future.result() for future in futures]
            except BaseException:
                self._failed.set()
                raise
