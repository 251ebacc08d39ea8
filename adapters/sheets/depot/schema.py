"""The keys of a depot file. docs/depot.md gives their meanings."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from ...local_time import LocalTime
from ..notation import NEVER, fold
from . import values
from .values import Amounts, Daily, Duration, Hours, Length, Names, Rates, Share, Weight, WorkingHours

Count = Annotated[int, Meta(ge=0, le=NEVER)]
Money = Annotated[float, Meta(ge=0, le=NEVER)]

ANYWHERE = "anywhere"  # as a start or an end: the route begins or ends at an order


class Site(Struct):
    """A place where vehicles start or end."""

    name: str | None = None
    latitude: Annotated[float, Meta(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Meta(ge=-180, le=180)] | None = None
    address: str | None = None


class OrderDefaults(Struct):
    """What holds for an order whose own cell is empty, and which column holds what."""

    service: Duration | None = None
    setup: Duration | None = None
    hours: Hours | None = None
    outsourcing_cost: Money | None = None
    backhauls_last: bool = False
    changeover: Duration | None = None  # at the bays that a column gives
    columns: Names | None = None


class LoadingTable(Struct):
    """Time at the door, to load or to unload."""

    fixed: Duration = field(default_factory=Duration)
    per_unit: Rates | None = None


class DrivingRules(Struct):
    """When a driver's break is due, how long it is, and the caps on a day."""

    max_driving: Duration
    break_time: Duration = field(name="break")
    max_working: Duration | None = None
    split: tuple[Duration, Duration] | None = None
    stops_count: bool | None = None
    max_daily_driving: Duration | None = None
    max_duty: Duration | None = None
    max_night_duty: Duration | None = None


Rules = Literal["eu", "eu-day", "us-day", "none"] | DrivingRules


class Lateness(Struct):
    """How long after its window an order may be served, and at what cost."""

    max: Duration
    per_hour: Money


class Overtime(Struct):
    """A further rate for the time on a route beyond `after`."""

    after: Duration
    per_hour: Money


class Variability(Struct):
    """The standard deviation of each kind of time, as a share of it."""

    loading: Share | None = None
    travel: Share | None = None
    service: Share | None = None


class Traffic(Struct):
    """Hours of each day in which driving takes another time."""

    hours: Daily
    factor: Annotated[float, Meta(ge=0.01, le=100)] | None = None
    profiles: dict[str, str] = {}


class Crews(Struct):
    """A shift of loading crews, at a depot or at a customer's."""

    count: Count
    hours: WorkingHours | None = None
    depot: str | None = None
    customer: str | None = None


class Docks(Crews):
    """A group of equal doors, which has the keys of a shift and these."""

    id: Count | None = None
    name: str | None = None
    vehicle_types: Names | None = None
    use: Literal["loading", "unloading", "both"] | None = None
    changeover: Duration | None = None
    goods: Names | None = None


class Break(Struct):
    """A break that every used vehicle of a kind takes."""

    duration: Duration
    hours: Hours | None = None
    name: str | None = None
    max_load: Amounts | None = None


class Vehicles(Struct):
    """A number of equal vehicles."""

    type: str | None = None
    name: str | None = None
    count: Count = 1
    capacity: Amounts | None = None
    hours: WorkingHours | None = None
    depot: str | None = None
    start: str | None = None
    end: str | None = None
    skills: Names | None = None
    profile: str | None = None
    height: Length | None = None
    width: Length | None = None
    length: Length | None = None
    weight: Weight | None = None
    axle_load: Weight | None = None
    axle_count: Annotated[int, Meta(ge=1, le=NEVER)] | None = None
    top_speed: values.Speed | None = None
    hazmat: bool | None = None
    speed_factor: Annotated[float, Meta(ge=0.00001, le=5)] | None = None
    fixed_cost: Money = 0
    cost_per_km: Money = 0
    cost_per_hour: Money = 0
    cost_per_driving_hour: Money = 0
    cost_per_service_hour: Money = 0
    overtime: list[Overtime] = []
    max_orders: Count | None = None
    max_distance: values.Distance | None = None
    max_travel_time: Duration | None = None
    max_route_time: Duration | None = None
    max_trips: Annotated[int, Meta(ge=1, le=NEVER)] | None = None
    loading: LoadingTable | None = None
    unloading: LoadingTable | None = None
    driving_rules: Rules | None = None
    breaks: list[Break] = []
    locked: bool | None = None
    departure: values.Departure | None = None


class DepotFile(Struct, dict=True):
    """The whole file."""

    depot: Annotated[list[Site], Meta(min_length=1)]
    vehicles: Annotated[list[Vehicles], Meta(min_length=1)]
    docks: list[Docks] = []
    crews: list[Crews] = []
    loading: LoadingTable | None = None
    unloading: LoadingTable | None = None
    orders: OrderDefaults = field(default_factory=OrderDefaults)
    columns: dict[str, Names] = {}  # what the column of each header holds
    driving_rules: Rules | None = None
    night: Daily | None = None
    max_avoidable_wait: Duration | None = None
    on_time: Share | None = None
    variability: Variability | None = None
    lateness: Lateness | None = None
    traffic: list[Traffic] = []
    date: datetime.date | None = None
    timezone: str | None = None

    @property
    def local(self) -> LocalTime:
        """The clock on the plan's day."""
        return LocalTime(self.date, self.timezone)

    @property
    def amounts(self) -> list[str | int]:
        """The names of the amounts that vehicles carry, or their positions if they have no names."""
        return next((list(kind.capacity) for kind in self.vehicles if kind.capacity), [])

    @property
    def skills(self) -> list[str]:
        """What the vehicles offer, in the form in which words compare."""
        return sorted({fold(name) for kind in self.vehicles for name in kind.skills or ()})

    @property
    def goods(self) -> set[str]:
        """What the docks are set aside for, in that form too."""
        return {fold(name) for group in self.docks for name in group.goods or ()}

    @cached_property
    def shift(self) -> tuple[int, int]:
        """From the first vehicle's start of work until the last one's end."""
        hours = [kind.hours[0] if kind.hours else (0, NEVER) for kind in self.vehicles]
        return min(start for start, _ in hours), max(end for _, end in hours)

    def rooms(self, dimension: int) -> list[Decimal]:
        """What each kind of vehicle that is there holds of one amount."""
        return [v.capacity.in_order(self.amounts)[dimension] for v in self.vehicles if v.capacity and v.count]

    def fleet(self) -> Iterator[tuple[int, str, Vehicles]]:
        """Each vehicle's id, description and kind."""
        kinds = (kind for kind in self.vehicles for _ in range(kind.count))
        for number, kind in enumerate(kinds, 1):
            numbered = f"{kind.name or kind.type or 'vehicle'} {number}"
            yield number, kind.name if kind.name and kind.count == 1 else numbered, kind

    def vehicles_by_name(self) -> dict[str, list[int]]:
        """The ids of the vehicles that each number, description, name or type stands for."""
        named: dict[str, list[int]] = {}
        for number, description, kind in self.fleet():
            for name in {fold(text) for text in (str(number), description, kind.name, kind.type) if text}:
                named.setdefault(name, []).append(number)
        return named
