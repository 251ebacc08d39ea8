"""The default engine's column side: plans parts of the day again, each by pricing, cuts and a dive."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ..clock import Clock
from ..kernels._native import Beam, Column, ColumnPool, Dominance, Duals, Selection
from ..plan import Tour
from ..settings import Settings
from ..timing import Timer
from .account import Account
from .generation import converge, dive, routes_used, tighten
from .kinship import Kinship
from .master import Master, Terms
from .periods import Periods
from .survey import Survey

K = dict(
    size=100,
    w=8,
    dw=8,
    rounds=3,
    per=3,
    glob=1,
    M=4.0,
    fewer=0.5,
    seedc=4,
    slack=0.0,
    v=0,
    long=12,
    gdive=0,
    every=0,
)


class Generator:
    """Keeps a pool of routes, and what the masters have learnt about the tasks, from call to call."""

    def __init__(self, timer: Timer, settings: Settings) -> None:
        self._survey = survey = Survey(timer)
        self._alone = settings.method == "columns"
        periods = Periods(survey.interval(settings, K["per"]), whole=False)
        self._terms = Terms(timer.layout, periods, survey.penalties())
        self._pool = ColumnPool(timer.instance)
        self._random = np.random.default_rng(settings.seed % 2**64)
        self._kinship = Kinship(timer.problem, timer.layout.matrices[timer.layout.types[0].durations])
        self._duals = np.zeros(len(timer.problem.tasks))
        self._plan: list[Column] = []
        self._starts: list[Column] = []  # a route of the plan may be split over several
        self._value = math.inf
        self._surveyed = False

    def add(self, tours: Iterable[Tour]) -> None:
        """Offers routes to later masters. A tour's vehicle stands for its type."""
        for tour in tours:
            self._pool.add(self._terms.layout.type_of[tour.vehicle], tour.tasks)

    def improve(self, incumbent: Sequence[Tour], clock: Clock, work: float) -> list[Tour] | None:
        """Better tours after about `work` seconds of counted work, or None. They may overlap a little at a door."""
        account = Account(clock, work)
        plan = self._survey.columns(self._pool, incumbent)
        served = sum(len(column.tasks) for column in plan)
        if not len(self._duals) or (served > K["long"] * len(plan) and not self._alone):
            return None
        self._plan = self._starts = plan
        master = self._master([], plan)
        if not converge(master, [], account):
            return None
        self._accept(master, self._penalty(self._unserved()))
        before = self._value
        for column in plan:
            tasks = column.tasks
            if not self._duals[tasks].all():
                self._duals[tasks] = column.cost / len(tasks)
        if K["glob"] and not self._surveyed:
            self._surveyed = True
            self._replan(list(range(len(self._duals))), [], account, K["gdive"])
            if K["v"]:
                print("glob", account.spent)
        while not account.exhausted():
            self._replan(*self._choose(), account)
        return self._survey.tours(self._plan) if self._value < before else None

    def _unserved(self) -> list[int]:
        return sorted(set(range(len(self._duals))).difference(*(column.tasks for column in self._plan)))

    def _penalty(self, tasks: Iterable[int]) -> float:
        return sum(self._terms.penalties[task] for task in tasks)

    def _choose(self) -> tuple[list[int], list[Column]]:
        """The tasks to plan again, and the routes that stay."""
        groups = [column.tasks for column in self._plan]
        for task in self._unserved():
            partner = self._survey.problem.tasks[task].partner
            if partner is None or task < partner:
                groups.append([task] if partner is None else [task, partner])
        chosen = self._kinship.cluster(groups, K["size"], self._random)
        kept = [column for index, column in enumerate(self._plan) if index not in chosen]
        return [task for index in chosen for task in groups[index]], kept

    def _master(self, tasks: Sequence[int], kept: Sequence[Column]) -> Master:
        """A master with a pool of its own, which starts from the plan."""
        pool = ColumnPool(self._survey.timer.instance)
        pool.adopt(self._pool, tasks)

        def copy(column: Column) -> Column:
            return pool.column(pool.add(column.type, column.tasks), column.start, column.dock)

        master = Master(self._terms, pool, tasks, list(map(copy, kept)))
        master.add(map(copy, self._starts))
        guess = Duals(self._duals.tolist(), [0] * len(self._terms.layout.types), tasks, 1, [], [])
        master.add(pool.offer(guess, [], Selection(math.inf, K["seedc"] * len(tasks), 25)))
        return master

    def _replan(self, tasks: list[int], kept: Sequence[Column], account: Account, go=True) -> None:
        master = self._master(tasks, kept)
        account.spent += 0.005 + 3e-5 * len(master.columns)
        elsewhere = self._penalty(set(self._unserved()).difference(tasks))
        cutoff = self._value - elsewhere - 0.5
        resolve = partial(converge, master, [Beam(Dominance.any, per_task=K["w"])], account)
        log = [account.spent]
        if self._relax(master, resolve, cutoff, account, log) and go:
            resolve = partial(
                converge, master, [Beam(Dominance.any, per_task=K["dw"])] if K["dw"] else [], account
            )
            if K["every"]:
                n = [0]
                plain = resolve

                def resolve():
                    n[0] += 1
                    return plain() and (n[0] % K["every"] or not tighten(master, account) or plain())

            if dive(master, resolve, cutoff):
                self._accept(master, elsewhere)
                log.append("WIN")
        if K["v"]:
            print(
                round(self._value),
                round(cutoff - master.program.objective),
                len(master.open),
                len(master.pool),
                round(account.spent - log[0], 2),
                log[1:],
            )
        self._pool.adopt(master.pool, tasks)

    def _relax(self, master, resolve, cutoff, account, log) -> bool:
        if not resolve():
            return False
        log.append(round(account.spent - log[0], 2))
        tasks = sorted(master.open)
        self._duals[tasks] = master.task_duals()[tasks]
        x = sum(value for _, value in master.support())
        count = math.ceil(x - 0.05)
        if count == len(self._plan) - 1 and self._random.random() > K["fewer"]:
            count += 1
        master.require_routes(count)
        log += [
            round(x - len(self._plan), 2),
            count - len(self._plan),
            round(cutoff - master.program.objective),
        ]
        if not resolve():
            return False
        self._kinship.learn((c.tasks, w) for c, w in routes_used(master) if c.tasks[0] in master.open)
        for _ in range(K["rounds"]):
            if master.program.objective >= cutoff or not tighten(master, account):
                break
            if not resolve():
                return False
        log += [round(cutoff - master.program.objective), round(account.spent - log[0], 2)]
        return True

    def _accept(self, master: Master, elsewhere: float) -> None:
        self._plan = [column for column, weight in routes_used(master) if weight > 0.5]
        routes = {column.route for column in self._plan}
        self._starts = [column for column, _ in master.support() if column.route in routes]
        self._value = master.program.objective + elsewhere
