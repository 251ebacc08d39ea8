"""Changes under which a problem of some thirty tasks reaches each scheme of the engine at little work."""

from contextlib import ExitStack, contextmanager
from unittest import mock

from dockvrp.engine.methods import plan_by_method
from dockvrp.engine.schemes import SCHEMES as TABLE
from dockvrp.kernels._native import MoveParams
from dockvrp.search.run import Run

SMALL_PARTS = {
    "search.decomposition.SMALL_FLEET": 2,
    "search.decomposition._ANNEALED_TASKS": 10,
    "search.parts._MOST_LEVELS": 8,
}
# For each, the row of the engine's table that is to suit, the constants to change, and the moves' parameters.
SCHEMES = {
    "apart": ("apart", {}, {}),
    "genetic": ("genetic", {}, {}),
    "annealed parts": ("parts", SMALL_PARTS | {"engine.schemes.LARGE_DAY": 0}, {"large_day": 0}),
    "solved parts": (
        "parts",
        SMALL_PARTS
        | {"search.decomposition._SOLVED_TASKS": 10, "search.decomposition._SOLVING_WORK": (0, 0.001)},
        {},
    ),
    "alternation": (
        "alternation",
        {"engine.schemes.alternation_share": lambda *_: 0.7, "engine.alternation._ROUND_WORK": 5e-5},
        {},
    ),
    "estimated breaks": ("apart", {}, {"long_route": 2}),
    "only changed routes booked": ("apart", {}, {"most_list_scheduled": 0}),
}


def moves(**changes):
    params = MoveParams()
    for name, value in changes.items():
        setattr(params, name, value)
    return params


@contextmanager
def reaching(scheme):
    """Of the rows that can be passed over, only the scheme's own suits."""
    row, constants, _ = SCHEMES[scheme]
    with ExitStack() as stack:
        stack.enter_context(mock.patch.dict(TABLE))
        for name in TABLE.keys() - {"dives", "polish", "apart"}:
            TABLE[name] = (lambda *_, suits=name == row: suits), TABLE[name][1]
        for name, value in constants.items():
            stack.enter_context(mock.patch(f"dockvrp.{name}", value))
        yield


def solve_by(scheme, problem, settings, progress=None):
    with reaching(scheme):
        return plan_by_method(Run(problem, settings, progress, moves=moves(**SCHEMES[scheme][2])), ())
