"""Invented days for the tests, the experiments and the benchmarks, as problem documents.

The retailers' data behind the paper (Gromicho et al., 2012, section 5.1) is not public. The two retail
kinds take what it states (orders, fleets, rates, doors, loading) and invent places, amounts and windows.
Days have coordinates and no matrices. Money is in cents.
"""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from random import Random
from typing import Any

from dockvrp.adapters.sheets.notation import DAY, HOUR
from dockvrp.adapters.studies.demo_day import (
    KM_PER_DEGREE,
    MINUTE,
    Region,
    add_empties,
    demo_day,
)
from dockvrp.errors import InputError

Document = dict[str, Any]

SECONDS_PER_KM = 100  # of straight line; a little slower than the default haversine estimate


@dataclass(frozen=True, slots=True)
class _Demand:
    """How the orders' amounts and windows are drawn."""

    amounts: tuple[int, int]  # least and most
    service: tuple[int, int]  # seconds for the stop and for each unit
    opens: tuple[float, float, float]  # hours: the first opening, the end of the rush, the last opening
    rush: float  # the share of windows that are made to open in the rush
    step: int  # seconds between possible openings
    widths: tuple[float, ...]  # hours
    appointments: float = 0  # the share of windows that last one minute
    ready: int = 2  # a window moves by whole hours until a vehicle that leaves at this hour meets its opening


def generate(
    kind: str,
    orders: int | None = None,
    seed: int = 0,
    *,
    trips: int | None = None,
    unloading: bool = False,
    releases: bool = False,
    roster: bool = False,
) -> Document:
    """A day of one of the `KINDS`. Fleet and doors grow with `orders`. A seed repeats the day.

    The keywords add to the same orders and fleet: `trips` is each vehicle's `max_trips`, `unloading` adds
    empties that are brought back, `releases` adds release times, and `roster` gives each driver hours of
    their own, a lunch break and driving rules.
    """
    if kind not in KINDS:
        raise InputError(f"There is no kind of day {kind!r}. Choose from {', '.join(KINDS)}.")
    build, usual = KINDS[kind]
    if orders is not None and orders < 1:
        raise InputError(f"A day cannot have {orders} orders. Ask for at least 1.")
    if trips is not None and trips < 1:
        raise InputError(f"A vehicle cannot make {trips} trips. Ask for at least 1.")
    day = build(Random(f"{kind} {seed}"), orders or usual) if build else demo_day(orders or usual, seed)
    if trips:
        day["vehicles"] = [vehicle | {"max_trips": trips} for vehicle in day["vehicles"]]
    additions = (unloading, _add_empties), (releases, _add_release_times), (roster, _add_roster)
    for number, (wanted, add) in enumerate(additions):
        if wanted:  # each draws its own numbers, so that it is the same with or without the others
            add(Random(f"{kind} {seed} {number}"), day)
    return day


def _demo(rng: Random, orders: int) -> Document:
    """Shops that all want their goods before opening, from a warehouse with few doors."""
    region = Region(depot=(5.86, 51.87), radius=55, towns=14, spread=5)
    demand = _Demand((5, 16), (6 * MINUTE, 45), (6.5, 8.5, 12), 0.65, 30 * MINUTE, (1, 1, 1.5, 2), ready=5)
    jobs = [job | {"description": f"Shop {job['id']}"} for job in _jobs(rng, region, demand, orders)]
    truck = {"capacity": [48], "time_window": [2 * HOUR, 18 * HOUR], "costs": _rates(35, 3600, fixed=9000)}
    return {
        "units": {"money_scale": 100, "amounts": [{"name": "roll cages", "scale": 1}]},
        "loading": {"fixed": 10 * MINUTE, "per_unit": [25]},
        "docks": [{"id": 1, "count": _share(4, orders, 120), "description": "Warehouse"}],
        "driving_rules": "eu",
        "vehicles": _fleet(region, (_share(40, orders, 120), truck)),
        "jobs": jobs,
    }


def _appointments(rng: Random, orders: int) -> Document:
    """The paper's case 1: two kinds of trailer with their own doors, and mostly one-minute windows."""
    region = Region(depot=(-1.5, 52.45), radius=115, towns=30, spread=9)
    demand = _Demand((6, 26), (12 * MINUTE, 50), (6, 9, 18), 0.5, 15 * MINUTE, (0.5, 1, 2), appointments=0.7)
    # The skill marks a site that is too low for a double deck.
    jobs = [
        job | ({"skills": [1]} if rng.random() < 0.3 else {}) for job in _jobs(rng, region, demand, orders)
    ]
    single = {"type": "single", "capacity": [48], "skills": [1], "costs": _rates(30, 3000)}
    double = {"type": "double", "capacity": [84], "costs": _rates(50, 5000)}
    return {
        "units": {"money_scale": 100},
        "loading": {"fixed": 30 * MINUTE},
        "docks": [
            {"id": 1, "count": _share(10, orders, 313), "vehicle_types": ["single"]},
            {"id": 2, "count": _share(2, orders, 313), "vehicle_types": ["double"]},
        ],
        "driving_rules": "eu",
        "vehicles": _fleet(region, (_share(120, orders, 313), single), (_share(30, orders, 313), double)),
        "jobs": jobs,
    }


