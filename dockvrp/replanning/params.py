"""The tuning of a replanning, as it differs from that of a whole day's plan."""

from dataclasses import replace

from ..kernels._native import MoveParams
from ..search.params import SearchParams
from ..settings import Settings

SHARE_OF_TIME = 0.8  # for one repair, of the time left, if vehicles may later be sent out after their breaks

# With a charge on moves, only small changes pay, and tasks must be able to wait for a place for longer.
_FEW_CHANGES = SearchParams(
    moves=MoveParams.for_small_changes(),
    least_hot=0.55,
    fleet_share=0,
    unassigned_share=0.6,
    move_penalty=4,
    change_share=0.075,
)


def params_for(settings: Settings, move_cost: float | None) -> SearchParams:
    """Without a limit or an effort, 200 open tasks get about 1.4 s of work, and 3,000 about 5 s."""
    params = SearchParams() if move_cost == 0 else _FEW_CHANGES
    if settings.effort is None and settings.time_limit is None:
        return replace(params, work_per_task=0.012, full_work_tasks=60)
    return params
