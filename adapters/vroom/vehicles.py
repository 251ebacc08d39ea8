"""Vehicles, with their breaks and given steps, as the model has them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import (
    NAMED_RULES,
    TASK_KINDS,
    Break,
    DrivingRules,
    GivenStep,
    Limits,
    LoadingRule,
    Task,
    Vehicle,
    Window,
    reloads_in,
)
from dockvrp.model.validation import require_dimensions

from .places import Places
from .solution_spec import SolvedStepSpec
from .spec import BreakSpec, ProblemSpec, Rules, RulesSpec, StepSpec, VehicleSpec
from .validation import located
from .values import amount, modelled, optional, window, windows

_Step = TypeVar("_Step", bound=StepSpec | SolvedStepSpec)


def read_vehicle(spec: VehicleSpec, problem: ProblemSpec, places: Places, dimensions: int) -> Vehicle:
    """With the problem's defaults applied, and no steps yet."""
    item = f"Vehicle {spec.id}"
    start = places.add(item, "start", spec.start, spec.start_index)
    end = places.add(item, "end", spec.end, spec.end_index)
    if start is None and end is None:
        raise InputError(f"{item} has neither a start nor an end. Give `start`, `end` or their `_index`.")
    vehicle = modelled(
        Vehicle,
        spec,
        start=start,
        end=end,
        profile=spec.profile or "car",
        type=spec.type or None,
        capacity=amount(spec.capacity, item, "capacity", dimensions),
        skills=frozenset(spec.skills),
        window=window(spec.time_window),
        limits=Limits(
            tasks=optional(spec.max_tasks),
            travel_time=optional(spec.max_travel_time),
            distance=optional(spec.max_distance),
            route_time=optional(spec.max_route_time),
        ),
        loading=_at_door("loading", spec, problem, dimensions),
        unloading=_at_door("unloading", spec, problem, dimensions),
        driving_rules=_driving_rules(spec.driving_rules or problem.driving_rules),
        breaks=_breaks(spec.breaks, item, dimensions),
        steps=(),
    )
    _require_room_for_breaks(vehicle)
    return vehicle


def _at_door(key: str, vehicle: VehicleSpec, problem: ProblemSpec, dimensions: int) -> LoadingRule:
    """The vehicle's own `loading` or `unloading`, or else the problem's. Both need a start."""
    own, has_start = getattr(vehicle, key), (vehicle.start, vehicle.start_index) != (UNSET, UNSET)
    item, spec = (f"Vehicle {vehicle.id}", own) if own else ("The problem", getattr(problem, key))
    if own and not has_start:
        raise InputError(f"{item} has `{key}` but no `start` to {key.removesuffix('ing')} at.")
    rule: LoadingRule = spec if spec and has_start else LoadingRule()
    if rule.per_unit:
        require_dimensions(item, f"{key}.per_unit", rule.per_unit, dimensions)
    return rule


def _driving_rules(rules: Rules) -> DrivingRules | None:
    return modelled(DrivingRules, rules) if isinstance(rules, RulesSpec) else NAMED_RULES.get(rules)


def _breaks(specs: list[BreakSpec], item: str, dimensions: int) -> tuple[Break, ...]:
    for label, uses in Counter(spec.id for spec in specs).most_common(1):
        if uses > 1:
            raise InputError(f"{item}: duplicate break `id` {label}. Give each break its own.")
    unordered = (_break(spec, f"{item}, break {spec.id}", dimensions) for spec in specs)
    return tuple(sorted(unordered, key=lambda pause: pause.windows[0]))


def _require_room_for_breaks(vehicle: Vehicle) -> None:
    item, hours = vehicle.name, vehicle.window
    now = hours[0]
    for pause in vehicle.breaks:
        start = next((max(now, opens) for opens, closes in pause.windows if now <= closes), None)
        if start is None or start + pause.service > hours[1]:
            raise InputError(
                f"{item}: break {pause.id} does not fit into the `time_window` {list(hours)}, given its "
                "`time_windows`, its `service` and the breaks before it."
            )
        now = start + pause.service


