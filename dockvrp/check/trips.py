"""A route cut into trips, each with its loads and the time that it needs at the depot."""

from dataclasses import dataclass, replace

from dockvrp.model import Amount, Problem, Task, Vehicle
from dockvrp.plan import Route, Step


@dataclass(frozen=True, slots=True)
class TripFacts:
    """The steps from a `start` or `reload` up to the next `reload`. `loads` are on board after each."""

    steps: tuple[Step, ...]
    tasks: dict[int, Task]  # by position in the problem, in the order of service
    loads: list[tuple[Step, Amount]]
    loading_time: int
    unloading_time: int

    @property
    def release_time(self) -> int:
        """When the last of its goods are ready."""
        return max((task.release_time for task in self.tasks.values()), default=0)


def trips_of(problem: Problem, route: Route) -> list[TripFacts]:
    """A route without tasks may leave out its loading."""
    vehicle = problem.vehicles[route.vehicle]
    loads = vehicle.start is not None and bool(route.tasks or route.loading)
    return [_trip(problem, vehicle, trip.steps, loads=loads) for trip in route.trips]


def cut_short(problem: Problem, vehicle: Vehicle, steps: tuple[Step, ...]) -> TripFacts:
    """A trip that ends in a breakdown took out what it reports, and may not have come to unload."""
    trip = _trip(problem, replace(vehicle, end=vehicle.start), steps, loads=True, at_least=steps[0].load)
    return trip if any(step.kind == "unload" for step in steps) else replace(trip, unloading_time=0)


def _trip(
    problem: Problem, vehicle: Vehicle, steps: tuple[Step, ...], *, loads: bool, at_least: Amount = ()
) -> TripFacts:
    tasks = {step.task: problem.tasks[step.task] for step in steps if step.task is not None}
    nothing = (0,) * len(vehicle.capacity)
    jobs = [tasks[step.task] for step in steps if step.kind == "job" and step.task is not None]
    taken_out = _sum(nothing, [job.delivery for job in jobs])
    taken_out = tuple(map(max, taken_out, at_least)) if len(at_least) == len(taken_out) else taken_out
    brought_back = _sum(nothing, [job.pickup for job in jobs])
    on_board = [taken_out]
    for step in steps[1:]:
        load = nothing if step.kind == "unload" else on_board[-1]
        if step.task is not None:
            load = _sum(load, [tasks[step.task].pickup, tuple(-each for each in tasks[step.task].delivery)])
        on_board.append(load)
    returns = vehicle.start is not None and (steps[-1].kind != "end" or vehicle.end == vehicle.start)
    return TripFacts(
        steps=steps,
        tasks=tasks,
        loads=list(zip(steps, on_board, strict=True)),
        loading_time=vehicle.loading.duration(taken_out) if loads else 0,
        unloading_time=vehicle.unloading.duration(brought_back) if returns and any(brought_back) else 0,
    )


def _sum(first: Amount, others: list[Amount]) -> Amount:
    """An empty amount stands for zeros."""
    return tuple(map(sum, zip(first, *filter(None, others), strict=False)))
