"""A problem small enough to plan in one's head."""

HOUR = 3600


def full_loads(orders=4, doors=1, **changes):
    """Each order fills a truck, lies an hour away and is due at 03:00 sharp. Loading takes an hour.

    A door can thus load at 01:00, for a route of three hours, and at 00:00, for one of four hours with an
    hour of waiting. An hour costs 100.
    """
    truck = {
        "start_index": 0,
        "end_index": 0,
        "capacity": [1],
        "time_window": [0, 24 * HOUR],
        "costs": {"per_hour": 0, "per_route_hour": 100},
    }
    order = {"location_index": 1, "delivery": [1], "time_windows": [[3 * HOUR, 3 * HOUR]]}
    return {
        "loading": {"fixed": HOUR},
        "docks": [{"id": 7, "count": doors}],
        "vehicles": [{"id": number, **truck} for number in range(1, orders + 1)],
        "jobs": [{"id": number, **order} for number in range(1, orders + 1)],
        "matrices": {"car": {"durations": [[0, HOUR], [HOUR, 0]]}},
    } | changes


def two_trips():
    """One truck takes out two full loads, and brings as much back each time."""
    day = full_loads(2, unloading={"fixed": HOUR}, driving_rules="eu-day")
    return day | {
        "vehicles": [day["vehicles"][0] | {"max_trips": 2}],
        "jobs": [job | {"pickup": [1], "time_windows": [[0, 24 * HOUR]]} for job in day["jobs"]],
    }


def depot_steps(solution):
    return [step["type"] for step in solution["routes"][0]["steps"] if "door" in step]


def at_a_store(bays, **changes):
    """Two full loads for one store, where each takes a bay for ten minutes."""
    day = full_loads(2, docks=[{"id": 7, "count": 2}, {"id": 8, "count": bays, "location_index": 1}])
    return day | {"jobs": [job | {"service": 600} for job in day["jobs"]]} | changes
