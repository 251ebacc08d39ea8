"""What is left of a day as a problem of its own, and its plan joined with the past."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import gt

import numpy as np

from ..docks.doors import assign_doors
from ..errors import InputError
from ..model import ALWAYS, LoadingRule, Problem, Travel, Vehicle
from ..model.calendar import Calendar
from ..plan import Plan, Replan, Route, Step, Tour, Unassigned
from ..problem_data import VehicleInUse
from ..search.search import Search
from ..subproblem import Subproblem
from ..timing.costs import route_cost
from ..timing.evaluator import RouteEvaluator
from ..wording import listed
from .fleet import after_breaks, coming_home, going_on, setting_out
from .past import Past


class RestOfDay:
    """`fleet` holds the vehicles that can still do something, by their position in `problem`.

    A vehicle without a route sets out only when `skipped` more of its breaks have closed.
    """

    def __init__(self, problem: Problem, plan: Plan, record: Replan, skipped: int = 0) -> None:
        self.problem, self.record, self._delays = problem, record, dict(record.late)
        self._routes = {route.vehicle: route for route in plan.routes}
        self._earlier_delays = dict(plan.replan.late) if plan.replan else {}
        self.pasts = {
            vehicle: past
            for vehicle, route in self._routes.items()
            if (past := Past.of(route, problem.vehicles[vehicle], record.now, self._delays.get(vehicle, 0)))
        }
        done = {task for past in self.pasts.values() for task in past.so_far.tasks}
        self.tasks = [task for task in range(len(problem.tasks)) if task not in done]
        self.fleet: dict[int, Vehicle] = dict(self._unused(skipped))
        self._add_vehicles_in_use()
        self._make_room_to_unload()

    def subproblem(self) -> Subproblem | None:
        """None if no vehicle is left."""
        if not self.fleet:
            return None
        return Subproblem(self._whole, self.tasks, sorted(self.fleet), self._calendars(), own_matrices=False)

    def open_tours(self) -> Iterator[Tour]:
        """What the plan in force has left for each vehicle."""
        for index, route in self._routes.items():
            if (vehicle := self.fleet.get(index)) is None:
                continue
            tour = self.pasts[index].open_tour(vehicle.window[0]) if index in self.pasts else route.tour
            if self._delays.get(index, 0) < self._earlier_delays.get(index, 0):
                tour = replace(tour, slots=())  # its times are not worth keeping
            if vehicle.max_trips or not tour.tasks:
                yield tour

    def joined(self, part: Subproblem | None, rest: Plan) -> Plan:
        """The plan of the whole day, from that of its subproblem."""
        tasks, vehicles = (part.tasks, part.vehicles) if part else ((), ())
        routes = {vehicles[route.vehicle]: route for route in rest.routes}
        timed, joined = self.problem.timed, []
        for index in sorted(routes.keys() | self.pasts.keys()):
            steps = tuple(self._steps(index, routes.get(index), tasks))
            first = self._routes[index] if index in self.pasts else routes[index]
            cost = route_cost(self.problem, index, steps, first.start, timed)
            joined.append(Route(vehicle=index, steps=steps, cost=cost, loading=first.loading))
        left_out = [replace(left, task=tasks[left.task]) for left in rest.unassigned]
        return Plan(
            routes=assign_doors(self.problem, joined, before=self._routes.values(), replan=self.record),
            unassigned=tuple(left_out if part else map(Unassigned, self.tasks)),
            replan=replace(self.record, late=tuple(self._delays.items())),
            still_gaining=rest.still_gaining,
        )

    def _unused(self, skipped: int) -> Iterator[tuple[int, Vehicle]]:
        """One whose route in force skips breaks goes on skipping them."""
        now, withdrawn = self.record.now, set(self.record.withdrawn)
        for index, vehicle in enumerate(self.problem.vehicles):
            if index in self.pasts or index in withdrawn:
                continue
            count = skipped
            if route := self._routes.get(index):
                count = sum(now <= own.windows[-1][1] < route.start for own in vehicle.breaks)
            if (earliest := after_breaks(vehicle, now, count)) <= vehicle.window[1]:
                yield index, setting_out(vehicle, earliest)

    def _add_vehicles_in_use(self) -> None:
        problem, record = self.problem, self.record
        in_use = [index for index, past in self.pasts.items() if not past.ends_elsewhere]
        for index in in_use:
            past, delay = self.pasts[index], self._delays.get(index, 0)
            if rest := going_on(problem.vehicles[index], past, problem.night, record.now, delay):
                self.fleet[index] = replace(rest, max_trips=0) if index in record.withdrawn else rest
        self._evaluate()
        over_limits = [index for index in in_use if index not in self.fleet] + self._unable_to_end()
        for index in over_limits:
            if index not in self._delays and not _ends_elsewhere(self.problem.vehicles[index]):
                raise self._cannot_end(index)
        self._send_home(over_limits)
        for index in self._unable_to_end():
            raise self._cannot_end(index)

    def _unable_to_end(self) -> list[int]:
        return [index for index in self.pasts if index in self.fleet and not self._whole.starts(index, ())]

    def _cannot_end(self, index: int) -> InputError:
        return InputError(
            f"Trip {self.pasts[index].trips} of vehicle {self.problem.vehicles[index].id} has begun, but the "
            "vehicle then cannot unload, take its breaks and end its day within its `time_window` and limits."
        )

    def _send_home(self, vehicles: Sequence[int]) -> None:
        """They make no more trips. Those that return to the depot count as late, which lifts their limits."""
        for index in vehicles:
            if _ends_elsewhere(vehicle := self.problem.vehicles[index]):
                self.fleet.pop(index, None)
            else:
                delay = self._delays.setdefault(index, 0)
                self.fleet[index] = coming_home(vehicle, self.pasts[index], self.record.now, delay)
        if vehicles:
            self._evaluate()

    def _make_room_to_unload(self) -> None:
        """A queue may keep vehicles past their limits. Late ones give theirs up first, then the tightest."""
        waiting = sorted(
            self._unloading(), key=lambda index: (index not in self._delays, self._deadline(index))
        )
        sent = 0
        while not self._can_unload(self._unloading()):
            if sent >= len(waiting):
                stuck = [index for index in self._unloading() if not self._can_unload([index])] or waiting
                ids = listed(self.problem.vehicles[index].id for index in stuck)
                raise InputError(
                    f"No door and crew are left to unload what vehicle {ids} brings back. Keep one open."
                )
            more = 1 + sent // 2
            self._send_home(waiting[sent : sent + more])
            sent += more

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
        evaluator = RouteEvaluator(Subproblem(self._whole, (), vehicles, self._calendars()).problem)
        try:
            Search(evaluator, 0)
        except ValueError:
            return False
        return True

    def _evaluate(self) -> None:
        """The whole problem with the fleet as it is now, and without the closed doors."""
        problem, closed = self.problem, Counter(dock for dock, _ in self.record.closed)
        vehicles = tuple(self.fleet.get(index, vehicle) for index, vehicle in enumerate(problem.vehicles))
        docks = tuple(
            replace(group, count=group.count - closed[at]) for at, group in enumerate(problem.docks)
        )
        self._whole = RouteEvaluator(replace(problem, vehicles=vehicles, docks=docks))

    def _calendars(self) -> list[Calendar]:
        """Without the doors and crews that are still busy."""
        data, busy = self._whole.data, defaultdict(list)
        for index, past in self.pasts.items():
            for period in past.so_far.operations:
                if period.length and period.end > self.record.now:
                    busy[data.types[data.type_of[index]].crew].append((period.start, period.end, -1))
                    if (period.dock, period.door) not in self.record.closed:
                        busy[period.dock].append((period.start, period.end, -1))
        return [calendar.plus(busy[position]) for position, calendar in enumerate(data.calendars)]

    def _steps(self, index: int, rest: Route | None, tasks: Sequence[int]) -> Iterator[Step]:
        vehicle, past = self.problem.vehicles[index], self.pasts.get(index)
        if past and _ends_elsewhere(vehicle) and not (rest and rest.tasks):
            return iter(past.route.steps) if past.ends_elsewhere else self._straight_to_the_end(index)
        assert rest is not None
        steps = _renumbered(rest, tasks, self.fleet[index], vehicle)
        if not rest.tasks and any(_is_too_heavy(step, vehicle) for step in steps):
            raise self._cannot_end(index)  # the search found none of the trips that it needs
        return past.continued(steps, is_there=past.last_stop.kind != "unload") if past else iter(steps)

    def _straight_to_the_end(self, index: int) -> Iterator[Step]:
        """A route that ends elsewhere returns to the depot only for another trip."""
        vehicle, past = self.problem.vehicles[index], self.pasts[index].at_last_task()
        place = self.problem.tasks[past.so_far.tasks[-1]].place
        rest = going_on(
            replace(vehicle, start=place, unloading=LoadingRule()), past, self.problem.night, 0, 0
        )
        alone = rest and RouteEvaluator(_last_leg(rest, self.problem.travel[vehicle.profile]))
        if not (rest and alone and alone.starts(0, ())):
            raise self._cannot_end(index)
        route = alone.route(Tour(0, (), rest.window[0]))
        return past.continued(_renumbered(route, (), rest, vehicle), is_there=False)


def _ends_elsewhere(vehicle: Vehicle) -> bool:
    return vehicle.start is None or vehicle.end != vehicle.start


def _is_too_heavy(step: Step, vehicle: Vehicle) -> bool:
    """Whether it is a break with more than its `max_load` on board."""
    if step.kind != "break" or step.index is None:
        return False
    return any(map(gt, step.load, vehicle.breaks[step.index].max_load or ()))


def _last_leg(vehicle: Vehicle, travel: Travel) -> Problem:
    """The way from the vehicle's start to its end, as a problem without tasks.

    Under a speed factor its time is rounded up, as the vehicle may leave a fraction of a second late.
    """
    durations, distances = np.zeros((2, 2, 2), np.uint32)
    if vehicle.start is not None and vehicle.end is not None:
        leg = vehicle.start, vehicle.end
        durations[0, 1] = min(-(-vehicle.pace * int(travel.durations[leg]) // 100), ALWAYS[1])
        distances[0, 1] = 0 if travel.distances is None else travel.distances[leg]
    alone = replace(vehicle, start=0, end=1, speed_factor=1, max_trips=0)
    return Problem(tasks=(), vehicles=(alone,), travel={vehicle.profile: Travel(durations, distances)})


def _renumbered(route: Route, tasks: Sequence[int], derived: Vehicle, vehicle: Vehicle) -> list[Step]:
    """The steps with the positions that their tasks and breaks have in the whole day."""
    breaks = [vehicle.breaks.index(own) for own in derived.breaks]
    return [
        step
        if step.index is None
        else replace(step, index=(breaks if step.kind == "break" else tasks)[step.index])
        for step in route.steps
    ]
