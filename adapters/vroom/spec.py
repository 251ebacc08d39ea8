"""Every key of a problem with its type and default. Validation and the JSON Schema both come from here."""

import datetime
import sys
from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

from msgspec import UNSET, Meta, Struct, UnsetType, field

from dockvrp.model import LARGEST, Amount, Costs, DockUse, LoadingRule, StepKind, Variability
from dockvrp.model.problem import Aim
from dockvrp.model.tasks import Priority, Stage
from dockvrp.model.travel import TrafficFactor
from dockvrp.model.validation import Name, Positive, Whole

from ..local_time import LocalTime, is_timezone

T = TypeVar("T")

MAX_ID = 2**64 - 1

Id: TypeAlias = Annotated[int, Meta(ge=0)]  # msgspec's bounds stop at 63 bits: see Identified
Finite: TypeAlias = Annotated[float, Meta(ge=-sys.float_info.max, le=sys.float_info.max)]
Scale: TypeAlias = Annotated[float, Meta(gt=0, le=LARGEST)]
PerType: TypeAlias = dict[Name, Whole]
Rows: TypeAlias = Annotated[  # left unread by msgspec, since it may be a NumPy array
    Any,
    Meta(
        extra_json_schema={
            "type": "array",
            "minItems": 1,
            "items": {"type": "array", "items": {"type": "integer", "minimum": 0, "maximum": LARGEST}},
        }
    ),
]


class Point(Struct, array_like=True, frozen=True):
    """[lon, lat]"""

    lon: Finite
    lat: Finite


def optional(value: T | UnsetType) -> T | None:
    """None for an absent key."""
    return None if value is UNSET else value


def coordinates(point: Point | UnsetType) -> tuple[float, float] | None:
    return None if point is UNSET else (point.lon, point.lat)


class WindowSpec(Struct, array_like=True, frozen=True):
    """[start, end] in seconds, both included"""

    start: Whole
    end: Whole


WindowSpecs: TypeAlias = Annotated[list[WindowSpec], Meta(min_length=1)]


class Identified(Struct, kw_only=True):
    """Anything that has an id."""

    id: Id
    description: str = ""

    def __post_init__(self) -> None:
        if self.id > MAX_ID:
            raise ValueError(f"`id` is larger than {MAX_ID}")


class LatenessSpec(Struct, frozen=True, kw_only=True):
    """Work may start up to `max` seconds after the last window closes, at this cost."""

    max: Whole
    per_hour: Whole = 0


class StopSpec(Identified, kw_only=True):
    """The pickup or the delivery of a shipment."""

    reference: str = ""
    details: dict[str, str] = field(default_factory=dict)
    location: Point | UnsetType = UNSET
    location_index: Whole | UnsetType = UNSET
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: PerType = field(default_factory=dict)
    service_per_type: PerType = field(default_factory=dict)
    time_windows: WindowSpecs | UnsetType = UNSET
    lateness: LatenessSpec | UnsetType = UNSET
    stage: Stage = 0


class JobSpec(StopSpec, kw_only=True):
    """An order served at one place. Its delivery is loaded at the depot. `amount` is deprecated."""

    delivery: Amount | UnsetType = UNSET
    pickup: Amount | UnsetType = UNSET
    amount: Amount | UnsetType = UNSET
    skills: tuple[Whole, ...] = ()
    priority: Priority = 0
    release_time: Whole = 0
    goods: Name | UnsetType = UNSET
    vehicle: Id | UnsetType = UNSET
    outsourcing_cost: Whole | UnsetType = UNSET


class ShipmentSpec(Struct, kw_only=True):
    """Goods that one vehicle carries from a pickup to a delivery."""

    pickup: StopSpec
    delivery: StopSpec
    amount: Amount | UnsetType = UNSET
    skills: tuple[Whole, ...] = ()
    priority: Priority = 0
    vehicle: Id | UnsetType = UNSET
    outsourcing_cost: Whole | UnsetType = UNSET


class RulesSpec(Struct, frozen=True, kw_only=True):
    """A break is due after `max_driving` seconds at the wheel or `max_working` seconds on duty.

    `split` has the least seconds of two breaks that together count as one.
    """

    max_driving: Positive
    max_working: Positive | UnsetType = UNSET
    break_time: Positive = field(name="break")
    split: tuple[Positive, Positive] | UnsetType = UNSET
    stops_count: bool = False
    max_daily_driving: Whole | UnsetType = UNSET
    max_duty: Whole | UnsetType = UNSET
    max_night_duty: Whole | UnsetType = UNSET


Rules: TypeAlias = Literal["eu", "eu-day", "us-day", "none"] | RulesSpec


class BreakSpec(Identified, kw_only=True):
    """A break that the vehicle takes whenever it is used."""

    time_windows: WindowSpecs | UnsetType = UNSET
    service: Whole = 0
    max_load: Amount | UnsetType = UNSET


class StepSpec(Struct, kw_only=True):
    """A step of a given route. The `service_*` times hold in plan mode, and on a locked vehicle."""

    type: StepKind
    id: Id | UnsetType = UNSET
    service_at: Whole | UnsetType = UNSET
    service_after: Whole = 0
    service_before: Whole = LARGEST


