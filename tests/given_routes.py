"""Routes as another solver would hand them over, and their best timing by trying everything."""

import math
import random
from collections import Counter
from functools import cache

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.timing.evaluator import RouteEvaluator
from tests.enumeration import SlowRoute
from tests.random_problems import QUARTER


def solution_of(*routes, unassigned=()):
    """Each route is a vehicle's id, its departure and the ids of its jobs."""
    return {
        "routes": [
            {"vehicle": vehicle, "steps": [{"type": "start", "arrival": departure}, *map(_job, jobs)]}
            for vehicle, departure, *jobs in routes
        ],
        "unassigned": list(map(_job, unassigned)),
    }


def _job(label):
    return {"type": "job", "id": label}


def random_solution(document, seed):
    """Short routes that are each valid alone, with departures anywhere on the grid."""
    problem, draw = read_problem(document).problem, random.Random(seed)
    evaluator, routes = RouteEvaluator(problem), [[] for _ in problem.vehicles]
    for index, task in enumerate(problem.tasks):
        stops = {"job": [index], "pickup": [index, task.partner], "delivery": []}[task.kind]
        for vehicle in sorted(range(len(routes)), key=lambda vehicle: len(routes[vehicle])):
            at = draw.randint(0, len(routes[vehicle]))
            if stops and evaluator.starts(
                vehicle, longer := routes[vehicle][:at] + stops + routes[vehicle][at:]
            ):
                routes[vehicle] = longer
                break
    return {
        "routes": [
            {
                "vehicle": vehicle.id,
                "steps": [
                    {"type": "start", "arrival": vehicle.window[0] + QUARTER * draw.randint(4, 12)},
                    *({"type": problem.tasks[task].kind, "id": problem.tasks[task].id} for task in tasks),
                ],
            }
            for vehicle, tasks in zip(problem.vehicles, routes, strict=True)
            if tasks
        ]
    }


def valid_timings(route: SlowRoute):
    """The lateness and the end for each valid start."""
    return {start: (0, end) for start, end in route.ends().items()}


def late_timings(route: SlowRoute):
    """The least lateness, and then the earliest end, for each start. Driving rules are not kept."""
    (opens, closes), own = route.vehicle.window, route.vehicle.breaks
    horizon = opens + 200 * QUARTER

    def then(windows, time, rest):
        if time < windows[0][0]:
            return math.inf, 0
        late, end = finish(*rest)
        return late + min(max(time - last, 0) for first, last in windows if first <= time), end

    @cache
    def finish(time, leg, left, taken):
        if leg == len(route.tasks) and not left and taken == len(own):
            return max(time - closes, 0), time
        if time > horizon:
            return math.inf, 0
        ways = [finish(time + QUARTER, leg, max(left - QUARTER, 0), taken)]
        if leg < len(route.tasks) and not left:
            rest = time + route.stays[leg], leg + 1, route.drives[leg + 1], taken
            ways.append(then(route.tasks[leg].windows, time, rest))
        for pause in own[taken : taken + 1]:
            if all(held <= most for held, most in zip(route.loads[leg], pause.max_load or (), strict=False)):
                ways.append(then(pause.windows, time, (time + pause.service, leg, left, taken + 1)))
        return min(ways)

    starts = range(opens + 70 * QUARTER, opens - 1, -QUARTER)
    return {start: finish(start + route.loading, 0, route.drives[0], 0) for start in starts}


def best_timing(problem, plan, timings):
    """The least total of (lateness, cost, shift) that keeps the dock limits, or None."""
    choices = [_choices(problem, route, timings) for route in plan.routes]
    floors = [options[0][0] for options in choices if options]
    best, busy = None, Counter()

    def extend(scores):
        nonlocal best
        if len(scores) == len(choices):
            best = _total(scores)
        for score, needs in choices[len(scores)] if len(scores) < len(choices) else ():
            if best is not None and _total([*scores, score, *floors[len(scores) + 1 :]]) >= best:
                return
            if all(busy[key] < limit for key, limit in needs.items()):
                busy.update(needs.keys())
                extend([*scores, score])
                busy.subtract(needs.keys())

    extend([])
    return best


def _total(scores):
    return tuple(map(sum, zip((0, 0, 0), *scores, strict=True)))


def _choices(problem, given, timings):
    """Each start at each dock group, best first: its score, and the limit of each thing that it takes."""
    route, vehicle = SlowRoute(problem, given.vehicle, given.tasks), problem.vehicles[given.vehicle]
    shifts = [shift for shift in problem.crews if shift.place in (None, vehicle.start)]
    groups = [
        group
        for group in problem.docks
        if group.place in (None, vehicle.start) and group.admits(vehicle, "loading") and route.loading
    ]
    choices = []
    for start, (late, end) in timings(route).items():
        score = late, route.cost(end - start), abs(start + route.loading - given.steps[0].arrival)
        for group in groups or [None]:
            pools = {("dock", group and group.id): [group] if group else [], ("crew", vehicle.start): shifts}
            needs = {
                (name, time): sum(each.count for each in pool for a, b in each.windows if a <= time < b)
                for name, pool in pools.items()
                for time in range(start, start + route.loading, QUARTER)
                if pool
            }
            if all(needs.values()):
                choices.append((score, needs))
    return sorted(choices, key=lambda choice: choice[0])


def with_random_steps(document, seed):
    """Deals the tasks and most breaks out as `steps`, whatever rules that breaks."""
    draw, vehicles = random.Random(seed), document["vehicles"]
    tasks = [_job(job["id"]) for job in document["jobs"]]
    for shipment in document.get("shipments", []):
        tasks += [{"type": half, "id": shipment[half]["id"]} for half in ("pickup", "delivery")]
    draw.shuffle(tasks)
    listed = []
    for number, vehicle in enumerate(vehicles):
        steps = tasks[1 + number :: len(vehicles)]
        steps += [
            {"type": "break", "id": own["id"]} for own in vehicle.get("breaks", []) if draw.random() < 0.8
        ]
        listed.append(vehicle | {"steps": draw.sample(steps, len(steps))})
    return document | {"vehicles": listed}
