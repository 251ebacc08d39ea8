"""The orders: jobs, and the halves of shipments."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias, get_args

from msgspec import Meta

from .validation import ALWAYS, Amount, FieldError, Validated, Whole, Windows, require_order

Priority: TypeAlias = Annotated[int, Meta(ge=0, le=100)]
Stage: TypeAlias = Annotated[int, Meta(ge=-100, le=100)]
TaskKind: TypeAlias = Literal["job", "pickup", "delivery"]
TASK_KINDS = get_args(TaskKind)


@dataclass(frozen=True, slots=True, kw_only=True)
class Lateness(Validated):
    """Work may start up to `max` seconds after the last window closes, at this cost."""

    max: Whole
    per_hour: Whole = 0
    margin: Whole = 0  # internal: the search pays `per_hour` from so long before the window closes


@dataclass(frozen=True, slots=True, kw_only=True)
class Task(Validated):
    """A job, or one half of a shipment.

    `delivery` leaves the vehicle here and `pickup` enters it; both are as long as a capacity. The halves
    of a shipment name each other in `partner`, and both carry its skills, priority, vehicle and price.
    """

    id: int
    place: Whole
    kind: TaskKind = "job"
    windows: Windows = (ALWAYS,)  # sorted, both ends included
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: Mapping[str, Whole] = field(default_factory=dict)
    service_per_type: Mapping[str, Whole] = field(default_factory=dict)
    delivery: Amount = ()
    pickup: Amount = ()
    skills: frozenset[int] = frozenset()
    priority: Priority = 0
    partner: Whole | None = None
    release_time: Whole = 0  # the loading of its trip starts no earlier
    goods: str | None = None  # of a job: its trip loads at a dock group that takes them
    stage: Stage = 0  # within a trip, stages never fall
    vehicle: Whole | None = None  # the position of the only one that may serve it
    lateness: Lateness | None = None
    outsourcing_cost: Whole | None = None  # at which the plan may leave it to a carrier
    at_depot: bool = False  # internal: its place counts as a depot even if no loading there takes time

    def __post_init__(self) -> None:
        Validated.__post_init__(self)
        require_order(self, "windows", self.windows)
        if self.goods is not None and self.kind != "job":
            raise FieldError(
                self.name, "goods", f"is {self.goods!r}, but only a job is loaded with its trip."
            )

    @property
    def name(self) -> str:
        return f"{str(self.kind).title()} {self.id}"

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
