"""The order in which search and column generation take their turns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..budget import Budget
from ..kernels._native import Phase, RoutePool
from ..plan import Plan, Tour, rank
from ..search.annealing import Cooling, anneal
from ..search.decomposition import anneal_in_parts, is_better_in_parts, solve_in_parts, solving_share
from ..search.genetic import population_for
from ..search.run import Run
from ..search.schemes import first_plan, improve
from ..search.search import Search, Solution, best_of, gain
from ..timing.evaluator import RouteEvaluator
from .alternation import alternate, columns_alone
from .finish import finish, plan_of, with_unloadings_booked
from .params import EngineParams


def plan_by_method(run: Run, start: Sequence[Tour], params: EngineParams) -> Plan:
    """Runs the method that the settings name, and then the proof if they ask for one."""
    if run.settings.interval is not None:
        from ..columns import check_interval

        check_interval(run.evaluator, run.settings)
    return _with_bound(run, start, params) if run.settings.bound else _plan(run, start, run.budget, params)


def _plan(run: Run, start: Sequence[Tour], budget: Budget, params: EngineParams) -> Plan:
    if run.settings.method == "paper":
        return with_unloadings_booked(run, _paper(run, start, budget, params), cut_short=budget.expired())
    tasks = len(run.problem.tasks)
    budget = budget.with_work(work := params.work_for(tasks, run.settings))
    short_of_time = budget.seconds_left() < min(work, params.full_work(tasks))
    tours = _improve(run, start, budget, params).tours
    return finish(run, tours, cut_short=short_of_time or budget.stopped())


def repair_tours(run: Run, tours: Sequence[Tour], penalty: float | None, params: EngineParams) -> list[Tour]:
    """Searches with a charge on each stop that changes its vehicle."""
    if penalty is None:
        run.searches[0].complete(tours, run.budget)
        penalty = params.move_penalty * (run.searches[0].cost_per_task or 1)
    for search in run.searches:
        search.penalise_moves(tours, penalty)
    budget = run.budget.with_work(params.work_for(len(run.problem.tasks), run.settings))
    best = improve(run, first_plan(run, tours, budget), budget)
    run.note(run.searches[0].timetabled(best.tours).objective)
    run.report(last=True)
    return run.searches[0].restored(tours, params.change_share * penalty)


def _paper(run: Run, start: Sequence[Tour], budget: Budget, params: EngineParams) -> Plan:
    """What the method leaves out is inserted. A plan by search stands in if that still serves less."""
    from ..columns import paper_method

    search = run.searches[0]
    if any(vehicle.max_trips > 1 for vehicle in run.problem.vehicles):
        vehicles = tuple(replace(vehicle, max_trips=1, steps=()) for vehicle in run.problem.vehicles)
        search = Search(RouteEvaluator(replace(run.problem, vehicles=vehicles)), run.settings.seed)
    search.complete(start, budget)
    stand_in = search.current()
    if stand_in.objective.lost_tasks:
        part = budget.share(params.stand_in_share).with_work(params.stand_in_work)
        stand_in = anneal(run, search, part, Cooling.between(params.search.warm_up, search.cost_per_task))
    tours = paper_method(run.evaluator, run.settings, budget)
    if sum(len(tour.tasks) for tour in tours) == len(run.problem.tasks):
        return plan_of(run.evaluator, tours)
    plan = finish(run, tours, cut_short=budget.expired())
    quick = finish(run, stand_in.tours, cut_short=True)
    return quick if rank(run.problem, quick)[:2] < rank(run.problem, plan)[:2] else plan


def _improve(run: Run, start: Sequence[Tour], budget: Budget, params: EngineParams) -> Solution:
    tasks, method = len(run.problem.tasks), run.settings.method
    if method == "columns":
        run.searches[0].complete(start, budget)
        run.note(run.searches[0].objective)
        return columns_alone(run, run.searches[0].current(), budget, params)
    uses_the_time = run.settings.time_limit is not None and run.settings.effort is None
    passes = [] if uses_the_time else params.passes(run.problem, budget.size())
    best = first_plan(run, start, budget.with_work(sum(passes)) if passes else budget)
    if share := solving_share(run, best, budget):
        best = anneal_in_parts(run, best, budget.take(1 - share))
        return solve_in_parts(run, best, budget, partial(_one_pass, params=params))
    if is_better_in_parts(run, best):
        return improve(run, best, budget)
    if tasks <= params.enumeration_tasks and (not passes or _has_dock_choices(run)):
        is_listed = method == "default" and budget.size() > 0
        return improve(run, _enumerated(run, best, budget) if is_listed else best, budget)
    for number, work in enumerate(passes):
        before, best = best, _one_pass(run, best, budget.with_work(work), params)
        has_stalled = gain(before, best) <= params.least_progress * before.objective.cost
        if number > 0 and has_stalled and not best.objective.lost_tasks:
            break
    return best if passes else _one_pass(run, best, budget, params)


def _has_dock_choices(run: Run) -> bool:
    """With doors or trips even a few tasks can hide their optimum from a brief search."""
    return bool(run.evaluator.data.calendars) or any(v.max_trips > 1 for v in run.problem.vehicles)


def _one_pass(run: Run, best: Solution, budget: Budget, params: EngineParams) -> Solution:
    main = budget.take(1 - params.intensify_share)
    share = params.search_share(len(run.problem.tasks), best.stops_per_trip, main.size())
    if best.has_reloads and population_for(run, best, main):
        share = max(share, params.genetic_share_with_trips)
    if run.settings.method == "default" and share < 1:
        run.pool = RoutePool()
        best = alternate(run, improve(run, best, main.take(share)), main, params)
    else:
        best = improve(run, best, main)
    return _intensified(run, best, budget, params)


def _enumerated(run: Run, best: Solution, budget: Budget) -> Solution:
    from ..columns import exact

    search = run.searches[0]
    search.complete(exact(run.evaluator, budget.share(0.5)) or best.tours, budget)
    return best_of([search.current(), best])


def _intensified(run: Run, best: Solution, budget: Budget, params: EngineParams) -> Solution:
    """A cold run that builds on the timetable, where the others make a new one for each move."""
    search = run.searches[0]
    search.restart(best.tours)
    cooling = replace(Cooling.between(params.intensify, search.cost_per_task), phase=Phase.intensify)
    return best_of([anneal(run, search, budget, cooling), best])


def _with_bound(run: Run, start: Sequence[Tour], params: EngineParams) -> Plan:
    """If the plan has used up its time and the proof has not, the rest goes to the plan."""
    from ..columns import lower_bound

    budget = run.budget.share(1 - params.bound_share)
    plan = _plan(run, start, budget, params)
    used_its_time = budget.progress() > 1 - params.least_resumed_share
    tours, pooled = [route.tour for route in plan.routes], run.pooled(2 * len(run.problem.tasks))
    bound = lower_bound(run.evaluator, tours, pooled, run.budget, run.together)
    can_go_on = run.settings.method != "paper" and not plan.unassigned  # the bound is for the same tasks
    if can_go_on and used_its_time and run.budget.progress() < 1 - params.least_resumed_share:
        plan = min(plan, _plan(run, tours, run.budget, params), key=lambda found: rank(run.problem, found))
    return replace(plan, lower_bound=bound)
