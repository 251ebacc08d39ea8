"""The orders: jobs, and the halves of shipments."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from .validation import (
    ALWAYS,
    Amount,
    FieldError,
    Window,
    require_choice,
    require_whole,
    require_whole_fields,
    require_windows,
)

TaskKind: TypeAlias = Literal["job", "pickup", "delivery"]
TASK_KINDS = get_args(TaskKind)


@dataclass(frozen=True, slots=True, kw_only=True)
class Lateness:
    """Work may start up to `max` seconds after the last window closes, at this cost."""

    max: int
    per_hour: int = 0
    margin: int = 0  # internal: the search pays `per_hour` from so long before the window closes

    def __post_init__(self) -> None:
        require_whole_fields("Lateness", self, "max", "per_hour", "margin")


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """A job, or one half of a shipment.

    `delivery` leaves the vehicle here and `pickup` enters it; both are as long as a capacity. The halves
    of a shipment name each other in `partner`, and both carry its skills, priority, vehicle and price.
    """

    id: int
    place: int
    kind: TaskKind = "job"
    windows: tuple[Window, ...] = (ALWAYS,)  # sorted, both ends included
    setup: int = 0
    service: int = 0
    setup_per_type: Mapping[str, int] = field(default_factory=dict)
    service_per_type: Mapping[str, int] = field(default_factory=dict)
    delivery: Amount = ()
    pickup: Amount = ()
    skills: frozenset[int] = frozenset()
    priority: int = 0
    partner: int | None = None
    release_time: int = 0  # the loading of its trip starts no earlier
    goods: str | None = None  # of a job: its trip loads at a dock group that takes them
    stage: int = 0  # within a trip, stages never fall
    vehicle: int | None = None  # the position of the only one that may serve it
    lateness: Lateness | None = None
    outsourcing_cost: int | None = None  # at which the plan may leave it to a carrier

    def __post_init__(self) -> None:
        if self._is_plain_and_valid():
            return
        require_choice(f"Task {self.id}", "kind", self.kind, TASK_KINDS)
        item = self.name
        require_whole_fields(item, self, "place", "setup", "service", "release_time")
        require_whole_fields(item, self, "partner", "vehicle", "outsourcing_cost", optional=True)
        require_whole(item, "stage", (self.stage,), -100, 100)
        if self.goods is not None and self.kind != "job":
            raise FieldError(item, "goods", f"is {self.goods!r}, but only a job is loaded with its trip.")
        require_whole(item, "priority", (self.priority,), high=100)
        require_whole(item, "delivery", self.delivery)
        require_whole(item, "pickup", self.pickup)
        require_whole(item, "setup_per_type", self.setup_per_type.values())
        require_whole(item, "service_per_type", self.service_per_type.values())
        require_windows(item, self.windows)

    def _is_plain_and_valid(self) -> bool:
        """A quick test that most tasks pass, since a problem may have tens of thousands."""
        try:
            ((opens, closes),) = self.windows
            numbers = (
                self.place,
                self.setup,
                self.service,
                self.release_time,
                self.priority,
                self.partner or 0,
                self.vehicle or 0,
                self.outsourcing_cost or 0,
            )
            array("I", (*numbers, opens, closes, *self.delivery, *self.pickup))
        except (TypeError, ValueError, OverflowError):
            return False
        is_special = self.setup_per_type or self.service_per_type or self.stage or self.goods
        return self.kind in TASK_KINDS and opens <= closes and self.priority <= 100 and not is_special

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"{self.kind.title()} {self.id}"

    @property
    def loads(self) -> bool:
        """Whether it is a loading, where it takes a door. Else it is an unloading."""
        return self.kind == "pickup" or (any(self.pickup) and not any(self.delivery))

    @property
    def depot_goods(self) -> str | None:
        """Its goods, if it has any on board from the depot."""
        return self.goods if any(self.delivery) else None

    def delay(self, begin: int) -> int:
        """The seconds by which work that begins then is after the last window."""
        return max(0, begin - self.windows[-1][1])
