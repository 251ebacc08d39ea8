"""Verifies a plan against its problem. It imports only the model and the plan, never the solver.

A plan in which no route has a `loading` is taken as another solver's. Each loading is then assumed to end
at the departure, and the faults show the queue that this would cause.

One rule has gaps: `waiting` says for which routes `max_avoidable_wait` is not checked.
"""

from dataclasses import replace

from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.plan import Plan

from . import breaks, costs, doors, loading, queues, replanning, shortage, tasks, times, waiting
from .fault import IDS, Fault, Wording
from .route_facts import RouteFacts, bookings_of, trace

__all__ = ["Fault", "Wording", "excused_faults", "faults", "require_valid"]

_STALE = ("travel", "service", "loading", "unloading", "figures")  # what an edit by hand leaves behind


def faults(problem: Problem, plan: Plan, *, exact: bool = True, words: Wording = IDS) -> list[Fault]:
    """Every rule that the plan breaks: route by route, and last the times and figures that do not add up.

    Unless `exact`, a route's cost may be off by what another way of rounding explains. A problem without
    matrices is judged by the legs that its steps report, and not on costs or avoidable waiting.
    """
    routes, timed = trace(problem, plan, words), problem.timed
    if replan := plan.replan:
        routes = [replanning.with_excuse(replanning.as_replanned(facts, replan), replan) for facts in routes]
    bookings = [each for each in bookings_of(problem, routes) if not replanning.came_too_late(each)]
    found = [
        *tasks.check_coverage(problem, plan, words),
        *queues.check(problem, bookings),
        *doors.check(problem, routes, bookings),
        *shortage.check_crews(problem, bookings),
        *(replanning.check_doors(bookings, replan) if replan else ()),
    ]
    if (bound := plan.lower_bound) is not None and bound > plan.cost:
        found.append(Fault("lower_bound", f"The lower bound {bound} is above the cost {plan.cost}."))
    for facts in routes:
        found += _route_faults(facts, timed, exact)
        found += replanning.check(facts, replan) if replan else ()
    return sorted(found, key=lambda fault: fault.cause in _STALE)


def require_valid(problem: Problem, plan: Plan) -> None:
    """Lets no plan of our own leave the program unless the independent check passes it."""
    if found := faults(problem, plan):
        raise DockvrpError(
            f"The plan failed dockvrp's own check and was withheld. This is a bug in dockvrp. {found[0]}"
        )


def excused_faults(problem: Problem, plan: Plan, words: Wording = IDS) -> list[Fault]:
    """The doors that late vehicles miss, and the limits of time that they break without reporting it."""
    if not (replan := plan.replan):
        return []
    delayed = replace(plan, routes=tuple(each for each in plan.routes if each.vehicle in dict(replan.late)))
    routes = [replanning.as_replanned(facts, replan) for facts in trace(problem, delayed, words)]
    found = (fault for facts in routes for family in (times, breaks) for fault in family.check(facts))
    unreported = (fault for fault in found if not any(step and step.violations for _, step in fault.where))
    bookings = bookings_of(problem, [replanning.with_excuse(facts, replan) for facts in routes])
    shut_out = doors.check(problem, [], list(filter(replanning.came_too_late, bookings)))
    return [*shut_out, *(fault for fault in unreported if fault.cause in replanning.LIMITS_OF_TIME)]


def _route_faults(facts: RouteFacts, timed: bool, exact: bool) -> list[Fault]:
    """The compact start and the cost only mean something for a route that keeps its own rules."""
    is_asked_for = facts.vehicle.steps and not facts.vehicle.listed_tasks  # which only plan mode heeds
    if not (facts.route.tasks or facts.is_broken_down or is_asked_for):
        return [facts.fault("coverage", "has a route without a task. An unused vehicle has no route")]
    found = [fault for family in (tasks, loading, times, breaks) for fault in family.check(facts)]
    if found or not facts.problem.travel:
        return found
    return [*waiting.check(facts), *costs.check(facts, timed, exact)]
