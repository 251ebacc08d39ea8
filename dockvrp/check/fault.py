"""A broken rule, and the wording that all messages share."""

from dataclasses import dataclass
from datetime import UTC, datetime

from dockvrp.model import Amount, Task
from dockvrp.plan import Step

_DAY = 86_400
_TIMESTAMPS = range(366 * _DAY, 2**32)


@dataclass(frozen=True, slots=True)
class Fault:
    """A broken rule. `cause` is VROOM's name for it where there is one, and `vehicle` is an id.

    `where` has the position of each vehicle concerned, with the step if the rule breaks at one.
    """

    cause: str
    message: str
    vehicle: int | None = None
    where: tuple[tuple[int, Step | None], ...] = ()

    def __str__(self) -> str:
        return self.message


class Wording:
    """Names things as the problem's JSON has them. A subclass puts in the planner's names and units."""

    def vehicle(self, label: int) -> str:
        return f"Vehicle {label}"

    def task(self, task: Task) -> str:
        return f"{task.kind} {task.id}"

    def door(self, dock: int, door: int) -> str:
        return f"door {door} of dock group {dock}"

    def skill(self, skill: int) -> str:
        return str(skill)

    def amount(self, amount: Amount) -> str:
        return str(list(amount))

    def clock(self, time: int) -> str:
        """A time as a planner reads it, then as the file has it: `06:10 (22200)`."""
        if time in _TIMESTAMPS:
            return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC ({time})"
        days, rest = divmod(time, _DAY)
        text = f"{rest // 3600:02}:{rest // 60 % 60:02}" + (f":{rest % 60:02}" if rest % 60 else "")
        if days:
            text += " the day before" if days == -1 else f" on day {days + 1}"
        return f"{text} ({time})"

    def period(self, start: int, end: int) -> str:
        return f"from {self.clock(start)} to {self.clock(end)}"


IDS = Wording()


def length(seconds: int) -> str:
    """A length of time, such as `1 h 5 min`."""
    parts = zip((seconds // 3600, seconds // 60 % 60, seconds % 60), ("h", "min", "s"), strict=True)
    text = " ".join(f"{count} {unit}" for count, unit in parts if count)
    return text if seconds > 0 else f"{seconds} s"
