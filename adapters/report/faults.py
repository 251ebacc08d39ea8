"""The faults of a plan, as the check finds them, with the planner's names and units."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from dockvrp.check import Fault, excused_faults, faults

if TYPE_CHECKING:
    from .day import Day

# How the check writes ids and stored figures. Its sentences hold no text of the user's.
_TERMS = re.compile(
    r"[Vv]ehicles? (?P<vehicles>\d+(?:, \d+)*)"
    r"|(?P<kind>[Jj]ob|[Pp]ickup|[Dd]elivery) (?P<task>\d+)"
    r"|door (?P<door>\d+) of dock group (?P<dock>\d+)"
    r"|skill (?P<skills>\d+(?:, \d+)*)"
    r"|\[(?P<amount>[-\d, ]+)\]"
    r"|(?:[-\d]{10} )?\d\d:\d\d[^(]*\((?P<time>-?\d+)\)"
)


class NamedFault(NamedTuple):
    """A sentence, and the ids of the vehicles that it names."""

    text: str
    vehicles: frozenset[int]


def faults_of(day: "Day") -> list[NamedFault]:
    """Also the limits that a late vehicle breaks. Doors that were given out for the display count as named.

    The solution's own `violations` stand in where the check finds nothing, as it lacks the run's options.
    """
    problem, plan = replace(day.problem, max_avoidable_wait=None), day.plan
    shown = tuple(route.planned for route in day.routes)
    if sum(not route.loading for route in plan.routes) == sum(not route.loading for route in shown):
        plan = replace(plan, routes=shown)  # no loading was assumed, which the check must do for itself
    found = [*faults(problem, plan, exact=False), *excused_faults(problem, plan)] or _stated(day)
    return [named_fault(day, fault) for fault in found]


def _stated(day: "Day") -> Iterator[Fault]:
    for route in day.plan.routes:
        violations = (*route.violations, *(each for step in route.steps for each in step.violations))
        for cause in dict.fromkeys(violation.cause for violation in violations):
            yield Fault(cause, f"Vehicle {day.problem.vehicles[route.vehicle].id} breaks `{cause}`.")


def named_fault(day: "Day", fault: Fault) -> NamedFault:
    names, vehicles = day.names, set[int]()

    def term(found: re.Match[str]) -> str:
        if found["vehicles"]:
            vehicles.update(labels := list(map(int, found["vehicles"].split(","))))
            return ", ".join(map(names.vehicle, labels))
        if found["task"]:
            noun = {"job": "order", "Job": "Order"}.get(found["kind"], found["kind"])
            return f"{noun} {names.reference(found['kind'].lower(), int(found['task']))}"
        if found["door"]:
            return names.door(int(found["dock"]), int(found["door"]))
        if found["skills"]:
            skills = map(int, found["skills"].split(","))
            return "skill " + ", ".join(
                f'"{name}"' if (name := day.problem.skill_names.get(n)) else str(n) for n in skills
            )
        if found["amount"]:
            return day.units.amount(tuple(map(int, found["amount"].split(","))))
        return day.units.clock(int(found["time"]))

    return NamedFault(_TERMS.sub(term, fault.message), frozenset(vehicles))
