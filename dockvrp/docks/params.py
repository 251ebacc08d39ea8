"""How much work the timetable of given routes may take."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class TimetableParams:
    """Work is in the units of a `Budget`. The kernel's moves are tuned in `kernels/docks/params.hpp`."""

    room_work: float = 0.2  # for each trip, to find room for all. It ends as soon as there is room.
    most_room_work: float = 20
    cost_work: float = 0.008  # for each trip, to lower the cost
    most_cost_work: float = 4
    small_day: int = 20  # trips; smaller days need less for each
    finish_seconds_per_task: float = 1.5e-4  # kept back to write the routes out and check them
    room_share: float = 0.7  # of the time left. The rest is for the least lateness, if it comes to that.
    start_share: float = 0.3  # of the time limit of `solve`, to find room for the routes in `steps`
    repair_share: float = 0.85  # of the time left. The rest is for timing the repaired routes.

    def work_for(self, trips: int) -> tuple[float, float]:
        """To find room, and to lower the cost."""
        size = trips * min(1, trips / self.small_day)
        return min(self.room_work * size, self.most_room_work), min(
            self.cost_work * size, self.most_cost_work
        )


PARAMS = TimetableParams()
