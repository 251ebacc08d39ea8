"""One problem under many settings."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from dockvrp.check import faults
from dockvrp.docks import assign_doors
from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.plan import Plan, Route, Tour, rank
from dockvrp.settings import Settings
from dockvrp.timing import Timer

from ..vroom.writer import peak
from .variants import Variant
from .workers import Workers, checked_plan


@dataclass(frozen=True, slots=True)
class Run:
    """The best plan known for a variant. `problem` is the problem under that variant."""

    variant: Variant
    problem: Problem
    plan: Plan
    seconds: float

    @property
    def rank(self) -> tuple[int, ...]:
        return rank(self.problem, self.plan)

    @property
    def peak(self) -> int:
        """The most loadings at once, over all docks."""
        return peak(route.loading for route in self.plan.routes if route.loading)


def run_variants(
    problem: Problem,
    variants: Sequence[Variant],
    settings: Settings,
    workers: Workers,
    on_run: Callable[[Run], None],
) -> list[Run]:
    """A run for each variant, in their order. `on_run` sees each as it finishes."""
    runs = {}
    with closing(workers.map(_solve, (problem, settings), enumerate(variants))) as outcomes:
        for (position, variant), outcome in outcomes:
            if isinstance(outcome.value, DockvrpError):
                raise type(outcome.value)(f"With {variant}: {outcome.value}")
            runs[position] = Run(variant, variant.apply(problem), outcome.value, outcome.seconds)
            on_run(runs[position])
    return [runs[position] for position in sorted(runs)]


def share_plans(runs: Sequence[Run]) -> list[Run]:
    """The last pass: each variant takes its neighbours' plans if they are valid for it and rank better.

    The tightest goes first, so a good plan is handed on from neighbour to neighbour, and one more door
    never ranks worse. Nothing here depends on the order in which the runs finished.
    """
    best = list(runs)
    for position in sorted(range(len(best)), key=lambda position: best[position].variant.looseness):
        neighbours = [run for run in best if _offers(run.variant, best[position].variant)]
        for giver in sorted(neighbours, key=lambda run: run.rank):
            best[position] = _better(best[position], giver)
    return best


def _solve(shared: tuple[Problem, Settings], item: tuple[int, Variant]) -> Plan:
    (problem, settings), (_, variant) = shared, item
    return checked_plan(variant.apply(problem), replace(settings, interval=variant.interval))


def _offers(giver: Variant, taker: Variant) -> bool:
    """Plans go to looser settings, and also to fewer doors or crews, which may still be enough for them.

    They never go to another interval, or intervals could not be compared.
    """
    differences = giver.differences(taker)
    if taker.ignore_docks and not giver.ignore_docks:
        return not differences
    if giver == taker or giver.interval != taker.interval or len(differences) > 1:
        return False
    return all(axis.at_the_docks or giver.looseness < taker.looseness for axis in differences)


def _better(run: Run, giver: Run) -> Run:
    same_costs = all(axis.name != "loading_time" for axis in giver.variant.differences(run.variant))
    if same_costs and giver.rank >= run.rank:
        return run
    timer = Timer(run.problem)
    tours = [tour for route in giver.plan.routes if (tour := _same_departure(timer, route))]
    if len(tours) < len(giver.plan.routes):
        return run
    routes = assign_doors([timer.route(tour) for tour in tours])
    offer = replace(run, plan=Plan(routes=routes, unassigned=giver.plan.unassigned))
    return offer if offer.rank < run.rank and not faults(run.problem, offer.plan) else run


def _same_departure(timer: Timer, route: Route) -> Tour | None:
    """The route under the timer's loading time, if it can still leave when it did."""
    starts = timer.starts(route.vehicle, route.tasks)
    if starts is None or starts.end(start := route.steps[0].arrival - starts.loading) is None:
        return None
    groups, vehicle = timer.problem.docks, timer.problem.vehicles[route.vehicle]
    docks = [index for index, group in enumerate(groups) if starts.loading and group.takes(vehicle)]
    dock = route.tour.dock if route.tour.dock in docks else next(iter(docks), None)
    return Tour(route.vehicle, route.tasks, start, dock)
