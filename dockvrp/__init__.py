"""Vehicle routing with loading docks: the typed model and the engine.

`dockvrp.adapters` takes and returns VROOM's JSON instead.
"""

from collections.abc import Callable
from threading import Event

from .errors import DockvrpError, InputError, RoutingError
from .model import (
    Break,
    Costs,
    CrewShift,
    DockGroup,
    DrivingRules,
    GivenStep,
    Lateness,
    Limits,
    LoadingRule,
    Overtime,
    Problem,
    Task,
    TrafficPeriod,
    Travel,
    Variability,
    Vehicle,
)
from .model.depots import require_fit
from .plan import Operation, Plan, Route, Step, Trip, Unassigned
from .settings import DEFAULT_SETTINGS, PaperSettings, Progress, Settings

__all__ = [
    "Break",
    "Costs",
    "CrewShift",
    "DockGroup",
    "DockvrpError",
    "DrivingRules",
    "GivenStep",
    "InputError",
    "Lateness",
    "Limits",
    "LoadingRule",
    "Operation",
    "Overtime",
    "PaperSettings",
    "Plan",
    "Problem",
    "Progress",
    "Route",
    "RoutingError",
    "Settings",
    "Step",
    "Task",
    "TrafficPeriod",
    "Travel",
    "Trip",
    "Unassigned",
    "Variability",
    "Vehicle",
    "solve",
]


def solve(
    problem: Problem,
    settings: Settings = DEFAULT_SETTINGS,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Plan:
    """The best plan found, once the independent check has passed it. Docks and crews must fit the fleet.

    `progress` is called on the caller's thread. Setting `stop` ends the run with the best plan so far. The
    search begins from the vehicles' `steps`.
    """
    from . import check, engine  # only now, so that the command line starts without NumPy and HiGHS

    require_fit(problem)
    plan = engine.solve(problem, settings, progress=progress, stop=stop)
    check.require_valid(problem, plan)
    return plan
