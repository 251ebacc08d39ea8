"""One day's work, whose places, amounts and shipments fit together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated, TypeAlias

from msgspec import Meta

from ..errors import InputError
from .docks import CrewShift, DockGroup
from .tasks import Task
from .travel import TrafficPeriod, Travel, Variability
from .validation import ALWAYS, FieldError, Validated, Whole, Window, join_windows, require_dimensions
from .vehicles import Vehicle

Aim: TypeAlias = Annotated[float, Meta(ge=0.5, le=0.995)]
MOST_TRAFFIC_PERIODS = 1000  # quarters of an hour for ten days


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Problem(Validated):
    """One day's work. Without `docks` any number of vehicles may load at once."""

    tasks: tuple[Task, ...]
    vehicles: tuple[Vehicle, ...]
    travel: Mapping[str, Travel]  # by profile
    docks: tuple[DockGroup, ...] = ()
    crews: tuple[CrewShift, ...] = ()
    max_avoidable_wait: Whole | None = None
    night: tuple[Window, ...] = ()  # the periods in which `max_night_duty` applies
    strict_priority: bool = False  # whether no number of tasks outweighs one of a higher priority
    skill_names: Mapping[int, str] = field(default_factory=dict)  # for messages
    traffic: tuple[TrafficPeriod, ...] = ()
    variability: Variability = field(default_factory=Variability)
    on_time: Aim | None = None  # the share of tasks that should start in time on an ordinary day

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        join_windows(self, "night")
        _require_consistent(self)
        _require_traffic(self)

    @property
    def name(self) -> str:
        return "The problem"

    @property
    def profiles(self) -> list[str]:
        """Those whose matrices are needed: the vehicles' own, then those that traffic puts in their place."""
        return self.profiles_of(self.vehicles)

    def profiles_of(self, fleet: Iterable[Vehicle]) -> list[str]:
        """The same for some of the vehicles."""
        own = dict.fromkeys(vehicle.profile for vehicle in fleet)
        return list(own | {period.profiles.get(name, name): None for period in self.traffic for name in own})

    @property
    def depots(self) -> frozenset[int | None]:
        """The places at which vehicles load or unload their trips."""
        return frozenset(vehicle.start for vehicle in self.vehicles if vehicle.dock_uses)

    @property
    def timed(self) -> bool:
        """Whether VROOM's rounding for timed problems applies to the costs."""
        return (
            bool(self.traffic)
            or any(task.windows != (ALWAYS,) for task in self.tasks)
            or any(
                vehicle.breaks
                or vehicle.window != ALWAYS
                or vehicle.loading.takes_time
                or vehicle.unloading.takes_time
                for vehicle in self.vehicles
            )
        )


def _require_consistent(problem: Problem) -> None:
    """A problem without any `travel` is one that is still being read, so its places are not judged."""
    if not problem.vehicles:
        raise InputError("The problem has no vehicle.")
    dimensions = len(problem.vehicles[0].capacity)
    for position, task in enumerate(problem.tasks):
        for key, amount in ("delivery", task.delivery), ("pickup", task.pickup):
            if len(amount) not in (0, dimensions):
                require_dimensions(task.name, key, amount, dimensions)
        if task.kind != "job" or task.partner is not None:
            _require_partner(problem, task, position)
        if task.vehicle is not None and task.vehicle >= len(problem.vehicles):
            raise FieldError(task.name, "vehicle", f"is {task.vehicle}, which is no position in `vehicles`.")
    farthest = max(problem.tasks, key=lambda task: task.place, default=None)
    for vehicle in problem.vehicles:
        _require_amounts(vehicle, dimensions)
        if problem.travel:
            _require_places(problem, vehicle, farthest)


def _require_partner(problem: Problem, task: Task, position: int) -> None:
    in_range = task.partner is not None and task.partner < len(problem.tasks)
    other = problem.tasks[task.partner or 0] if in_range else None
    if not other or other.partner != position or {task.kind, other.kind} != {"pickup", "delivery"}:
        rule = "A shipment's pickup and delivery give each other's position in `tasks`, and a job has none."
        raise FieldError(task.name, "partner", f"is {task.partner}. {rule}")
    for key in "vehicle", "outsourcing_cost":
        if getattr(task, key) != getattr(other, key):
            raise FieldError(task.name, key, f"differs from that of {other.name}. Give both halves the same.")


def _require_traffic(problem: Problem) -> None:
    def refusal(finding: str) -> FieldError:
        return FieldError("The problem", "traffic", finding)

    if len(problem.traffic) > MOST_TRAFFIC_PERIODS:
        raise refusal(f"has {len(problem.traffic)} periods. At most {MOST_TRAFFIC_PERIODS} are allowed.")
    for first, second in pairwise(period.start for period in problem.traffic):
        if second <= first:
            raise refusal(f"has a period from {second} after one from {first}. List them in order of time.")
    if problem.traffic and problem.travel:
        ends = (place or 0 for vehicle in problem.vehicles for place in (vehicle.start, vehicle.end))
        farthest = max(*ends, *(task.place for task in problem.tasks))
        for name in problem.profiles:
            if name not in problem.travel or problem.travel[name].size <= farthest:
                raise refusal(f"names the profile {name!r}, which has no travel times for place {farthest}.")


def _require_amounts(vehicle: Vehicle, dimensions: int) -> None:
    amounts = [("capacity", vehicle.capacity), *(("max_load", own.max_load) for own in vehicle.breaks)]
    for key, amount in amounts:
        if amount is not None and len(amount):
            require_dimensions(vehicle.name, key, amount, dimensions)
    for key, rule in ("loading", vehicle.loading), ("unloading", vehicle.unloading):
        if len(rule.per_unit) > dimensions:
            require_dimensions(vehicle.name, f"{key}.per_unit", rule.per_unit, dimensions)


def _require_places(problem: Problem, vehicle: Vehicle, farthest: Task | None) -> None:
    if (travel := problem.travel.get(vehicle.profile)) is None:
        raise FieldError(vehicle.name, "profile", f"is {vehicle.profile!r}, which `travel` does not have.")
    places = [(vehicle.name, "start", vehicle.start), (vehicle.name, "end", vehicle.end)]
    for item, key, place in places + ([(farthest.name, "place", farthest.place)] if farthest else []):
        if place is not None and place >= travel.size:
            rows = f"the matrices of {vehicle.profile!r} have only {travel.size} rows"
            raise FieldError(item, key, f"is {place}, but {rows}. Places count from 0.")
