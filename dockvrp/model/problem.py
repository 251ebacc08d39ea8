"""One day's work, whose places, amounts and shipments fit together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from heapq import nlargest
from itertools import pairwise, product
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

    noun = "The problem"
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
    for vehicle in problem.vehicles:
        _require_amounts(vehicle, dimensions)
    if problem.travel:
        _require_places(problem)


def _require_partner(problem: Problem, task: Task, position: int) -> None:
    in_range = task.partner is not None and task.partner < len(problem.tasks)
    other = problem.tasks[task.partner or 0] if in_range else None
    if not other or other.partner != position or {task.kind, other.kind} != {"pickup", "delivery"}:
        rule = "A shipment's pickup and delivery give each other's position in `tasks`, and a job has none."
        raise FieldError(task.name, "partner", f"is {task.partner}. {rule}")
    for key in "vehicle", "outsourcing_cost":
        if getattr(task, key) != getattr(other, key):
            raise FieldError(task.name, key, f"differs from that of {other.name}. Give both halves the same.")


def require_few_periods(count: int) -> None:
    """A reader asks before it builds them."""
    if count > MOST_TRAFFIC_PERIODS:
        finding = f"has {count} periods. At most {MOST_TRAFFIC_PERIODS} are allowed."
        raise FieldError(Problem.noun, "traffic", finding)


def _require_traffic(problem: Problem) -> None:
    require_few_periods(len(problem.traffic))
    for first, second in pairwise(period.start for period in problem.traffic):
        if second <= first:
            finding = f"has a period from {second} after one from {first}. List them in order of time."
            raise FieldError(problem.name, "traffic", finding)


def _require_amounts(vehicle: Vehicle, dimensions: int) -> None:
    amounts = [("capacity", vehicle.capacity), *(("max_load", own.max_load) for own in vehicle.breaks)]
    for key, amount in amounts:
        if amount is not None and len(amount):
            require_dimensions(vehicle.name, key, amount, dimensions)
    for key, rule in ("loading", vehicle.loading), ("unloading", vehicle.unloading):
        if len(rule.per_unit) > dimensions:
            require_dimensions(vehicle.name, f"{key}.per_unit", rule.per_unit, dimensions)


def _require_places(problem: Problem) -> None:
    """Each profile's matrices cover all tasks, and the ends of the vehicles that drive by them."""
    farthest = nlargest(1, problem.tasks, key=lambda task: task.place)
    for own in dict.fromkeys(vehicle.profile for vehicle in problem.vehicles):
        fleet = [vehicle for vehicle in problem.vehicles if vehicle.profile == own]
        users = [*product(fleet, ("start", "end")), *product(farthest, ("place",))]
        user, key = max(users, key=lambda entry: getattr(*entry) or 0)
        for profile in problem.profiles_of(fleet[:1]):
            rows = problem.travel[profile].size if profile in problem.travel else 0
            if (place := getattr(user, key) or 0) >= rows:
                finding = f"is {place}, but `travel` has only {rows} rows for the profile {profile!r}."
                raise FieldError(user.name, key, f"{finding} Places count from 0.")
