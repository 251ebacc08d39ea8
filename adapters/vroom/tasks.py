"""Jobs and shipments as the model's tasks."""

from collections import Counter, defaultdict
from typing import Any

from msgspec import UNSET

from dockvrp.errors import InputError
from dockvrp.model import Lateness, Task, TaskKind

from .places import Places
from .spec import JobSpec, ProblemSpec, ShipmentSpec, StopSpec
from .values import amount, modelled, optional, windows


def read_tasks(spec: ProblemSpec, places: Places, dimensions: int) -> tuple[Task, ...]:
    """Jobs first, then each shipment's pickup and delivery."""
    reader = _TaskReader(spec, places, dimensions)
    tasks = list(map(reader.job, spec.jobs))
    for shipment in spec.shipments:
        tasks += reader.halves(shipment, len(tasks))
    if not tasks:
        raise InputError("The problem has no task. Give it at least one entry in `jobs` or `shipments`.")
    (kind, label), uses = Counter((task.kind, task.id) for task in tasks).most_common(1)[0]
    if uses > 1:
        raise InputError(f"Duplicate {kind} `id` {label}: it is used {uses} times. Give each its own.")
    return tuple(tasks)


class _TaskReader:
    def __init__(self, spec: ProblemSpec, places: Places, dimensions: int) -> None:
        self._lateness, self._places, self._dimensions = spec.lateness, places, dimensions
        self._vehicles: dict[int, list[int]] = defaultdict(list)
        for position, vehicle in enumerate(spec.vehicles):
            self._vehicles[vehicle.id].append(position)

    def job(self, job: JobSpec) -> Task:
        item = f"Job {job.id}"
        key = "amount" if job.delivery is UNSET and job.pickup is UNSET else "delivery"
        delivery = amount(getattr(job, key), item, key, self._dimensions)
        pickup = amount(job.pickup, item, "pickup", self._dimensions)
        return self._task("job", job, job, delivery=delivery, pickup=pickup)

    def halves(self, order: ShipmentSpec, first: int) -> tuple[Task, Task]:
        load = amount(order.amount, f"Shipment with pickup {order.pickup.id}", "amount", self._dimensions)
        nothing = (0,) * self._dimensions
        return (
            self._task("pickup", order.pickup, order, pickup=load, delivery=nothing, partner=first + 1),
            self._task("delivery", order.delivery, order, pickup=nothing, delivery=load, partner=first),
        )

    def _task(self, kind: TaskKind, stop: StopSpec, order: JobSpec | ShipmentSpec, **own: Any) -> Task:
        item = f"{kind.title()} {stop.id}"
        place = self._places.add(item, "location", stop.location, stop.location_index)
        if place is None:
            raise InputError(f"{item} has neither `location` nor `location_index`.")
        lateness = stop.lateness or self._lateness
        return modelled(
            Task,
            stop,
            kind=kind,
            place=place,
            windows=windows(stop.time_windows),
            skills=frozenset(order.skills),
            priority=order.priority,
            lateness=modelled(Lateness, lateness) if lateness else None,
            vehicle=None if order.vehicle is UNSET else self._vehicle(item, order.vehicle),
            outsourcing_cost=optional(order.outsourcing_cost),
            **own,
        )

    def _vehicle(self, item: str, label: int) -> int:
        if len(found := self._vehicles[label]) != 1:
            finding = f"{len(found)} vehicles have" if found else "no vehicle has"
            raise InputError(f"{item}: `vehicle` is {label}, but {finding} that `id`.")
        return found[0]
