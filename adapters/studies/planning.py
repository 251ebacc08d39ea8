"""What a worker does for a study. It touches no file and no routing server, so a cluster needs neither."""

from dockvrp.check import require_valid
from dockvrp.engine import solve
from dockvrp.model import Problem
from dockvrp.plan import Plan
from dockvrp.settings import Settings


def checked_plan(problem: Problem, settings: Settings) -> Plan:
    plan = solve(problem, settings)
    require_valid(problem, plan)
    return plan
