"""Loading times for routes that were settled elsewhere, and dock slots for a solver that knows no docks."""

from .retiming import breaks_rules, follow_steps, repair, schedule

__all__ = ["breaks_rules", "follow_steps", "repair", "schedule"]
