"""How much work a run gets, in the units of a `Budget`, for each thread."""

import math

from ..budget import Budget
from ..model import ALWAYS
from ..search.annealing import SMALL_DAY
from ..search.run import Run
from ..settings import MAX_EFFORT

_WORK_PER_TASK = 0.045  # at full effort
_FULL_WORK_TASKS = 300  # a problem with more tasks gets less work for each
TINY_DAY = 12  # tasks; fewer need less work for each
_EFFORT_SHARES = 0.01, 0.03, 0.1, 0.25, 0.5  # of the work, for each `effort` below the highest


def allowed_work(run: Run) -> float:
    """With only a time limit, it is enough to use any sensible one, unless the problem is small."""
    if run.settings.effort not in (None, MAX_EFFORT):
        return _work_for(run, len(run.problem.tasks)) * _EFFORT_SHARES[run.settings.effort]
    return full_work(run) * (max(1, len(run.problem.tasks) / 10) if _is_timed(run) else 1)


def full_work(run: Run) -> float:
    """The work with default settings. Even on a small day, a wait of seconds may save a truck."""
    return _work_for(run, max(len(run.problem.tasks), SMALL_DAY))


def passes(run: Run, budget: Budget) -> list[float]:
    """The work of each pass over a small, plain problem. Other problems have none, and use all their work.

    With doors, trips or breaks, a pass that gains nothing proves little.
    """
    tasks = len(run.problem.tasks)
    work = max(5 * math.pow(tasks / 300, 2.5) * (0.1 if _is_one_free_tour(run) else 1), 2.5e-4 * tasks)
    is_plain = not run.evaluator.data.calendars and run.evaluator.native.is_plain
    return [work, work, 2 * work] if is_plain and not _is_timed(run) and 4 * work <= budget.size() else []


def retry_work(run: Run) -> float:
    """For a second try at tasks that are left out. It is 0 on a large day, which it would not help."""
    is_full_effort = run.settings.effort in (None, MAX_EFFORT) and not _is_timed(run)
    is_modest = TINY_DAY < len(run.problem.tasks) <= _FULL_WORK_TASKS
    return 2 * _work_for(run, SMALL_DAY) if is_full_effort and is_modest else 0


def _work_for(run: Run, size: int) -> float:
    tasks = len(run.problem.tasks)
    return _WORK_PER_TASK * min(tasks**2 / TINY_DAY, size, math.sqrt(size * _FULL_WORK_TASKS))


def _is_timed(run: Run) -> bool:
    return run.settings.time_limit is not None and run.settings.effort is None


def _is_one_free_tour(run: Run) -> bool:
    """2-opt and Or-opt solve a single tour whose stops may come in any order at a tenth of the work."""
    in_any_order = all(task.windows == (ALWAYS,) and task.partner is None for task in run.problem.tasks)
    return in_any_order and len(run.problem.vehicles) == 1
