"""Runs each solver on a case, and checks every plan with dockvrp's independent check."""

import time
from dataclasses import dataclass, field
from typing import Any

from dockvrp import engine
from dockvrp.adapters.options import Options
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.workers.runs import Workers
from dockvrp.check import faults
from dockvrp.errors import DockvrpError
from dockvrp.model import Problem
from dockvrp.plan import Plan, rank
from dockvrp.settings import Progress

from .slots import as_plan, obstacle

PEERS = {"pyvrp": "PyVRP", "vroom": "VROOM"}
PYVRP_SEEDS = 2


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """What every solver gets."""

    seconds: float
    threads: int
    seed: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """A solver's last plan, and the best one that it had at moments on the way."""

    solver: str
    plan: Plan
    rank: tuple[int, ...]
    fault: str | None
    seconds: float
    history: list[Progress]

    @property
    def service(self) -> tuple[int, ...]:
        """Costs can be compared only between plans for which this is equal."""
        return self.rank[:2]

    def reached(self, goal: "Result") -> float | None:
        """The first moment with a plan as good as the goal's."""
        bar = len(goal.plan.unassigned), goal.plan.cost
        return next((best.seconds for best in self.history if (best.unassigned, best.cost) <= bar), None)


@dataclass(frozen=True, slots=True)
class Contest:
    """All results on one case. `obstacle` is what kept the peers out."""

    case: str
    ours: list[Result]
    peers: list[Result] = field(default_factory=list)
    obstacle: str | None = None

    @property
    def best_peer(self) -> Result | None:
        return min((peer for peer in self.peers if not peer.fault), key=lambda peer: peer.rank, default=None)


def hold(case: str, document: dict[str, Any], methods: list[str], peers: list[str], rules: Rules) -> Contest:
    """One solver after the other, so that each has the machine to itself."""
    ours = [_dockvrp(document, method, rules) for method in methods]
    problem = read_problem(document, Options.of(router="haversine")).problem
    if peers and (reason := obstacle(problem)):
        return Contest(case, ours, obstacle=reason)
    return Contest(case, ours, [{"pyvrp": _pyvrp, "vroom": _vroom}[peer](problem, rules) for peer in peers])


def _dockvrp(document: dict[str, Any], method: str, rules: Rules) -> Result:
    options = Options.of(
        method=method, time_limit=rules.seconds, threads=rules.threads, seed=rules.seed, router="haversine"
    )
    problem, history = read_problem(document, options).problem, []
    began = time.monotonic()
    plan = engine.solve(problem, options.settings, progress=history.append)
    name = "dockvrp" if method == "default" else f"dockvrp {method}"
    return _result(name, problem, plan, time.monotonic() - began, history)


def _pyvrp(problem: Problem, rules: Rules) -> Result:
    """PyVRP has one thread, so it uses a second core for a second seed."""
    from . import pyvrp_peer

    results, seeds = [], range(rules.seed, rules.seed + PYVRP_SEEDS)
    for _, outcome in Workers(rules.threads).map(pyvrp_peer.solve, (problem, rules.seconds), seeds):
        if isinstance(outcome.value, DockvrpError):
            raise outcome.value
        *earlier, (seconds, plan) = [(at, as_plan(problem, answer)) for at, answer in outcome.value]
        history = [_moment(at, snapshot) for at, snapshot in earlier if not faults(problem, snapshot)]
        results.append(_result(PEERS["pyvrp"], problem, plan, seconds, history))
    return min(results, key=lambda result: (result.fault is not None, result.rank))


def _vroom(problem: Problem, rules: Rules) -> Result:
    from . import vroom_peer

    began = time.monotonic()
    answer = vroom_peer.solve(problem, rules.seconds, rules.threads)
    seconds = time.monotonic() - began
    return _result(PEERS["vroom"], problem, as_plan(problem, answer), seconds, [])


def _result(solver: str, problem: Problem, plan: Plan, seconds: float, history: list[Progress]) -> Result:
    return Result(
        solver=solver,
        plan=plan,
        rank=rank(problem, plan),
        fault=next(map(str, faults(problem, plan)), None),
        seconds=seconds,
        history=[*history, _moment(seconds, plan)],
    )


def _moment(seconds: float, plan: Plan) -> Progress:
    return Progress(seconds=seconds, cost=plan.cost, routes=len(plan.routes), unassigned=len(plan.unassigned))
