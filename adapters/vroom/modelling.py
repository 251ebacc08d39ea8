"""A problem's items as the model has them."""

from collections import Counter
from itertools import compress
from typing import Any, TypeVar

from msgspec import UNSET, Struct
from msgspec.structs import astuple

from dockvrp import model
from dockvrp.errors import InputError
from dockvrp.model import Amount, Break, CrewShift, DockGroup, LoadingRule, Problem, Task, TaskKind, Vehicle
from dockvrp.model.validation import require_dimensions

from .places import Places
from .spec import JobSpec, ProblemSpec, ShipmentSpec, StopSpec, VehicleSpec, optional
from .start import with_steps
from .validation import located, shown

T = TypeVar("T")
_SETS = ("skills", "vehicle_types", "goods")  # lists in the file


def model_of(spec: ProblemSpec, places: Places) -> Problem:
    """Without travel data. `places` gives each location its row."""
    vehicles = [_vehicle(spec, places, each) for each in spec.vehicles]
    loads = (spec.loading or spec.unloading or each.loading or each.unloading for each in spec.vehicles)
    tasks = _tasks(spec, places, {vehicle.start for vehicle in compress(vehicles, loads)})
    docks, crews = read_depots(spec, places)
    in_use = {vehicle.profile for vehicle in vehicles}
    for position, period in enumerate(spec.traffic):
        if unknown := period.profiles.keys() - in_use:
            raise InputError(
                f"Traffic period at `traffic[{position}]`: `profiles` has the key {shown(min(unknown))}, "
                f"which is no vehicle's `profile`. The fleet has {shown(sorted(in_use))}."
            )
    return _modelled(
        Problem,
        spec,
        tasks=tasks,
        vehicles=with_steps(spec, vehicles, tasks),
        travel={},
        docks=docks,
        crews=crews,
        night=tuple(map(astuple, spec.night)),
        skill_names=dict(map(astuple, spec.units.skills)),
        traffic=tuple(_modelled(model.TrafficPeriod, period) for period in spec.traffic),
    )


def _modelled(kind: type[T], spec: Struct, /, **own: Any) -> T:
    """A type of the model, whose fields take the keys of the same name. `own` has those that differ."""
    shared = vars(kind)["__dataclass_fields__"].keys() & spec.__struct_fields__
    given = {key: value for key in shared if (value := getattr(spec, key)) is not UNSET}
    given |= {key: frozenset(names) for key in _SETS if isinstance(names := given.get(key), list | tuple)}
    if (windows := getattr(spec, "time_windows", UNSET)) is not UNSET:
        given["windows"] = tuple(sorted(map(astuple, windows)))
    return kind(**given | own)


def _amount(problem: ProblemSpec, spec: Struct, item: str, key: str) -> Amount:
    """An amount as long as the capacities. Zeros if it is absent."""
    amount: Amount = (0,) * problem.dimensions if (given := getattr(spec, key)) is UNSET else given
    require_dimensions(item, key, amount, problem.dimensions)
    return amount


def _vehicle(problem: ProblemSpec, places: Places, spec: VehicleSpec) -> Vehicle:
    """With the problem's defaults applied, and no steps yet."""
    item, rules = f"Vehicle {spec.id}", spec.driving_rules or problem.driving_rules
    start = places.add(item, "start", spec.start, spec.start_index)
    end = places.add(item, "end", spec.end, spec.end_index)
    if start is None and end is None:
        raise InputError(f"{item} has neither a start nor an end. Give `start`, `end` or their `_index`.")
    caps = {cap: optional(getattr(spec, f"max_{cap}")) for cap in model.Limits.__dataclass_fields__}
    vehicle = _modelled(
        Vehicle,
        spec,
        start=start,
        end=end,
        profile=spec.profile or "car",
        type=spec.type or None,
        capacity=_amount(problem, spec, item, "capacity"),
        window=astuple(spec.time_window) if spec.time_window else model.ALWAYS,
        limits=model.Limits(**caps),
        **{key: _at_door(problem, spec, key) for key in ("loading", "unloading")},
        driving_rules=model.NAMED_RULES.get(rules)
        if isinstance(rules, str)
        else _modelled(model.DrivingRules, rules),
        breaks=tuple(sorted(_breaks(problem, spec), key=lambda pause: pause.windows[0])),
        steps=(),
    )
    _require_room_for_breaks(vehicle)
    return vehicle


