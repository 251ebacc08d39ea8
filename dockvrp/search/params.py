"""The tuning in which a repair differs from a new plan. Every other value is a constant beside its use."""

from dataclasses import dataclass, field

from ..kernels._native import MoveParams


@dataclass(frozen=True, slots=True, kw_only=True)
class SearchParams:
    """Work is in the units of a `Budget`, for each thread. Temperatures are in mean task costs."""

    moves: MoveParams = field(default_factory=MoveParams)
    work_per_task: float = 0.045  # at full effort
    full_work_tasks: int = 300  # a problem with more tasks gets less work for each
    least_hot: float = 0.3  # the lowest temperature from which a whole plan is annealed
    fleet_share: float = 0.15  # of an annealing, for minimising the fleet, if its recipe does that
    unassigned_share: float = 0.7  # of an annealing, from its start, in which tasks may stay out
    move_penalty: float = 5  # in mean task costs, for a task that a repair gives to another vehicle
    change_share: float = 0.2  # of the move penalty: the worth of a vehicle that keeps its order and times


DEFAULT_PARAMS = SearchParams()
