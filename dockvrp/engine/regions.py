"""One plan cooled by all threads at once, each in its own region, which is drawn anew at every stage."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..plan import Tour
from ..search import Aim, Draft, Walker, best_of
from .blending import grafted
from .budget import Budget
from .cooling import Cooling, cool, has_long_routes
from .run import Run

_FEWEST_ROUTES = 15  # in a region
_STAGE_PER_TASK = 2e-4  # work; splitting and joining a plan takes a few percent of that
_FEWEST_STAGES, _MOST_STAGES = 8, 200


def can_split(run: Run, plan: Draft) -> bool:
    """Whether each thread would have routes enough to work with."""
    return run.threads > 1 and len(plan.tours) >= _FEWEST_ROUTES * run.threads


def cool_by_regions(run: Run, best: Draft, budget: Budget) -> Draft:
    """The threads share only the docks, so their regions are timed together again after each stage."""
    plan = best
    run.walkers[0].restart(plan.tours, complete=False)
    cooling = Cooling.whole(plan, run.walkers[0].cost_per_task)
    cooling = cooling if has_long_routes(plan) else replace(cooling, loose=0)
    stages = round(budget.size / (_STAGE_PER_TASK * len(run.problem.tasks)))
    stages = min(max(stages, _FEWEST_STAGES), _MOST_STAGES)
    for stage in range(stages):
        if budget.size == 0:
            break
        (hot, aim), (cold, _) = cooling.at(stage / stages), cooling.at((stage + 1) / stages)
        regions, part = _split(run, plan.tours), budget.take(1 / (stages - stage))
        walk = partial(_walk, run, plan, part, Cooling(hot, cold, aim=aim))
        found = run.together([partial(walk, *job) for job in zip(run.walkers, regions, strict=True)])
        plan = _join(run, plan, regions, aim)
        best = best_of([best, plan, *found])
        run.note(best.score)
    return best


def _split(run: Run, tours: Sequence[Tour]) -> list[list[Tour]]:
    """Equal slices along the line between two random tasks."""
    places = [task.place for task in run.problem.tasks]
    one, other = (run.timer.layout.matrices[0][run.random.choice(places)].tolist() for _ in range(2))

    def position(tour: Tour) -> float:
        return float(sum(one[places[task]] - other[places[task]] for task in tour.tasks) / len(tour.tasks))

    ranked, count = sorted(tours, key=position), run.threads
    return [
        ranked[len(ranked) * index // count : len(ranked) * (index + 1) // count] for index in range(count)
    ]


def _walk(
    run: Run, plan: Draft, budget: Budget, cooling: Cooling, walker: Walker, region: Sequence[Tour]
) -> Draft:
    walker.restart(plan.tours, complete=False)
    walker.focus([task for tour in region for task in tour.tasks], only=True)
    return cool(run, walker, budget, cooling)


def _join(run: Run, plan: Draft, regions: Sequence[Sequence[Tour]], aim: Aim) -> Draft:
    """Each walker's region in one plan. If they counted on the same free doors, one alone may be better."""
    parts = [walker.current() for walker in run.walkers]
    tours: list[Tour] = []
    for part, region in zip(parts, regions, strict=True):
        frozen = {tour.vehicle for tour in plan.tours} - {tour.vehicle for tour in region}
        tours = grafted(run.timer.layout, tours, [tour for tour in part.tours if tour.vehicle not in frozen])
    run.walkers[0].restart(tours, complete=aim == Aim.cost)
    joined = run.walkers[0].current()
    return best_of([joined, *parts]) if aim == Aim.cost else joined
