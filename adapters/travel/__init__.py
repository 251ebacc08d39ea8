"""Travel data: `matrices` and road `geometry` from a routing server, or estimates from straight lines.

Those two modules are slow to import, so they are left out here and the command line starts fast.
"""

from .settings import ANY_PROFILE, OnProgress, Point, Router, TravelSettings, on_earth

__all__ = ["ANY_PROFILE", "OnProgress", "Point", "Router", "TravelSettings", "on_earth"]
