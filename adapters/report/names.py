"""What the planner calls a problem's orders, vehicles, doors and breaks."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from dockvrp.check import Wording
from dockvrp.model import ALWAYS, Amount, Task, Vehicle, Window
from dockvrp.plan import Route
from dockvrp.timing.driving import replay

from ..travel import Point
from ..vroom.reader import Input
from ..vroom.spec import VehicleSpec, coordinates
from ..vroom.writer import present
from .units import Units

USUAL_DETAILS = {  # with their labels
    "address": "Address",
    "position": "Position",
    "goods": "Goods",
    "skills": "Skills",
    "phone": "Phone",
    "notes": "Notes",
}


@dataclass(frozen=True, slots=True)
class Order:
    """A task under the planner's id for it."""

    position: int  # among the problem's tasks
    task: Task
    reference: str
    name: str
    point: Point | None
    details: Mapping[str, str]

    @property
    def address(self) -> str:
        """Empty if the name says the same."""
        return "" if (address := self.details.get("address", "")) == self.name else address

    @property
    def remarks(self) -> list[tuple[str, str]]:
        """The details other than the address, each with its label."""
        keys = [key for key in {**USUAL_DETAILS, **self.details} if key != "address"]
        return [(USUAL_DETAILS.get(key, key), self.details[key]) for key in keys if self.details.get(key)]

    @property
    def action(self) -> str:
        """What the driver does here."""
        if not any(self.task.pickup):
            return "Pickup" if self.task.kind == "pickup" else "Delivery"
        return "Delivery and pickup" if any(self.task.delivery) else "Pickup"

    @property
    def label(self) -> str:
        return f"{self.reference} {self.name}".rstrip()

    @property
    def windows(self) -> tuple[Window, ...]:
        return () if self.task.windows == (ALWAYS,) else self.task.windows


class PlannerNames(Wording):
    """`orders` are in the problem's order. Everything else is looked up by its id."""

    def __init__(self, given: Input, units: Units) -> None:
        self._given, self._units = given, units
        self._vehicles = {vehicle.id: vehicle.description for vehicle in given.spec.vehicles}
        self._docks = {dock.id: dock for dock in given.spec.docks}
        self._descriptions = Counter(dock.description for dock in given.spec.docks)

    @cached_property
    def orders(self) -> list[Order]:
        return [
            Order(
                position,
                task,
                at.reference or str(at.id),
                at.description,
                coordinates(at.location),
                at.details | present(goods=task.goods),
            )
            for position, (task, at) in enumerate(
                zip(self._given.problem.tasks, self._given.stops, strict=True)
            )
        ]

    def task(self, task: Task) -> str:
        return f"{'order' if task.kind == 'job' else task.kind} {self._references[task.kind, task.id]}"

    def skill(self, skill: int) -> str:
        return f'"{name}"' if (name := self._given.problem.skill_names.get(skill)) else str(skill)

    def amount(self, amount: Amount) -> str:
        return self._units.amount(amount)

    def clock(self, time: int) -> str:
        return self._units.clock(time)

    @cached_property
    def _references(self) -> dict[tuple[str, int], str]:
        return {(order.task.kind, order.task.id): order.reference for order in self.orders}

    def vehicle(self, label: int) -> str:
        return self._vehicles.get(label) or f"Vehicle {label}"

    def dock(self, label: int) -> str:
        """The description, with the id if that does not tell the groups apart. An only group needs none."""
        dock = self._docks[label]
        if len(self._docks) == 1 or (dock.description and self._descriptions[dock.description] == 1):
            return dock.description
        about = dock.description or ", ".join([*(dock.vehicle_types or ()), *(dock.goods or ())])
        return f"Dock {dock.id} ({about})" if about else f"Dock {dock.id}"

    def door(self, dock: int, door: int) -> str:
        """The only bay of a store goes by the store's name."""
        name = self.dock(dock) if dock in self._docks else ""
        if dock in self._stores and self._docks[dock].count == 1:
            return self._docks[dock].description or self._stores[dock] or name or "Its bay"
        return ", ".join(filter(None, [name, f"Door {door}"]))

    @cached_property
    def _stores(self) -> dict[int, str]:
        """For each dock group away from the depots, the name of an order there."""
        problem, names = self._given.problem, {order.task.place: order.name for order in self.orders}
        away = names.keys() - problem.depots
        return {group.id: names[group.place] for group in problem.docks if group.place in away}


def break_names(route: Route, vehicle: Vehicle, described: VehicleSpec) -> dict[int, str]:
    """By position among the steps. The halves of a split driving break say which they are."""
    own, rules = {pause.id: pause.description for pause in described.breaks}, vehicle.driving_rules
    names = {
        position: "Driving break" if step.index is None else own[vehicle.breaks[step.index].id]
        for position, step in enumerate(route.steps)
        if step.kind == "break"
    }
    counts = replay(rules, route.start, route.steps) if rules and names else ()
    roles = [(position, each.role) for position, each in enumerate(counts, 1) if each.role]
    for (first, _), (second, role) in pairwise(roles):
        for number, position in enumerate((first, second) if role == "second part" else (), 1):
            whole = "" if route.steps[position].index is None else " of the driving break"
            names[position] = f"{names[position] or 'Break'} (part {number} of 2{whole})"
    return names
