"""The largest input that dockvrp accepts unless it is told otherwise."""

import math
from dataclasses import dataclass
from typing import Annotated

from dockvrp.errors import InputError


class TooLarge(InputError):
    """The input passes a limit on its size."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SizeLimits:
    """Each field has an option of the same name, such as `--max-tasks`, and carries its help."""

    tasks: Annotated[int, "Most tasks."] = 30_000
    vehicles: Annotated[int, "Most vehicles."] = 20_000
    groups: Annotated[int, "Most dock groups and crew shifts."] = 1_000
    dimensions: Annotated[int, "Most dimensions of a capacity."] = 100
    cells: Annotated[int, "Most cells of stored matrices."] = 250_000_000
    megabytes: Annotated[int, "Largest file, packed or unpacked."] = 1_000
    sheet_megabytes: Annotated[int, "Largest order sheet or depot file, unpacked."] = 50
    values: Annotated[int, "Most JSON values outside matrices."] = 5_000_000
    nesting: Annotated[int, "Deepest nesting of JSON."] = 64

    def require(self, limit: str, count: int, finding: str) -> None:
        """Refuses a count that passes the field `limit`. `finding` says so, with {} for the count."""
        allowed = getattr(self, limit)
        if count > allowed:
            said = f"{count:,}".join(finding.rsplit("{}", 1))
            option = "--max-" + limit.replace("_", "-")
            kind = InputError if limit == "nesting" else TooLarge
            raise kind(f"{said}; the limit is {allowed:,}. Raise it with {option}.")

    def require_bytes(self, count: int, finding: str, limit: str = "megabytes") -> None:
        """Refuses a file or body of this size. In `finding`, {} stands for its megabytes."""
        self.require(limit, math.ceil(count / 1e6), finding)


DEFAULT_LIMITS = SizeLimits()
