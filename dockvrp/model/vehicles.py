"""The fleet: vehicles with their costs, caps, breaks and driving rules."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, TypeAlias, get_args

from .tasks import TASK_KINDS
from .validation import (
    ALWAYS,
    LARGEST,
    Amount,
    FieldError,
    Window,
    require_choice,
    require_numbers,
    require_whole,
    require_whole_fields,
    require_window,
    require_windows,
)

StepKind: TypeAlias = Literal["start", "job", "pickup", "delivery", "break", "unload", "reload", "end"]
DockUse: TypeAlias = Literal["loading", "unloading", "both"]
_STEP_KINDS = get_args(StepKind)


@dataclass(frozen=True, slots=True, kw_only=True)
class Overtime:
    """A rate that is added for the route time beyond `after`."""

    after: int
    per_hour: int

    def __post_init__(self) -> None:
        require_whole_fields("Overtime", self, "after", "per_hour")


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """What a used vehicle costs. `per_hour` is paid for driving, `per_route_hour` from loading to return."""

    fixed: int = 0
    per_hour: int = 3600
    per_task_hour: int = 0
    per_km: int = 0
    per_route_hour: int = 0
    overtime: tuple[Overtime, ...] = ()

    def __post_init__(self) -> None:
        require_whole_fields("Costs", self, "fixed", "per_hour", "per_task_hour", "per_km", "per_route_hour")


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Caps on one route. None is no cap."""

    tasks: int | None = None
    travel_time: int | None = None
    distance: int | None = None
    route_time: int | None = None

    def __post_init__(self) -> None:
        require_whole_fields("Limits", self, "tasks", "travel_time", "distance", "route_time", optional=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadingRule:
    """How long a vehicle stands at its door. `per_unit` is empty or as long as a capacity."""

    fixed: int = 0
    per_unit: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_whole_fields("Loading rule", self, "fixed")
        require_numbers("Loading rule", "per_unit", self.per_unit, 0, LARGEST)

    @property
    def takes_time(self) -> bool:
        """Whether some load needs a door."""
        return self.fixed > 0 or any(self.per_unit)

    def duration(self, on_board: Amount) -> int:
        """Whole seconds to load an amount."""
        variable = sum(rate * amount for rate, amount in zip(self.per_unit, on_board, strict=False))
        return math.ceil(self.fixed + variable - 1e-9)  # 0.1 * 30 must not round up to 4


@dataclass(frozen=True, slots=True, kw_only=True)
class DrivingRules:
    """A break of `break_time` is due after `max_driving` at the wheel or `max_working` on duty.

    With `split`, a break of its first length and a later one of its second count as a full break. With
    `stops_count`, any unbroken `break_time` without driving restarts the count of driving. None is no cap.
    """

    max_driving: int
    max_working: int | None = None
    break_time: int
    split: tuple[int, int] | None = None
    stops_count: bool = False
    max_daily_driving: int | None = None
    max_duty: int | None = None
    max_night_duty: int | None = None  # for a route that overlaps one of the problem's `night` periods

    def __post_init__(self) -> None:
        item = "Driving rules"
        require_whole_fields(item, self, "max_driving", "break_time", low=1)
        require_whole_fields(item, self, "max_working", low=1, optional=True)
        require_whole_fields(item, self, "max_daily_driving", "max_duty", "max_night_duty", optional=True)
        if self.split is not None and len(self.split) != 2:
            raise FieldError(item, "split", f"is {self.split!r}. It must be the lengths of two breaks.")
        require_whole(item, "split", self.split or (), low=1)


EU_RULES = DrivingRules(max_driving=16200, max_working=21600, break_time=2700)
NAMED_RULES = {
    "eu": EU_RULES,
    "eu-day": replace(
        EU_RULES, split=(900, 1800), max_daily_driving=32400, max_duty=46800, max_night_duty=38700
    ),
    "us-day": DrivingRules(
        max_driving=28800, break_time=1800, stops_count=True, max_daily_driving=39600, max_duty=50400
    ),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    """One of a vehicle's own breaks. It starts inside a window."""

    id: int
    windows: tuple[Window, ...] = (ALWAYS,)
    service: int = 0
    max_load: Amount | None = None

    def __post_init__(self) -> None:
        item = f"Break {self.id}"
        require_windows(item, self.windows)
        require_whole_fields(item, self, "service")
        require_whole(item, "max_load", self.max_load or ())


@dataclass(frozen=True, slots=True, kw_only=True)
class GivenStep:
    """A step that the user listed for a vehicle.

    `index` is the position of the task in the problem or of the break in the vehicle. `forced` bounds the
    start of service, in plan mode and on a locked vehicle.
    """

    kind: StepKind
    index: int | None = None
    forced: Window = ALWAYS

    def __post_init__(self) -> None:
        require_choice("A given step", "kind", self.kind, _STEP_KINDS)
        require_whole_fields(f"A {self.kind} step", self, "index", optional=self.kind not in TASK_KINDS)


def reloads_in(steps: Iterable[StepKind]) -> tuple[int, ...]:
    """For each `reload` among these kinds of steps, the number of tasks before it."""
    kinds = [kind for kind in steps if kind in (*TASK_KINDS, "reload")]
    positions = [position for position, kind in enumerate(kinds) if kind == "reload"]
    return tuple(position - earlier for earlier, position in enumerate(positions))


@dataclass(frozen=True, slots=True, kw_only=True)
class Vehicle:
    """A vehicle and its driver. `window` holds the whole route time, loading included."""

    id: int
    start: int | None
    end: int | None
    profile: str = "car"
    type: str | None = None
    capacity: Amount = ()
    skills: frozenset[int] = frozenset()
    window: Window = ALWAYS
    costs: Costs = Costs()
    speed_factor: float = 1.0
    limits: Limits = Limits()
    loading: LoadingRule = LoadingRule()  # takes no time if there is no start
    driving_rules: DrivingRules | None = None
    breaks: tuple[Break, ...] = ()  # in the order of their first windows
    steps: tuple[GivenStep, ...] = ()
    max_trips: int = 1
    unloading: LoadingRule = LoadingRule()  # of what a trip brings back to the start
    locked: bool = False  # whether its `steps` are its route

    _fewest_trips: ClassVar[int] = 1

    def __post_init__(self) -> None:
        item = self.name
        require_whole_fields(item, self, "start", "end", optional=True)
        require_whole_fields(item, self, "max_trips", low=self._fewest_trips)
        require_whole(item, "capacity", self.capacity)
        require_window(item, "window", self.window)
        require_numbers(item, "speed_factor", (self.speed_factor,), 0.00001, 200)
        if self.max_trips > 1 and self.start is None:
            raise FieldError(item, "max_trips", f"is {self.max_trips}, but it has no `start` to return to.")

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"Vehicle {self.id}"

    @property
    def listed_tasks(self) -> tuple[int, ...]:
        """The tasks in `steps`."""
        return tuple(step.index for step in self.steps if step.kind != "break" and step.index is not None)

    @property
    def dock_uses(self) -> tuple[DockUse, ...]:
        """What it may need a door for. It unloads only if some trip can end at its start."""
        unloads = self.unloading.takes_time and (self.max_trips > 1 or self.end == self.start)
        needs: dict[DockUse, bool] = {"loading": self.loading.takes_time, "unloading": unloads}
        return tuple(use for use, needed in needs.items() if needed and self.start is not None)

    @property
    def pace(self) -> int:
        """Hundredths of a second that this vehicle needs for one second of the matrix."""
        return math.floor(100 / self.speed_factor + 0.5)
