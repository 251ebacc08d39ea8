"""The keys of a solution that dockvrp reads. Any solver may have written it, so most can be absent."""

from typing import Annotated, Any, TypeAlias

from msgspec import UNSET, Meta, Struct, UnsetType, field

from dockvrp.model import DockUse, StepKind, TaskKind
from dockvrp.model.validation import Whole
from dockvrp.plan import Violation

from .spec import Id, Point

# Wrong figures are for the check to report, so only those that could overflow are refused.
Figure: TypeAlias = Annotated[int, Meta(ge=-(2**40), le=2**40)]
Money: TypeAlias = Annotated[int, Meta(ge=-(2**63), le=2**63 - 1)]


class SolvedStepSpec(Struct, kw_only=True):
    """A step of a route. `job` is the deprecated name of `id`."""

    type: StepKind
    id: Id | UnsetType = UNSET
    job: Id | UnsetType = UNSET
    location: Point | UnsetType = UNSET
    location_index: Whole | UnsetType = UNSET
    arrival: Figure | UnsetType = UNSET
    waiting_time: Figure | UnsetType = UNSET
    setup: Figure | UnsetType = UNSET
    service: Figure | UnsetType = UNSET
    duration: Figure | UnsetType = UNSET
    distance: Money | UnsetType = UNSET
    load: tuple[Money, ...] | UnsetType = UNSET
    dock: Id | UnsetType = UNSET
    door: Figure | UnsetType = UNSET
    violations: tuple[Violation, ...] = ()

    def __post_init__(self) -> None:
        if self.id is UNSET:
            self.id = self.job


class SolvedLoadingSpec(Struct, kw_only=True):
    """A period at a door."""

    start: Figure
    end: Figure
    dock: Id | UnsetType = UNSET
    door: Figure | UnsetType = UNSET


class RouteSpec(Struct, kw_only=True):
    """A used vehicle's day."""

    vehicle: Id
    steps: list[SolvedStepSpec]
    description: str = ""
    cost: Money | UnsetType = UNSET
    loading: SolvedLoadingSpec | UnsetType = UNSET
    shift: Figure | UnsetType = UNSET
    geometry: Any = ""  # only a report reads it
    violations: tuple[Violation, ...] = ()


class UnassignedSpec(Struct, kw_only=True):
    """A task that no route serves."""

    id: Id
    type: TaskKind = "job"
    reason: str = ""


class LateSpec(Struct, kw_only=True, forbid_unknown_fields=True):
    """A vehicle, by id or description, and its delay in seconds or as a text such as "40min"."""

    vehicle: Id | str
    delay: Whole | str


class ClosedSpec(Struct, kw_only=True, forbid_unknown_fields=True):
    """A dock group, by id or description, and the number of its door that starts nothing more today."""

    dock: Id | str
    door: Whole


class ReplanSpec(Struct, kw_only=True):
    """When a day is planned again, in seconds or as a time such as "09:15", and what has gone wrong."""

    now: Whole | str
    late: list[LateSpec] = field(default_factory=list)
    closed: list[ClosedSpec] = field(default_factory=list)
    withdrawn: list[Id | str] = field(default_factory=list)
    broken_down: list[Id | str] = field(default_factory=list)


class VehicleChangeSpec(Struct, kw_only=True):
    """How a vehicle's route differs from the plan in force. Orders go by their `reference`, or else their id.

    `shift` is the most that a stop which stays on the route moves, in seconds. Earlier is negative.
    `on_board` stays on a vehicle that has broken down, or that finds no door to unload at.
    """

    vehicle: Id
    added: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    on_board: list[str] = field(default_factory=list)
    reordered: bool = False
    shift: Figure = 0


class BookingSpec(Struct, frozen=True, kw_only=True):
    """A vehicle at a door."""

    vehicle: Id
    use: DockUse
    start: Figure
    end: Figure


class DoorChangeSpec(Struct, kw_only=True):
    """The bookings that a door gains and loses."""

    dock: Id
    door: Figure
    added: list[BookingSpec] = field(default_factory=list)
    removed: list[BookingSpec] = field(default_factory=list)


class ChangesSpec(Struct, frozen=True, kw_only=True):
    """`summary.changes` of a replanned solution."""

    vehicles: list[VehicleChangeSpec] = field(default_factory=list)
    doors: list[DoorChangeSpec] = field(default_factory=list)


class SummarySpec(Struct, frozen=True, kw_only=True):
    """The parts of the summary that do not follow from the routes."""

    lower_bound: Money | UnsetType = UNSET
    travel_source: str = ""
    changes: ChangesSpec = ChangesSpec()


class SolutionSpec(Struct, kw_only=True):
    """A VROOM solution. Without `unassigned`, every task that no route serves counts as such."""

    routes: list[RouteSpec]
    unassigned: list[UnassignedSpec] | UnsetType = UNSET
    summary: SummarySpec = SummarySpec()
    replan: ReplanSpec | UnsetType = UNSET
