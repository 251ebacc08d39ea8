"""Why no route serves a task."""

from collections.abc import Sequence

from ..layout import VehicleType
from ..model import Task, Vehicle
from ..plan import Tour, Unassigned
from ..timing import Timer


def unassigned(timer: Timer, tours: Sequence[Tour]) -> tuple[Unassigned, ...]:
    """The tasks that the tours leave out, each with the first hurdle that no vehicle clears."""
    served = {task for tour in tours for task in tour.tasks}
    busy = {tour.vehicle for tour in tours}
    idle = [kind for kind in timer.layout.types if not busy.issuperset(kind.vehicles)]
    left_out = (task for task in range(len(timer.problem.tasks)) if task not in served)
    return tuple(Unassigned(task, _reason(timer, task, idle)) for task in left_out)


def _reason(timer: Timer, index: int, idle: Sequence[VehicleType]) -> str:
    task, types = timer.problem.tasks[index], timer.layout.types
    if not any(task.skills <= kind.model.skills for kind in types):
        return "No vehicle has the skills that it needs."
    if not any(_carries(kind.model, task) for kind in types):
        return "No vehicle that may serve it has the capacity."
    if any(_serves_alone(timer, kind, index) for kind in idle):
        if timer.layout.calendars:
            return "A vehicle is free, but no door or crew is free in time to load it."
        return "The run ended before it was placed."
    if any(_serves_alone(timer, kind, index) for kind in types):
        return "Every vehicle that could serve it is full or has no time left."
    return "No vehicle can serve it in time, within its shift, breaks and limits."


def _carries(vehicle: Vehicle, task: Task) -> bool:
    return task.skills <= vehicle.skills and all(
        load <= room
        for amount in (task.delivery, task.pickup)
        for load, room in zip(amount, vehicle.capacity, strict=False)
    )


def _serves_alone(timer: Timer, kind: VehicleType, index: int) -> bool:
    task = timer.problem.tasks[index]
    stops = [index] if task.partner is None else [index, task.partner]
    return timer.starts(kind.vehicles[0], stops[::-1] if task.kind == "delivery" else stops) is not None
