"""Problems with their solutions written out, so that the report's figures can be checked by eye."""

from math import cos, sin

DEPOT = [5.0, 52.0]


def at(clock):
    hours, minutes = clock.split(":")
    return 3600 * int(hours) + 60 * int(minutes)


def small_day():
    """One door. Rigid 1 loads 06:00-06:30 for A-1 and A-2, rigid 2 06:30-07:00 for B-1. C-1 is too large."""
    truck = {"start": DEPOT, "end": DEPOT, "capacity": [260]}
    problem = {
        "units": {"money_scale": 100, "amounts": [{"name": "pallets", "scale": 10}]},
        "loading": {"fixed": 1800},
        "docks": [{"id": 1, "count": 1}],
        "driving_rules": "eu",
        "vehicles": [truck | {"id": number, "description": f"rigid {number}"} for number in (1, 2)],
        "jobs": [
            _job(1, "A-1", "Bakery", [5.2, 52.1], 25) | {"time_windows": [[at("07:15"), at("08:00")]]},
            _job(2, "A-2", "Café Noël", [5.3, 51.9], 100),
            _job(3, "B-1", "Grocer", [4.7, 52.2], 70),
            _job(4, "C-1", "Mill", [4.8, 51.8], 300),
        ],
    }
    for job, service in zip(problem["jobs"], (600, 1200, 600, 0), strict=True):
        job["service"] = service
    first = [
        _step("start", "06:30", 0),
        _step("job", "07:00", 20, id=1, waiting_time=900, service=600),
        _step("break", "07:40", 30, id=9, service=2700),
        _step("job", "08:40", 42.5, id=2, service=1200),
        _step("end", "09:30", 65),
    ]
    second = [
        _step("start", "07:00", 0),
        _step("job", "07:30", 30, id=3, service=600),
        _step("end", "08:10", 60),
    ]
    solution = {
        "routes": [_route(1, at("06:00"), first, 120_050), _route(2, at("06:30"), second, 8_000)],
        "unassigned": [{"id": 4, "type": "job", "reason": "It is larger than any vehicle."}],
    }
    return problem, solution


def as_vroom_plans_it(solution):
    """The small day's routes without loadings, and with rigid 2 leaving 20 minutes too early for the door."""
    routes = [
        {key: value for key, value in route.items() if key != "loading"} for route in solution["routes"]
    ]
    routes[1]["steps"] = [step | {"arrival": step["arrival"] - 1200} for step in routes[1]["steps"]]
    return {"routes": routes, "unassigned": [{"id": 4, "type": "job"}]}


def large_day(routes, doors):
    """Each vehicle loads for half an hour at the next door, and serves three orders."""
    truck = {"start": DEPOT, "end": DEPOT, "capacity": [3]}
    jobs = [
        _job(n, f"N-{n}", f"Shop {n}", [5 + cos(n / 9) * n / 2000, 52 + sin(n / 9) * n / 3000], 1)
        | {"service": 900}
        for n in range(3 * routes)
    ]
    problem = {
        "loading": {"fixed": 1800},
        "docks": [{"id": 1, "count": doors}],
        "vehicles": [truck | {"id": number} for number in range(routes)],
        "jobs": jobs,
    }
    planned = []
    for number in range(routes):
        start = at("03:00") + 1800 * (number // doors)
        visits = ({"type": "job", "id": 3 * number + n, "service": 900} for n in range(3))
        steps = [{"type": "start"}, *visits, {"type": "end"}]
        steps = [step | {"arrival": start + 1800 + 3000 * n} for n, step in enumerate(steps)]
        planned.append(_route(number, start, steps, 100, door=number % doors + 1))
    return problem, {"routes": planned}


def _job(number, reference, name, location, amount):
    return {
        "id": number,
        "reference": reference,
        "description": name,
        "location": location,
        "delivery": [amount],
    }


def _step(kind, clock, km, **more):
    return {"type": kind, "arrival": at(clock), "distance": round(km * 1000), **more}


def _route(vehicle, start, steps, cost, door=1):
    loading = {"start": start, "end": start + 1800, "dock": 1, "door": door}
    return {"vehicle": vehicle, "cost": cost, "loading": loading, "steps": steps}


def day_with_trips():
    """One door. Rigid 1 takes A-1 out and its empties back, unloads 08:00-08:10, and loads A-2 at 08:30."""
    problem, solution = small_day()
    problem["unloading"] = {"fixed": 600}
    problem["vehicles"][0]["max_trips"] = 2
    problem["jobs"][0] |= {"pickup": [10], "details": {"address": "Kerkstraat 1", "notes": "Ring twice"}}
    problem["jobs"][1]["details"] = {"Gate": "4", "phone": "+31 20 555"}
    problem["jobs"][3]["details"] = {"address": "Molenweg 9"}
    problem["skipped_rows"] = [{"row": 14, "reference": "D-1", "reason": "It has no address."}]
    solution["routes"][0]["steps"][2:] = [
        _step("unload", "07:55", 40, waiting_time=300, service=600, dock=1, door=1),
        _step("reload", "08:10", 40, waiting_time=1200, service=1800, dock=1, door=1),
        _step("job", "09:30", 60, id=2, service=1200),
        _step("end", "10:20", 80),
    ]
    return problem, solution
