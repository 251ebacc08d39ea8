"""The answer to a problem. Tasks, vehicles and dock groups are named by their position in it."""

from dataclasses import dataclass
from itertools import pairwise

from .model import Amount, DockUse, Problem, StepKind, reloads_in


@dataclass(frozen=True, slots=True)
class Tour:
    """The decisions behind a route: who serves what in which order, and when and where it loads.

    `start` is the start of loading, or the departure if there is nothing to load. `dock` is None for a
    route that takes no door. `reloads` are the positions in `tasks` at which a later trip begins, and `slots`
    holds the start and dock of each `unload` and `reload` step.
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
    on a break added for driving rules. `duration` (driving) and `distance` add up from the start. Only an
    `unload` or `reload` step that takes a door has `dock` and `door`.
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Loading:
    """The period `[start, end)` at a door. Doors count from 1."""

    start: int
    end: int
    dock: int | None = None
    door: int | None = None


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
    def tasks(self) -> tuple[int, ...]:
        """The tasks served, in order."""
        return tuple(step.index for step in self.steps if step.kind != "break" and step.index is not None)

    @property
    def bookings(self) -> list[tuple[DockUse, Loading]]:
        """Each loading and unloading that takes time, in order."""
        bookings: list[tuple[DockUse, Loading]] = [("loading", self.loading)] if self.loading else []
        for step in self.steps:
            if step.kind in ("unload", "reload") and step.service:
                start = step.arrival + step.waiting
                period = Loading(start=start, end=start + step.service, dock=step.dock, door=step.door)
                bookings.append(("loading" if step.kind == "reload" else "unloading", period))
        return bookings

    @property
    def tour(self) -> Tour:
        """The decisions that lead to this route."""
        start, dock = (
            (self.loading.start, self.loading.dock) if self.loading else (self.steps[0].arrival, None)
        )
        at_depot = (step for step in self.steps if step.kind in ("unload", "reload"))
        slots = tuple((step.arrival + step.waiting, step.dock) for step in at_depot)
        return Tour(
            self.vehicle, self.tasks, start, dock, reloads_in(step.kind for step in self.steps), slots
        )


@dataclass(frozen=True, slots=True)
class Unassigned:
    """A task that no route serves, and why."""

    task: int
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Replan:
    """When a day that had begun was planned again, and what had gone wrong by then."""

    now: int
    late: tuple[tuple[int, int], ...] = ()  # a vehicle, and the seconds by which its running trip is late
    closed: tuple[tuple[int, int], ...] = ()  # a dock group, and its door that starts nothing more
    withdrawn: tuple[int, ...] = ()  # vehicles that start no more trips


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """Routes in the order of their vehicles. `lower_bound` is set only when it is proven."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...] = ()
    lower_bound: int | None = None
    replan: Replan | None = None

    @property
    def cost(self) -> int:
        """The sum of the routes' costs."""
        return sum(route.cost for route in self.routes)


def rank(problem: Problem, plan: Plan) -> tuple[int, int, int, int]:
    """The objective in its order: priority lost, tasks unserved, cost, vehicles. Less is better."""
    lost = sum(problem.tasks[entry.task].priority for entry in plan.unassigned)
    return lost, len(plan.unassigned), plan.cost, len(plan.routes)
