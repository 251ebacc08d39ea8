"""Parameters under which a problem of some thirty tasks reaches each scheme of the engine at little work."""

from dataclasses import replace

from dockvrp.engine import solve_run
from dockvrp.engine.params import EngineParams
from dockvrp.kernels._native import MoveParams
from dockvrp.search.params import DecompositionParams, SearchParams
from dockvrp.search.run import Run

NEVER = 10**6


def moves(**changes):
    params = MoveParams()
    for name, value in changes.items():
        setattr(params, name, value)
    return params


def engine(**search):
    return EngineParams(search=replace(SearchParams(population=(NEVER, NEVER)), **search))


SCHEMES = {
    "apart": engine(),
    "genetic": engine(
        population=(4, 4),
        least_member_work=3e-5,
        member_work_per_pair=0,
        least_child_work=0.002,
        child_work_per_stop=0,
    ),
    "decomposition": engine(
        decomposition=DecompositionParams(
            least_tasks=0, least_packed_tasks=0, tasks=10, least_routes=1, most_levels=8
        ),
        moves=moves(least_for_savings=0),
    ),
    "solved parts": engine(
        decomposition=DecompositionParams(
            least_solved_tasks=0, solved_tasks=10, least_routes=1, solving_work_per_task=(0, 0.001)
        )
    ),
    "alternation": replace(
        engine(),
        short_trip=NEVER,
        columns_work=0,
        columns_work_per_task=0,
        round_work=0.004,
        first_dive=0,
        stall=1,
    ),
    "estimated breaks": engine(moves=moves(always_exact_below=0)),
    "only changed routes booked": engine(moves=moves(most_list_scheduled=0)),
}


def solve_by(scheme, problem, settings):
    params = SCHEMES[scheme]
    return solve_run(Run(problem, settings, None, None, params.search), (), params)
