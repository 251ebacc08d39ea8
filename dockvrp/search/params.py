"""The tuning of the loops around the search's moves. `kernels/search/params.hpp` holds that of the moves."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..kernels._native import MoveParams


class Recipe(NamedTuple):
    """A way to anneal a whole plan. Which is best depends on the problem, so a population tries several."""

    heat: float = 1  # as a multiple of the usual
    surcharge: float = 0  # on each vehicle in use, in temperatures; a negative one favours many small routes
    saves_vehicles: bool = False  # whether it begins by minimising the fleet


@dataclass(frozen=True, slots=True, kw_only=True)
class DecompositionParams:
    """How a large plan is searched in subproblems."""

    least_tasks: int = 800  # of a problem that is annealed in parts
    least_packed_tasks: int = 2000  # the same where routes are long
    tasks: int = 500  # of a subproblem
    least_routes: int = 8  # that it is large enough for
    reach: int = 3  # its routes are chosen by so many times its tasks around the seed
    idle_share: float = 0.2  # idle vehicles that it gets for each route
    least_idle: int = 4
    most_levels: int = 200  # of its share of the free doors, so that its calendars stay short
    work_per_task: float = 4e-4  # of one subproblem; setting it up takes about a tenth of that
    least_visits: float = 4  # subproblems that hold a mean task, even if each then gets less work

    # Temperatures, in mean costs of a leg between two tasks of the subproblem
    heat: float = 0.04  # the first is this times the root of the run's iterations for each task
    most_hot: float = 1.6
    cold_share: float = 0.035  # the last, as a share of the first

    # Where the work allows, annealing is followed by subproblems that get all methods of the engine.
    least_solved_tasks: int = 450  # of the whole problem
    solving_share: float = 0.62  # of the budget
    solved_tasks: int = 250  # of one
    solving_work_per_task: tuple[float, float] = (0.011, 0.02)  # of one: the least and the most
    solving_visits: float = 2  # subproblems that hold a mean task, if each then gets the least


@dataclass(frozen=True, slots=True, kw_only=True)
class SearchParams:
    """Work is in the units of a `Budget`. Temperatures and penalties are in mean task costs."""

    moves: MoveParams = field(default_factory=MoveParams)
    decomposition: DecompositionParams = DecompositionParams()
    steps_per_work: float = 8e8  # of the kernel's count, which is in about nanoseconds

    # Annealing
    step: float = 0.01  # work between two looks at the clock
    fewest_steps: int = 8
    heat: float = 0.17  # times the root of a mean trip's stops: reshaping long trips takes more
    most_heated_stops: float = 30  # that count for this; none do in a plan of one trip
    least_hot: float = 0.3
    small_plan_heat: float = 40  # divided by the tasks and added, so that a small plan can change every route
    cold: float = 0.02
    packed_route: float = 6  # mean stops, from which few moves fit unless a task may stay out for a while
    recipes: tuple[Recipe, ...] = (
        Recipe(1, 3, True),
        Recipe(),
        Recipe(1, -4),
        Recipe(1.5, 7, True),
        Recipe(2),
    )
    fleet_share: float = 0.15  # of a run that minimises the fleet first
    unassigned_share: float = 0.7  # of a run in which tasks may stay out, counted from its start
    prize_rise: float = 8  # the factor by which the prizes of such tasks rise
    prize_rise_share: float = 0.8  # over this last share of that phase
    full_fleet_unassigned_share: float = 0.8  # the same with trips and no idle vehicle, where few moves fit

    # The first plan is annealed briefly, since one by insertion alone is too poor to set temperatures by.
    warm_up_share: float = 0.02
    warm_up: tuple[float, float] = (0.3, 0.1)  # from this temperature to that
    very_long_trip: float = 300  # mean stops, from which the first plan of a large day is reordered
    reordering_work_per_task: float = 5e-5

    # Genetic search
    population: tuple[int, int] = (6, 32)  # the fewest and the most
    population_share: float = 0.45  # of the budget, for annealing its first members
    least_member_work: float = 0.002
    member_work_per_pair: float = 1.3e-6  # that one member needs, for each pair of tasks
    member_work_per_triple: float = 1.5e-7  # and for each triple, if vehicles make several trips
    usual_iteration: float = 8e-6  # work; where iterations are dearer, as with breaks, all need more
    child_work_per_stop: float = 2.5e-4  # of a mean route
    least_child_work: float = 6e-4
    fewest_children: int = 100  # of a thread, for which each gets less work down to the least
    children: int = 3  # that a thread makes before the population admits them
    crossover_work: tuple[float, float] = (2e-4, 1.2e-6)  # for each child, and for each of its tasks
    most_donated: int = 12  # routes, in one crossover
    child_temperatures: tuple[float, float] = (0.18, 0.02)
    child_unassigned_share: float = 0.5
    diversity: float = 0.2  # of the arcs: at first, plans that differ less compete for one place
    most_exchanges: int = 40  # groups of routes that are tried from one plan in another

    # The final timetable
    rebookings_per_route: int = 40
    most_rebookings: int = 8000
