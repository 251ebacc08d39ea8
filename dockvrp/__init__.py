"""Vehicle routing with loading docks: the typed model and the engine.

`dockvrp.adapters` takes and returns VROOM's JSON instead.
"""

from collections.abc import Callable
from threading import Event
from typing import TYPE_CHECKING, Any

from .errors import DockvrpError, InputError, RoutingError
from .settings import DEFAULT_SETTINGS, PaperSettings, Progress, Settings

if TYPE_CHECKING:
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
    from .plan import Operation, Plan, Route, Step, Trip, Unassigned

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
    problem: "Problem",
    settings: Settings = DEFAULT_SETTINGS,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> "Plan":
    """The best plan found, once the independent check has passed it. Docks and crews must fit the fleet.

    `progress` is called on the caller's thread. Setting `stop` ends the run with the best plan so far. The
    search begins from the vehicles' `steps`.
    """
    from . import check, engine  # only now, so that the command line starts without NumPy and HiGHS
    from .model.depots import require_fit

    require_fit(problem)
    plan = engine.solve(problem, settings, progress=progress, stop=stop)
    check.require_valid(problem, plan)
    return plan


def __getattr__(name: str) -> Any:
    """Loads the model on first use, so that the command line starts without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import model, plan

    return getattr(model if hasattr(model, name) else plan, name)
