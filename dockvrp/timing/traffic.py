"""When a vehicle arrives, for a given departure. Times may be numbers or NumPy arrays."""

from typing import Any, TypeAlias

import numpy as np

from ..model import LARGEST, Problem, Vehicle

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

    def arrival(self, departure: Times, share: Times = 1.0) -> Times:
        """After this share of the leg. It is not rounded to seconds."""
        if not len(self._starts):
            return departure + share * self._seconds[0]
        times, shares = self._progress_from(np.min(departure))
        return np.interp(np.interp(departure, times, shares) + share, shares, times).round(5)

    def share(self, begin: float, end: float) -> float:
        """Of the leg, that is covered by driving from `begin` until `end`."""
        return float(np.interp(end, *self._progress_from(begin)))

    def _progress_from(self, begin: float) -> tuple[Times, Times]:
        """That time and the later edges of periods, with the shares that are covered by then."""
        first = np.searchsorted(self._starts, begin, side="right")
        times = np.array([begin, *self._starts[first:], float(LARGEST) ** 2])
        return times, np.array([0, *np.cumsum(np.diff(times) / self._seconds[first:].clip(1e-6))])
