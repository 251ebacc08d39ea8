"""Simulated annealing with a population: many walks begin, and the better ones get the remaining work."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..plan import Tour
from ..search import Aim, Draft, Walker, best_of
from .budget import Budget
from .run import Run


def E(k, d):
    return float(os.environ.get(k, d))


_STEP = 0.01  # work between two looks at the clock
_FEWEST_STEPS = 10
_WARM_UP = 0.02  # of the budget; a first plan is too poor to set the temperatures by
_HOT_PART = E("HOT", 0.35)  # of the cooling, in which walks may give up tasks and none is dropped
_STAGES = int(E("STAGES", 8))  # after it
_WORK_PER_WALK = E("WPW", 0.03)  # and task: with less, one longer walk does better than two
_MOST_WALKS = 16
_LONG_ROUTE = 6  # stops; insertion alone rarely empties a longer one


@dataclass(frozen=True, slots=True)
class Cooling:
    """Temperatures that fall geometrically."""

    hot: float
    cold: float

    def at(self, share: float) -> float:
        """The temperature when this share of the way is done."""
        return float(self.hot ** (1 - share) * self.cold**share)

    def part(self, begin: float, end: float) -> "Cooling":
        """The stretch between two shares."""
        return Cooling(self.at(begin), self.at(end))


def cool(run: Run, walks: Sequence[tuple[Walker, Aim]], budget: Budget, cooling: Cooling) -> None:
    """Moves the walkers in turn, on the calling thread, until the budget is spent."""
    step, work = min(_STEP, budget.work / _FEWEST_STEPS / len(walks)), 0.0
    while True:
        for walker, aim in walks:
            if (spent := budget.spent(work)) >= 1:
                return
            walker.walk(step, cooling.at(spent), aim, pooling=run.pooling)
            run.note(walker.best_score)
            work += step


def first_plan(run: Run, start: Sequence[Tour], budget: Budget) -> Draft:
    """`start` completed and roughly improved. It is a valid plan even if the budget is empty."""
    part = budget.take(_WARM_UP)
    return best_of(run.together([partial(_warm_up, run, run.walker(), start, part) for _ in range(run.threads)]))


def anneal(run: Run, best: Draft, budget: Budget) -> Draft:
    """The best plan of a whole cooling from `best`."""
    if budget.size == 0:
        return best
    walks_per_thread = round(budget.size / (_WORK_PER_WALK * len(run.problem.tasks)))
    walkers = [run.walker() for _ in range(run.threads * max(1, min(walks_per_thread, _MOST_WALKS // run.threads)))]
    for walker in walkers:
        walker.restart(best.tours, complete=False)
    # Moves that reshape a plan cost a share of a route, and the last ones a share of a task.
    scale = walkers[0].cost_per_task
    cooling = Cooling(scale * max(E("H", 0.12) * best.stops_per_route, 0.4), scale * E("C", 0.025))

    aims = [Aim.serve, Aim.squeeze] if best.stops_per_route >= _LONG_ROUTE and E("SQ", 1) else [Aim.serve]
    _stage(run, walkers, aims, budget.take(E("HOTB", 0.35)), cooling.part(0, _HOT_PART))
    best = best_of([best, *(walker.best() for walker in walkers)])
    for walker in walkers:
        _serve_again(walker)

    cooling = cooling.part(_HOT_PART, 1)
    for stage in range(_STAGES):
        if budget.size == 0:
            break
        stretch = cooling.part(stage / _STAGES, (stage + 1) / _STAGES)
        _stage(run, walkers, [Aim.cost], budget.take(1 / (_STAGES - stage)), stretch)
        walkers.sort(key=lambda walker: walker.best_score)
        best = best_of([best, walkers[0].best()])
        walkers = _survivors(walkers, run.threads, stage)
    return best


def _warm_up(run: Run, walker: Walker, start: Sequence[Tour], budget: Budget) -> Draft:
    walker.restart(start)
    run.note(walker.score)
    cool(run, [(walker, Aim.cost)], budget, Cooling(0.3 * walker.cost_per_task, 0.1 * walker.cost_per_task))
    return walker.best()


def _stage(run: Run, walkers: Sequence[Walker], aims: Sequence[Aim], budget: Budget, cooling: Cooling) -> None:
    walks = [(walker, aims[index % len(aims)]) for index, walker in enumerate(walkers)]
    teams = [walks[thread :: run.threads] for thread in range(run.threads)]
    run.together([partial(cool, run, team, budget, cooling) for team in teams])


def _serve_again(walker: Walker) -> None:
    """Takes back the tasks that the walk has given up, or else returns to its best plan."""
    best = walker.best()
    walker.restart(walker.current().tours)
    if walker.score.losses > best.score.losses:
        walker.restart(best.tours, complete=False)


def _survivors(ranked: list[Walker], threads: int, stage: int) -> list[Walker]:
    """Drops the worst walks. Once each thread has but one, the worse half follows the better."""
    if os.environ.get("DBG"):
        print(stage, [(round(w.best_score.cost), w.best_score.vehicles) for w in ranked])
    count = threads * max(1, int(len(ranked) / threads * E("KEEP", 0.7)))
    leaders = count if count < len(ranked) or stage < E("CLONE", 2) else (count + 1) // 2
    for rank, walker in enumerate(ranked[:count]):
        walker.restart(ranked[rank % leaders].current().tours, complete=False)
    return ranked[:count]
