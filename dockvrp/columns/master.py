"""The restricted master: a row for each task, fleet, sample interval and cut."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..budget import Budget
from ..kernels._native import Column, ColumnPool, Duals
from ..problem_data import ProblemData
from .cuts import Cut
from .fleets import Fleet
from .lp import LP, Entries, Values
from .periods import DAY, NONE, Periods
from .simplex import SimplexLP

GAIN = 0.01  # a smaller change in cost is ignored, as costs are whole units

_TOLERANCE = 1e-6
_PACE = 20  # the duals of cuts and of the number of routes have far to go, and move this much faster

# What a row limits: a calendar's doors or crews in the interval from a time, a fleet's vehicles in use in
# such an interval, or a fleet's trips.
_Resource: TypeAlias = tuple[Literal["doors", "in use", "trips"], int, int]


@dataclass(frozen=True, slots=True)
class Formulation:
    """How a master counts doors and vehicles, and what it pays for each task that it leaves unserved."""

    data: ProblemData
    periods: Periods
    penalties: Sequence[float]
    fleets: Sequence[Fleet]
    use_periods: Periods  # in which vehicles in use are counted


class Master:
    """Chooses columns from one pool so that each of `tasks` is served once, or else paid for.

    A `fixed` route stays in the plan, and the master chooses only its start. The tasks outside such routes
    are `open`. A resource gets its row when a column needs it. A fleet with several trips has a variable of
    its own, the number of vehicles that it uses.
    """

    def __init__(self, formulation: Formulation, pool: ColumnPool, tasks: Sequence[int], lp: LP) -> None:
        self.formulation, self.pool, self.lp = formulation, pool, lp
        self.open = set(tasks)
        self.fixed: list[int] = []
        self.columns: list[Column] = []
        self._fleet_of = {
            kind: index for index, fleet in enumerate(formulation.fleets) for kind in fleet.types
        }

        self._task_rows = dict(zip(tasks, self.lp.add_rows(1, [1] * len(tasks)), strict=True))
        self._count_row, self._least_routes = self.lp.add_rows(0, [math.inf], pace=_PACE)[0], 0
        self._lowest_count_dual = 0.0
        self._resource_rows: dict[_Resource, int] = {}
        self._cut_rows: dict[Cut, int] = {}
        self._cuts_of: dict[int, set[int]] = defaultdict(set)  # those rows, by task
        self._overload = 0, 0.0
        self._limits: dict[int, float] = {}  # of the resources' and the cuts' rows

        penalties = [formulation.penalties[task] for task in tasks]
        dummies = [{row: 1.0} for row in (*self._task_rows.values(), self._count_row)]
        self.lp.add_columns([*penalties, max(formulation.penalties, default=1)], dummies)
        reloading = [index for index, fleet in enumerate(formulation.fleets) if fleet.max_trips > 1]
        self._vehicle_columns = {index: at for at, index in enumerate(reloading, len(dummies))}
        self._first_route = len(dummies) + len(reloading)
        for index, at in self._vehicle_columns.items():
            self.lp.add_columns([formulation.fleets[index].cost], [{}])
            self.lp.limit_columns([at], 0, formulation.fleets[index].count)

    def add(self, columns: Iterable[Column]) -> int:
        """Returns how many of the columns are new."""
        known = set(map(_key, self.columns))
        fresh = {key: column for column in columns if (key := _key(column)) not in known}
        self.columns += fresh.values()
        self.lp.add_columns(list(map(self._cost, fresh.values())), list(map(self._entries, fresh.values())))
        return len(fresh)

    def _resources(self, column: Column) -> Iterator[tuple[_Resource, float]]:
        formulation, index = self.formulation, self._fleet_of[column.type]
        yield ("trips", index, 0), 1.0
        for calendar in column.dock, formulation.data.types[column.type].crew:
            if calendar is not None and calendar != NONE:
                for begin, share in formulation.periods.shares(column.start, column.start + column.loading):
                    yield ("doors", calendar, begin), share
        if index in self._vehicle_columns or formulation.fleets[index].on_shift:
            # Any duals give a bound, so a trip of weeks or years need not get a row for each of its hours.
            end = min(column.end, column.start + DAY)
            for begin, share in formulation.use_periods.shares(column.start, end):
                yield ("in use", index, begin), share

    def _entries(self, column: Column) -> Entries:
        tasks, rows = column.tasks, self._task_rows
        entries: Entries = dict(Counter(rows[task] for task in tasks))  # an ng-route may repeat a task
        entries[self._count_row] = 1.0
        for resource, share in self._resources(column):
            entries[self._resource_rows.get(resource) or self._add_resource(resource)] = share
        return entries | self._cut_entries(tasks, self._cuts_of) if self._cut_rows else entries

    def _add_resource(self, resource: _Resource) -> int:
        (kind, index, begin), formulation, entries = resource, self.formulation, Entries()
        if kind == "doors":
            limit = formulation.periods.capacity(formulation.data.calendars[index], begin)
        elif (fleet := formulation.fleets[index]).max_trips > 1:
            limit, entries = 0, {self._vehicle_columns[index]: -fleet.max_trips if kind == "trips" else -1}
        elif kind == "in use" and fleet.on_shift:
            limit = formulation.use_periods.capacity(fleet.on_shift, begin)
        else:
            limit = fleet.count
        row = self._resource_rows[resource] = self.lp.add_rows(-math.inf, [limit], [entries])[0]
        self._limits[row] = limit
        return row

    def add_cuts(self, cuts: Iterable[Cut]) -> int:
        """Returns how many are new, as a proximal master may still violate one that it has."""
        rows: dict[int, Entries] = {}
        new_cuts_of: dict[int, set[int]] = defaultdict(set)
        for row, cut in enumerate([cut for cut in cuts if cut not in self._cut_rows], len(self.lp.duals)):
            self._cut_rows[cut], self._limits[row] = row, cut.limit
            rows[row] = {self._count_row: cut.limit} if cut.limit < 0 else {}  # its dummy enters all sets
            for task in cut.tasks:
                new_cuts_of[task].add(row)
                self._cuts_of[task].add(row)
        for index, column in enumerate(self.columns if rows else [], self._first_route):
            for row, entry in self._cut_entries(column.tasks, new_cuts_of).items():
                rows[row][index] = entry
        limits = [self._limits[row] for row in rows]
        return len(self.lp.add_rows(-math.inf, limits, list(rows.values()), _PACE))

    def _cut_entries(self, tasks: Sequence[int], cuts_of: dict[int, set[int]]) -> Entries:
        entries: Entries = {}
        met: set[int] = set()
        for before, rows in pairwise([set(), *(cuts_of[task] for task in tasks)]):
            entries |= {row: 1 for row in rows & met if self._limits[row] > 0}
            entries |= {row: entries.get(row, 0) - 1 for row in rows - before if self._limits[row] <= 0}
            met |= rows
        return entries

    def price_overload(self, dimension: int, price: float) -> None:
        """Makes relaxed routes pay for each unit that they load beyond their capacity."""
        self._overload = dimension, price
        self.lp.change_costs(self._first_route, list(map(self._cost, self.columns)))

    def _cost(self, column: Column) -> float:
        dimension, price = self._overload
        return column.cost + price * self.pool.excess_load(column, dimension) if price else column.cost

    def require_routes(self, count: int, *, exactly: bool = False) -> None:
        """Makes the plan use at least so many routes. With `exactly`, the master gives no bound."""
        self._least_routes, self._lowest_count_dual = count, -math.inf if exactly else 0
        self.lp.limit_row(self._count_row, count, count if exactly else math.inf)

    def fix(self, columns: Sequence[Column]) -> None:
        """Keeps the columns' routes, and their starts too if loadings take whole intervals."""
        tasks = {task for column in columns for task in column.tasks}
        routes = [column.route for column in columns]
        self.open -= tasks
        excluded = [
            index
            for index, other in enumerate(self.columns, self._first_route)
            if not tasks.isdisjoint(other.tasks) and other.route not in routes
        ]
        self.lp.limit_columns(excluded, 0, 0)
        if self.formulation.periods.whole:
            self.lp.limit_columns([self._first_route + self.columns.index(c) for c in columns], 1, 1)
        else:
            self.fixed += routes

    def purge(self, keep: int) -> None:
        """Drops unused columns, the dearest by reduced cost first, down to `keep` if it can."""
        reduced_costs = self.lp.reduced_costs[self._first_route :]
        reduced_costs = np.where(reduced_costs < -GAIN, math.inf, reduced_costs)  # excluded by a fixed route
        useless = (reduced_costs > _TOLERANCE) & (self.lp.values[self._first_route :] < _TOLERANCE)
        useless[np.argsort(reduced_costs, kind="stable")[:keep]] = False
        self._delete(useless)

    def restrict(self, allowed: Callable[[Sequence[int]], bool]) -> None:
        """Drops the other routes, and starts a new pool with the columns that are left."""
        self._delete(np.array([not allowed(column.tasks) for column in self.columns]))
        self.pool = self.pool.emptied()
        for column in self.columns:
            column.route = self.pool.add(column.type, column.tasks)

    def _delete(self, useless: NDArray[np.bool_]) -> None:
        self.lp.delete_columns((np.flatnonzero(useless) + self._first_route).tolist())
        self.columns = [column for column, drop in zip(self.columns, useless, strict=True) if not drop]

    def support(self) -> list[tuple[Column, float]]:
        """The columns that the last solution uses, and how much of each."""
        values = self.lp.values[self._first_route :]
        return [(self.columns[index], float(values[index])) for index in np.flatnonzero(values > _TOLERANCE)]

    def routes_used(self) -> list[tuple[Column, float]]:
        """Each route of the last solution, at its most used start and with the weight of all its starts."""
        routes: dict[int, tuple[Column, float]] = {}
        for column, value in sorted(self.support(), key=lambda entry: -entry[1]):
            strongest, weight = routes.get(column.route, (column, 0.0))
            routes[column.route] = strongest, weight + value
        return list(routes.values())

    def task_duals(self) -> Values:
        """By task; 0 for those without a row."""
        duals = np.zeros(len(self.formulation.penalties))
        duals[list(self._task_rows)] = self.lp.duals[: len(self._task_rows)]
        return duals

    def duals(self, *, docks: bool = True) -> Duals:
        """The last solution's prices, in the form that pricing reads."""
        duals, formulation = self.lp.duals.tolist(), self.formulation
        types = [max(self._lowest_count_dual, duals[self._count_row])] * len(formulation.data.types)
        periods, in_use = [], []
        for (kind, index, begin), row in self._resource_rows.items():
            if duals[row] >= 0:
                continue
            if kind == "doors":
                periods.append((index, begin, -duals[row]))
            elif kind == "in use":
                in_use += [(member, begin, -duals[row]) for member in formulation.fleets[index].types]
            else:
                for member in formulation.fleets[index].types:
                    types[member] += duals[row]
        cuts = [(cut, -duals[row]) for cut, row in self._cut_rows.items() if duals[row] < 0]
        return Duals(
            tasks=self.task_duals().tolist(),
            types=types,
            open=sorted(self.open),
            interval=formulation.periods.length,
            periods=periods if docks else [],
            cuts=[(cut.tasks, price) for cut, price in cuts if cut.limit > 0],
            use_interval=formulation.use_periods.length,
            in_use=in_use,
            sets=[(cut.tasks, price) for cut, price in cuts if cut.limit <= 0],
            overload=self._overload,
            legs=sorted({leg for column, _ in self.support() for leg in pairwise(column.tasks)}),
        )

    def dual_value(self) -> float:
        """No plan costs less than this plus its routes' reduced costs at the prices of `duals`.

        A task earns at most its penalty, since a plan may pay that to a carrier.
        """
        duals, fleets = np.minimum(self.lp.duals, 0), self.formulation.fleets
        value = np.minimum(self.task_duals(), self.formulation.penalties).sum()
        value += self._least_routes * max(0, self.lp.duals[self._count_row])
        value += sum(limit * duals[row] for row, limit in self._limits.items())
        for index, at in self._vehicle_columns.items():
            value += fleets[index].count * min(0, self.lp.reduced_costs[at])
        return float(value)

    def shortfall(self) -> Callable[[Sequence[float]], float]:
        """The least that a plan's trips add to today's `dual_value`, given their least reduced costs by task.

        No two trips begin with the same task, and each beyond the required number pays that row's dual.
        """
        most = sum(fleet.count * fleet.max_trips for fleet in self.formulation.fleets)
        trips = np.arange(min(most, len(self._task_rows)))
        extra = np.where(trips < self._least_routes, 0, max(0, self.lp.duals[self._count_row]))
        return lambda least: float(
            sum(min(0, cost + price) for cost, price in zip(sorted(least), extra, strict=False))
        )

    def rounded(self) -> list[Column]:
        """The last solution's columns by falling weight, then any others, as far as they fit together."""
        used = [column for column, _ in sorted(self.support(), key=lambda entry: -entry[1])]
        room = {resource: self._limits[row] for resource, row in self._resource_rows.items()}
        chosen, unserved = [], set(self._task_rows)
        for column in (*used, *sorted(self.columns, key=lambda c: c.cost / len(c.tasks))):
            if unserved.issuperset(column.tasks):
                left = {resource: room[resource] - share for resource, share in self._resources(column)}
                if min(left.values()) >= 0:
                    chosen.append(column)
                    unserved.difference_update(column.tasks)
                    room |= left
        return chosen

    def solve_in_integers(self, start: Sequence[Column], budget: Budget) -> list[Column]:
        """The best plan that a MIP finds from a start that fits the rows. This ends the master's use."""
        self.add(start)
        chosen, served = set(map(_key, start)), {task for column in start for task in column.tasks}
        values = [*(task not in served for task in self._task_rows), 0]  # the dummies
        values += [_key(column) in chosen for column in self.columns]
        assert isinstance(self.lp, SimplexLP)
        self.lp.solve_in_integers(np.array(values, float), budget)
        return [column for column, value in self.support() if value > 0.5]


def _key(column: Column) -> tuple[int, int, int]:
    return column.route, column.start, column.dock
