"""What a replanning changed, in the words that the report and the command line share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dockvrp.plan import Replan
from dockvrp.wording import listed

from ..vroom.solution_spec import BookingSpec, DoorChangeSpec, VehicleChangeSpec
from .units import length_of_time

if TYPE_CHECKING:
    from .day import Day


class Changes:
    """Each driver and door comes with its name, and with phrases that say what is new."""

    def __init__(self, day: "Day", record: Replan) -> None:
        changes, names = day.written.summary.changes, day.names
        used = {day.problem.vehicles[route.vehicle].id for route in day.plan.routes}
        phrases = {each.vehicle: list(_for_driver(each, each.vehicle in used)) for each in changes.vehicles}
        self.now, self.events = record.now, list(_events(day, record))
        self.drivers = [(names.vehicle(label), parts) for label, parts in phrases.items()]
        self.doors = [(names.door(each.dock, each.door), _for_door(day, each)) for each in changes.doors]
        self.print_again = {label: parts for label, parts in phrases.items() if label in used}  # by id


def _events(day: "Day", record: Replan) -> Iterator[str]:
    names, fleet, docks = day.names, day.problem.vehicles, day.problem.docks
    for vehicle, delay in record.late:
        finding = f"is {length_of_time(delay)} late" if delay else "can no longer keep its limits of time"
        yield f"{names.vehicle(fleet[vehicle].id)} {finding}."
    yield from (f"{names.door(docks[dock].id, door)} is closed." for dock, door in record.closed)
    yield from (f"{names.vehicle(fleet[vehicle].id)} is withdrawn." for vehicle in record.withdrawn)


def _for_driver(change: VehicleChangeSpec, is_used: bool) -> Iterator[str]:
    lists = {
        "gets": change.added,
        "loses": change.removed,
        "cancelled:": change.cancelled,
        "new details for": change.edited,
    }
    phrases = [f"{verb} order{'s' * (len(ids) > 1)} {', '.join(ids)}" for verb, ids in lists.items() if ids]
    if change.reordered:
        phrases.append("stops in another order")
    if shift := change.shift:
        phrases.append(f"stops up to {length_of_time(abs(shift))} {'later' if shift > 0 else 'earlier'}")
    yield from [] if is_used else ["stays at the depot"]
    yield from phrases or ["same stops, with other times, doors or amounts at the depot or on the way"]


def _for_door(day: "Day", change: DoorChangeSpec) -> list[str]:
    def booking(at: BookingSpec) -> str:
        unloads = " unloads" if at.use == "unloading" else ""
        return f"{day.units.clock(at.start)} {day.names.vehicle(at.vehicle)}{unloads}"

    parts = {"new:": change.added, "no longer:": change.removed}
    return [f"{verb} {listed(map(booking, bookings))}" for verb, bookings in parts.items() if bookings]