def _at_door(problem: ProblemSpec, vehicle: VehicleSpec, key: str) -> LoadingRule:
    """The vehicle's own `loading` or `unloading`, or else the problem's. Both need a start."""
    own, has_start = getattr(vehicle, key), (vehicle.start, vehicle.start_index) != (UNSET, UNSET)
    item, spec = (f"Vehicle {vehicle.id}", own) if own else ("The problem", getattr(problem, key))
    if own and not has_start:
        raise InputError(f"{item} has `{key}` but no `start` to {key.removesuffix('ing')} at.")
    rule: LoadingRule = spec if spec and has_start else LoadingRule()
    if rule.per_unit:
        require_dimensions(item, f"{key}.per_unit", rule.per_unit, problem.dimensions)
    return rule


def _breaks(problem: ProblemSpec, vehicle: VehicleSpec) -> list[Break]:
    breaks: dict[int, Break] = {}
    for spec in vehicle.breaks:
        if spec.id in breaks:
            raise InputError(
                f"Vehicle {vehicle.id}: duplicate break `id` {spec.id}. Give each break its own."
            )
        with located(item := f"Vehicle {vehicle.id}, break {spec.id}"):
            _amount(problem, spec, item, "max_load")
            breaks[spec.id] = _modelled(Break, spec)
    return list(breaks.values())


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


def _tasks(problem: ProblemSpec, places: Places, depots: set[int | None]) -> tuple[Task, ...]:
    """Jobs first, then each shipment's pickup and delivery."""
    tasks: list[Task] = []

    def add(kind: TaskKind, stop: StopSpec, order: JobSpec | ShipmentSpec, **own: Any) -> None:
        item, lateness = f"{kind.title()} {stop.id}", stop.lateness or problem.lateness
        if (place := places.add(item, "location", stop.location, stop.location_index)) is None:
            raise InputError(f"{item} has neither `location` nor `location_index`.")
        own |= {
            "skills": frozenset(order.skills),
            "priority": order.priority,
            "lateness": _modelled(model.Lateness, lateness) if lateness else None,
            "vehicle": None if order.vehicle is UNSET else _pinned(problem, item, order.vehicle),
            "outsourcing_cost": optional(order.outsourcing_cost),
        }
        tasks.append(_modelled(Task, stop, kind=kind, place=place, at_depot=place in depots, **own))

    for job in problem.jobs:
        keys = "amount" if job.delivery is UNSET and job.pickup is UNSET else "delivery", "pickup"
        delivery, pickup = (_amount(problem, job, f"Job {job.id}", key) for key in keys)
        add("job", job, job, delivery=delivery, pickup=pickup)
    for order in problem.shipments:
        load = _amount(problem, order, f"Shipment with pickup {order.pickup.id}", "amount")
        nothing = (0,) * len(load)
        add("pickup", order.pickup, order, pickup=load, delivery=nothing, partner=len(tasks) + 1)
        add("delivery", order.delivery, order, pickup=nothing, delivery=load, partner=len(tasks) - 1)
    if not tasks:
        raise InputError("The problem has no task. Give it at least one entry in `jobs` or `shipments`.")
    (kind, label), uses = Counter((task.kind, task.id) for task in tasks).most_common(1)[0]
    if uses > 1:
        raise InputError(f"Duplicate {kind} `id` {label}: it is used {uses} times. Give each its own.")
    return tuple(tasks)


def _pinned(problem: ProblemSpec, item: str, label: int) -> int:
    if len(found := problem.vehicles_by_id.get(label, [])) != 1:
        finding = f"{len(found)} vehicles have" if found else "no vehicle has"
        raise InputError(f"{item}: `vehicle` is {label}, but {finding} that `id`.")
    return found[0]


def read_depots(spec: ProblemSpec, places: Places) -> tuple[tuple[DockGroup, ...], tuple[CrewShift, ...]]:
    """The problem's `docks` and `crews`. `places` must hold those of all vehicles and tasks."""
    docks, crews = [], []
    for group in spec.docks:
        docks.append(_modelled(DockGroup, group, place=places.find(f"Dock group {group.id}", group)))
    for position, shift in enumerate(spec.crews):
        with located(item := f"Crew shift at `crews[{position}]`"):
            crews.append(_modelled(CrewShift, shift, place=places.find(item, shift)))
    return tuple(docks), tuple(crews)
