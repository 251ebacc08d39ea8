"""Which loading stands at which door, and which finds none."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from dockvrp.model import ALWAYS, Window
from dockvrp.plan import Loading

from .day import Day, Trip
from .occupancy import groups_for

_IDLE_DOORS_SHOWN = 6  # a group may say 9,999 doors to mean "plenty"


@dataclass(slots=True)
class Lane:
    """A row of the door chart: a door, or a place in the yard for loadings without one."""

    name: str
    group: str = ""
    windows: tuple[Window, ...] = (ALWAYS,)
    overflow: bool = False
    loadings: list[tuple[Trip, Loading]] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The door as the loading list names it. Places in the yard have no name."""
        if self.overflow:
            return self.group
        return ", ".join(filter(None, [self.group, self.name]))

    def closed(self, span: Window) -> list[Window]:
        """The parts of the span outside the opening hours."""
        if self.windows == (ALWAYS,):
            return []
        inner = (min(max(time, span[0]), span[1]) for window in self.windows for time in window)
        edges = [span[0], *inner, span[1]]
        return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]

    def has_room(self, loading: Loading) -> bool:
        is_open = self.windows == (ALWAYS,) or any(
            opens <= loading.start and loading.end <= closes for opens, closes in self.windows
        )
        return is_open and all(
            other.end <= loading.start or loading.end <= other.start for _, other in reversed(self.loadings)
        )


def lanes(day: Day) -> list[Lane]:
    """The doors, then the overflow.

    A loading keeps the door that the plan gives it, unless that is shut or taken. Those without a door get
    the first free one in order of time, as they would in the yard.
    """
    doors = _doors(day)
    yard: list[Lane] = []
    for trip, loading in sorted(day.loadings, key=lambda pair: (pair[1].door is None, pair[1].start)):
        choices = [*_allowed(day, doors, trip, loading), *yard]
        lane = next((lane for lane in choices if lane.has_room(loading)), None)
        if lane is None:
            lane = Lane("", "No free door", overflow=True) if day.problem.docks else Lane("")
            yard.append(lane)
        lane.loadings.append((trip, loading))
    return [lane for group in doors for lane in _worth_showing(group)] + yard


def _doors(day: Day) -> list[dict[int, Lane]]:
    """The lanes of each group, by door number. No more doors can be in use than there are loadings."""
    named = {(loading.dock, loading.door) for _, loading in day.loadings}
    enough = len(day.trips) + _IDLE_DOORS_SHOWN
    doors = []
    for dock, group in enumerate(day.problem.docks):
        numbers = set(range(1, min(group.count, enough) + 1))
        numbers |= {door for at, door in named if at == dock and door and door <= group.count}
        name = day.dock_names[dock]
        doors.append({door: Lane(f"Door {door}", name, group.windows) for door in sorted(numbers)})
    return doors


def _allowed(day: Day, doors: list[dict[int, Lane]], trip: Trip, loading: Loading) -> Iterator[Lane]:
    groups = day.problem.docks
    # Doors that take few vehicle types come first, to leave the others free.
    for dock in sorted(
        groups_for(day.problem, trip.vehicle),
        key=lambda dock: (groups[dock].vehicle_types is None, len(groups[dock].vehicle_types or ()), dock),
    ):
        if loading.dock in (None, dock):
            yield from (lane for door, lane in doors[dock].items() if loading.door in (None, door))


def _worth_showing(group: dict[int, Lane]) -> list[Lane]:
    idle = [door for door, lane in group.items() if not lane.loadings]
    hidden = set(idle[_IDLE_DOORS_SHOWN:])
    return [lane for door, lane in group.items() if door not in hidden]
