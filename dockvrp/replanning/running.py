"""What happens to the running trips of the plan in force: delays, breakdowns, and collections."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..model import Problem, Task
from ..plan import Plan, Replan, Route, Unassigned
from ..timing.driving import replay
from ..timing.steps import StepWriter
from .past import Past, end_after, priced
from .road import Position, Road

BROKEN_DOWN = "It was to go with a vehicle that has broken down."


class InForce:
    """The running trips of `plan` are true up to the depot. What follows them need not be valid.

    `delays` are newly reported, and `record` has the earlier ones. `cancelled` has, by vehicle, the planned
    arrival at the first stop that its running trip has lost.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        record: Replan,
        delays: Mapping[int, int],
        cancelled: Mapping[int, int],
    ) -> None:
        self._problem, self.record, self._late = problem, record, dict(record.late)
        self._routes = {route.vehicle: route for route in plan.routes}
        self._left_out = {left.task: left for left in plan.unassigned}
        self._corrects = plan.replan is not None and plan.replan.now == record.now
        self.away: dict[int, int] = {}  # when each vehicle is back whose running trip has lost all its tasks
        for route in (route for route in plan.routes if route.vehicle in record.broken_down):
            self._break_down(route)
        self._routes |= self._retimed(self._shorten(self._routes[v], time) for v, time in cancelled.items())
        self._routes |= self._retimed(
            self._delay(route, delays.get(route.vehicle)) for route in self._begun()
        )
        self.record = replace(record, late=tuple(sorted(self._late.items())))
        self.plan = self._plan(self._routes)

    def with_collections(self) -> Plan | None:
        """Puts each unassigned collection at its cheapest place on a running trip. None if none fits."""
        problem, now, positions = self._problem, self.record.now, []
        for route in self._begun():
            coming = _next_step(route, now)
            first = (
                coming if route.vehicle in self._late and route.steps[coming].waiting else 0
            )  # keeps a delay
            stops = (
                at for at, s in enumerate(route.steps) if at >= first and s.kind != "break" and s.end >= now
            )
            step = route.steps[at := next(stops, -1)]
            is_out = step.task is not None or at == 0 or (step.kind == "reload" and step.begin < now)
            if (
                is_out
                and route.vehicle not in self.record.withdrawn
                and not problem.vehicles[route.vehicle].locked
            ):
                positions.append(Position.leaving(route, at))
        loaded = min((at.past.so_far.trips[-1].loading.start for at in positions), default=-1)
        left_out = {left.task for left in self.plan.unassigned}
        if wanted := [
            task for task in sorted(left_out) if _is_collection(problem.tasks[task], left_out, loaded)
        ]:
            taken = Road(problem, self.record, self._routes.values(), positions).with_tasks(wanted)
            if longer := Road(problem, self.record, self._routes.values(), taken).retimed(only_valid=True):
                return self._plan(self._routes | longer)
        return None

    def _begun(self) -> list[Route]:
        now, broken = self.record.now, self.record.broken_down
        return [route for route in self._routes.values() if route.start < now and route.vehicle not in broken]

    def _retimed(self, positions: Iterable[Position | None]) -> dict[int, Route]:
        moving = list(filter(None, positions))
        return Road(self._problem, self.record, self._routes.values(), moving).retimed()

    def _plan(self, routes: Mapping[int, Route]) -> Plan:
        kept = [route for _, route in sorted(routes.items()) if route.tasks or route.start < self.record.now]
        served = {task for route in kept for task in route.tasks}
        left_out = (left for task, left in sorted(self._left_out.items()) if task not in served)
        return Plan(
            routes=priced(self._problem, kept, self.record), unassigned=tuple(left_out), replan=self.record
        )

    def _break_down(self, route: Route) -> None:
        """It ends after the last step that began, but for a break in the middle of a leg."""
        self._left_out |= {task: Unassigned.of(self._problem, task, BROKEN_DOWN) for task in route.tasks}
        if route.steps[-1].begin >= self.record.now or self.record.is_stranded(route):
            begun = [
                step for step in route.steps[:-1] if step.begin < self.record.now or step.kind == "start"
            ]
            driven = max(step.duration for step in begun if step.kind != "break")
            steps = [step for step in begun if step.duration <= driven]
            self._routes[route.vehicle] = replace(route, steps=(*steps, end_after(steps[-1])))

    def _shorten(self, route: Route, arrival: int) -> Position | None:
        """From the stop before the one that was to be reached then."""
        now, index = self.record.now, route.vehicle
        trip = [trip for trip in route.trips if trip.loading.start < now][-1]
        if not trip.tasks:
            self._call_back(route, trip.loading.step)
            return None
        stops = [at for at, step in enumerate(trip.steps, trip.loading.step) if step.task is not None]
        before = max((at for at in stops if route.steps[at].end <= arrival), default=trip.loading.step)
        # The cancelled stop may have held a delay, so a late vehicle is not expected any sooner.
        keeps_times = index in self._late or self._problem.vehicles[index].locked
        ready = next((route.steps[at].begin for at in stops if at > before and keeps_times), now)
        return Position.leaving(route, before, ready)

    def _call_back(self, route: Route, at: int) -> None:
        """The trip that begins with this step counts as not begun, once the vehicle can have driven back."""
        steps, index = list(route.steps), route.vehicle
        back = self.away[index] = self.record.now + abs(self.record.now - steps[at].end)
        steps[at] = (
            replace(steps[at], waiting=back - steps[at].arrival) if at else replace(steps[at], arrival=back)
        )
        self._routes[index] = replace(route, steps=tuple(steps), loading=route.loading if at else None)
        self._late |= {index: 0} if index in self._late else {}

    def _delay(self, route: Route, reported: int | None) -> Position | None:
        """Where the trip goes on, unless it keeps its times. A closed door on its way is a delay of 0."""
        now, index, steps = self.record.now, route.vehicle, list(route.steps)
        at = _next_step(route, now)
        *ahead, _ = Past(route, at, steps[at], now).rest_of_trip
        is_shut_out = any((step.dock, step.door) in self.record.closed for step in ahead)
        if index in self.away or (reported is None and not is_shut_out):
            return None
        windows = () if (task := steps[at].task) is None else self._problem.tasks[task].windows
        # An earlier delay may still stand as waiting on the next step.
        earlier = 0 if steps[at].begin in dict(windows) else min(self._late.get(index, 0), steps[at].waiting)
        delay = self._late[index] = (reported or 0) + (
            0 if reported is not None and self._corrects else earlier
        )
        stop = next(each for each in range(at, len(steps)) if steps[each].kind != "break")
        there = next(each for each in range(at, stop + 1) if steps[each].duration == steps[stop].duration)
        if there > at and (held := self._with_late_break(route, there - 1, delay, earlier)):
            return Position.arriving(held, there, 0)
        step, vehicle = steps[there], self._problem.vehicles[index]
        if steps[stop].use or (steps[stop].kind == "end" and vehicle.end == vehicle.start):
            steps[there] = replace(step, waiting=delay if delay < earlier else max(delay, step.waiting))
            self._routes[index] = replace(route, steps=tuple(steps))
        elif is_shut_out or not earlier <= delay <= step.waiting:
            return Position.arriving(route, there, delay)._replace(ready=now)
        return None

    def _with_late_break(self, route: Route, at: int, delay: int, earlier: int) -> Route | None:
        """With the delay on this break on the way. None if the driver would then work for too long."""
        vehicle, (rest, following, *later) = self._problem.vehicles[route.vehicle], route.steps[at:]
        waiting = delay if delay < earlier and rest.index is None else max(delay, rest.waiting)
        kept = (*route.steps[:at], replace(rest, waiting=waiting))
        stops = (step for step in (following, *later) if step.kind != "break")
        writer = StepWriter(self._problem, vehicle, [(step.kind, step.index) for step in (*kept, *stops)])
        for step in kept:
            writer.add(step.arrival, step.waiting, step.setup, step.service)
        writer.add(None, 0, 0, 0)
        if (rules := vehicle.driving_rules) and rules.max_working:
            *_, on_break, at_stop = replay(rules, route.start, writer.steps)
            if max(on_break.worked, at_stop.worked) > rules.max_working:
                return None
        following = replace(following, arrival=writer.steps[-1].arrival, duration=writer.steps[-1].duration)
        return replace(route, steps=(*kept, following, *later))


def _next_step(route: Route, now: int) -> int:
    """The first after the start that has not begun, or else the end."""
    return next((at for at, step in enumerate(route.steps) if at and step.begin >= now), len(route.steps) - 1)


def _is_collection(task: Task, left_out: set[int], loaded: int) -> bool:
    """Whether a trip that was loaded at that time can serve it."""
    needs_no_loading = task.partner in left_out or (any(task.pickup) and not any(task.delivery))
    return needs_no_loading and task.release_time <= loaded
