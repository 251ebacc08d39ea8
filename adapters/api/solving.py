"""Solving and checking from end to end: a VROOM dict in, a VROOM dict out."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypedDict, Unpack

import dockvrp
from dockvrp.budget import Budget
from dockvrp.check import Fault, Wording, faults
from dockvrp.check.fault import IDS
from dockvrp.docks import follow_steps
from dockvrp.model import Problem
from dockvrp.settings import Progress, Settings
from dockvrp.wording import log

from ..options import Options
from ..report.day import Day
from ..vroom.advice import warn_about_forced_times, warn_about_method, warn_about_plan
from ..vroom.reader import Input, read_problem
from ..vroom.start import with_feasible_steps
from ..vroom.totals import wrong_totals
from ..vroom.writer import require_geometry, write_solution
from .avoidable_wait import early_starts

# What checking and writing a plan take, with a margin. The engine gets that much less time.
_CLOSING_SECONDS, _CLOSING_SECONDS_PER_TASK = 0.03, 0.0001


class Control(TypedDict, total=False):
    """How a caller follows a run, and ends it."""

    progress: Callable[[Progress], None] | None
    stop: threading.Event | None


def solve(
    problem: Mapping[str, Any],
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Plans routes and loading times. The options are those of `dockvrp solve`, such as `time_limit=30`.

    `progress` hears of the best plan so far. Setting `stop` ends the run with that plan.
    """
    given = read_problem(problem, Options.of(**options))
    return solve_input(given, progress=progress, stop=stop).solution


def check(problem: Mapping[str, Any], solution: Mapping[str, Any], **options: Any) -> dict[str, Any]:
    """Returns `{"code", "valid", "faults"}`. Each fault has a `cause`, a `message` and maybe a `vehicle`."""
    return verdict(check_input(read_problem(problem, Options.of(**options)), solution))


def solve_input(given: Input, **control: Unpack[Control]) -> Day:
    called = time.monotonic()
    require_geometry(given)
    if given.options.plan_mode:
        plan = follow_steps(given.problem, Budget.of(time_left(given).time_limit, control.get("stop")))
    else:
        plan = dockvrp.solve(to_search(given), time_left(given), **control)
        if given.options.settings.bound and plan.lower_bound is None:
            log.warning(
                "There is no lower bound: the time ran out, or a vehicle has driving rules and a cost "
                "`per_hour` under `traffic` or a `speed_factor`."
            )
    warn_about_plan(given.problem, plan)
    return Day(given, plan, write_solution(given, plan, time.monotonic() - called))


def to_search(given: Input) -> Problem:
    """The problem for the engine. Warns of what a search, or its method, cannot hold."""
    warn_about_forced_times(given.problem)
    warn_about_method(given.problem, given.options.settings.method)
    return with_feasible_steps(given.problem)


def time_left(given: Input) -> Settings:
    """The engine's settings, with what remains of the time limit."""
    settings = given.options.settings
    if settings.time_limit is None:
        return settings
    closing = _CLOSING_SECONDS + _CLOSING_SECONDS_PER_TASK * len(given.problem.tasks)
    deadline = given.began + settings.time_limit - closing
    return replace(settings, time_limit=max(0.0, deadline - time.monotonic()))


def check_input(given: Input, solution: Mapping[str, Any]) -> list[Fault]:
    """Every rule that a solution breaks, or else every total that it reports wrongly.

    If the orders have references, the messages use the planner's names and units.
    """
    day = Day.of(given, solution)
    return check_day(day, day.names if any(stop.reference for stop in given.stops) else IDS)


def check_day(day: Day, words: Wording) -> list[Fault]:
    """As `check_input`, for a solution that has been read."""
    problem, plan = day.problem, day.plan
    found = faults(problem, plan, exact=False, words=words) or list(early_starts(problem, plan, words))
    if not found:
        warn_about_delays(day)
    return found or list(wrong_totals(day.given, plan, day.solution))


def warn_about_delays(day: Day) -> None:
    """Names the limits that the late vehicles of a valid, replanned plan break."""
    for fault in day.excused:
        log.warning("%s A delay or a begun trip makes this unavoidable.", fault)


def verdict(found: list[Fault]) -> dict[str, Any]:
    """The result of a check as JSON. `code` is the exit status of `dockvrp check`."""
    keys = ("cause", "message", "vehicle")
    listed = [{key: value for key in keys if (value := getattr(fault, key)) is not None} for fault in found]
    return {"code": 4 if found else 0, "valid": not found, "faults": listed}
