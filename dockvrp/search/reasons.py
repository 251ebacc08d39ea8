"""Why no route serves a task: the limits whose lifting would let it into the plan as that stands."""

from collections import defaultdict
from collections.abc import Sequence

from ..model import Problem
from ..plan import Tour, Unassigned
from ..timing.evaluator import RouteEvaluator
from .limits import LIMITS, Relaxations
from .search import Search

_FITS = "It fits into the plan, but the method ended without it."
_NEVER = "No vehicle can serve it, whatever limit is lifted."
_CUT_SHORT = " The search was cut short, and may find room for it if it gets more time."
# What these keep out depends on the other routes, which a longer search might have arranged better.
NOT_FINAL = {"fleet", "door_hours", "crew_hours", "doors", "crews"}
_PART_TO_STRETCH = {"fleet": "vehicles", "doors": "docks", "crews": "crews"}


def unassigned(
    evaluator: RouteEvaluator, tours: Sequence[Tour], *, cut_short: bool = False, only: Sequence[int] = ()
) -> tuple[Unassigned, ...]:
    """The tasks that the tours leave out, each with limits that are enough and of which none is spare.

    `only` restricts them. It holds both halves of a shipment.
    """
    served = {task for tour in tours for task in tour.tasks}
    left_out = only or [task for task in range(len(evaluator.problem.tasks)) if task not in served]
    entries = {task: Unassigned.of(evaluator.problem, task, _NEVER) for task in left_out}
    unserved = [task for task, entry in entries.items() if entry.outsourcing_cost is None]
    if not unserved:
        return tuple(entries.values())
    diagnosis = _Diagnosis(Relaxations(evaluator, unserved), tours)
    for limits, tasks in diagnosis.least_limits(unserved).items():
        instead = diagnosis.alternatives(limits, tasks)
        hint = _CUT_SHORT if cut_short and (not limits or NOT_FINAL.intersection(limits)) else ""
        for task in tasks:
            entries[task] = Unassigned(
                task, _sentence(evaluator.problem, task, limits, instead[task]) + hint, limits
            )
    return tuple(entries.values())


class _Diagnosis:
    def __init__(self, relaxations: Relaxations, tours: Sequence[Tour]) -> None:
        self._relaxations, self._tours = relaxations, tours

    def least_limits(self, tasks: Sequence[int]) -> dict[tuple[str, ...], list[int]]:
        """Lifts all limits, and puts back each that a task can bear. Tasks share the tests where they can."""
        every = tuple(self._relaxations.in_use)
        groups = {every: self._fitting(every, tasks)}
        for limit in every:
            for lifted, group in list(groups.items()):
                fewer = tuple(name for name in lifted if name != limit)
                groups[fewer] = self._fitting(fewer, group)
                groups[lifted] = sorted(set(group).difference(groups[fewer]))
            groups = {lifted: group for lifted, group in groups.items() if group}
        return groups

    def alternatives(self, limits: tuple[str, ...], tasks: Sequence[int]) -> dict[int, list[str]]:
        """By task, the limits that could be lifted in place of adding a vehicle, a door or a crew."""
        instead, part = defaultdict(list), _PART_TO_STRETCH.get(limits[0]) if len(limits) == 1 else None
        for limit in self._relaxations.in_use:
            if limit not in limits and LIMITS[limit].part == part:
                for task in self._fitting([limit], tasks):
                    instead[task].append(limit)
        return instead

    def _fitting(self, lifted: Sequence[str], tasks: Sequence[int]) -> list[int]:
        search = Search(RouteEvaluator(self._relaxations.without(lifted)), 0)
        try:
            search.restart(self._tours)
        except ValueError:  # a lifted limit has moved the compact start of a locked route
            return []
        return search.insertable(tasks)


def _sentence(problem: Problem, task: int, limits: Sequence[str], instead: Sequence[str]) -> str:
    skills = [name for skill, name in problem.skill_names.items() if skill in problem.tasks[task].skills]
    details = {"skills": f" ({'; '.join(skills)})"} if skills else {}
    needs = ", and also ".join(LIMITS[name].need + details.get(name, "") for name in limits)
    return f"It needs {', or '.join([needs, *(LIMITS[name].need for name in instead)])}." if limits else _FITS
