"""The largest input that dockvrp accepts unless it is told otherwise."""

import math
from dataclasses import dataclass

from dockvrp.errors import InputError


class TooLarge(InputError):
    """The input passes a limit on its size."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SizeLimits:
    """Each field has an option of the same name, such as `--max-tasks`."""

    tasks: int = 30_000
    vehicles: int = 20_000
    groups: int = 1_000  # dock groups and crew shifts together
    dimensions: int = 100  # of a capacity
    cells: int = 250_000_000  # places squared, times the profiles whose matrices are stored
    megabytes: int = 1_000  # of a file, before and after unpacking
    sheet_megabytes: int = 50  # of an order sheet or a depot file, unpacked
    values: int = 5_000_000  # in a JSON file, its matrices aside
    nesting: int = 64  # of JSON lists and objects

    def require(self, limit: str, count: int, finding: str) -> None:
        """Refuses a count that passes the field `limit`. `finding` says so, with {} for the count."""
        allowed = getattr(self, limit)
        if count > allowed:
            said = f"{count:,}".join(finding.rsplit("{}", 1))
            option = "--max-" + limit.replace("_", "-")
            kind = InputError if limit == "nesting" else TooLarge
            raise kind(f"{said}; the limit is {allowed:,}. Raise it with {option}.")

    def require_bytes(self, count: int, finding: str) -> None:
        """Refuses a file or body of this size. In `finding`, {} stands for its megabytes."""
        self.require("megabytes", math.ceil(count / 1e6), finding)


DEFAULT_LIMITS = SizeLimits()