def _windows(rng: Random, orders: int) -> Document:
    """The paper's case 2: one kind of truck, wider windows, and a loading time that grows with the load."""
    region = Region(depot=(5.75, 51.9), radius=75, towns=30, spread=6)
    demand = _Demand((6, 24), (10 * MINUTE, 45), (6, 9, 16), 0.45, 30 * MINUTE, (1, 2, 2, 3))
    jobs = list(_jobs(rng, region, demand, orders))
    truck = {"capacity": [52], "costs": _rates(33, 3500, fixed=10000)}
    return {
        "units": {"money_scale": 100},
        "loading": {"fixed": 6 * MINUTE, "per_unit": [36]},
        "docks": [{"id": 1, "count": _share(10, orders, 329)}],
        "driving_rules": "eu",
        "vehicles": _fleet(region, (_share(200, orders, 329), truck)),
        "jobs": jobs,
    }


def _grocery(rng: Random, orders: int) -> Document:
    """Home deliveries: vans with some twenty stops each, and about one door for eight vans."""
    region = Region(depot=(5.45, 51.45), radius=28, towns=12, spread=3.5)
    demand = _Demand((2, 16), (4 * MINUTE, 35), (7, 13, 13), 0, HOUR, (2, 2, 3, 4), ready=3)
    jobs = list(_jobs(rng, region, demand, orders))
    van = {"capacity": [180], "time_window": [2 * HOUR, 20 * HOUR], "costs": _rates(25, 2800, fixed=6000)}
    return {
        "units": {"money_scale": 100},
        "loading": {"fixed": 25 * MINUTE},
        "docks": [{"id": 1, "count": _share(2, orders, 300)}],
        "vehicles": _fleet(region, (_share(28, orders, 300) + 2, van)),
        "jobs": jobs,
    }


def _add_empties(rng: Random, day: Document) -> None:
    """Unloading takes a third of the loading time."""
    add_empties(rng, day["jobs"])
    loading = day["loading"]
    day["unloading"] = {"fixed": loading["fixed"] // 3, "per_unit": [loading.get("per_unit", [0])[0] // 3]}


def _add_release_times(rng: Random, day: Document) -> None:
    """Goods are ready on the hour, one to four hours before they must leave for their window's opening."""
    for job in day["jobs"]:
        job["release_time"] = max(0, _departure_for(job, day) // HOUR - rng.randint(1, 3)) * HOUR


def _add_roster(rng: Random, day: Document) -> None:
    """Shifts of nine to eleven hours. Each begins shortly before some order must leave the depot."""
    day.setdefault("driving_rules", "eu")
    for vehicle in day["vehicles"]:
        needed = _departure_for(rng.choice(day["jobs"]), day) // MINUTE
        begins = max(0, needed - rng.randint(45, 240)) * MINUTE
        vehicle["time_window"] = [begins, begins + rng.randrange(9 * HOUR, 11 * HOUR + 1, 15 * MINUTE)]
        lunch = {"id": 1, "description": "Lunch", "service": 30 * MINUTE}
        vehicle["breaks"] = [lunch | {"time_windows": [[begins + 3 * HOUR, begins + 6 * HOUR]]}]


def _departure_for(job: Document, day: Document) -> int:
    """When a vehicle must leave the depot to be there as the window opens."""
    (lon, lat), (to_lon, to_lat) = day["vehicles"][0]["start"], job["location"]
    km = KM_PER_DEGREE * math.hypot((to_lon - lon) * math.cos(math.radians(lat)), to_lat - lat)
    return int(job["time_windows"][0][0] - km * SECONDS_PER_KM)


# Each kind's builder and its usual number of orders. The waves are the demo's own day.
KINDS: dict[str, tuple[Callable[[Random, int], Document] | None, int]] = {
    "demo": (_demo, 120),
    "appointments": (_appointments, 313),
    "windows": (_windows, 329),
    "grocery": (_grocery, 300),
    "waves": (None, 120),
}


def _jobs(rng: Random, region: Region, demand: _Demand, orders: int) -> Iterator[Document]:
    for number, site in enumerate(region.sites(rng, orders), 1):
        amount = rng.randint(*demand.amounts)
        yield {
            "id": number,
            "location": region.location(site),
            "delivery": [amount],
            "service": demand.service[0] + demand.service[1] * amount,
            "time_windows": [_window(rng, math.ceil(abs(site) * SECONDS_PER_KM), demand)],
        }


def _window(rng: Random, drive: int, demand: _Demand) -> list[int]:
    first, rush_ends, last = (round(hour * HOUR) for hour in demand.opens)
    in_rush = demand.rush and rng.random() < demand.rush
    opens = rng.randrange(first, (rush_ends if in_rush else last) + 1, demand.step)
    opens += max(0, math.ceil((demand.ready * HOUR + drive - opens) / HOUR)) * HOUR
    is_appointment = demand.appointments and rng.random() < demand.appointments
    return [opens, opens + (MINUTE if is_appointment else round(rng.choice(demand.widths) * HOUR))]


def _rates(per_km: int, per_route_hour: int, fixed: int = 0) -> dict[str, int]:
    return {"fixed": fixed, "per_hour": 0, "per_km": per_km, "per_route_hour": per_route_hour}


def _share(count: int, orders: int, usual_orders: int) -> int:
    return math.ceil(count * orders / usual_orders)


def _fleet(region: Region, *kinds: tuple[int, Document]) -> list[Document]:
    base = {"start": list(region.depot), "end": list(region.depot), "time_window": [0, DAY]}
    models = [model for count, model in kinds for _ in range(count)]
    # Copies, so that a caller who edits one vehicle does not edit them all.
    return [deepcopy({"id": number} | base | model) for number, model in enumerate(models, 1)]
