"""What the masters of one problem share: the scale of its costs and loadings, and its columns as tours."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from statistics import fmean

import numpy as np

from ..errors import InputError
from ..kernels._native import Column, ColumnPool, CostCurve, Duals
from ..model.calendar import Calendar
from ..plan import Tour
from ..settings import Settings
from ..timing.evaluator import RouteEvaluator
from .fleets import Fleet
from .lp import Values
from .master import Formulation
from .periods import DAY, NONE, Periods

_RANK = 6  # the ranking as a cost: an unserved task outweighs so many routes, and a priority so many tasks
_SAMPLE = 2000  # single-order routes that are timed
_ROUND_INTERVALS = [length for length in range(30, 3601, 30) if 3600 % length == 0]


class Statistics:
    """Figures taken from routes that serve one order each."""

    def __init__(self, evaluator: RouteEvaluator) -> None:
        self.evaluator, self.problem, self.data = evaluator, evaluator.problem, evaluator.data
        singles = list(self._singles())
        self._dearest = max((starts.least_cost for starts in singles), default=0.0) + 1
        self._usual_trip = fmean([(s.end(s.compact) or 0) - s.compact for s in singles] or [DAY])
        fullest = [kind.model.loading.duration(kind.model.capacity) for kind in self.data.types]
        alone = max((starts.loading for starts in singles), default=0)
        # No queue is longer than this, since orders take no longer to load together than apart.
        self._all_loadings = min(len(self.problem.tasks) * alone, len(self.problem.vehicles) * max(fullest))
        self._usual_loading = min(2 * alone, fmean(filter(None, fullest))) if alone else DAY

    def _singles(self) -> Iterator[CostCurve]:
        tasks, types = self.problem.tasks, self.data.types
        orders = [
            (index,) if task.partner is None else (index, task.partner)
            for index, task in enumerate(tasks)
            if task.kind != "delivery"
        ]
        for kind in types:
            for order in orders[:: 1 + len(orders) * len(types) // _SAMPLE]:
                if starts := self.evaluator.starts(kind.vehicles[0], order):
                    yield starts

    def penalties(self) -> list[float]:
        """What the master pays for each task left out: a carrier's price, or else that of a few routes."""
        per_task, priorities = _RANK * self._dearest, self.data.weights
        unit = 1 if self.problem.strict_priority else math.gcd(*priorities) or 1
        return [
            per_task * (1 + _RANK * priority // unit)
            if task.outsourcing_cost is None
            else task.outsourcing_cost / (1 if task.partner is None else 2)
            for task, priority in zip(self.problem.tasks, priorities, strict=True)
        ]

    def interval(self, settings: Settings, parts: int) -> int:
        """The user's sample interval, or a round one that cuts a loading into about so many parts."""
        length = settings.interval or _round_interval(self._usual_loading / parts)
        periods = self._loading_periods()
        while (count := sum(-(-seconds // length) for seconds in periods)) > settings.max_intervals:
            if settings.interval or settings.method == "paper":
                raise InputError(
                    f"Sample intervals of {length} s cut the hours of loading into {count} intervals, and "
                    f"the limit is {settings.max_intervals}. Raise it with --max-intervals."
                )
            if length >= max(periods):
                break
            length *= 2
        return length

    def formulation(
        self, settings: Settings, fleets: Sequence[Fleet], parts: int, *, long_uses: bool = False
    ) -> Formulation:
        """A master that counts doors and vehicles by the second, in so many parts of a loading or a trip.

        With `long_uses`, an interval of the vehicles is about a whole trip.
        """
        periods = Periods(self.interval(settings, parts), whole=False)
        length = _round_interval(self._usual_trip / (1 if long_uses else parts))
        return Formulation(self.data, periods, self.penalties(), fleets, Periods(length, whole=False))

    def queue_intervals(self, interval: int) -> int:
        """Among so many starts in a row, one finds a free door whatever the other vehicles do."""
        others = min(len(self.problem.tasks), len(self.problem.vehicles))
        return 2 * (self._all_loadings // interval + others)

    def _loading_periods(self) -> list[int]:
        """The lengths of the periods in which loading is of any use: near the times that windows open."""
        shifts = [kind.model.window for kind in self.data.types if kind.model.loading.takes_time]
        if not shifts or not self.data.calendars:
            return []
        first, last = min(opens for opens, _ in shifts), max(closes for _, closes in shifts)
        drive = max(int(self.data.matrices[kind.durations].max()) for kind in self.data.types)
        lead = self._all_loadings + min(drive, DAY)
        openings = {opens for task in self.problem.tasks for opens, _ in task.windows}
        openings |= {opens for opens, _ in shifts}
        openings |= {begin for calendar in self.data.calendars for begin, _, _ in calendar.periods}
        spans = ((max(first, time - lead), min(last, time + self._all_loadings)) for time in openings)
        near = Calendar.of((begin, end, 1) for begin, end in spans if begin < end)
        return [end - begin for begin, end, _ in Calendar(near.times, near.counts.clip(max=1)).periods]

    def duals(self, tasks: Sequence[int], values: Sequence[float] = ()) -> Duals:
        """Prices for these tasks that no master made: `values` by task, or else all zero."""
        values = values or [0] * len(self.problem.tasks)
        return Duals(values, [0] * len(self.data.types), tasks, 1, [], [])

    def first_duals(self, columns: Iterable[Column]) -> Values:
        """A guess: each column's cost, shared equally among its tasks. A carrier's price caps that."""
        penalties, shares = np.array(self.penalties()), np.zeros(len(self.problem.tasks))
        for column in columns:
            shares[column.tasks] += column.cost / len(column.tasks)
        has_carrier = [task.outsourcing_cost is not None for task in self.problem.tasks]
        duals: Values = np.where(shares > 0, np.minimum(shares, penalties), penalties * has_carrier) + 1
        return duals

    def add_trips(self, pool: ColumnPool, tours: Iterable[Tour]) -> None:
        """Adds each trip as a route. Those that break a rule are left out."""
        for tour in tours:
            for tasks in tour.trips:
                pool.add(self.data.type_of[tour.vehicle], tasks)

    def tours(self, columns: Iterable[Column], shared: Iterable[int] = ()) -> list[Tour]:
        """Gives each column a vehicle of its type, as long as there is one. `shared` types repeat one."""
        idle = [iter(kind.vehicles) for kind in self.data.types]
        for kind in shared:
            idle[kind] = repeat(next(idle[kind]))
        return [
            Tour(vehicle, tuple(column.tasks), column.start, None if column.dock == NONE else column.dock)
            for column in columns
            if (vehicle := next(idle[column.type], None)) is not None
        ]


def _round_interval(wanted: float) -> int:
    return max(time for time in _ROUND_INTERVALS if time <= max(wanted, _ROUND_INTERVALS[0]))
