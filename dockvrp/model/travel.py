"""The ways between places, and how their times change over the day and by chance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, TypeAlias

from msgspec import Meta

from .validation import FieldError, Validated, Whole

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from .estimates import EstimatedMatrix

Matrix: TypeAlias = "NDArray[np.uint32] | EstimatedMatrix"
TrafficFactor: TypeAlias = Annotated[float, Meta(ge=0.01, le=100)]
Spread: TypeAlias = Annotated[float, Meta(ge=0, le=2)]


@dataclass(frozen=True, slots=True, eq=False)
class Travel:
    """Square matrices for one profile. A row is an origin. `costs` replaces the travel cost rates."""

    durations: Matrix
    distances: Matrix | None = None
    costs: Matrix | None = None

    def __post_init__(self) -> None:
        for key in "durations", "distances", "costs":
            if (matrix := getattr(self, key)) is None and key != "durations":
                continue
            shape: tuple[int, ...] = getattr(matrix, "shape", ())
            if len(shape) != 2 or shape[0] != shape[1]:
                raise FieldError("Travel", key, f"has the shape {shape}. It must be a square NumPy array.")

    @property
    def size(self) -> int:
        """The number of places that every matrix covers."""
        return min(int(m.shape[0]) for m in (self.durations, self.distances, self.costs) if m is not None)


@dataclass(frozen=True, slots=True, kw_only=True)
class TrafficPeriod(Validated):
    """From `start` until the next period, driving takes `factor` times the `durations` of a profile.

    That is the vehicle's own, unless `profiles` maps it to another.
    """

    start: Whole
    factor: TrafficFactor = 1.0
    profiles: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Variability(Validated):
    """The standard deviation of each kind of time on an ordinary day, as a share of it."""

    loading: Spread = 0.2
    travel: Spread = 0.15
    service: Spread = 0.25
