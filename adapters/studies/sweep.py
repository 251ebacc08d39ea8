"""One problem under many settings."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property

from dockvrp.check import faults
from dockvrp.docks.doors import assign_doors
from dockvrp.errors import DockvrpError
from dockvrp.model import DockUse, Problem
from dockvrp.model.calendar import Calendar
from dockvrp.plan import Plan, Route, Step, Tour, rank
from dockvrp.search.reasons import unassigned
from dockvrp.search.search import Search
from dockvrp.settings import Settings
from dockvrp.timing.evaluator import RouteEvaluator

from ..workers.runs import Workers
from .bottlenecks import Bottleneck, bottlenecks
from .planning import checked_plan
from .variants import Variant


@dataclass(frozen=True)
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
        """The most loadings and unloadings at once, over all docks."""
        return Calendar.of(
            (each.start, each.end, 1) for route in self.plan.routes for each in route.operations
        ).peak

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        return bottlenecks(self.problem, self.plan)

    @property
    def trips(self) -> int:
        return sum(1 + len(route.tour.reloads) for route in self.plan.routes)


def run_variants(
    problem: Problem, variants: Sequence[Variant], settings: Settings, workers: Workers
) -> Iterator[Run]:
    """A run for each variant, as they finish."""
    with closing(workers.map(_solve, (problem, settings), variants)) as outcomes:
        for variant, outcome in outcomes:
            if isinstance(outcome.value, DockvrpError):
                raise type(outcome.value)(f"With {variant}: {outcome.value}")
            yield Run(variant, variant.apply(problem), outcome.value, outcome.seconds)


def share_plans(runs: Sequence[Run], retiming: bool) -> list[Run]:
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
            best[position] = _retimed(best[position])
    return best


def _solve(shared: tuple[Problem, Settings], variant: Variant) -> Plan:
    problem, settings = shared
    return checked_plan(variant.apply(problem), replace(settings, interval=variant.interval))


def _offers(source: Variant, target: Variant) -> bool:
    """Plans go to looser settings, and also to fewer doors or crews, which may still be enough for them.

    They never go to another interval, or intervals could not be compared.
    """
    differences = source.differences(target)
    if target.ignore_docks and not source.ignore_docks:
        return not differences
    if source == target or source.interval != target.interval or len(differences) > 1:
        return False
    return all(axis.at_the_docks or source.looseness < target.looseness for axis in differences)


def _with_offer(run: Run, source: Run) -> Run:
    same_costs = all(axis.name != "loading_time" for axis in source.variant.differences(run.variant))
    if same_costs and source.rank >= run.rank:
        return run
    evaluator = RouteEvaluator(run.problem)
    return _better(
        run, evaluator, [_same_departures(run.problem, route) for route in source.plan.routes], source.plan
    )


def _retimed(run: Run) -> Run:
    evaluator = RouteEvaluator(run.problem)
    return _better(
        run,
        evaluator,
        Search(evaluator, 0).timetabled([route.tour for route in run.plan.routes]).tours,
        run.plan,
    )


def _better(run: Run, evaluator: RouteEvaluator, tours: Sequence[Tour], original: Plan) -> Run:
    """The run with these tours, if they are all the routes of `original`, valid, and an improvement."""
    if len(tours) < len(original.routes):
        return run
    try:
        routes = [evaluator.route(tour) for tour in sorted(tours, key=lambda tour: tour.vehicle)]
    except DockvrpError:  # a route cannot keep its times under this setting
        return run
    served = {task for tour in tours for task in tour.tasks}
    left_out = tuple(left for left in original.unassigned if left.task not in served)
    plan = Plan(routes=assign_doors(run.problem, routes), unassigned=left_out)
    if rank(run.problem, plan) >= run.rank or faults(run.problem, plan):
        return run
    return replace(run, plan=replace(plan, unassigned=unassigned(evaluator, tours)))


def _same_departures(problem: Problem, route: Route) -> Tour:
    """The route under this problem's loading time and docks. Each trip leaves when it did."""
    vehicle = problem.vehicles[route.vehicle]

    def slot(step: Step, dock: int | None) -> tuple[int, int | None]:
        use: DockUse = "unloading" if step.kind == "unload" else "loading"
        seconds = step.service if step.kind == "unload" else vehicle.loading.duration(step.load)
        docks = [index for index, group in enumerate(problem.docks) if seconds and group.takes(vehicle, use)]
        return step.arrival + step.waiting + step.service - seconds, dock if dock in docks else next(
            iter(docks), None
        )

    start, dock = slot(route.steps[0], route.tour.dock)
    slots = tuple(slot(step, step.dock) for step in route.steps if step.kind in ("unload", "reload"))
    return replace(route.tour, start=start, dock=dock, slots=slots)
