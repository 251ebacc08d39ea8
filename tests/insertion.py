"""A slow second opinion on unserved tasks. It lifts limits in the JSON, and tries every position."""

import copy
from dataclasses import replace
from itertools import combinations_with_replacement
from operator import attrgetter

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.model import LARGEST
from dockvrp.plan import Tour
from dockvrp.search.search import Search
from dockvrp.subproblem import Subproblem, occupancy
from dockvrp.timing.evaluator import RouteEvaluator
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem

by_vehicle = attrgetter("vehicle")
_KEYS = {
    "window": ("tasks", "time_windows"),
    "release": ("tasks", "release_time"),
    "skills": ("tasks", "skills"),
    "shift": ("vehicles", "time_window"),
    "breaks": ("vehicles", "breaks"),
    "door_hours": ("docks", "time_windows"),
    "door_types": ("docks", "vehicle_types"),
    "crew_hours": ("crews", "time_windows"),
    "max_avoidable_wait": ("problem", "max_avoidable_wait"),
    **{key: ("vehicles", key) for key in ("max_tasks", "max_travel_time", "max_distance", "max_route_time")},
}


def overloaded_day(seed):
    """Far more tasks than its vehicles can serve, with all features mixed."""
    features = (FEATURES | NEW_FEATURES) - {"steps"}
    return random_problem(
        seed,
        tasks=25 + seed % 25,
        vehicles=2 + seed % 4,
        features=features,
        always={"amounts", "windows", "shifts"},
    )


def false_claims(day, plan):
    """The unserved tasks that fit after all, that their limits do not let in, or that need fewer of them."""
    tours, claims = [route.tour for route in plan.routes], []
    for left in plan.unassigned:
        tests = {(): False, **{tuple(set(left.limits) - {name}): False for name in left.limits}}
        for limits, expected in (tests | ({left.limits: True} if left.limits else {})).items():
            if fits(lifted(day, limits, left.task), tours, left.task) != expected:
                claims.append(
                    f"task {left.task} {'does not fit' if expected else 'fits'} with {limits}: {left}"
                )
    return claims


def lifted(day, limits, task):
    day = copy.deepcopy(day)
    orders = [[job] for job in day["jobs"]]
    orders += [
        [each, each["pickup"], each["delivery"]] for each in day.get("shipments", []) for _ in range(2)
    ]
    if "fleet" in limits:
        day["vehicles"] += [
            copy.deepcopy(vehicle) | {"id": vehicle["id"] + 1000} for vehicle in day["vehicles"]
        ]
    parts = {"docks": [], "crews": []} | day | {"tasks": orders[task], "problem": [day]}
    for part, key in (_KEYS[name] for name in limits if name in _KEYS):
        for item in parts[part]:
            item.pop(key, None)
    for item in parts["docks"] * ("doors" in limits) + parts["crews"] * ("crews" in limits):
        item["count"] = 1000
    for vehicle in day["vehicles"]:
        if "capacity" in limits:
            vehicle["capacity"] = [LARGEST] * len(vehicle["capacity"])
        if "driving_rules" in limits:
            vehicle["driving_rules"] = "none"
        if "max_trips" in limits and "start_index" in vehicle:
            vehicle["max_trips"] = vehicle.get("max_trips", 1) + 1
    return read_problem(day).problem


def fits(problem, tours, task):
    """Whether some vehicle can take the task as well, with the doors and crews that the others leave."""
    evaluator, partner = RouteEvaluator(problem), problem.tasks[task].partner
    search = Search(evaluator, 0)
    search.restart(tours)  # under `max_avoidable_wait`, a route without its breaks may have to start later
    assert [tour.trips for tour in tours] == [
        tour.trips for tour in sorted(search.current().tours, key=by_vehicle)
    ]
    tours = search.current().tours
    stops = [task] if partner is None else sorted([task, partner])
    trips = {tour.vehicle: tour.trips for tour in tours}
    for vehicle in range(len(problem.vehicles)):
        for day in _days(trips.get(vehicle, []), stops):
            sizes = [sum(map(len, day[:count])) for count in range(1, len(day))]
            tour = Tour(vehicle, tuple(stop for trip in day for stop in trip), reloads=tuple(sizes))
            if evaluator.starts(vehicle, tour.tasks, tour.reloads) and _finds_doors(evaluator, tour, tours):
                return True
    return False


def _days(trips, stops):
    for index in range(len(trips) + 1):
        yield [*trips[:index], stops, *trips[index:]]
    for index, trip in enumerate(trips):
        for positions in combinations_with_replacement(range(len(trip) + 1), len(stops)):
            longer = list(trip)
            for position, stop in reversed(list(zip(positions, stops, strict=True))):
                longer.insert(position, stop)
            yield [*trips[:index], longer, *trips[index + 1 :]]


def _finds_doors(evaluator, tour, tours):
    if not evaluator.data.calendars:
        return True
    held = [
        period for other in tours if other.vehicle != tour.vehicle for period in occupancy(evaluator, other)
    ]
    free = [
        calendar.plus((start, end, -1) for used, start, end in held if used == index)
        for index, calendar in enumerate(evaluator.data.calendars)
    ]
    part = Subproblem(evaluator, tour.tasks, [tour.vehicle], free)
    search, alone = Search(RouteEvaluator(part.problem), 0), part.local(tour)
    search.restart([alone])
    return [replace(found, start=0, dock=None, slots=()) for found in search.current().tours] == [alone]
