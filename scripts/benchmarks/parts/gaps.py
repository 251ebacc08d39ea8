"""Gaps to the best known costs of public instances: dockvrp's, PyVRP's and FILO2's."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from dockvrp.adapters.workers.runs import Workers
from dockvrp.errors import DockvrpError

from .contest import PYVRP_SEEDS, Contest, Rules, hold
from .markdown import table
from .public_sets import Instance, JsonInstance, listed, name_of

# In percent, after about two minutes on one core (Accorsi and Vigo, 2024).
FILO2_GAPS = {"Leuven1": 0.42, "Ghent1": 0.66}
MOST_FOR_PYVRP = 5000  # customers; its matrices for more take gigabytes


@dataclass(frozen=True, slots=True)
class PublicContest:
    """`costs` is by solver, and infinite for a plan that is invalid or leaves a customer out."""

    instance: Instance | JsonInstance
    contest: Contest
    costs: dict[str, float]

    def gap(self, solver: str) -> float | None:
        """In percent. Solution files give their cost in one unit or another, so its magnitude is ours."""
        cost, best = self.costs.get(solver, math.inf), self.instance.best
        if cost == math.inf or not best:
            return None
        return 100 * (cost / best / 10 ** round(math.log10(cost / best)) - 1)


def hold_public(path: Path, methods: list[str], peers: list[str], rules: Rules) -> PublicContest:
    """PyVRP reads the file itself and judges its own plan, since it needs no loading slots here."""
    entry = listed(path)
    instance = JsonInstance(path, entry) if entry and path.suffix != ".vrp" else Instance(path)
    document = instance.document()
    contest = hold(name_of(path), document, methods, [], rules)
    costs = {r.solver: math.inf if r.fault or r.plan.unassigned else r.plan.cost for r in contest.ours}
    if "pyvrp" in peers and isinstance(instance, Instance) and len(document["jobs"]) <= MOST_FOR_PYVRP:
        costs["PyVRP"] = _pyvrp_cost(instance, rules)
    return PublicContest(instance, contest, costs)


def _pyvrp_cost(instance: Instance, rules: Rules) -> float:
    from .pyvrp_peer import solve_file

    case, costs = (instance.path, instance.convention.name, rules.seconds), []
    seeds = range(rules.seed, rules.seed + PYVRP_SEEDS)
    for _, outcome in Workers(rules.threads).map(solve_file, case, seeds):
        if isinstance(outcome.value, DockvrpError):
            raise outcome.value
        costs.append(outcome.value / instance.pyvrp_unit)
    return min(costs)


def gaps(contests: Sequence[PublicContest]) -> str:
    """A row for each instance, and the mean of each set that has several."""
    solvers = list(dict.fromkeys(solver for contest in contests for solver in contest.costs))
    by_set, rows = defaultdict(list), []
    for contest in contests:
        by_set[contest.instance.set].append(contest)
    for name, members in by_set.items():
        for member in members:
            published = _percent(FILO2_GAPS.get(member.contest.case))
            rows.append([name, member.contest.case, *(_cell(member, s) for s in solvers), published])
        if len(members) > 1:
            found = [[member.gap(solver) for member in members] for solver in solvers]
            rows.append([name, "Mean", *(_percent(None if None in own else fmean(own)) for own in found), ""])
    legend = "Gap to the best known cost. Without one, the cost itself.\n"
    return "\n".join([table(["Set", "Instance", *solvers, "FILO2, published"], rows, words=2), legend])


def _cell(contest: PublicContest, solver: str) -> str:
    if (cost := contest.costs.get(solver)) is None:
        return ""
    return "no valid plan" if cost == math.inf else _percent(contest.gap(solver)) or f"{cost:,.0f}"


def _percent(gap: float | None) -> str:
    return "" if gap is None else f"{gap:.2f}%"
