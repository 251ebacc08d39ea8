"""The kernel's visits as the steps of a route, with their loads and running totals."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..kernels._native import EventKind, Visit
from ..model import Amount, Problem, StepKind, Task, Vehicle
from ..plan import Loading, Route, Step, Tour
from ..problem_data import VehicleInUse
from .costs import route_cost

TICKS = 100  # the kernel's clock runs in hundredths of a second


def initial_load(problem: Problem, vehicle: Vehicle, tasks: Sequence[int]) -> Amount:
    """What is on board when the vehicle leaves: the deliveries of its jobs."""
    jobs = [
        task.delivery for index in tasks if (task := problem.tasks[index]).kind == "job" and task.delivery
    ]
    return tuple(sum(amount[d] for amount in jobs) for d in range(len(vehicle.capacity)))


def load_after(load: Amount, task: Task) -> Amount:
    """What is on board once the task is served."""
    zeros = (0,) * len(load)
    amounts = zip(load, task.pickup or zeros, task.delivery or zeros, strict=True)
    return tuple(amount + taken - dropped for amount, taken, dropped in amounts)


def departure_of(visits: Sequence[Visit]) -> int:
    """The second in which the first loading ends."""
    return (visits[0].arrival - visits[0].drive) // TICKS


def route_of(
    problem: Problem, tour: Tour, visits: Sequence[Visit], later: Iterable[tuple[int, bool]], *, timed: bool
) -> Route:
    """`later` gives each dock operation but the first: the leg that leads to it, and whether it loads."""
    departure = departure_of(visits)
    at_depot: dict[int, StepKind] = {leg: "reload" if loads else "unload" for leg, loads in later}
    steps = _StepWriter(problem, tour, departure).write(visits, at_depot)
    return Route(
        vehicle=tour.vehicle,
        steps=steps,
        cost=route_cost(problem, tour.vehicle, steps, tour.start, timed),
        loading=Loading(start=tour.start, end=departure, dock=tour.dock) if departure > tour.start else None,
    )


class _StepWriter:
    """Writes the steps of one tour, in whole seconds."""

    def __init__(self, problem: Problem, tour: Tour, departure: int) -> None:
        self._problem, self._vehicle = problem, problem.vehicles[tour.vehicle]
        self._tasks, self._trips = iter(tour.tasks), iter(tour.trips)
        self._docks = (dock for _, dock in tour.slots)
        self._place, self._clock = self._vehicle.start, departure
        if isinstance(self._vehicle, VehicleInUse):
            self._load = self._vehicle.begun.load
        else:
            self._load = initial_load(problem, self._vehicle, next(self._trips, ()))
        self._duration = self._distance = self._own_breaks = 0

    def write(self, visits: Sequence[Visit], at_depot: Mapping[int, StepKind]) -> tuple[Step, ...]:
        """`at_depot` names the legs that lead to an `unload` or a `reload`."""
        steps = [Step(kind="start", arrival=self._clock, load=self._load)]
        for leg, on_leg in enumerate(_legs(visits)):
            task = None if leg in at_depot else next(self._tasks, None)
            kind = at_depot.get(leg, "end") if task is None else self._problem.tasks[task].kind
            steps.extend(self._leg(kind, task, on_leg))
        return tuple(steps)

    def _leg(self, kind: StepKind, task: int | None, visits: Sequence[Visit]) -> Iterator[Step]:
        depot = self._vehicle.end if kind == "end" else self._vehicle.start
        place = depot if task is None else self._problem.tasks[task].place
        length, total, driven = self._length(place), sum(visit.drive for visit in visits), 0
        for visit in visits[:-1]:
            driven += visit.drive
            share = (2 * length * driven + total) // (2 * total) if total else 0
            yield self._break(visit, self._distance + share)
        self._distance += length
        yield self._at_depot(kind, visits[-1]) if task is None else self._stop(task, visits[-1])
        self._place = place

    def _length(self, place: int | None) -> int:
        distances = self._problem.travel[self._vehicle.profile].distances
        if distances is None or place is None or self._place is None:
            return 0
        return int(distances[self._place, place])

    def _break(self, visit: Visit, distance: int) -> Step:
        own = visit.kind == EventKind.own_break
        self._own_breaks += own
        return self._step(visit, "break", self._own_breaks - 1 if own else None, distance)

    def _at_depot(self, kind: StepKind, visit: Visit) -> Step:
        if kind == "end":
            return self._step(visit, kind, None, self._distance)
        self._load = initial_load(self._problem, self._vehicle, next(self._trips) if kind == "reload" else ())
        return replace(self._step(visit, kind, None, self._distance), dock=next(self._docks, None))

    def _stop(self, index: int, visit: Visit) -> Step:
        task = self._problem.tasks[index]
        self._load = load_after(self._load, task)
        setup = task.setup_per_type.get(self._vehicle.type or "", task.setup)
        return self._step(visit, task.kind, index, self._distance, 0 if task.place == self._place else setup)

    def _step(self, visit: Visit, kind: StepKind, index: int | None, distance: int, setup: int = 0) -> Step:
        arrival, begin, end = visit.arrival // TICKS, visit.begin // TICKS, visit.end // TICKS
        self._duration += arrival - self._clock
        self._clock = end
        return Step(
            kind=kind,
            index=index,
            arrival=arrival,
            waiting=begin - arrival,
            setup=setup,
            service=end - begin - setup,
            duration=self._duration,
            distance=distance,
            load=self._load,
        )


def _legs(visits: Sequence[Visit]) -> Iterator[list[Visit]]:
    """Each stop with the breaks on the way to it."""
    leg = []
    for visit in visits:
        leg.append(visit)
        if visit.kind == EventKind.stop:
            yield leg
            leg = []
