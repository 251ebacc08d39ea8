"""One problem under many settings."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property

from dockvrp import engine
from dockvrp.check import faults, require_valid
from dockvrp.docks.doors import assign_doors, door_operations
from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.model.calendar import Calendar
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Plan, Route, Tour
from dockvrp.search.reasons import unassigned
from dockvrp.settings import Settings
from dockvrp.simulation import simulate
from dockvrp.simulation.margins import rank_with_aim
from dockvrp.timing.evaluator import RouteEvaluator

from ..workers.runs import Workers
from .bottlenecks import Bottleneck, bottlenecks, improved
from .variants import Axis, Variant


@dataclass(frozen=True)
class WhatIf:
    """The best plan known for a variant. `problem` is the problem under that variant."""

    variant: Variant
    problem: Problem
    plan: Plan
    seconds: float

    @cached_property
    def rank(self) -> tuple[float, ...]:
        return rank_with_aim(self.problem, self.plan)

    @property
    def peak(self) -> int:
        """The most loadings and unloadings at once, over all docks."""
        operations = (each for route in self.plan.routes for each in route.operations if each.task is None)
        return Calendar.of((each.start, each.end, 1) for each in operations).peak

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        return bottlenecks(self.problem, self.plan)

    @cached_property
    def on_time(self) -> float:
        """The share on simulated days."""
        means = self.plan.simulation or simulate(self.problem, self.plan).plan.simulation
        return means.on_time if means else 1

    @property
    def trips(self) -> int:
        return sum(len(route.trips) for route in self.plan.routes)


def run_variants(
    problem: Problem, variants: Sequence[Variant], settings: Settings, workers: Workers
) -> Iterator[WhatIf]:
    """A run for each variant, as they finish."""
    with closing(workers.map(_solve, (problem, settings), variants)) as outcomes:
        for variant, outcome in outcomes:
            if isinstance(outcome.value, DockvrpError):
                raise type(outcome.value)(f"With {variant}: {outcome.value}")
            yield WhatIf(variant, variant.apply(problem), outcome.value, outcome.seconds)


def share_plans(runs: Sequence[WhatIf], retiming: bool) -> list[WhatIf]:
    """The last pass: each variant takes its neighbours' plans if they are valid for it and rank better.

    The tightest goes first, so a good plan is handed on from neighbour to neighbour, and one more door
    never ranks worse. With `retiming`, a plan that is taken over then makes use of its new setting's room.
    """
    best = list(runs)
    for position in sorted(range(len(best)), key=lambda position: best[position].variant.looseness):
        neighbours = [run for run in best if _offers(run.variant, best[position].variant)]
        for source in sorted(neighbours, key=lambda run: run.rank):
            best[position] = _with_offer(best[position], source)
        if retiming and best[position] is not runs[position]:
            best[position] = replace(
                best[position], plan=improved(best[position].problem, best[position].plan)
            )
    return best


def _solve(shared: tuple[Problem, Settings], variant: Variant) -> Plan:
    """It touches no file and no routing server, so a cluster needs neither."""
    problem = variant.apply(shared[0])
    plan = engine.solve(problem, replace(shared[1], interval=variant.values.get(Axis("interval"))))
    require_valid(problem, plan)
    return plan


def _offers(source: Variant, target: Variant) -> bool:
    """Plans go to looser settings, and also to fewer doors or crews, which may still be enough for them.

    They never go to another interval, or intervals could not be compared.
    """
    differences = source.differences(target)
    if target.ignore_docks and not source.ignore_docks:
        return not differences
    if source == target or Axis("interval") in differences or len(differences) > 1:
        return False
    return all(axis.at_the_docks or source.looseness < target.looseness for axis in differences)


def _with_offer(run: WhatIf, source: WhatIf) -> WhatIf:
    same_costs = all(axis.name != "loading_time" for axis in source.variant.differences(run.variant))
    if same_costs and rank_with_aim(run.problem, source.plan) >= run.rank:
        return run
    evaluator = RouteEvaluator(run.problem)
    tours = [_same_departures(run.problem, evaluator.data.places, route) for route in source.plan.routes]
    try:
        routes = [evaluator.route(tour) for tour in tours]
    except DockvrpError:  # a route cannot keep its times under this setting
        return run
    plan = Plan(routes=assign_doors(run.problem, routes), unassigned=source.plan.unassigned)
    plan = simulate(run.problem, plan).plan if run.problem.on_time else plan
    if rank_with_aim(run.problem, plan) >= run.rank or faults(run.problem, plan):
        return run
    return replace(run, plan=replace(plan, unassigned=unassigned(evaluator, tours)))


def _same_departures(problem: Problem, places: DockPlaces, route: Route) -> Tour:
    """The route under this problem's loading time and docks. Each trip leaves when it did."""
    vehicle, slots = problem.vehicles[route.vehicle], []
    at_tasks = (at for at in door_operations(problem, places, route) if at.task is not None)
    for at in sorted(
        [*(at for at in route.operations if at.task is None), *at_tasks], key=lambda at: at.step
    ):
        loads = at.use == "loading" and at.task is None
        seconds = vehicle.loading.duration(route.steps[at.step].load) if loads else at.length
        place = vehicle.start if at.task is None else problem.tasks[at.task].place
        docks = places.admitting(vehicle, place, at.use) if seconds else []
        slots.append((at.end - seconds, at.dock if at.dock in docks else next(iter(docks), None)))
    return replace(route.tour, start=slots[0][0], dock=slots[0][1], slots=tuple(slots[1:]))
