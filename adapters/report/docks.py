"""How a plan uses the docks, and whether they can take it."""

from dataclasses import dataclass
from typing import NamedTuple

from dockvrp.model import Window

from .day import Day, Trip
from .doors import Lane, lanes
from .occupancy import Occupancy, occupancies, overloaded_time
from .units import whole_hours


class Overload(NamedTuple):
    """What a plan asks of the docks. The last two figures are 0 if they can take it."""

    peak: int  # the most loadings in progress at one depot
    without_door: int  # loadings that find no free door, first come, first served
    seconds: int  # with more loadings in progress than doors or crews


@dataclass(frozen=True, slots=True, kw_only=True)
class DockUse:
    """`door_of` holds every trip that loads."""

    span: Window
    lanes: list[Lane]
    counts: list[Occupancy]
    door_of: dict[Trip, Lane]
    overload: Overload

    @property
    def overloaded(self) -> bool:
        return bool(self.overload.without_door or self.overload.seconds)

    @property
    def has_closed_doors(self) -> bool:
        return any(lane.closed(self.span) for lane in self.lanes)

    def door_name(self, trip: Trip) -> str:
        return self.door_of[trip].title if trip in self.door_of else ""

    def lacks_door(self, trip: Trip) -> bool:
        return trip in self.door_of and self.door_of[trip].overflow


def loading_hours(*days: Day) -> Window:
    return whole_hours([(loading.start, loading.end) for day in days for _, loading in day.loadings])


def dock_use(day: Day, span: Window | None = None) -> DockUse:
    """`span` lets two plans share one time axis."""
    span = span or loading_hours(day)
    rows, counts = lanes(day), occupancies(day, span)
    overload = Overload(
        peak=max((count.peak for count in counts), default=0),
        without_door=sum(len(lane.loadings) for lane in rows if lane.overflow),
        seconds=overloaded_time(counts),
    )
    door_of = {trip: lane for lane in rows for trip, _ in lane.loadings}
    return DockUse(span=span, lanes=rows, counts=counts, door_of=door_of, overload=overload)


def loading_list(day: Day, use: DockUse) -> list[Trip]:
    """Door by door in order of time. Trips with goods on board but no door come last."""
    at_doors = [
        trip
        for lane in use.lanes
        if lane.name
        for trip, _ in sorted(lane.loadings, key=lambda pair: pair[1].start)
    ]
    listed = set(at_doors)
    others = [trip for trip in day.trips if trip not in listed and (trip.loading or trip.cargo)]
    return at_doors + sorted(others, key=use.lacks_door, reverse=True)
