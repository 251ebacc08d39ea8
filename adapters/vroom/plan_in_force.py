"""The solution of an earlier state of a day, as a plan for the day as it is known now."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from msgspec import UNSET, structs

from dockvrp.errors import InputError
from dockvrp.model import TASK_KINDS, Problem
from dockvrp.model.depots import DockPlaces
from dockvrp.plan import Plan, Unassigned

from .reader import Input
from .solution import at_doors, foreign, other_coordinates, other_place, plan_of, solution_spec
from .solution_spec import RouteSpec, SolutionSpec, SolvedStepSpec
from .spec import NO_UNITS, coordinates

_FEWEST_TELLING = 3  # tasks: fewer may all have been changed or cancelled


class Listed(NamedTuple):
    """A task as the solution has it. `route` and `trip` count from 0. An unassigned one has no route."""

    id: int
    step: SolvedStepSpec
    echoed: Mapping[str, Any]
    route: int | None = None
    trip: int = 0

    @property
    def reference(self) -> str:
        return str(self.echoed.get("reference") or "")

    @property
    def content(self) -> tuple[str, tuple[float, ...]]:
        return self.echoed.get("description", ""), tuple(self.echoed["location"])

    @property
    def name(self) -> str:
        return order_name(self.step.type, self.id, self.reference)


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanInForce:
    """`plan` lacks the cancelled tasks, but keeps its times, so it need not be valid."""

    plan: Plan
    listed: Mapping[int, Listed]  # by position in the problem; new tasks are absent
    cancelled: Sequence[Listed]
    lacks_loadings: bool  # as from a solver that knows none; `plan` has them just before each departure


def order_name(kind: str, label: int, reference: str) -> str:
    """What a planner calls a task."""
    return ("" if kind == "job" else f"{kind} ") + (reference or str(label))


def read_plan_in_force(given: Input, document: Any) -> PlanInForce:
    """Tasks are matched by `reference` where both sides have one, since a sheet's row numbers change."""
    problem, spec = given.problem, solution_spec(document)
    entries = list(_listed(spec, document))
    for (kind, label), count in Counter((entry.step.type, entry.id) for entry in entries).most_common(1):
        if count > 1:
            raise foreign(f"it has {kind} {label} {count} times")
    by_content = _ids_count_rows(given, entries)
    listed = _matched(given, entries, by_content)
    _require_same_day(given, entries, listed)
    places = DockPlaces(problem)
    today = {id(entry.step): _as_today(problem, places, task, entry.step) for task, entry in listed.items()}
    routes = [_renamed(route, today) for route in spec.routes]
    plan = plan_of(given, structs.replace(spec, routes=routes, unassigned=UNSET))
    for vehicle, count in Counter(route.vehicle for route in plan.routes).most_common(1):
        if count > 1:
            raise foreign(f"it has {count} routes for vehicle {problem.vehicles[vehicle].id}")
    if lacks_loadings := not any(route.loading for route in plan.routes):
        plan = at_doors(problem, plan)
    reasons = {task: str(entry.echoed.get("reason", "")) for task, entry in listed.items()}
    left_out = (Unassigned.of(problem, left.task, reasons.get(left.task, "")) for left in plan.unassigned)
    return PlanInForce(
        plan=replace(plan, unassigned=tuple(left_out), lower_bound=None),
        listed=listed,
        cancelled=[  # the number of a sheet's row now stands for another order
            entry._replace(echoed={"reference": entry.echoed.get("description")})
            if by_content and not entry.reference
            else entry
            for entry in entries
            if id(entry.step) not in today
        ],
        lacks_loadings=lacks_loadings,
    )


def _listed(spec: SolutionSpec, document: Mapping[str, Any]) -> Iterator[Listed]:
    for position, (route, written) in enumerate(zip(spec.routes, document["routes"], strict=True)):
        trip = 0
        for step, echoed in zip(route.steps, written["steps"], strict=True):
            trip += step.type == "reload"
            if step.type in TASK_KINDS:
                if step.id is UNSET:
                    raise foreign(f"the route of vehicle {route.vehicle} has a {step.type} without an `id`")
                yield Listed(step.id, step, echoed, position, trip)
    for left, echoed in zip(spec.unassigned or (), document.get("unassigned") or (), strict=True):
        yield Listed(left.id, SolvedStepSpec(type=left.type), echoed)


