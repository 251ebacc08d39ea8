"""One problem under many settings."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property

from dockvrp import engine
from dockvrp.check import require_valid
from dockvrp.engine.finish import plan_of
from dockvrp.engine.start import place_locked
from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.model.calendar import Calendar
from dockvrp.plan import Plan
from dockvrp.search.run import Run
from dockvrp.settings import Settings
from dockvrp.simulation import simulate
from dockvrp.simulation.margins import rank_with_aim

from ..workers.runs import Workers
from .bottlenecks import BRIEF, Bottleneck, bottlenecks, improved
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
    """The last pass: each variant takes over its neighbours' plans if they then rank better.

    The tightest goes first, so a good plan is handed on from neighbour to neighbour, and one more door
    never ranks worse. With `retiming`, a plan that is taken over then makes use of its new setting's room.
    """
    best = list(runs)
    for at, own in sorted(enumerate(runs), key=lambda entry: entry[1].variant.looseness):
        for source in sorted(best, key=lambda run: run.rank):
            best[at] = _with_offer(best[at], source)
        if retiming and best[at] is not own:
            best[at] = replace(own, plan=improved(own.problem, best[at].plan))
    return best


def _solve(shared: tuple[Problem, Settings], variant: Variant) -> Plan:
    """It touches no file and no routing server, so a cluster needs neither."""
    problem = variant.apply(shared[0])
    plan = engine.solve(problem, replace(shared[1], interval=variant.values.get(Axis("interval"))))
    require_valid(problem, plan)
    return plan


def _with_offer(run: WhatIf, source: WhatIf) -> WhatIf:
    """No plan goes to another interval, or intervals could not be compared."""
    axes = [axis.name for axis in source.variant.differences(run.variant)]
    own, other = (each.variant.values.get(Axis("interval")) for each in (run, source))
    if len(axes) > 1 or own not in (None, other):
        return run
    if "loading_time" not in axes and rank_with_aim(run.problem, source.plan) >= run.rank:
        return run
    return min(run, replace(run, plan=_taken_over(run.problem, source.plan)), key=lambda each: each.rank)


def _taken_over(problem: Problem, plan: Plan) -> Plan:
    """As much of the plan as is valid for this problem. Each route leaves when it did, if it can."""
    run, tours = Run(problem, BRIEF), []
    for route in plan.routes:
        first, rule = route.steps[0], problem.vehicles[route.vehicle].loading
        tours.append(replace(route.tour, start=max(0, first.arrival - rule.duration(first.load))))
    place_locked(run, tours)
    run.searches[0].restart(tours)
    plan = plan_of(run.evaluator, run.searches[0].current().tours)
    require_valid(problem, plan)
    return simulate(problem, plan).plan if problem.on_time else plan
