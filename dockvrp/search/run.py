"""What all parts of one run share: the problem, the time limit, the threads and the progress report."""

import math
import random
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event, Lock
from typing import Any, TypeAlias, TypeVar

from ..budget import FINISH_SECONDS_PER_TASK, Budget
from ..kernels._native import MoveParams, RoutePool
from ..model import Problem
from ..plan import Plan, Tour
from ..settings import MAX_EFFORT, Progress, Settings, available_cores
from ..timing.evaluator import RouteEvaluator
from .search import Objective, Search, Solution, has_gained, tours_of

T = TypeVar("T")

_REPORT_INTERVAL = 0.1  # seconds


class Run:
    """One call of the engine."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        progress: Callable[[Progress], None] | None = None,
        stop: Event | None = None,
        moves: MoveParams | None = None,
    ) -> None:
        self._failed = failed = Event()
        limit = math.inf if settings.time_limit is None else settings.time_limit
        limit -= FINISH_SECONDS_PER_TASK * len(problem.tasks)
        self.budget = replace(
            Budget.of(limit), stopped=lambda: failed.is_set() or bool(stop and stop.is_set())
        )
        self.problem, self.settings, self.evaluator = problem, settings, RouteEvaluator(problem)
        self.moves = moves
        self.threads = settings.threads or available_cores()
        self.random = random.Random(settings.seed)  # for the calling thread alone
        self.searches = [
            Search(self.evaluator, self.settings_for(thread).seed, moves) for thread in range(self.threads)
        ]
        self.pool: RoutePool | None = None  # of the trips in good plans, while the master wants them
        self.part_iterations = 0  # of the runs of subproblems
        self._progress = progress
        self._next_report = 0.0
        self._best: Objective | None = None
        self._last_gain: tuple[Objective, int] | None = None  # and after how many iterations it came
        self._lock = Lock()
        self._executor = ThreadPoolExecutor(self.threads)  # its threads end with the run

    def of_part(self, problem: Problem, seed: int) -> "Run":
        """A silent run of a subproblem on one thread, which ends when this one must."""
        run = Run(problem, replace(self.settings, threads=1, seed=seed % 2**31), None, None, self.moves)
        run.budget = self.budget.with_work()
        return run

    def with_problem(self, problem: Problem) -> "Run":
        """A further run on the same threads, for the same day at other prices. Its effort allows no retry."""
        settings = replace(self.settings, seed=self.random.getrandbits(31), effort=MAX_EFFORT - 1)
        run, first = Run(problem, settings, self._progress, None, self.moves), self.searches[0]
        run.budget, run._failed, run._executor = self.budget, self._failed, self._executor
        unmoved = [Tour(vehicle, (task,)) for task, vehicle in first.original_vehicles.items()]
        for search in run.searches if unmoved else ():
            search.penalise_moves(unmoved, first.move_penalty)
        return run

    def report_plan(self, plan: Plan) -> None:
        """The last report, with a cost that is not the search's own."""
        self._best = Objective(0, len(plan.unserved), plan.cost, len(plan.routes), 0)
        self.report(last=True)

    def settings_for(self, thread: int) -> Settings:
        """The settings, with another seed for each thread."""
        return replace(self.settings, seed=self.settings.seed * 1_000_003 + thread)

    def pooled(self) -> list[Tour]:
        """The trips that the searches have met since the last call, those of the best plans first."""
        return tours_of(self.pool.drain()) if self.pool else []

    @property
    def iterations(self) -> int:
        """Of all searches so far."""
        return self.part_iterations + sum(search.iterations for search in self.searches)

    @property
    def still_gaining(self) -> bool:
        """Whether the best plan gained notably in the second half. At its very end, any annealing is flat."""
        return self._last_gain is not None and self._last_gain[1] > self.iterations / 2

    def note(self, objective: Objective) -> None:
        """Tells the report of a valid plan. Any thread may call this."""
        with self._lock:
            self._best = min(objective, self._best or objective)
            if self._last_gain is None or has_gained(self._last_gain[0], objective):
                self._last_gain = objective, self.iterations

    def report(self, *, last: bool = False) -> None:
        """Passes the best objective so far to the caller, unless it has only just heard one."""
        best, seconds = self._best, time.monotonic() - self.budget.began
        if self._progress is None or best is None or (seconds < self._next_report and not last):
            return
        self._next_report = seconds + _REPORT_INTERVAL
        self._progress(
            Progress(
                seconds=seconds,
                cost=round(best.cost),
                routes=best.vehicles,
                unassigned=best.lost_tasks,
                iterations=self.iterations,
            )
        )

    def on_threads(self, job: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
        """Calls `job` with each thread's search, followed by that thread's item of each of the arguments."""
        return self.together([partial(job, *own) for own in zip(self.searches, *arguments, strict=True)])

    def together(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """Runs the jobs on the run's threads, and reports meanwhile. An error in one ends them all."""
        futures = [self._executor.submit(job) for job in jobs]
        try:
            pending = set(futures)
            while pending:
                done, pending = wait(pending, _REPORT_INTERVAL, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                self.report()
            return [future.result() for future in futures]
        except BaseException:
            self._failed.set()
            wait(futures)
            raise


Scheme: TypeAlias = Callable[[Run, Solution, Budget], Solution]  # a way to improve a plan
