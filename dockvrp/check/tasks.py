"""Who serves what: every task once, shipments whole, stages, skills, pins, locks and the caps on them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.wording import counted, listed

from .fault import IDS, Fault, Wording
from .route_facts import RouteFacts
from .trips import TripFacts

_FREE_STEPS = ("break", "unload", "end")  # of a locked vehicle


def check_coverage(problem: Problem, plan: Plan, words: Wording = IDS) -> Iterator[Fault]:
    """A task is served once or unassigned once, and a vehicle has one route at most. A locked one has it."""
    served = Counter(index for route in plan.routes for index in route.tasks)
    left = Counter(entry.task for entry in plan.unassigned)
    for index, task in enumerate(problem.tasks):
        if served[index] + left[index] != 1:
            how = f"served {counted(served[index], 'time')} and unassigned {counted(left[index], 'time')}"
            yield Fault("coverage", f"The {words.task(task)} is {how}. It must appear once.")
    for entry in plan.unassigned:
        task = problem.tasks[entry.task]
        if task.kind != "delivery" and entry.outsourcing_cost != task.outsourcing_cost:
            yield Fault("cost", f"The {words.task(task)} is not left out at its outsourcing_cost.")
    routes = Counter(route.vehicle for route in plan.routes)
    excused = plan.replan.disrupted if plan.replan else set()
    for index, vehicle in enumerate(problem.vehicles):
        if routes[index] > 1:
            yield Fault("coverage", f"{words.vehicle(vehicle.id)} has {routes[index]} routes.", vehicle.id)
        elif vehicle.locked and vehicle.listed_tasks and not routes[index] and index not in excused:
            yield Fault("locked", f"{words.vehicle(vehicle.id)} is locked, but has no route.", vehicle.id)


def check(facts: RouteFacts) -> Iterator[Fault]:
    """The vehicle may serve these tasks in this order, and in so many trips."""
    served, limit = len(facts.route.tasks), facts.vehicle.limits.tasks
    if limit is not None and served > limit:
        yield facts.fault("max_tasks", f"serves {counted(served, 'task')}, but max_tasks is {limit}")
    if (trips := len(facts.trips)) > facts.vehicle.max_trips:
        yield facts.fault("max_trips", f"makes {trips} trips, but max_trips is {facts.vehicle.max_trips}")
    for trip, start in zip(facts.trips, facts.trip_starts, strict=True):
        is_cut_short = facts.is_broken_down and trip is facts.trips[-1]
        if not trip.tasks and trips > 1 and not is_cut_short:
            yield facts.fault("coverage", f"serves no task on its trip of {facts.words.clock(start)}")
        yield from _skills_and_shipments(facts, trip, is_cut_short)
        for first, second in pairwise(step for step in trip.steps if step.task is not None):
            if trip.tasks[first.index or 0].stage > trip.tasks[second.index or 0].stage:
                serves = f"serves {facts.name(second)} after {facts.name(first)}"
                yield facts.fault("stage", f"{serves}, which has a later stage", second)
    yield from _locked_steps(facts) if facts.vehicle.locked else ()


def _skills_and_shipments(facts: RouteFacts, trip: TripFacts, is_cut_short: bool) -> Iterator[Fault]:
    earlier, words = set(), facts.words
    for step in (step for step in trip.steps if step.task is not None):
        task, serves = facts.problem.tasks[step.index or 0], f"serves {facts.name(step)}"
        earlier.add(step.index)
        if lacking := sorted(task.skills - facts.vehicle.skills):
            yield facts.fault("skills", f"{serves} but lacks skill {listed(map(words.skill, lacking))}", step)
        if task.vehicle is not None and task.vehicle != facts.route.vehicle:
            owner = words.vehicle(facts.problem.vehicles[task.vehicle].id)
            yield facts.fault("vehicle", f"{serves}, which is pinned to {owner}", step)
        if task.partner is None or (task.kind == "pickup" and is_cut_short):
            continue
        partner = words.task(facts.problem.tasks[task.partner])
        if task.partner not in trip.tasks:
            where = " on the same trip" if len(facts.trips) > 1 else ""
            yield facts.fault("precedence", f"{serves} without its {partner}{where}", step)
        elif task.kind == "delivery" and task.partner not in earlier:
            yield facts.fault("precedence", f"{serves} before its {partner}", step)


def _locked_steps(facts: RouteFacts) -> Iterator[Fault]:
    """It drives its `steps`, at the times that they force."""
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
