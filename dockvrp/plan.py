"""The answer to a problem. Tasks, vehicles and dock groups are named by their position in it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from .model import Amount, DockUse, Problem, StepKind

_USES: dict[StepKind, DockUse] = {"unload": "unloading", "reload": "loading"}
_OUTSOURCED = "It is outsourced to a carrier, at its `outsourcing_cost`."


@dataclass(frozen=True, slots=True)
class Tour:
    """The decisions behind a route: who serves what in which order, and when and where it loads.

    `start` is the start of loading, or the departure if there is nothing to load. `dock` is None for a
    route that takes no door. `reloads` are the positions in `tasks` at which a later trip begins, and `slots`
    holds the start and dock of each later operation: an `unload`, a `reload` or a task at a door.
    """

    vehicle: int
    tasks: tuple[int, ...]
    start: int = 0
    dock: int | None = None
    reloads: tuple[int, ...] = ()
    slots: tuple[tuple[int, int | None], ...] = ()

    @property
    def trips(self) -> list[tuple[int, ...]]:
        """The tasks of each trip."""
        bounds = (0, *self.reloads, len(self.tasks))
        return [self.tasks[first:last] for first, last in pairwise(bounds) if first < last]


@dataclass(frozen=True, slots=True)
class Violation:
    """A rule that a given route breaks, under VROOM's name. Only `delay` and `lead_time` have a duration."""

    cause: str
    duration: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """One line of a route: arrive, wait, set up, serve.

    `index` is the position of the task, or of the break in the vehicle. It is None on any other step, and
    on a break added for driving rules. `duration` (driving) and `distance` add up from the start. Only a
    step that takes a door has `dock` and `door`.
    """

    kind: StepKind
    index: int | None = None
    arrival: int
    waiting: int = 0
    setup: int = 0
    service: int = 0
    duration: int = 0
    distance: int = 0
    load: Amount = ()  # on board after the step
    violations: tuple[Violation, ...] = ()
    dock: int | None = None
    door: int | None = None
    loads: bool = False  # of a task: whether it is a loading, where it takes a door
    on_time: float | None = field(default=None, compare=False)  # of a task: a share of the simulated days

    @property
    def task(self) -> int | None:
        """The position of the task that is served here."""
        return None if self.kind == "break" else self.index

    @property
    def use(self) -> DockUse | None:
        """What an `unload` or a `reload` does at a door. None on any other step."""
        return _USES.get(self.kind)

    @property
    def begin(self) -> int:
        """When the waiting is over."""
        return self.arrival + self.waiting

    @property
    def end(self) -> int:
        """When the work is done."""
        return self.begin + self.setup + self.service


@dataclass(frozen=True, slots=True, kw_only=True)
class Loading:
    """The loading before a route's `start` step, as a solution gives it. Doors count from 1."""

    start: int
    end: int
    dock: int | None = None
    door: int | None = None


@dataclass(frozen=True, slots=True)
class Operation:
    """A loading or an unloading during `[start, end)`. `step` is its position among the route's steps."""

    use: DockUse
    step: int
    start: int
    end: int
    dock: int | None = None
    door: int | None = None
    task: int | None = None  # that is served at the door; None at the vehicle's depot

    @property
    def length(self) -> int:
        """One of length 0 takes no door and no crew."""
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Trip:
    """A route's steps from one loading up to the next. The first is its `start` or `reload` step."""

    steps: tuple[Step, ...]
    loading: Operation
    unloading: Operation | None

    @property
    def tasks(self) -> tuple[int, ...]:
        """The tasks served, in order."""
        return _tasks_in(self.steps)


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """A used vehicle's day. `violations` holds those that belong to no single step."""

    vehicle: int
    steps: tuple[Step, ...]
    cost: int
    loading: Loading | None = None
    shift: int | None = None
    violations: tuple[Violation, ...] = ()

    @property
    def start(self) -> int:
        """The start of loading, or the departure if there is nothing to load."""
        return self.loading.start if self.loading else self.steps[0].arrival

    @property
    def end(self) -> int:
        """When the last step is done."""
        return self.steps[-1].end

    @property
    def tasks(self) -> tuple[int, ...]:
        """The tasks served, in order."""
        return _tasks_in(self.steps)

    @property
    def operations(self) -> list[Operation]:
        """In order: each trip's loading, even if it takes no time, each unloading and each task at a dock."""
        later = (at for at, step in enumerate(self.steps) if step.kind in _USES or step.dock is not None)
        return [self.operation(at) for at in (0, *later)]

    def operation(self, position: int) -> Operation:
        """What that step does at a door, or would do. The first stands for the loading before it."""
        if not position:
            first = self.loading or Loading(start=self.start, end=self.start)
            return Operation("loading", 0, first.start, first.end, first.dock, first.door)
        step = self.steps[position]
        use = step.use or ("loading" if step.loads else "unloading")
        return Operation(use, position, step.begin, step.end, step.dock, step.door, step.task)

    @property
    def bookings(self) -> list[tuple[DockUse, Operation]]:
        """The operations that take time, each after its use."""
        return [(operation.use, operation) for operation in self.operations if operation.length]

    @property
    def trips(self) -> list[Trip]:
        """There is at least one."""
        operations, trips = [each for each in self.operations if each.task is None], []
        loadings = [operation for operation in operations if operation.use == "loading"]
        for loading, end in zip(
            loadings, [*(later.step for later in loadings[1:]), len(self.steps)], strict=True
        ):
            unloading = next((each for each in operations if loading.step < each.step < end), None)
            trips.append(Trip(self.steps[loading.step : end], loading, unloading))
        return trips

    @property
    def tour(self) -> Tour:
        """The decisions that lead to this route."""
        first, *later = ((operation.start, operation.dock) for operation in self.operations)
        reloads = accumulate(len(trip.tasks) for trip in self.trips[:-1])
        return Tour(self.vehicle, self.tasks, *first, tuple(reloads), tuple(later))

    def with_doors(
        self, doors: Iterable[tuple[int | None, int | None]], positions: Iterable[int] = ()
    ) -> "Route":
        """With a dock group and a door for the steps at these positions, by default for its operations."""
        loading, steps = self.loading, list(self.steps)
        for at, (dock, door) in zip(positions or (each.step for each in self.operations), doors, strict=True):
            if at:
                steps[at] = replace(steps[at], dock=dock, door=door)
            elif loading:
                loading = replace(loading, dock=dock, door=door)
        return replace(self, loading=loading, steps=tuple(steps))


