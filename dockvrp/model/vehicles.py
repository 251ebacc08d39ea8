"""The fleet: vehicles with their costs, caps, breaks and driving rules."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from .tasks import TASK_KINDS
from .validation import (
    ALWAYS,
    Amount,
    FieldError,
    Positive,
    Rate,
    Validated,
    Whole,
    Window,
    Windows,
    require_order,
)

StepKind: TypeAlias = Literal["start", "job", "pickup", "delivery", "break", "unload", "reload", "end"]
DockUse: TypeAlias = Literal["loading", "unloading", "both"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Overtime(Validated):
    """A rate that is added for the route time beyond `after`."""

    after: Whole
    per_hour: Whole


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs(Validated):
    """What a used vehicle costs. `per_hour` is paid for driving, `per_route_hour` from loading to return."""

    fixed: Whole = 0
    per_hour: Whole = 3600
    per_task_hour: Whole = 0
    per_km: Whole = 0
    per_route_hour: Whole = 0
    overtime: tuple[Overtime, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits(Validated):
    """Caps on one route. None is no cap."""

    tasks: Whole | None = None
    travel_time: Whole | None = None
    distance: Whole | None = None
    route_time: Whole | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadingRule(Validated):
    """How long a vehicle stands at its door. `per_unit` is empty or as long as a capacity."""

    fixed: Whole = 0
    per_unit: tuple[Rate, ...] = ()

    @property
    def takes_time(self) -> bool:
        """Whether some load needs a door."""
        return self.fixed > 0 or any(self.per_unit)

    def duration(self, on_board: Amount) -> int:
        """Whole seconds to load an amount."""
        variable = sum(rate * amount for rate, amount in zip(self.per_unit, on_board, strict=False))
        return math.ceil(self.fixed + variable - 1e-9)  # 0.1 * 30 must not round up to 4


@dataclass(frozen=True, slots=True, kw_only=True)
class DrivingRules(Validated):
    """A break of `break_time` is due after `max_driving` at the wheel or `max_working` on duty.

    With `split`, a break of its first length and a later one of its second count as a full break. With
    `stops_count`, any unbroken `break_time` without driving restarts the count of driving. None is no cap.
    """

    max_driving: Positive
    max_working: Positive | None = None
    break_time: Positive
    split: tuple[Positive, Positive] | None = None
    stops_count: bool = False
    max_daily_driving: Whole | None = None
    max_duty: Whole | None = None
    max_night_duty: Whole | None = None  # for a route that overlaps one of the problem's `night` periods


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
class Break(Validated):
    """One of a vehicle's own breaks. It starts inside a window."""

    noun = "Break"
    id: int
    windows: Windows = (ALWAYS,)
    service: Whole = 0
    max_load: Amount | None = None

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        require_order(self, "windows", self.windows)


@dataclass(frozen=True, slots=True, kw_only=True)
class GivenStep(Validated):
    """A step that the user listed for a vehicle.

    `index` is the position of the task in the problem or of the break in the vehicle. `forced` bounds the
    start of service, in plan mode and on a locked vehicle.
    """

    kind: StepKind
    index: Whole | None = None
    forced: Window = ALWAYS

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        if self.index is None and self.kind in TASK_KINDS:
            raise FieldError(f"A {self.kind} step", "index", "is None. Give the position of its task.")


def reloads_in(steps: Iterable[StepKind]) -> tuple[int, ...]:
    """For each `reload` among these kinds of steps, the number of tasks before it."""
    kinds = [kind for kind in steps if kind in (*TASK_KINDS, "reload")]
    positions = [position for position, kind in enumerate(kinds) if kind == "reload"]
    return tuple(position - earlier for earlier, position in enumerate(positions))


@dataclass(frozen=True, slots=True, kw_only=True)
class Vehicle(Validated):
    """A vehicle and its driver. `window` holds the whole route time, loading included."""

    noun = "Vehicle"
    id: int
    start: Whole | None
    end: Whole | None
    profile: str = "car"
    type: str | None = None
    capacity: Amount = ()
    skills: frozenset[int] = frozenset()
    window: Window = ALWAYS
    costs: Costs = Costs()
    speed_factor: Annotated[float, Meta(ge=0.00001, le=200)] = 1.0
    limits: Limits = Limits()
    loading: LoadingRule = LoadingRule()  # takes no time if there is no start
    driving_rules: DrivingRules | None = None
    breaks: tuple[Break, ...] = ()  # in the order of their first windows
    steps: tuple[GivenStep, ...] = ()
    max_trips: Positive = 1
    unloading: LoadingRule = LoadingRule()  # of what a trip brings back to the start
    locked: bool = False  # whether its `steps` are its route

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        require_order(self, "window", (self.window,))
        if self.max_trips > 1 and self.start is None:
            raise FieldError(
                self.name, "max_trips", f"is {self.max_trips}, but it has no `start` to return to."
            )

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
