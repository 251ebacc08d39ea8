"""Routes and dock schedule together."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from threading import Event

from ..kernels._native import MoveParams
from ..model import Problem
from ..plan import Plan, Tour
from ..search.overbooking import fit_to_doors
from ..search.run import Run
from ..settings import DEFAULT_SETTINGS, Progress, Settings
from ..simulation.margins import rank_with_aim
from .effort import allowed_work, full_work
from .finish import plan_of
from .methods import plan_by_method
from .punctuality import punctual_plan
from .schemes import first_plan, improve
from .start import given_tours, place_locked

__all__ = ["repair", "solve"]

_MOVE_PENALTY = 4  # in mean task costs, for a task that a repair gives to another vehicle
_CHANGE_SHARE = 0.075  # of the move penalty: the worth of a vehicle that keeps its order and times
_FITTING_SHARE = 0.6  # of the time, to fit the tours to doors that are too few


def solve(
    problem: Problem,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    start: Sequence[Tour] = (),
) -> Plan:
    """As `dockvrp.solve`, but it checks neither the problem's depots nor the plan."""
    run = Run(problem, settings, progress, stop)
    first = start or given_tours(run.evaluator, run.budget)
    place_locked(run, first)
    plan = plan_by_method(run, first)
    if start and settings.method != "paper":
        search = run.searches[0]
        search.restart(start)
        if set(search.current().tours) == set(start):
            return min(plan, plan_of(run.evaluator, start), key=partial(rank_with_aim, problem))
    return plan


def repair(
    problem: Problem,
    tours: Sequence[Tour],
    settings: Settings = DEFAULT_SETTINGS,
    *,
    penalty: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """A valid plan that leaves stops on their vehicles in `tours`, unless a move saves `penalty`.

    A vehicle that keeps its stops also keeps their order and its times, unless that costs too much.
    """
    moves = MoveParams() if penalty == 0 else MoveParams.for_small_changes()
    run = Run(problem, replace(settings, method="search"), progress, stop, moves)  # no master knows penalties
    search, budget = run.searches[0], run.budget.with_work(allowed_work(run))
    place_locked(run, tours)
    if penalty is None:
        search.complete(tours, budget)
        penalty = _MOVE_PENALTY * (search.cost_per_task or 1)
    for each in run.searches:
        each.penalise_moves(tours, penalty)
    work = math.sqrt(budget.work * full_work(run))  # on top, since a brief fitting moves far too much
    start = fit_to_doors(run, tours, replace(budget.share(_FITTING_SHARE), work=work))
    budget = budget.copy()

    def settled(own: Run, found: Sequence[Tour]) -> list[Tour]:
        own.note(own.searches[0].timetabled(found).objective)
        own.report(last=True)
        return own.searches[0].restored(tours, _CHANGE_SHARE * penalty)

    if problem.on_time:
        return punctual_plan(run, start, budget, settled)
    best = improve(run, first_plan(run, start, budget), budget)
    return replace(plan_of(run.evaluator, settled(run, best.tours)), still_gaining=run.still_gaining)
