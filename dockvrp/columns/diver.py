"""Column generation in the default engine: a new plan for the whole day, from a dive."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle

import numpy as np

from ..budget import Budget
from ..kernels._native import Beam, Column, ColumnPool, NgSearch, Selection
from ..model.pins import free_tasks
from ..plan import Tour
from ..settings import Settings
from ..timing.evaluator import RouteEvaluator
from .diving import Dive
from .fleets import TripProblem
from .lp import LP
from .master import Master
from .ng_routes import Memory
from .pricing import BEAMS, COLUMNS_PER_TASK, ROUTES_PER_TASK, batch, generate, has_long_routes
from .simplex import SimplexLP
from .statistics import Statistics


class Diver:
    """Keeps a pool of routes, and the tasks' duals, from dive to dive.

    Its tours are for the search to complete. They may overlap a little at a door, since the master only
    shares out the door time of each interval. Trips repeat a vehicle of their group, and come in order of
    time to be chained.
    """

    def __init__(self, evaluator: RouteEvaluator, settings: Settings) -> None:
        trips = TripProblem(evaluator)
        self._statistics = Statistics(trips.evaluator)
        self._formulation = self._statistics.formulation(settings, trips.fleets, parts=3)
        self._reloading = {kind for fleet in trips.fleets if fleet.max_trips > 1 for kind in fleet.types}
        self._pool = ColumnPool(trips.evaluator.native)
        self._random = np.random.default_rng(settings.seed % 2**64)
        self._tasks = free_tasks(evaluator.problem)
        self._duals = np.zeros(0)

    def add(self, tours: Iterable[Tour]) -> None:
        """Offers routes to later masters. A tour's vehicle stands for its type."""
        self._statistics.add_trips(self._pool, tours)

    def dive(self, incumbent: Sequence[Tour], budget: Budget) -> list[Tour]:
        """Tours of which most lie near the relaxation's optimum. The incumbent gives the first columns."""
        statistics, tasks, pool = self._statistics, self._tasks, self._pool.emptied()
        if not tasks:
            return []
        statistics.add_trips(pool, incumbent)
        first = pool.price(statistics.duals(tasks), [], Selection(math.inf))
        if not len(self._duals):
            self._duals = statistics.first_duals(first)
        lp, searches = self._methods(first)
        pool.copy_routes(self._pool)
        self._pool, master = pool, Master(self._formulation, pool, tasks, lp)
        guess = statistics.duals(tasks, self._duals.tolist())
        best = Selection(math.inf, COLUMNS_PER_TASK * len(tasks), ROUTES_PER_TASK)
        master.add([*first, *pool.price(guess, [], best)])

        def price(part: Budget) -> None:
            generate(pool, master.duals(), next(searches), batch(master), part)

        dive = Dive(master, price, budget)
        dive.root(with_cuts=isinstance(lp, SimplexLP))
        self._duals = master.task_duals()
        routes = dive.routes(self._random)
        return statistics.tours(sorted(routes, key=lambda column: column.start), self._reloading)

    def _methods(self, first: Sequence[Column]) -> tuple[LP, Iterator[Beam | NgSearch]]:
        """The solver, and the kinds of pricing that take turns."""
        is_long = has_long_routes(sum(len(column.tasks) for column in first), len(first))
        if not is_long and not self._reloading:
            return SimplexLP(), cycle(BEAMS)
        from .proximal import ProximalLP

        duals = self._duals[self._tasks]
        if not is_long:
            return ProximalLP(duals), cycle(BEAMS)
        memory = Memory(self._statistics.evaluator, self._tasks)
        return ProximalLP(duals), cycle(memory.searches(float(duals.mean()))[:-1])
