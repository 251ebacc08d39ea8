"""Tours as the engine's parts hand them to each other, turned into plans that can be checked."""

from collections.abc import Sequence

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.engine.finish import plan_of
from dockvrp.plan import Plan, Tour
from dockvrp.timing import Timer


def timer_of(document: dict) -> Timer:
    """The timer of a VROOM problem."""
    return Timer(read_problem(document).problem)


def valid_plan(timer: Timer, tours: Sequence[Tour]) -> Plan:
    """The tours at their own times, which must break no rule."""
    plan = plan_of(timer, tours)
    assert faults(timer.problem, plan) == []
    return plan
