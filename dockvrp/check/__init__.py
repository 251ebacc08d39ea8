"""Verifies a plan against its problem. It imports only the model and the plan, never the solver.

A plan in which no route has a `loading` is taken as another solver's. Each loading is then assumed to end
at the departure, and the faults show the queue that this would cause.

One rule has gaps: `waiting` says for which routes `max_avoidable_wait` is not checked.
"""

from dataclasses import replace

from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.plan import Plan

from . import breaks, costs, crews, doors, loading, loads, locks, queues, replanning, tasks, times, waiting
from .fault import IDS, Fault, Wording
from .route_facts import RouteFacts, bookings_of, trace

__all__ = ["Fault", "Wording", "excused_faults", "faults", "require_valid"]

_STALE = ("travel", "service", "loading", "unloading", "figures")  # what an edit by hand leaves behind


def faults(problem: Problem, plan: Plan, *, exact: bool = True, words: Wording = IDS) -> list[Fault]:
    """Every rule that the plan breaks: route by route, and last the times and figures that do not add up.

    Unless `exact`, a route's cost may be off by what another way of rounding explains. A problem without
    matrices is judged by the legs that its steps report, and not on costs or avoidable waiting.
    """
    routes = _facts(problem, plan, words)
    if plan.replan:
        routes = [replanning.with_excuse(facts, plan.replan) for facts in routes]
    bookings = [each for each in bookings_of(routes) if not replanning.came_too_late(each)]
    found = [
        *tasks.check_coverage(problem, plan, words),
        *locks.check_used(problem, plan, words),
        *queues.check(problem, bookings),
        *doors.check(problem, routes, bookings),
        *crews.check(problem, bookings),
        *costs.check_bound(plan),
    ]
    timed = problem.timed
    for facts in routes:
        found += _route_faults(facts, timed, exact)
        found += replanning.check(facts, plan.replan) if plan.replan else ()
    return sorted(found, key=lambda fault: fault.cause in _STALE)


def require_valid(problem: Problem, plan: Plan) -> None:
    """Lets no plan of our own leave the program unless the independent check passes it."""
    if found := faults(problem, plan):
        raise DockvrpError(
            f"The plan failed dockvrp's own check and was withheld. This is a bug in dockvrp. {found[0]}"
        )


def excused_faults(problem: Problem, plan: Plan, words: Wording = IDS) -> list[Fault]:
    """The doors that late vehicles miss, and the limits of time that they break without reporting it."""
    if not plan.replan:
        return []
    delays = dict(plan.replan.late)
    routes = _facts(
        problem, replace(plan, routes=tuple(r for r in plan.routes if r.vehicle in delays)), words
    )
    found = (fault for facts in routes for family in (times, breaks) for fault in family.check(facts))
    late = [replanning.with_excuse(facts, plan.replan) for facts in routes]
    shut_out = [each for each in bookings_of(late) if replanning.came_too_late(each)]
    return [*doors.check(problem, [], shut_out)] + [
        fault
        for fault in found
        if fault.cause in replanning.LIMITS_OF_TIME
        and not any(step and step.violations for _, step in fault.where)
    ]


def _facts(problem: Problem, plan: Plan, words: Wording) -> list[RouteFacts]:
    routes = trace(problem, plan, words)
    return [replanning.as_replanned(facts, plan.replan) for facts in routes] if plan.replan else routes


def _route_faults(facts: RouteFacts, timed: bool, exact: bool) -> list[Fault]:
    """The compact start and the cost only mean something for a route that keeps its own rules."""
    if unused := list(tasks.check_used(facts)):
        return unused
    found = [
        fault for family in (tasks, locks, loads, loading, times, breaks) for fault in family.check(facts)
    ]
    if found or not facts.problem.travel:
        return found
    return [*waiting.check(facts), *costs.check(facts, timed, exact)]
