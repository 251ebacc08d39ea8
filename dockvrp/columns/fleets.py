"""Days with several trips, or with many shifts, as problems of single trips on few vehicle types."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from ..model import LARGEST, Break, Vehicle
from ..model.calendar import Calendar
from ..model.pins import with_pins_as_skills
from ..problem_data import ProblemData, VehicleInUse, VehicleType
from ..timing.evaluator import RouteEvaluator


@dataclass(frozen=True, slots=True)
class Fleet:
    """Vehicles that share the columns of `types`.

    With several trips a column leaves out `cost`, which the master pays for each vehicle that is in use at
    the busiest time. Otherwise `on_shift` may limit the vehicles in use over the day.
    """

    types: tuple[int, ...]
    count: int
    max_trips: int = 1
    cost: float = 0
    on_shift: Calendar | None = None


def fleet_of_each_type(data: ProblemData) -> list[Fleet]:
    """The fleets when every vehicle makes one trip."""
    return [Fleet((index,), len(kind.vehicles)) for index, kind in enumerate(data.types)]


class TripProblem:
    """The problem whose routes are the trips of a given one. Vehicles keep their positions.

    A group of vehicles that may reload becomes one type, whose shift spans theirs. With `relaxed` every group
    does, and each trip of a valid plan is a route here under pricing's relaxed timing. A cap on route time
    above `longest_cap` is dropped, as are rests that are only due later. With `coarse` so is the loading time
    by amount.
    """

    def __init__(
        self,
        given: RouteEvaluator,
        *,
        relaxed: bool = False,
        longest_cap: float = math.inf,
        coarse: bool = False,
    ) -> None:
        self.evaluator, self.fleets = given, fleet_of_each_type(given.data)
        if not relaxed and all(vehicle.max_trips == 1 for vehicle in given.problem.vehicles):
            return
        problem = with_pins_as_skills(given.problem)
        vehicles = [_without_steps(vehicle, relaxed) for vehicle in problem.vehicles]
        # A skill that no task needs keeps two groups apart when their trips look alike.
        unused_skill = 1 + max([0, *(skill for task in problem.tasks for skill in task.skills)])
        fleets: list[tuple[list[int], Fleet]] = []  # each with a vehicle for each of its types
        for group, kinds in _groups(given.data).items():
            if not relaxed and kinds[0].model.max_trips == 1:
                fleets += [([kind.vehicles[0]], Fleet((), len(kind.vehicles))) for kind in kinds]
                continue
            positions = [position for kind in kinds for position in kind.vehicles]
            members = [vehicles[position] for position in positions]
            trip = _trip_vehicle(members, longest_cap)
            skills = {skill for skill in trip.skills if skill < unused_skill} | {unused_skill + group}
            trip = replace(trip, skills=frozenset(skills))
            trips = _with_rests(trip, members, longest_cap, coarse) if relaxed else [trip]
            if members[0].max_trips > 1 and trip.end != trip.start:  # only the last trip ends elsewhere
                trips = [*(replace(each, end=each.start) for each in trips), *trips * relaxed]
            first, *others = trips
            extra = range(len(vehicles), len(vehicles) + len(others))
            fleets.append(([positions[0], *extra], _fleet(members, len(problem.tasks))))
            vehicles += others
            for position in positions:
                vehicles[position] = replace(first, id=vehicles[position].id)
        if relaxed and (problem.crews or any(fleet.max_trips > 1 for _, fleet in fleets)):
            # The master's changeover keeps the crew, and even lies between one vehicle's loadings.
            problem = replace(problem, docks=tuple(replace(group, changeover=0) for group in problem.docks))
        self.evaluator = RouteEvaluator(replace(problem, vehicles=tuple(vehicles), max_avoidable_wait=None))
        type_of = self.evaluator.data.type_of
        self.fleets = [replace(fleet, types=tuple(type_of[v] for v in some)) for some, fleet in fleets]


def _without_steps(vehicle: Vehicle, relaxed: bool) -> Vehicle:
    """A locked vehicle then serves nothing, or if `relaxed` its own tasks in any order."""
    if vehicle.locked and relaxed:
        vehicle = replace(
            vehicle, locked=False, limits=replace(vehicle.limits, tasks=len(vehicle.listed_tasks))
        )
    return replace(vehicle, steps=())


def _with_rests(trip: Vehicle, members: Sequence[Vehicle], longest: float, coarse: bool) -> list[Vehicle]:
    """Vehicles without driving rules: a trip holds a rest, or else is too short to need one.

    On long routes a cap on the time keeps most labels from dominating each other. With `coarse`, the second
    vehicle pays its fixed cost by the hour instead: all of it at that length, and more beyond.
    """
    rules, costs, loading = trip.driving_rules, trip.costs, trip.loading
    trip = replace(trip, driving_rules=None, loading=replace(loading, per_unit=()) if coarse else loading)
    if not rules or not rules.max_working or rules.max_working > longest or (coarse and not costs.fixed):
        return [trip]
    parts, stint = rules.split or (rules.break_time,), rules.max_working + 1  # whole seconds hide a fraction
    rest, shortest = min(rules.break_time, sum(parts)), min(rules.break_time, *parts)
    if any(own.service >= shortest for member in members for own in member.breaks):
        rest = max(0, rest - sum(own.service for own in trip.breaks))  # which may be a part of it
    rested = replace(trip, breaks=(*trip.breaks, Break(id=0, service=rest)))
    if coarse:
        rate = min(costs.per_route_hour + 3600 * costs.fixed // stint, LARGEST)
        return [rested, replace(trip, costs=replace(costs, fixed=0, per_route_hour=rate))]
    cap = min(stint, trip.limits.route_time or LARGEST)
    return [rested, replace(trip, limits=replace(trip.limits, route_time=cap))]


def _groups(data: ProblemData) -> dict[int, list[VehicleType]]:
    groups = defaultdict(list)
    for kind in data.types:
        groups[kind.group].append(kind)
    return groups


def _fixed_cost(members: Sequence[Vehicle]) -> int:
    """With the pay for a member's own breaks as task time."""
    costs, least = members[0].costs, min(sum(own.service for own in vehicle.breaks) for vehicle in members)
    return min(costs.fixed + costs.per_task_hour * least // 3600, LARGEST)


def _fleet(members: Sequence[Vehicle], tasks: int) -> Fleet:
    first, shifts = members[0], Counter(vehicle.window for vehicle in members)
    if first.max_trips > 1:
        return Fleet((), len(members), min(first.max_trips, tasks + 1), _fixed_cost(members))
    if len(shifts) == 1 or isinstance(first, VehicleInUse):  # whose breaks may lie before the trip
        return Fleet((), len(members))
    on_shift = Calendar.of((*shift, count) for shift, count in shifts.items())
    return Fleet((), len(members), on_shift=on_shift)


def _trip_vehicle(members: Sequence[Vehicle], longest_cap: float) -> Vehicle:
    """A vehicle that can make any trip of any member, at no more than its cost."""
    first, rules, windows = members[0], members[0].driving_rules, [vehicle.window for vehicle in members]
    hull = min(opens for opens, _ in windows), max(closes for _, closes in windows)
    shift, duty = max(closes - opens for opens, closes in windows), rules.max_duty if rules else None
    cap = min(cap for cap in (first.limits.route_time, duty, shift) if cap is not None)
    if rules and rules.split and (first.max_trips > 1 or isinstance(first, VehicleInUse)):
        # The first part of a break may lie before the trip.
        rules = replace(rules, break_time=min(rules.break_time, rules.split[1]), split=None)
    in_order = (sorted(vehicle.breaks, key=lambda own: own.windows) for vehicle in members)
    return replace(
        Vehicle(**{field.name: getattr(first, field.name) for field in fields(Vehicle)}),
        window=hull,
        max_trips=1,
        costs=replace(first.costs, fixed=_fixed_cost(members) if first.max_trips == 1 else 0),
        limits=replace(first.limits, route_time=cap if cap < min(longest_cap, hull[1] - hull[0]) else None),
        driving_rules=rules and replace(rules, max_duty=None),
        breaks=tuple(map(_common_break, zip(*in_order, strict=False))) if first.max_trips == 1 else (),
    )


def _common_break(breaks: Sequence[Break]) -> Break:
    """A break that can be taken during any of these."""
    hull = min(own.windows[0][0] for own in breaks), max(own.windows[-1][1] for own in breaks)
    return Break(id=0, service=min(own.service for own in breaks), windows=(hull,))
