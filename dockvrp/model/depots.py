"""The dock groups and crew shifts at each place, and whether they fit the day."""

from collections import defaultdict
from collections.abc import Sequence

from ..errors import InputError
from .docks import CrewShift, DockGroup
from .problem import Problem
from .tasks import Task
from .vehicles import DockUse, Vehicle


class DockPlaces:
    """`docks` holds the positions of each place's groups, and `crews` its shifts.

    A place without any has no such limit. Those that name no place are at the depots.
    """

    def __init__(self, problem: Problem) -> None:
        self._groups, self.depots = problem.docks, problem.depots
        self.docks: dict[int | None, list[int]] = defaultdict(list)
        self.crews: dict[int | None, tuple[CrewShift, ...]] = defaultdict(tuple)
        for position, group in enumerate(problem.docks):
            for place in self.places_of(group):
                self.docks[place].append(position)
        for shift in problem.crews:
            for place in self.places_of(shift):
                self.crews[place] += (shift,)

    def places_of(self, resource: DockGroup | CrewShift) -> frozenset[int | None]:
        """Where it is."""
        return self.depots if resource.place is None else frozenset({resource.place})

    def is_at_depot(self, resource: DockGroup | CrewShift) -> bool:
        """Else it is at a store or a supplier."""
        return self.places_of(resource) <= self.depots

    def use(self, task: Task) -> DockUse | None:
        """What the task needs a door for, if it takes any time. A job at a depot needs none."""
        at_depot = task.at_depot or task.place in self.depots
        if task.place not in self.docks or (task.kind == "job" and at_depot):
            return None
        use: DockUse = "loading" if task.loads else "unloading"
        return use if {use, "both"} & {self._groups[dock].use for dock in self.docks[task.place]} else None

    def admitting(self, vehicle: Vehicle, place: int | None, use: DockUse) -> list[int]:
        """The groups there that suit the vehicle."""
        return [dock for dock in self.docks.get(place, ()) if self._groups[dock].admits(vehicle, use)]


def beyond_loadings(problem: Problem) -> list[str]:
    """In words, the rules of the doors that go beyond when each vehicle loads."""
    rules = {
        "`goods`": any(task.goods for task in problem.tasks)
        and any(g.goods is not None for g in problem.docks),
        "doors at the places of tasks": any(map(DockPlaces(problem).use, problem.tasks)),
    }
    return [name for name, is_used in rules.items() if is_used]


def require_fit(problem: Problem) -> None:
    """Raises an `InputError` for the first broken rule. One that explains others comes before them.

    Every reader of files and `dockvrp.solve` apply these rules. `Problem` itself does not: a what-if run or a
    part of a day may well have a group that nothing uses, and the engine then simply leaves it idle.
    """
    places = DockPlaces(problem)
    _require_ids_and_types(problem.vehicles, problem.docks)
    _require_uses(problem, places)
    _require_doors(problem.vehicles, places)


def _require_ids_and_types(vehicles: Sequence[Vehicle], docks: Sequence[DockGroup]) -> None:
    types, ids = {vehicle.type for vehicle in vehicles if vehicle.type}, set()
    for group in docks:
        if group.id in ids:
            raise InputError(f"Dock group {group.id}: duplicate `id` in `docks`. Give each its own.")
        ids.add(group.id)
        if unknown := (group.vehicle_types or frozenset()) - types:
            fleet = ", ".join(map(_quoted, sorted(types)[:8])) or "no types"
            raise InputError(
                f"Dock group {group.id}: `vehicle_types` has {_quoted(min(unknown))}, which is no vehicle's "
                f"`type`. The fleet has {fleet}."
            )


def _require_uses(problem: Problem, places: DockPlaces) -> None:
    uses = {(task.place, use) for task in problem.tasks if _takes_time(task) and (use := places.use(task))}
    starts = {vehicle.start for vehicle in problem.vehicles} if places.depots else set()
    entries: list[tuple[str, DockGroup | CrewShift]] = [(group.name, group) for group in problem.docks]
    entries += [(f"Crew shift at `crews[{position}]`", shift) for position, shift in enumerate(problem.crews)]
    for name, entry in entries:
        own = entry.use if isinstance(entry, DockGroup) else "both"
        if entry.place is None and not places.depots:
            raise InputError(
                f"{name} is of no use, since no vehicle has a loading or unloading time. Add `loading`, "
                'such as {"fixed": 1800}, and give the vehicles a start. Or give it the `location` of tasks '
                "that need it."
            )
        if entry.place is None and len(places.depots) > 1:
            raise InputError(
                f"{name} has no `location` or `location_index`, but vehicles load at more than one place. "
                "Add it."
            )
        is_used = any((entry.place, use) in uses for use in ("loading", "unloading") if own in (use, "both"))
        if entry.place is not None and entry.place not in starts and not is_used:
            raise InputError(
                f"{name}: `location_index` is {entry.place}, or `location` names that place, but no vehicle "
                f"loads there and no task there needs a door{'' if own == 'both' else f' for {own}'}. A task "
                "needs one if it has `setup` or `service`, and a dock group at its place has its `use`."
            )


def _takes_time(task: Task) -> bool:
    return any((task.setup, task.service, *task.setup_per_type.values(), *task.service_per_type.values()))


def _require_doors(vehicles: Sequence[Vehicle], places: DockPlaces) -> None:
    for vehicle in vehicles:
        for use in vehicle.dock_uses if vehicle.start in places.docks else ():
            if not places.admitting(vehicle, vehicle.start, use):
                kind = f"`type` {_quoted(vehicle.type)}" if vehicle.type else "no `type`"
                raise InputError(
                    f"{vehicle.name}, with {kind}, has to {use.removesuffix('ing')}, but no group in `docks` "
                    "takes it for that at its start. Change a group's `vehicle_types` or `use`, or give the "
                    f'vehicle `{use}` {{"fixed": 0}}.'
                )


def _quoted(name: str) -> str:
    return f'"{name[:60]}"'
