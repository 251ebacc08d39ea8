"""What a depot, a store or a supplier has for loading and unloading: doors and crews."""

from dataclasses import dataclass

from .validation import ALWAYS, Name, Validated, Whole, Window, join_windows
from .vehicles import DockUse, Vehicle


@dataclass(frozen=True, slots=True, kw_only=True)
class DockGroup(Validated):
    """Equal doors. A loading lies inside one window. Windows that touch count as one."""

    noun = "Dock group"
    id: int
    count: Whole
    vehicle_types: frozenset[Name] | None = None
    windows: tuple[Window, ...] = (ALWAYS,)
    place: Whole | None = None
    use: DockUse = "both"
    changeover: Whole = 0  # seconds between two vehicles at one door
    goods: frozenset[Name] | None = None  # that trips may load here; None: all

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        join_windows(self, "windows")

    def admits(self, vehicle: Vehicle, use: DockUse) -> bool:
        """Whether it suits the vehicle's type and that use, wherever it is."""
        suits = self.vehicle_types is None or vehicle.type in self.vehicle_types
        return suits and self.use in (use, "both")

    def handles(self, goods: str | None) -> bool:
        """Whether a trip with these goods may load here."""
        return goods is None or self.goods is None or goods in self.goods


@dataclass(frozen=True, slots=True, kw_only=True)
class CrewShift(Validated):
    """Loading crews on duty from the start of each window until just before its end."""

    count: Whole
    windows: tuple[Window, ...] = (ALWAYS,)
    place: Whole | None = None

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        join_windows(self, "windows")