class VehicleSpec(Identified, kw_only=True):
    """A vehicle and its driver. It needs a start, an end or both."""

    profile: str = "car"
    type: str = ""
    start: Point | UnsetType = UNSET
    start_index: Whole | UnsetType = UNSET
    end: Point | UnsetType = UNSET
    end_index: Whole | UnsetType = UNSET
    capacity: Amount = ()
    skills: tuple[Whole, ...] = ()
    time_window: WindowSpec | UnsetType = UNSET
    costs: Costs = Costs()
    speed_factor: Annotated[float, Meta(ge=0.00001, le=5)] = 1.0
    max_tasks: Whole | UnsetType = UNSET
    max_travel_time: Whole | UnsetType = UNSET
    max_distance: Whole | UnsetType = UNSET
    max_route_time: Whole | UnsetType = UNSET
    max_trips: Positive | UnsetType = UNSET
    loading: LoadingRule | UnsetType = UNSET
    unloading: LoadingRule | UnsetType = UNSET
    driving_rules: Rules | UnsetType = UNSET
    breaks: list[BreakSpec] = field(default_factory=list)
    steps: list[StepSpec] = field(default_factory=list)
    locked: bool = False


class DockSpec(Identified, kw_only=True):
    """A group of `count` equal doors."""

    count: Whole
    use: DockUse = "both"
    changeover: Whole = 0
    vehicle_types: list[str] | UnsetType = UNSET
    goods: list[Name] | UnsetType = UNSET
    time_windows: list[WindowSpec] | UnsetType = UNSET
    location: Point | UnsetType = UNSET
    location_index: Whole | UnsetType = UNSET


class CrewSpec(Struct, kw_only=True):
    """A shift of `count` loading crews."""

    count: Whole
    time_windows: list[WindowSpec] | UnsetType = UNSET
    location: Point | UnsetType = UNSET
    location_index: Whole | UnsetType = UNSET


class AmountUnitSpec(Struct, kw_only=True):
    """One dimension of the amounts. A stored integer is the planner's figure times `scale`."""

    name: str = ""
    scale: Scale = 1


class SkillNameSpec(Struct, kw_only=True):
    """What messages call a skill."""

    id: Whole
    name: str


class UnitsSpec(Struct, frozen=True, kw_only=True):
    """How to show figures. Time 0 is midnight on `date`, and the clocks are those of `timezone`."""

    money_scale: Scale = 1
    amounts: tuple[AmountUnitSpec, ...] = ()
    date: datetime.date | UnsetType = UNSET
    timezone: str = ""
    skills: tuple[SkillNameSpec, ...] = ()

    def __post_init__(self) -> None:
        if self.timezone and not is_timezone(self.timezone):
            raise ValueError('`timezone` is not a known time zone. Write it like "Europe/Paris"')

    @property
    def local(self) -> LocalTime:
        return LocalTime(self.date or None, self.timezone)


NO_UNITS = UnitsSpec()


class SkippedRowSpec(Struct, kw_only=True):
    """A row of the order sheet that could not be read, and so is no task. For display only."""

    row: Whole
    reference: str = ""
    reason: str


class MatricesSpec(Struct, kw_only=True):
    """Square matrices for one profile. A row is an origin."""

    durations: Rows = UNSET
    distances: Rows = UNSET
    costs: Rows = UNSET


class RoutingSpec(Struct, kw_only=True):
    """What the routing server is asked for: its profile `mode`, for a vehicle of this size in m and t."""

    mode: str = ""
    height: Scale | UnsetType = UNSET
    width: Scale | UnsetType = UNSET
    length: Scale | UnsetType = UNSET
    weight: Scale | UnsetType = UNSET
    axle_load: Scale | UnsetType = UNSET
    axle_count: Positive | UnsetType = UNSET
    top_speed: Scale | UnsetType = UNSET
    hazmat: bool | UnsetType = UNSET


class TrafficSpec(Struct, kw_only=True):
    """Until the next period, driving takes `factor` times as long, by the `durations` of these profiles."""

    start: Whole = field(name="from")
    factor: TrafficFactor = 1.0
    profiles: dict[Name, Name] = field(default_factory=dict)


class ProblemSpec(Struct, kw_only=True, dict=True):
    """A VROOM problem with docks, crews and driving rules. Seconds and metres. `matrix` is deprecated."""

    vehicles: Annotated[list[VehicleSpec], Meta(min_length=1)]
    jobs: list[JobSpec] = field(default_factory=list)
    shipments: list[ShipmentSpec] = field(default_factory=list)
    matrices: dict[str, MatricesSpec] | UnsetType = UNSET
    matrix: Rows = UNSET
    routing: dict[str, RoutingSpec] = field(default_factory=dict)
    loading: LoadingRule | UnsetType = UNSET
    unloading: LoadingRule | UnsetType = UNSET
    docks: list[DockSpec] = field(default_factory=list)
    crews: list[CrewSpec] = field(default_factory=list)
    driving_rules: Rules = "none"
    max_avoidable_wait: Whole | UnsetType = UNSET
    night: list[WindowSpec] = field(default_factory=list)
    strict_priority: bool = False
    lateness: LatenessSpec | UnsetType = UNSET
    traffic: list[TrafficSpec] = field(default_factory=list)
    variability: Variability = Variability()
    on_time: Aim | UnsetType = UNSET
    units: UnitsSpec = NO_UNITS
    skipped_rows: list[SkippedRowSpec] = field(default_factory=list)

    @property
    def dimensions(self) -> int:
        return len(self.vehicles[0].capacity)

    @cached_property
    def vehicles_by_id(self) -> dict[int, list[int]]:
        """Their positions. Vehicles may share an id."""
        found: dict[int, list[int]] = {}
        for position, vehicle in enumerate(self.vehicles):
            found.setdefault(vehicle.id, []).append(position)
        return found