def _ids_count_rows(given: Input, entries: Sequence[Listed]) -> bool:
    """As in a sheet's problem, which has `units`. Orders without a reference then go by name and place."""
    counted = given.spec.units is not NO_UNITS and all(stop.id == n for n, stop in enumerate(given.stops, 1))
    return counted and all(entry.reference or "location" in entry.echoed for entry in entries)


def _matched(given: Input, entries: Sequence[Listed], by_content: bool) -> dict[int, Listed]:
    """Rows that share a reference are told apart by their places, and then by their order."""
    stops, known = given.stops, {entry.reference for entry in entries} - {""}
    found: dict[object, list[int]] = defaultdict(list)
    for position, (task, stop) in enumerate(zip(given.problem.tasks, stops, strict=True)):
        for key in (task.kind, stop.reference), (task.kind, task.id):
            found[key].append(position)
        if by_content and stop.reference not in known:
            found[stop.description, coordinates(stop.location)].append(position)
    _require_told_apart([entry for entry in entries if by_content and not entry.reference], found)

    def candidates(entry: Listed) -> list[int]:
        kind, same_id = entry.step.type, found[entry.step.type, entry.id]
        if entry.reference:
            return found[kind, entry.reference] or [at for at in same_id if not stops[at].reference]
        return found[entry.content] if by_content else same_id

    matched: dict[int, Listed] = {}
    for same_place in True, False:
        done = set(map(id, matched.values()))
        for entry in sorted((each for each in entries if id(each) not in done), key=lambda each: each.id):
            free = (at for at in candidates(entry) if at not in matched)
            suited = (at for at in free if not (same_place and other_place(entry.step, stops[at])))
            matched.update(dict.fromkeys(islice(suited, 1), entry))
    return matched


def _require_told_apart(unnamed: Sequence[Listed], found: Mapping[object, list[int]]) -> None:
    for (name, place), before in Counter(entry.content for entry in unnamed).items():
        if (now := len(found[name, place])) not in (0, before):
            raise InputError(
                f'"{name}" at {list(place)} had {before} of the orders and now has {now}. They cannot '
                "be told apart. Give the orders an id column in the sheet, and plan again."
            )


def _require_same_day(given: Input, entries: Sequence[Listed], listed: Mapping[int, Listed]) -> None:
    """A `location_index` alone says little, since the matrices may have been put together anew."""
    if not listed and min(len(entries), len(given.stops)) >= _FEWEST_TELLING:
        raise foreign("they have no order in common. It may be another day's")
    served = {task: entry.step for task, entry in listed.items() if entry.route is not None}
    moved = [found for task, step in served.items() if (found := other_coordinates(step, given.stops[task]))]
    if len(moved) >= _FEWEST_TELLING and 2 * len(moved) > len(served):
        raise foreign(f"{moved[0]}, and {len(moved) - 1} more tasks are elsewhere. It may be another day's")


def _as_today(problem: Problem, places: DockPlaces, index: int, step: SolvedStepSpec) -> SolvedStepSpec:
    """With the task's id, and with a dock group at its place. A sheet numbers both by its rows."""
    task = problem.tasks[index]
    docks = [problem.docks[dock].id for dock in places.docks.get(task.place, ())]
    dock = step.dock if step.dock is UNSET or step.dock in docks else next(iter(docks), UNSET)
    return structs.replace(step, id=task.id, location=UNSET, location_index=UNSET, dock=dock)


def _renamed(route: RouteSpec, today: Mapping[int, SolvedStepSpec]) -> RouteSpec:
    """With today's tasks and without cancelled ones. Totals that a solver leaves at 0 are worked out."""
    steps = [
        structs.replace(
            today.get(id(step), step),
            duration=step.duration or UNSET,
            distance=step.distance or UNSET,
            violations=(),
        )
        for step in route.steps
        if id(step) in today or step.type not in TASK_KINDS
    ]
    return structs.replace(route, steps=steps, shift=UNSET, violations=())
