"""The steps of a given route: each figure as reported, or worked out where the solution leaves it out."""

from collections.abc import Iterator
from dataclasses import replace

from msgspec import UNSET

from dockvrp.model import Amount, Problem, Vehicle
from dockvrp.plan import Step
from dockvrp.timing.steps import StepWriter, total

from .solution_spec import SolvedStepSpec
from .values import optional

Reported = list[tuple[SolvedStepSpec, int | None]]  # each step with the position of its task or break


def with_unloadings(problem: Problem, vehicle: Vehicle, listed: Reported) -> Reported:
    """Adds each `unload` step that is due and left out, unless the times given leave no room for it."""
    completed: Reported = []
    pickups: list[Amount] = []
    unloaded = False
    for spec, index in listed:
        at_depot = spec.type == "reload" or (spec.type == "end" and vehicle.end == vehicle.start)
        if at_depot and spec.arrival is UNSET and not unloaded:
            brought = total(pickups, vehicle)
            if any(brought) and vehicle.unloading.duration(brought):
                completed.append((SolvedStepSpec(type="unload"), None))
        if spec.type == "reload":
            pickups, unloaded = [], False
        elif spec.type == "job" and index is not None:
            pickups.append(problem.tasks[index].pickup)
        unloaded |= spec.type == "unload"
        completed.append((spec, index))
    return completed


def complete_steps(problem: Problem, vehicle: Vehicle, listed: Reported) -> Iterator[Step]:
    """`listed` runs from a start to an end. A step without times follows the one before it at once."""
    writer = StepWriter(problem, vehicle, [(spec.type, index) for spec, index in listed])
    travel = problem.travel.get(vehicle.profile)
    unmeasured = travel is not None and travel.distances is None  # to the model, all are 0
    for spec, _ in listed:
        arrival = optional(spec.arrival)
        if arrival is None and spec.type == "start":
            arrival = _departure(listed[1][0], writer.leg_times[0], vehicle)
        writer.add(arrival, optional(spec.waiting_time), optional(spec.setup), optional(spec.service))
        step = writer.steps[-1]
        yield replace(
            step,
            duration=step.duration if spec.duration is UNSET else spec.duration,
            distance=step.distance if spec.distance is UNSET or unmeasured else spec.distance,
            load=step.load if spec.load is UNSET else spec.load,
            violations=spec.violations,
        )


def _departure(first: SolvedStepSpec, leg_time: int, vehicle: Vehicle) -> int:
    if first.arrival is UNSET:
        return vehicle.window[0]
    return first.arrival - (leg_time if first.duration is UNSET else first.duration)
