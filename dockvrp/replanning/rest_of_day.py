"""What is left of a day as a problem of its own, and its plan joined with the past."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import gt

from ..errors import InputError
from ..model import ALWAYS, Problem, Vehicle
from ..plan import Plan, Route, Step, Tour, Unassigned
from ..problem_data import VehicleInUse
from ..search.search import Search
from ..subproblem import Subproblem
from ..timing.evaluator import RouteEvaluator
from .doors import after_changeover, at_open_doors, calendars_left, with_doors
from .fleet import after_breaks, going_on, held_up, setting_out, with_late_breaks, without_limits
from .past import Past, ends_elsewhere, priced, renumbered
from .road import Position, Road


class RestOfDay:
    """`fleet` holds the vehicles that can still do something, by their position in `problem`.

    A vehicle without a route sets out only when `skipped` more of its breaks have closed.
    """

    def __init__(self, problem: Problem, plan: Plan, away: Mapping[int, int], skipped: int = 0) -> None:
        assert plan.replan is not None
        self.problem, self.record, self._away = problem, plan.replan, away
        self._delays, self._routes = dict(self.record.late), {route.vehicle: route for route in plan.routes}
        pasts = filter(None, (Past.of(problem, route, self.record) for route in plan.routes))
        self.pasts = {
            past.route.vehicle: held_up(problem.vehicles[past.route.vehicle], past) for past in pasts
        }
        done = {task for past in self.pasts.values() for task in past.so_far.tasks}
        left = [task for task in range(len(problem.tasks)) if task not in done]
        self.stranded = [task for task in left if problem.tasks[task].partner in done]
        self.tasks = [task for task in left if problem.tasks[task].partner not in done]
        self.fleet: dict[int, Vehicle] = dict(self._unused(skipped))
        self._add_vehicles_in_use()
        self._make_room_to_unload()

    def subproblem(self) -> Subproblem | None:
        """None if no vehicle is left."""
        return self._part(self.tasks, sorted(self.fleet)) if self.fleet else None

    def open_tours(self) -> Iterator[Tour]:
        """What the plan in force has left for each vehicle."""
        for index, route in self._routes.items():
            if (vehicle := self.fleet.get(index)) is None:
                continue
            tour = self.pasts[index].open_tour(vehicle.window[0]) if index in self.pasts else route.tour
            if vehicle.max_trips or not tour.tasks:
                yield tour

    def joined(self, part: Subproblem | None, rest: Plan) -> Plan:
        """The plan of the whole day, from that of its subproblem."""
        tasks, vehicles = (part.tasks, part.vehicles) if part else ((), ())
        routes = {vehicles[route.vehicle]: route for route in rest.routes}
        joined = []
        for index in sorted(routes.keys() | self.pasts.keys()):
            first = self._routes[index] if index in self.pasts else routes[index]
            joined.append(
                replace(first, vehicle=index, steps=tuple(self._steps(index, routes.get(index), tasks)))
            )
        record = replace(self.record, late=tuple(sorted(self._delays.items())))
        whole = priced(self.problem, joined, record)
        left_out = [replace(left, task=tasks[left.task]) for left in rest.unassigned]
        unplanned = (
            Unassigned.of(self.problem, task) for task in (*self.stranded, *(() if part else self.tasks))
        )
        return Plan(
            routes=with_doors(self.problem, whole, self._routes.values(), record),
            unassigned=tuple(sorted([*left_out, *unplanned], key=lambda left: left.task)),
            replan=record,
            still_gaining=rest.still_gaining,
        )

    def _now(self, index: int) -> int:
        """From when the vehicle can be at a door."""
        past, depot = self.pasts.get(index), self.problem.vehicles[index].start
        ready = after_changeover(self.problem, past.so_far, depot) if past else 0
        return max(ready, self._away.get(index, self.record.now))

    def _unused(self, skipped: int) -> Iterator[tuple[int, Vehicle]]:
        """One whose route in force skips breaks goes on skipping them."""
        for index, vehicle in enumerate(self.problem.vehicles):
            if index in self.pasts or index in self.record.out_of_service:
                continue
            now = self._now(index)
            count = skipped
            if route := self._routes.get(index):
                count = sum(now <= own.windows[-1][1] < route.start for own in vehicle.breaks)
            if (earliest := after_breaks(vehicle, now, count)) <= vehicle.window[1]:
                yield index, setting_out(vehicle, earliest)

    def _add_vehicles_in_use(self) -> None:
        problem, record = self.problem, self.record
        in_use = [index for index, past in self.pasts.items() if not past.is_over]
        for index in in_use:
            if rest := going_on(problem.vehicles[index], self.pasts[index], problem.night, self._now(index)):
                self._put_to_use(index, replace(rest, max_trips=0) if index in record.withdrawn else rest)
        self._evaluate()
        over_limits = [index for index in in_use if index not in self.fleet] + self._unable_to_end()
        for index in over_limits:
            vehicle, free = problem.vehicles[index], max(record.now, self.pasts[index].here.begin)
            is_held_up = (
                index in self._delays or self._now(index) > free or vehicle.pace % 100
            )  # if by a second
            if not is_held_up and not ends_elsewhere(vehicle):
                raise self._cannot_end(index)
        self._send_home(over_limits)

    def _put_to_use(self, index: int, rest: Vehicle) -> None:
        """A late vehicle first takes the breaks that have closed."""
        overdue = [own.service for own in rest.breaks if own.windows[-1][1] < rest.window[0]]
        is_excused = overdue and index in self._delays
        self.fleet[index] = with_late_breaks(rest, rest.window[0] + sum(overdue[:-1])) if is_excused else rest

    def _unable_to_end(self) -> list[int]:
        return [index for index in self.pasts if index in self.fleet and not self._whole.starts(index, ())]

    def _cannot_end(self, index: int) -> InputError:
        return InputError(
            f"Trip {self.pasts[index].trips} of vehicle {self.problem.vehicles[index].id} has begun, but the "
            "vehicle then cannot unload, take its breaks and end its day within its `time_window` and limits."
        )

    def _send_home(self, vehicles: Sequence[int]) -> None:
        """They make no more trips. Those that return to the depot count as late, without limit or lock."""
        for index in vehicles:
            if ends_elsewhere(vehicle := self.problem.vehicles[index]):
                self.fleet.pop(index, None)
            else:
                self._delays.setdefault(index, 0)
                unlocked = replace(vehicle, locked=False)
                self._put_to_use(index, without_limits(unlocked, self.pasts[index], self._now(index)))
        if vehicles:
            self._evaluate()
            self.fleet |= {
                index: with_late_breaks(self.fleet[index], ALWAYS[1]) for index in self._unable_to_end()
            }
            self._require_ends()

    def _require_ends(self) -> None:
        self._evaluate()
        for index in self._unable_to_end():
            raise self._cannot_end(index)

    def _make_room_to_unload(self) -> None:
        """A queue may keep vehicles past their limits. Late ones give theirs up first, then the tightest.

        Those that find no door even so keep their load: the last to be back first.
        """
        if self._can_unload(self._unloading()):
            return
        self._send_home([index for index in self._unloading() if not self._can_unload([index])])
        self._keep_on_board([index for index in self._unloading() if not self._can_unload([index])])
        waiting = sorted(
            self._unloading(), key=lambda index: (index not in self._delays, self._deadline(index))
        )
        sent = 0
        while not self._can_unload(unloading := self._unloading()):
            if sent >= len(waiting):
                self._keep_on_board([max(unloading, key=lambda index: self.pasts[index].here.begin)])
            more = 1 + sent // 2
            self._send_home(waiting[sent : sent + more])
            sent += more

    def _keep_on_board(self, vehicles: Sequence[int]) -> None:
        for index in vehicles:
            if isinstance(rest := self.fleet.get(index), VehicleInUse):
                self.fleet[index] = replace(rest, begun=replace(rest.begun, unloading=0))
        self._require_ends()

    def _unloading(self) -> list[int]:
        return [
            i
            for i, vehicle in self.fleet.items()
            if isinstance(vehicle, VehicleInUse) and vehicle.begun.unloading
        ]

    def _deadline(self, index: int) -> int:
        (opens, closes), route_time = self.fleet[index].window, self.fleet[index].limits.route_time
        return closes if route_time is None else min(closes, opens + route_time)

    def _can_unload(self, vehicles: Sequence[int]) -> bool:
        if not vehicles:
            return True
        try:
            Search(RouteEvaluator(self._part((), vehicles).problem), 0)
        except ValueError:
            return False
        return True

    def _evaluate(self) -> None:
        self._whole = at_open_doors(self.problem, self.fleet, self.record)

    def _part(self, tasks: Sequence[int], vehicles: Sequence[int]) -> Subproblem:
        calendars = calendars_left(self.problem, self._whole, self.pasts.values(), self.record)
        return Subproblem(self._whole, tasks, vehicles, calendars, own_matrices=False)

    def _steps(self, index: int, rest: Route | None, tasks: Sequence[int]) -> Sequence[Step]:
        vehicle, past = self.problem.vehicles[index], self.pasts.get(index)
        if past and past.is_over:
            return past.route.steps
        if past and ends_elsewhere(vehicle) and not (rest and rest.tasks):
            steps = self._straight_to_the_end(index)
        else:
            assert rest is not None
            steps = renumbered(rest, tasks, self.fleet[index], vehicle)
            steps = list(past.continued(steps, is_there=past.last_stop.kind != "unload")) if past else steps
        if any(_is_too_heavy(step, vehicle) for step in steps):
            raise self._cannot_end(index)  # the search found none of the trips that it needs
        return steps

    def _straight_to_the_end(self, index: int) -> list[Step]:
        """A route that ends elsewhere returns to the depot only for another trip."""
        past, end = self.pasts[index], self._routes[index].steps[-1]
        last = max(at for at, step in enumerate(past.steps) if step.task is not None)
        route = replace(past.route, steps=(*past.steps[: last + 1], end))
        route = Road(self.problem, self.record, (), [Position.leaving(route, last)]).retimed()[index]
        if route.end > end.end:  # which its limits may not allow
            self._delays.setdefault(index, 0)
        return [*route.steps[:-1], replace(route.steps[-1], waiting=past.here.waiting)]


def _is_too_heavy(step: Step, vehicle: Vehicle) -> bool:
    """Whether it is a break with more than its `max_load` on board."""
    if step.kind != "break" or step.index is None:
        return False
    return any(map(gt, step.load, vehicle.breaks[step.index].max_load or ()))
