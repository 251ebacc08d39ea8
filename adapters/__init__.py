"""Every edge of dockvrp. The functions here take and return VROOM's JSON as dicts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.replanning import replan
    from .api.scheduling import schedule
    from .api.simulating import simulate
    from .api.solving import check, solve
    from .api.staggering import stagger

__all__ = ["check", "replan", "schedule", "simulate", "solve", "stagger"]

_HOMES = {
    "check": ".api.solving",
    "replan": ".api.replanning",
    "schedule": ".api.scheduling",
    "simulate": ".api.simulating",
    "solve": ".api.solving",
    "stagger": ".api.staggering",
}


def __getattr__(name: str) -> Any:
    """Loads a function on first use, so that the command line starts without NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
