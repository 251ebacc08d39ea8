"""What a replanning changed, in the words that the report and the command line share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dockvrp.plan import Replan
from dockvrp.wording import listed

from ..vroom.changes import keeps_load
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
        late = dict(record.late)
        ahead = (at for at in day.visits if at.route.planned.vehicle in late and at.step.begin >= record.now)
        self.missed = sorted((at for at in ahead if at.lateness), key=lambda at: at.step.begin)  # to ring


def _events(day: "Day", record: Replan) -> Iterator[str]:
    names, fleet, docks = day.names, day.problem.vehicles, day.problem.docks
    routes = {route.vehicle: route for route in day.plan.routes}
    for vehicle, delay in record.late:
        name, route = names.vehicle(fleet[vehicle].id), routes.get(vehicle)
        if delay:
            yield f"{name} is {length_of_time(delay)} late."
        if route and vehicle not in record.broken_down and keeps_load(fleet[vehicle], route):
            yield f"{name} finds no open door, and cannot unload {day.units.amount(route.steps[-1].load)}."
    yield from (f"{names.door(docks[dock].id, door)} is closed." for dock, door in record.closed)
    for vehicle in (each for each in record.withdrawn if each not in record.broken_down):
        is_out = vehicle in routes and routes[vehicle].end > record.now
        finishes = " It finishes its trip. If it cannot, use --breakdown." if is_out else ""
        yield f"{names.vehicle(fleet[vehicle].id)} is withdrawn.{finishes}"
    for vehicle in record.broken_down:
        load = routes[vehicle].steps[-1].load if vehicle in routes else ()
        carrying = f", with {day.units.amount(load)} on board" if any(load) else ""
        yield f"{names.vehicle(fleet[vehicle].id)} has broken down{carrying}."


def _for_driver(change: VehicleChangeSpec, is_used: bool) -> Iterator[str]:
    lists = {
        "gets": change.added,
        "loses": change.removed,
        "cancelled:": change.cancelled,
        "new details for": change.edited,
        "still on board:": change.on_board,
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
