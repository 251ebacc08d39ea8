"""A locked vehicle drives its `steps`, at the times that they force."""

from collections.abc import Iterator

from dockvrp.model import Problem
from dockvrp.plan import Plan

from .fault import Fault, Wording
from .route_facts import RouteFacts

_FREE_STEPS = ("break", "unload", "end")


def check_used(problem: Problem, plan: Plan, words: Wording) -> Iterator[Fault]:
    used = {route.vehicle for route in plan.routes} | (plan.replan.disrupted if plan.replan else set())
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.locked and vehicle.listed_tasks and index not in used:
            yield Fault("locked", f"{words.vehicle(vehicle.id)} is locked, but has no route.", vehicle.id)


def check(facts: RouteFacts) -> Iterator[Fault]:
    """Its breaks, its unloadings and its end are free."""
    if not facts.vehicle.locked:
        return
    given = [step for step in facts.vehicle.steps if step.kind not in _FREE_STEPS]
    made = [step for step in facts.route.steps if step.kind not in _FREE_STEPS]
    made = made if given and given[0].kind == "start" else made[1:]
    if [(step.kind, step.index) for step in given] != [(step.kind, step.index) for step in made]:
        yield facts.fault("locked", "is locked, but does not follow its steps")
        return
    for wish, step in zip(given, made, strict=True):
        if not wish.forced[0] <= step.begin <= wish.forced[1]:
            begins = f"begins {facts.name(step)} at {facts.words.clock(step.begin)}"
            yield facts.fault("locked", f"{begins}, which its locked steps do not allow", step)
