"""Rounds in which column generation and the search improve the best plan side by side."""

from __future__ import annotations

import os
from functools import partial
from typing import TYPE_CHECKING

from ..search import Aim, Draft, Walker, best_of
from .annealing import Cooling, E, cool
from .blending import blend
from .budget import Budget
from .run import Run

if TYPE_CHECKING:
    from ..columns import Generator

_ROUND = E("ROUND", 1.5)  # work between two exchanges of plans
_POLISH = E("POLISH", 0.2)  # of a round of column generation
_ROUTES_PER_TASK = 10  # that the search passes to the master in a round
_MEMORY = 0.6  # of earlier rounds' gains
_PROBE_EVERY = 3  # rounds, in which the method that gains less gets a thread too


def recombine(run: Run, best: Draft, budget: Budget) -> Draft:
    """Each round gives the threads to the method that has lately gained more, and keeps the gains of all."""
    from ..columns import Generator

    teams = [(run.walker(), Generator(run.timer, run.settings_for(thread))) for thread in range(run.threads)]
    gains = {_generate: 1.0, _reheat: 0.0}
    rounds = max(1, round(budget.size / _ROUND))
    for number in range(rounds):
        if budget.size == 0:
            break
        routes = run.harvest(_ROUTES_PER_TASK * len(run.problem.tasks))
        for _, generator in teams:
            generator.add(routes)
        ahead, behind = sorted(gains, key=gains.__getitem__, reverse=True)
        methods = [ahead] * (run.threads - 1) + [ahead if (number + 1) % _PROBE_EVERY else behind]
        if E("MIX", 0):
            methods = [_generate, _reheat if E("MIX", 0) == 1 else _generate]
        part = budget.take(1 / (rounds - number))
        jobs = [partial(method, run, *team, best, part.copy()) for method, team in zip(methods, teams, strict=True)]
        drafts = run.together(jobs)
        for method in set(methods):
            found = best_of(draft for draft, used in zip(drafts, methods, strict=True) if used is method)
            gains[method] = _MEMORY * gains[method] + _gain(best, found)
        if os.environ.get("DBG"):
            print(f"{run.clock.elapsed():.1f}", round(best.score.cost), [(m.__name__, round(d.score.cost - best.score.cost)) for m, d in zip(methods, drafts)])
        best = best_of([best, *drafts])
        for draft in drafts:
            best = blend(teams[0][0], run.timer.layout, best, draft, budget.clock)
        run.note(best.score)
    return best


def _generate(run: Run, walker: Walker, generator: Generator, best: Draft, budget: Budget) -> Draft:
    """The master counts docks only at instants, so the search times its plan to the second and mends it."""
    part = budget.take(1 - _POLISH)
    walker.restart(generator.improve(best.tours, part.clock, part.work) or best.tours)
    scale = walker.cost_per_task
    cool(run, [(walker, Aim.cost)], budget.copy(), Cooling(E("PH", 0.02) * scale, 0.005 * scale))
    return walker.best()


def _reheat(run: Run, walker: Walker, generator: Generator, best: Draft, budget: Budget) -> Draft:
    walker.restart(best.tours, complete=False)
    scale = walker.cost_per_task
    cool(run, [(walker, Aim.cost)], budget.take(0.05), Cooling(E("RH", 0.06) * scale, E("RH", 0.06) * scale))
    walker.restart(walker.current().tours, complete=False)  # a plan that differs is worth more than the old one
    cool(run, [(walker, Aim.cost)], budget.copy(), Cooling(E("RH", 0.06) * scale, 0.005 * scale))
    return walker.best()


def _gain(before: Draft, after: Draft) -> float:
    if after.score.losses != before.score.losses:
        return before.score.cost * (after.score.losses < before.score.losses)
    return max(0.0, before.score.cost - after.score.cost)