def _break(spec: BreakSpec, item: str, dimensions: int) -> Break:
    max_load = None if spec.max_load is UNSET else amount(spec.max_load, item, "max_load", dimensions)
    with located(item):
        return Break(id=spec.id, windows=windows(spec.time_windows), service=spec.service, max_load=max_load)


def with_steps(
    spec: ProblemSpec, vehicles: tuple[Vehicle, ...], tasks: tuple[Task, ...]
) -> tuple[Vehicle, ...]:
    """The fleet with its `steps`. A list that is not empty runs from a start to an end."""
    free: dict[tuple[str, int], int | None] = {(task.kind, task.id): at for at, task in enumerate(tasks)}
    return tuple(
        replace(vehicle, steps=_steps(given.steps, vehicle, free)) if given.steps else vehicle
        for given, vehicle in zip(spec.vehicles, vehicles, strict=True)
    )


def _steps(
    specs: list[StepSpec], vehicle: Vehicle, tasks: dict[tuple[str, int], int | None]
) -> tuple[GivenStep, ...]:
    breaks: dict[tuple[str, int], int | None] = {("break", b.id): at for at, b in enumerate(vehicle.breaks)}
    steps = []
    for spec in from_start_to_end(specs, StepSpec, vehicle.name):
        index = None
        if spec.type in (*TASK_KINDS, "break"):
            index = _claim(spec, f"{vehicle.name}: `steps`", breaks if spec.type == "break" else tasks)
        steps.append(GivenStep(kind=spec.type, index=index, forced=_forced(spec)))
    _require_trips(steps, vehicle)
    return tuple(steps)


def from_start_to_end(steps: Sequence[_Step], kind: Callable[..., _Step], item: str) -> list[_Step]:
    """A vehicle's `steps` may leave out the start and the end, and so may an open route from VROOM."""
    first = [] if steps and steps[0].type == "start" else [kind(type="start")]
    last = [] if steps and steps[-1].type == "end" else [kind(type="end")]
    whole = [*first, *steps, *last]
    if any(step.type in ("start", "end") for step in whole[1:-1]):
        raise InputError(f"{item}: `steps` are out of order. A start must come first, and an end last.")
    return whole


def _require_trips(steps: list[GivenStep], vehicle: Vehicle) -> None:
    if not (reloads := reloads_in(step.kind for step in steps)):
        return
    item = f"Vehicle {vehicle.id}: `steps`"
    if len(reloads) >= vehicle.max_trips:
        raise InputError(
            f"{item} has {len(reloads) + 1} trips, but `max_trips` is {vehicle.max_trips}. "
            "Raise it, or take out a `reload` step."
        )
    tasks = sum(step.kind in TASK_KINDS for step in steps)
    if any(first == last for first, last in pairwise((0, *reloads, tasks))):
        raise InputError(f"{item} has a trip without a task. A `reload` step must lie between two tasks.")


def _claim(spec: StepSpec, item: str, free: dict[tuple[str, int], int | None]) -> int:
    """The position of what a step names. It is struck off `free`, since it can be listed only once."""
    if spec.id is UNSET:
        raise InputError(f"{item} has a {spec.type} without an `id`.")
    if (spec.type, spec.id) not in free:
        raise InputError(f"{item} has `id` {spec.id}, but there is no such {spec.type}.")
    index, free[spec.type, spec.id] = free[spec.type, spec.id], None
    if index is None:
        raise InputError(f"{item} lists {spec.type} {spec.id}, which an earlier step already has.")
    return index


def _forced(spec: StepSpec) -> Window:
    """Contradictory times give a reversed window. Only plan mode reads it, and refuses it."""
    if spec.service_at is UNSET:
        return spec.service_after, spec.service_before
    return max(spec.service_at, spec.service_after), min(spec.service_at, spec.service_before)
