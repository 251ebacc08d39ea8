"""When a vehicle arrives, for a given departure. Times may be numbers or NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..model import LARGEST, Problem, Vehicle

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Times: TypeAlias = Any  # seconds: a float, or an array of the shape that was passed


class Drive:
    """One leg of a vehicle. In each second it covers the share that the period's time for the leg implies."""

    def __init__(
        self, problem: Problem, vehicle: Vehicle, origin: int | None, destination: int | None
    ) -> None:
        own = vehicle.profile
        periods = [
            (own, 1.0),
            *((period.profiles.get(own, own), period.factor) for period in problem.traffic),
        ]
        is_open = origin is None or destination is None
        cells = {
            name: 0 if is_open else int(problem.travel[name].durations[origin, destination])
            for name in {name for name, _ in periods}
        }
        self._seconds = np.array([cells[name] * factor * vehicle.pace / 100 for name, factor in periods])
        self._starts = np.array([period.start for period in problem.traffic], dtype=float)

    def arrival(self, departure: ArrayLike, share: ArrayLike = 1.0) -> Times:
        """After this share of the leg. It is not rounded."""
        clock, left = np.asarray(departure, dtype=float), np.asarray(share, dtype=float)
        if not len(self._starts):
            return (clock + left * self._seconds[0])[()]
        for seconds, ends in self._periods_from(clock):
            driven = np.clip(ends - clock, 0, left * seconds)
            left = left - driven / seconds if seconds else np.where(clock < ends, 0, left)
            clock = clock + driven
            if np.all(left < 1e-12):
                break
        return clock[()]

    def share(self, begin: float, end: float) -> float:
        """Of the leg, that is covered by driving from `begin` until `end`."""
        covered = 0.0
        for seconds, ends in self._periods_from(begin):
            covered += (min(end, ends) - begin) / seconds if seconds else 1
            if (begin := ends) >= end:
                break
        return covered

    def _periods_from(self, times: ArrayLike) -> zip[tuple[float, float]]:
        first = int(np.searchsorted(self._starts, np.min(times), side="right"))
        return zip(self._seconds[first:], [*self._starts[first:], float(LARGEST) ** 2], strict=True)
