"""Replanning a day that has begun, from end to end."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import msgspec

from dockvrp import replanning
from dockvrp.check import faults, require_valid
from dockvrp.plan import Plan, rank
from dockvrp.settings import Progress
from dockvrp.simulation.margins import rank_with_aim, shortfall

from ..options import Options
from ..report.day import Day
from ..vroom.advice import warn_about_plan
from ..vroom.begun_trips import cancelled_stops, require_begun_trips, with_breaches
from ..vroom.changes import changes_between
from ..vroom.events import Events, read_record
from ..vroom.plan_in_force import read_plan_in_force
from ..vroom.reader import Input, read_problem
from ..vroom.validation import convert
from ..vroom.writer import require_geometry, write_solution
from .scheduling import moves
from .solving import Control, time_left, warn_about_delays


def replan(
    problem: Mapping[str, Any],
    solution: Mapping[str, Any],
    *,
    now: int | str,
    late: Sequence[Mapping[str, Any]] = (),
    closed: Sequence[Mapping[str, Any]] = (),
    withdrawn: Sequence[int | str] = (),
    broken_down: Sequence[int | str] = (),
    move_cost: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Plans the rest of the day. `problem` is the day as it is known now, and `solution` the plan in force.

    `late` holds `{"vehicle", "delay"}`, `closed` holds `{"dock", "door"}`, and the next two vehicle ids.
    They add to what the solution carries from earlier calls. The options are those of `solve`.
    """
    reported = {"late": late, "closed": closed, "withdrawn": withdrawn, "broken_down": broken_down}
    events = read_events({"now": now, **reported, "move_cost": move_cost})
    given = read_problem(problem, Options.of(**options))
    return replan_input(given, solution, events, progress=progress, stop=stop).solution


def read_events(document: Mapping[str, Any]) -> Events:
    """Ask before the problem is read, which may take long."""
    return convert(document, Events, "The replanning")


def replan_input(
    given: Input, solution: Mapping[str, Any], events: Events, **control: Unpack[Control]
) -> Day:
    called, problem = time.monotonic(), given.problem
    force = read_plan_in_force(given, solution)
    record, delays = read_record(given, force.plan, events)
    record, cancelled = with_breaches(problem, force.plan, record), cancelled_stops(given, force, record)
    in_force = replanning.InForce(problem, force.plan, record, delays, cancelled)
    require_begun_trips(given, plan := in_force.plan, in_force.record, lacks_loadings=force.lacks_loadings)
    require_geometry(given)
    was_out = {task for task, entry in force.listed.items() if entry.route is None}
    hires = any(left.outsourcing_cost is not None and left.task not in was_out for left in plan.unassigned)
    may_stay = events.move_cost is None and not (events.late or hires or faults(problem, plan))
    lacking = shortfall(problem, replace(plan, replan=None)) if may_stay else 0  # as it was planned
    if plan.unassigned or lacking or not may_stay:
        found = replanning.replan(problem, in_force, time_left(given), move_cost=events.move_cost, **control)
        stays = may_stay and (*rank(problem, plan)[:2], lacking) <= rank_with_aim(problem, found)[:3]
        plan = _with_reasons(plan, found) if stays else found
    require_valid(problem, plan)
    warn_about_plan(problem, plan)
    warn_about_delays(Day(given, plan))
    result = write_solution(given, plan, time.monotonic() - called)
    result["summary"]["moved"] = list(moves(given, force.plan, plan, sorted(force.listed)))
    result["summary"]["changes"] = msgspec.to_builtins(changes_between(given, force, plan))
    return Day(given, plan, result)


def _with_reasons(plan: Plan, found: Plan) -> Plan:
    """A task that `found` serves has taken the place of another."""
    known = {left.task: left for left in found.unassigned}
    displaces = "It could only be served in place of another order."
    left_out = (known.get(left.task, replace(left, reason=displaces)) for left in plan.unassigned)
    return replace(plan, unassigned=tuple(left_out), still_gaining=found.still_gaining)
