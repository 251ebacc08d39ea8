"""The methods that the settings can name, with or without the proof of a lower bound."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..budget import Budget
from ..plan import Plan, Tour, rank
from ..search.run import Run
from ..simulation.margins import rank_with_aim
from .effort import allowed_work, full_work
from .finish import finish, plan_of
from .punctuality import punctual_plan
from .schemes import first_plan, improve

_BOUND_SHARE = 0.5  # of the time limit
_STAND_IN_SHARE = 0.2  # of the time and of the default work, to serve the tasks that a first plan leaves out


def plan_by_method(run: Run, start: Sequence[Tour]) -> Plan:
    """Runs the method that the settings name, and then the proof if they ask for one."""
    if run.settings.interval is not None:
        from ..columns import Statistics

        Statistics(run.evaluator).interval(run.settings, parts=1)  # refuses it before any time is spent
    return _with_bound(run, start) if run.settings.bound else _plan(run, start, run.budget)


def _plan(run: Run, start: Sequence[Tour], budget: Budget) -> Plan:
    if run.settings.method == "paper":
        return _paper(run, start, budget)
    budget = budget.with_work(allowed_work(run))
    short_of_time = budget.seconds_left() < min(budget.work, full_work(run))
    if run.problem.on_time:
        return punctual_plan(run, start, budget, _settled, cut_short=short_of_time)
    best = improve(run, first_plan(run, start, budget), budget)
    tours = run.searches[0].on_earliest_vehicles(best.tours)
    plan = finish(run, tours, cut_short=short_of_time or budget.stopped())
    return replace(plan, still_gaining=run.still_gaining)


def _settled(run: Run, tours: Sequence[Tour]) -> list[Tour]:
    return run.searches[0].timetabled(run.searches[0].on_earliest_vehicles(tours)).tours


def _paper(run: Run, start: Sequence[Tour], budget: Budget) -> Plan:
    """What the method leaves out is inserted. A plan by search stands in if that still serves less."""
    from ..columns import paper_method

    vehicles = tuple(
        own if own.locked else replace(own, max_trips=1, steps=()) for own in run.problem.vehicles
    )
    single_trips = run.of_part(replace(run.problem, vehicles=vehicles), run.settings.seed)
    stand_in = first_plan(single_trips, start, budget.with_work(full_work(run)))
    if stand_in.objective.lost_tasks:
        part = budget.with_work(full_work(run)).share(_STAND_IN_SHARE)
        stand_in = improve(single_trips, stand_in, part, "apart")
    tours = paper_method(run.evaluator, run.settings, budget)
    run.searches[0].restart(tours)  # which moves slots for what the method knows nothing of, like unloadings
    keeps_slots = not run.evaluator.data.calendars or set(run.searches[0].current().tours) == set(tours)
    if sum(len(tour.tasks) for tour in tours) == len(run.problem.tasks) and keeps_slots:
        return plan_of(run.evaluator, tours)
    plan = finish(run, tours, cut_short=budget.expired())
    quick = finish(run, stand_in.tours, cut_short=True)
    return quick if rank(run.problem, quick)[:2] < rank(run.problem, plan)[:2] else plan


def _with_bound(run: Run, start: Sequence[Tour]) -> Plan:
    """If the plan has used up nearly all of its time and the proof has not, the rest goes to the plan."""
    from ..columns import lower_bound

    budget, nearly_all = run.budget.share(1 - _BOUND_SHARE), 0.95
    plan = _plan(run, start, budget)
    used_its_time = budget.progress() > nearly_all
    tours, pooled = [route.tour for route in plan.routes], run.pooled()[: 2 * len(run.problem.tasks)]
    bound = lower_bound(run.evaluator, tours, pooled, run.budget, run.together)
    can_go_on = run.settings.method != "paper" and not plan.unserved  # the bound is for the same tasks
    if can_go_on and used_its_time and run.budget.progress() < nearly_all:
        plan = min(plan, _plan(run, tours, run.budget), key=partial(rank_with_aim, run.problem))
    return replace(plan, lower_bound=bound)
