"""Gives each location its row in the matrices."""

from dataclasses import dataclass, field

from msgspec import UNSET, UnsetType

from dockvrp.errors import InputError

from .spec import CrewSpec, DockSpec, Point


@dataclass(slots=True)
class Places:
    """With matrices a place is the user's index. Without them, equal coordinates share a place."""

    indexed: bool
    names: dict[int, str] = field(default_factory=dict)  # the first item at each place in use
    points: dict[int, tuple[float, float]] = field(default_factory=dict)
    without_point: str | None = None  # the first item that has only an index
    at_point: dict[Point, set[int]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """The rows that a matrix needs."""
        return max(self.names) + 1

    def add(self, item: str, key: str, point: Point | UnsetType, index: int | UnsetType) -> int | None:
        """The place given by an item's `key` and `key_index`, or None if it has neither."""
        if index is UNSET:
            if point is UNSET:
                return None
            if self.indexed:
                raise InputError(f"{item} has no `{key}_index`. With `matrices`, every location needs one.")
            index = min(self.at_point.get(point) or [len(self.at_point)])
        elif not self.indexed:
            raise InputError(
                f"{item} has `{key}_index` {index}, but the problem has no `matrices`. "
                f"Add them, or give only `{key}` coordinates."
            )
        self.names.setdefault(index, item if key == "location" else f"{item} ({key})")
        if point is not UNSET:
            self.at_point.setdefault(point, set()).add(index)
            self.points.setdefault(index, (point.lon, point.lat))
        elif self.without_point is None:
            self.without_point = f"{item} has no `{key}` coordinates"
        return index

    def find(self, item: str, entry: DockSpec | CrewSpec) -> int | None:
        """The place that a group or shift names, if it names one."""
        if entry.location_index is not UNSET:
            if not self.indexed:
                raise InputError(f"{item} has a `location_index`, but no vehicle has a `start_index`.")
            return entry.location_index
        if (point := entry.location) is UNSET:
            return None
        if len(found := self.at_point.get(point, ())) != 1:
            fault = "has several indices. Give `location_index`"
            fault = fault if found else "is no vehicle's exact `start` and no task's exact `location`"
            raise InputError(f"{item}: `location` is [{point.lon}, {point.lat}], which {fault}.")
        return min(found)

    def require_points(self, purpose: str) -> None:
        """Refuses to go on unless every location has coordinates."""
        if self.without_point:
            raise InputError(f"{self.without_point}, which are needed {purpose}.")