def _tasks_in(steps: Iterable[Step]) -> tuple[int, ...]:
    return tuple(task for step in steps if (task := step.task) is not None)


@dataclass(frozen=True, slots=True)
class Unassigned:
    """A task that no route serves, and why."""

    task: int
    reason: str = ""
    limits: tuple[str, ...] = ()  # those that the reason names, as in `search.limits`
    outsourcing_cost: int | None = None  # what a carrier is paid for it; a shipment's price is on its pickup

    @classmethod
    def of(cls, problem: Problem, task: int, reason: str = "", limits: tuple[str, ...] = ()) -> "Unassigned":
        """A task that has a price goes to the carrier, whatever else keeps it out."""
        if (price := problem.tasks[task].outsourcing_cost) is None:
            return cls(task, reason, limits)
        return cls(task, _OUTSOURCED, (), 0 if problem.tasks[task].kind == "delivery" else price)


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulation:
    """Means over so many days: the share of tasks on time, their lateness in seconds, and the plan's cost."""

    days: int
    on_time: float
    lateness: int
    cost: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Replan:
    """When a day that had begun was planned again, and what had gone wrong by then."""

    now: int
    late: tuple[tuple[int, int], ...] = ()  # a vehicle, and the last delay that was reported for it
    closed: tuple[tuple[int, int], ...] = ()  # a dock group, and its door that starts nothing more
    withdrawn: tuple[int, ...] = ()  # vehicles that start no more trips
    broken_down: tuple[int, ...] = ()  # vehicles that serve nothing more

    @property
    def out_of_service(self) -> set[int]:
        """The vehicles that take no more orders."""
        return {*self.withdrawn, *self.broken_down}

    @property
    def disrupted(self) -> set[int]:
        """The vehicles that need not follow a locked route, since they may be unable to."""
        return self.out_of_service | dict(self.late).keys()

    def is_stranded(self, route: Route) -> bool:
        """Whether its vehicle has broken down on the way, so that it ends at its last stop."""
        *_, last, end = (step for step in route.steps if step.kind != "break")
        return route.vehicle in self.broken_down and end.duration == last.duration


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """Routes in the order of their vehicles. `lower_bound` is set only when it is proven."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()
    lower_bound: int | None = None
    replan: Replan | None = None
    still_gaining: bool = field(default=False, compare=False)  # when the search ended, so more time may help
    simulation: Simulation | None = None

    @property
    def cost(self) -> int:
        """That of the routes, and what the carrier is paid."""
        carrier = sum(entry.outsourcing_cost or 0 for entry in self.unassigned)
        return sum(route.cost for route in self.routes) + carrier

    @property
    def unserved(self) -> list[Unassigned]:
        """The unassigned tasks that no carrier takes."""
        return [entry for entry in self.unassigned if entry.outsourcing_cost is None]


def rank(problem: Problem, plan: Plan) -> tuple[int, int, int, int]:
    """The objective in its order: priority lost, tasks unserved, cost, vehicles. Less is better.

    Under `strict_priority` the priority lost is a long integer, whose digits of 32 bits count the unserved
    tasks at each priority.
    """
    priorities = [problem.tasks[entry.task].priority for entry in plan.unserved]
    lost = sum(1 << 32 * priority if problem.strict_priority else priority for priority in priorities)
    return lost, len(priorities), plan.cost, len(plan.routes)
