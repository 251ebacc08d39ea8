"""What ordinary delays do to a day: the share on time, and the orders, routes and doors at risk."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from dockvrp.model import Variability
from dockvrp.simulation import simulate

from .units import length_of_time

if TYPE_CHECKING:
    from .day import Day

SAFE_SHARE = 0.9  # of the days; an order that is on time on fewer is at risk
LONG_WAIT = 600  # seconds; a door is at risk if a vehicle waits so long for it or its crew, on average


def assumed(variability: Variability) -> str:
    """`loading ±20%, travel ±15%, service ±25%`"""
    return ", ".join(f"{kind} ±{100 * spread:g}%" for kind, spread in asdict(variability).items())


class Risk:
    """Each list has the worst first. Routes come with the number of orders that are late on a mean day."""

    def __init__(self, day: "Day") -> None:
        self._day, problem = day, day.problem
        simulated = simulate(problem, day.plan, day.days, day.seed)
        self.plan, self.means, self.tasks = simulated.plan, simulated.means, simulated.tasks
        self.assumed = assumed(problem.variability)
        visits = [(stop, self.tasks[task]) for stop in day.visits if (task := stop.step.task) is not None]
        self.orders = sorted(
            ((stop, own.on_time) for stop, own in visits if own.on_time < SAFE_SHARE),
            key=lambda entry: entry[1],
        )
        late = {stop.route: 0.0 for stop, _ in self.orders}
        for stop, outcome in visits:
            if stop.route in late:
                late[stop.route] += 1 - outcome.on_time
        self.routes = sorted(late.items(), key=lambda entry: -entry[1])
        waits: dict[tuple[int | None, int | None], int] = {}
        for route in day.plan.routes:
            users = (route.loading or route.steps[0], *route.steps[1:])
            for user, outcome in zip(users, simulated.outcomes[route.vehicle], strict=False):
                door = None if user.dock is None else problem.docks[user.dock].id, user.door
                waits[door] = max(waits.get(door, 0), round(outcome.queued))
        self._doors = sorted(
            ((*door, wait) for door, wait in waits.items() if wait >= LONG_WAIT), key=lambda entry: -entry[2]
        )

    @property
    def doors(self) -> list[tuple[str, int]]:
        """Each with the longest mean wait of a vehicle. A plan that names no doors has one entry."""
        named = self._day.names.door
        return [
            ("The docks" if dock is None or door is None else named(dock, door), wait)
            for dock, door, wait in self._doors
        ]

    def findings(self) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Under each heading, the names of what is at risk and how much."""
        task = self._day.names.task
        yield (
            "Orders",
            [(task(stop.order.task), f"on time on {share:.0%} of days") for stop, share in self.orders],
        )
        yield "Routes", [(route.name, f"{late:.1f} late stops a day") for route, late in self.routes]
        yield "Doors", [(name, f"a mean wait of up to {length_of_time(wait)}") for name, wait in self.doors]

    def as_json(self) -> dict[str, Any]:
        tasks = ((stop.order.task, share) for stop, share in self.orders)
        return {
            "tasks": [
                {"type": task.kind, "id": task.id, "on_time": round(share, 4)} for task, share in tasks
            ],
            "routes": [{"vehicle": route.vehicle.id, "late": round(late, 2)} for route, late in self.routes],
            "doors": [{"dock": dock, "door": door, "wait": wait} for dock, door, wait in self._doors],
        }
