"""The orders: jobs, and the halves of shipments."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from .validation import (
    ALWAYS,
    Amount,
    Window,
    require_choice,
    require_whole,
    require_whole_fields,
    require_windows,
)

TaskKind: TypeAlias = Literal["job", "pickup", "delivery"]
TASK_KINDS = get_args(TaskKind)


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """A job, or one half of a shipment.

    `delivery` leaves the vehicle here and `pickup` enters it; both are as long as a capacity. The halves
    of a shipment name each other in `partner`, and both carry its skills and priority.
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

    def __post_init__(self) -> None:
        if self._is_plain_and_valid():
            return
        require_choice(f"Task {self.id}", "kind", self.kind, TASK_KINDS)
        item = self.name
        require_whole_fields(item, self, "place", "setup", "service", "release_time")
        require_whole_fields(item, self, "partner", optional=True)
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
            )
            array("I", (*numbers, opens, closes, *self.delivery, *self.pickup))
        except (TypeError, ValueError, OverflowError):
            return False
        per_type = self.setup_per_type or self.service_per_type
        return self.kind in TASK_KINDS and opens <= closes and self.priority <= 100 and not per_type

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"{self.kind.title()} {self.id}"
