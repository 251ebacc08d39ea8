"""The demo's invented day, as a problem document. It has coordinates and no matrices. Money is in cents."""

import cmath
import math
from random import Random
from typing import Any, NamedTuple

from ..sheets.notation import HOUR

MINUTE = 60
KM_PER_DEGREE = 111.2


class Region(NamedTuple):
    """Towns within `radius` km of a depot at `(lon, lat)`. Customers lie up to `spread` km from a town."""

    depot: tuple[float, float]
    radius: float
    towns: int
    spread: float

    def sites(self, rng: Random, count: int) -> list[complex]:
        """Each customer's kilometres from the depot."""
        towns = [_in_disc(rng, self.radius) for _ in range(self.towns)]
        sizes = [1 / math.sqrt(rank) for rank in range(1, self.towns + 1)]
        return [town + _in_disc(rng, self.spread) for town in rng.choices(towns, sizes, k=count)]

    def location(self, km: complex) -> list[float]:
        lon, lat = self.depot
        km_east = KM_PER_DEGREE * math.cos(math.radians(lat))
        return [round(lon + km.real / km_east, 5), round(lat + km.imag / KM_PER_DEGREE, 5)]


_REGION = Region(depot=(5.86, 51.87), radius=32, towns=14, spread=4)


def _in_disc(rng: Random, radius: float) -> complex:
    """Kilometres east (real) and north (imaginary), evenly over a disc."""
    return cmath.rect(radius * math.sqrt(rng.random()), math.tau * rng.random())


def demo_problem() -> dict[str, Any]:
    """The day as one would send it out: with a changeover at the doors, and an aim for punctuality."""
    day = demo_day()
    return day | {"docks": [day["docks"][0] | {"count": 3, "changeover": 5 * MINUTE}], "on_time": 0.97}


def demo_day(orders: int = 120, seed: int = 0) -> dict[str, Any]:
    """Shops that are supplied in three waves. Trucks come back with empty roll cages and load again."""
    rng = Random(f"waves {seed}")
    jobs = [_shop(rng, number, site) for number, site in enumerate(_REGION.sites(rng, orders), 1)]
    for job in jobs:
        later = rng.choice((0, 4, 8)) * HOUR
        job["time_windows"] = [[time + later for time in job["time_windows"][0]]]
        job |= {"description": f"Shop {job['id']}", "release_time": 4 * HOUR + later}
    add_empties(rng, jobs)
    return {
        "units": {"money_scale": 100, "amounts": [{"name": "roll cages", "scale": 1}]},
        "loading": {"fixed": 10 * MINUTE, "per_unit": [25]},
        "unloading": {"fixed": 200, "per_unit": [8]},
        "docks": [{"id": 1, "count": math.ceil(orders / 60), "description": "Warehouse"}],
        "driving_rules": "eu-day",
        "vehicles": [_truck(number + 1) for number in range(math.ceil(orders / 6))],
        "jobs": jobs,
    }


def _shop(rng: Random, number: int, site: complex) -> dict[str, Any]:
    """With a window of the first wave, which a truck that leaves at 05:00 meets anywhere in the region."""
    cages, opens = rng.randint(7, 16), rng.randrange(13, 17) * 30 * MINUTE
    return {
        "id": number,
        "location": _REGION.location(site),
        "delivery": [cages],
        "service": 6 * MINUTE + 45 * cages,
        "time_windows": [[opens, opens + rng.choice((60, 60, 90)) * MINUTE]],
    }


def add_empties(rng: Random, jobs: list[dict[str, Any]]) -> None:
    """Half of the customers hand back up to what they get."""
    for job in jobs:
        job["pickup"] = [rng.randint(1, job["delivery"][0]) if rng.random() < 0.5 else 0]


def _truck(number: int) -> dict[str, Any]:
    return {
        "id": number,
        "start": list(_REGION.depot),
        "end": list(_REGION.depot),
        "time_window": [4 * HOUR, 21 * HOUR],
        "capacity": [48],
        "costs": {"fixed": 16000, "per_hour": 0, "per_km": 35, "per_route_hour": 3600},
        "max_trips": 3,
    }
