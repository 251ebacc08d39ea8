"""Tiny days whose routes are fixed and whose doors are not, and their best timetable by trying everything."""

import random
from itertools import combinations_with_replacement, pairwise, product

STEP = 600  # seconds, for each leg, loading, unloading and job
_SLACK, _DAY = 6, 32  # steps by which a shift is longer than its route; steps by which all is over
_OFFSETS = 0, 2, 4, 5, 7  # of its loading, first job, unloading, reload and second job, without waiting
_ROUTE = 9  # steps


def two_trip_day(seed):
    """Vehicle k takes job 2k to a store with one bay, unloads its returns, and takes job 2k + 1 there."""
    draw = random.Random(seed)
    docks = [
        {"id": 0, "location_index": 0, "goods": ["dry"], "use": draw.choice(["both", "loading"])},
        {"id": 1, "location_index": 0, "goods": draw.choice([["chilled"], ["chilled", "dry"]])},
        {"id": 2, "location_index": 1},
    ]
    for group in docks:
        closes = draw.choice([draw.randint(3, 12), _DAY - 2])
        group |= {"count": 1, "changeover": STEP * draw.choice([0, 1, 1, 2])}
        group["time_windows"] = [[0, STEP * closes], [STEP * (closes + 1), STEP * _DAY]]
    vehicles, jobs = [], []
    for number in range(draw.choice([2, 3])):
        first = STEP * draw.randint(0, 4)
        vehicles.append(
            {
                "id": number,
                "start_index": 0,
                "end_index": 0,
                "capacity": [1],
                "max_trips": 2,
                "skills": [number],
            }
            | {
                "time_window": [first, first + STEP * (_ROUTE + _SLACK)],
                "costs": {"per_hour": 0, "per_route_hour": 6},
            }
        )
        for second in 0, 1:
            job = {"id": 2 * number + second, "location_index": 1, "service": STEP, "skills": [number]}
            job |= {"delivery": [1], "pickup": [1 - second], "goods": draw.choice(["chilled", "dry"])}
            jobs.append(
                job | {"time_windows": [[first + STEP * 7 * second, first + STEP * (6 + 9 * second)]]}
            )
    return {
        "loading": {"fixed": STEP},
        "unloading": {"fixed": STEP},
        "docks": docks,
        "crews": [{"count": draw.choice([1, 9]), "location_index": 0}],
        "vehicles": vehicles,
        "jobs": jobs,
        "matrices": {"car": {"durations": [[0, STEP], [STEP, 0]]}},
    }


def least_route_time(problem):
    """In steps, which is also the cost. None if there is no timetable."""
    best = {0: 0}  # by the doors and the crew that are taken, a bit for each step
    *others, last = (_timings(problem, vehicle) for vehicle in problem["vehicles"])
    for timings in others:
        pairs = (
            (taken | own, cost + time)
            for taken, cost in best.items()
            for own, time in timings
            if not taken & own
        )
        best = dict(sorted(pairs, key=lambda pair: -pair[1]))
    totals = (cost + time for taken, cost in best.items() for own, time in last if not taken & own)
    return min(totals, default=None)


def _timings(problem, vehicle):
    """What each valid timing takes, and its route time."""
    docks, first, timings = problem["docks"], vehicle["time_window"][0] // STEP, set()
    jobs = problem["jobs"][2 * vehicle["id"] :][:2]
    loading = [[group for group in docks[:2] if job["goods"] in group["goods"]] for job in jobs]
    unloading = [group for group in docks[:2] if group.get("use") != "loading"]
    for waits in combinations_with_replacement(range(_SLACK + 1), len(_OFFSETS)):
        starts = [first + offset + wait for offset, wait in zip(_OFFSETS, waits, strict=True)]
        if STEP * starts[1] > jobs[0]["time_windows"][0][1]:
            continue
        for groups in product(loading[0], docks[2:], unloading, loading[1], docks[2:]):
            if _is_valid(uses := list(zip(starts, groups, strict=True))):
                timings.add((_taken(uses, problem["crews"][0]["count"] == 1), _ROUTE + waits[-1] - waits[0]))
    return timings


def _is_valid(uses):
    at_depot = [(start, group) for start, group in uses if group["location_index"] == 0]
    return all(
        any(opens <= STEP * start <= closes - STEP for opens, closes in group["time_windows"])
        for start, group in uses
    ) and all(
        one is other or STEP * (later - start - 1) >= other["changeover"]
        for (start, one), (later, other) in pairwise(at_depot)
    )


def _taken(uses, has_one_crew):
    taken = 0
    for start, group in uses:
        taken |= (2 ** (1 + group["changeover"] // STEP) - 1) << (start + _DAY * (1 + group["id"]))
        taken |= (has_one_crew and group["location_index"] == 0) << start
    return taken
