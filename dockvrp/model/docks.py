"""What a depot, a store or a supplier has for loading and unloading: doors and crews."""

from dataclasses import dataclass
from typing import get_args

from .validation import (
    ALWAYS,
    FieldError,
    Window,
    joined_windows,
    require_choice,
    require_whole_fields,
)
from .vehicles import DockUse, Vehicle


@dataclass(frozen=True, slots=True, kw_only=True)
class DockGroup:
    """Equal doors. A loading lies inside one window. Windows that touch count as one."""

    id: int
    count: int
    vehicle_types: frozenset[str] | None = None
    windows: tuple[Window, ...] = (ALWAYS,)
    place: int | None = None
    use: DockUse = "both"
    changeover: int = 0  # seconds between two vehicles at one door
    goods: frozenset[str] | None = None  # that trips may load here; None: all

    def __post_init__(self) -> None:
        item = f"Dock group {self.id}"
        _validate_capacity(item, self)
        require_choice(item, "use", self.use, get_args(DockUse))
        require_whole_fields(item, self, "changeover")
        for key, noun in ("vehicle_types", "types"), ("goods", "names"):
            if isinstance(names := getattr(self, key), str):
                raise FieldError(item, key, f"is {names!r}. It must be a set of {noun}.")

    def admits(self, vehicle: Vehicle, use: DockUse) -> bool:
        """Whether it suits the vehicle's type and that use, wherever it is."""
        return (self.vehicle_types is None or vehicle.type in self.vehicle_types) and self.use in (
            use,
            "both",
        )

    def takes(self, vehicle: Vehicle, use: DockUse = "loading") -> bool:
        """Whether the vehicle may load its trips here, or unload them."""
        return self.place in (None, vehicle.start) and self.admits(vehicle, use)

    def handles(self, goods: str | None) -> bool:
        """Whether a trip with these goods may load here."""
        return goods is None or self.goods is None or goods in self.goods


@dataclass(frozen=True, slots=True, kw_only=True)
class CrewShift:
    """Loading crews on duty from the start of each window until just before its end."""

    count: int
    windows: tuple[Window, ...] = (ALWAYS,)
    place: int | None = None

    def __post_init__(self) -> None:
        _validate_capacity("A crew shift", self)

    def serves(self, vehicle: Vehicle) -> bool:
        """Whether the shift works at the vehicle's depot."""
        return self.place is None or self.place == vehicle.start


def _validate_capacity(item: str, owner: DockGroup | CrewShift) -> None:
    """Checks the fields that groups and shifts share, and puts their windows in order."""
    require_whole_fields(item, owner, "count")
    require_whole_fields(item, owner, "place", optional=True)
    object.__setattr__(owner, "windows", joined_windows(item, owner.windows))
