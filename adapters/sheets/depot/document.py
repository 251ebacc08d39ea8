"""A depot file and a sheet's jobs as a problem."""

import logging
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from msgspec import Struct
from msgspec.structs import astuple

from ..notation import DAY, HOUR, NEVER, fold, is_whole
from .schema import ANYWHERE, Crews, DepotFile, Docks, Vehicles
from .values import Amounts, Duration, Hours, Night, Rates, Size

log = logging.getLogger("dockvrp")

Json = dict[str, Any]

_USUAL_NIGHT = Night([(0, 5 * HOUR)])
# A key of the depot file has the same name in a problem, but for these.
_RENAMED = {"hours": "time_windows", "name": "description", "duration": "service", "max_orders": "max_tasks"}
_COSTS = {
    "fixed_cost": "fixed",
    "cost_per_driving_hour": "per_hour",
    "cost_per_service_hour": "per_task_hour",
    "cost_per_km": "per_km",
    "cost_per_hour": "per_route_hour",
}
_SIZES = ("height", "width", "length", "weight", "axle_load")
_FOR_THE_ROUTER = (*_SIZES, "axle_count", "top_speed", "hazmat")
_TOP_LEVEL = ("loading", "unloading", "driving_rules", "max_avoidable_wait")
_RETURNS = "ends at a depot, to bring collected goods back"


def scale_for(figures: Iterable[Decimal], scales: Sequence[int]) -> int:
    """The first scale that makes every figure whole, or else the last one at which they all fit."""
    distinct = set(figures)
    fitting = [scale for scale in scales if max(distinct, default=0) * scale <= NEVER] or [1]
    return next((s for s in fitting if all(is_whole(f * s) for f in distinct)), fitting[-1])


def without_gaps(**keys: Any) -> Json:
    """A JSON object without the keys that have no value, as `null` is never valid in a problem."""
    given = ((key, value) for key, value in keys.items() if value not in (None, "", []))
    # JSON encoders do not know the subclasses of int.
    return {key: int(value) if isinstance(value, Duration | Size) else value for key, value in given}


def vehicle_skill(name: str) -> str:
    """The skill that ties an order to the vehicles of this name. Other skills have no capitals."""
    return f"Vehicle {name}"


def write_problem(depot: DepotFile, amounts: list[Json], jobs: list[Json], skipped: list[Json]) -> Json:
    """The jobs have their skills by name, and their loads on the scales of the `amounts`."""
    writer = _Writer(depot, [amount["scale"] for amount in amounts])
    vehicles, routing = writer.fleet()
    skills = _number_skills(depot, vehicles, jobs)
    return without_gaps(
        units=without_gaps(
            money_scale=writer.money_scale,
            amounts=amounts,
            date=depot.date and depot.date.isoformat(),
            timezone=depot.date and depot.timezone,
            skills=[{"id": skills[_RETURNS], "name": _RETURNS}] if _RETURNS in skills else None,
        ),
        **{key: writer.write(getattr(depot, key)) for key in _TOP_LEVEL},
        docks=[writer.docks(group, number) for number, group in enumerate(depot.docks, 1)],
        crews=list(map(writer.at_depot, depot.crews)),
        night=writer.write(_nights(depot, jobs), (0, NEVER)),
        routing=routing or None,
        vehicles=vehicles,
        strict_priority=any(job.get("priority") for job in jobs) or None,
        jobs=jobs,
        skipped_rows=skipped,
    )


def _number_skills(depot: DepotFile, vehicles: list[Json], jobs: list[Json]) -> dict[str, int]:
    """Replaces the names. A route that ends at an order would keep its pickups, so they need a skill too."""
    needed = {name for job in jobs for name in job.get("skills", ())}
    for name, ids in depot.vehicles_by_name().items():
        for number in ids if vehicle_skill(name) in needed else ():
            vehicles[number - 1]["skills"] = [*vehicles[number - 1].get("skills", ()), vehicle_skill(name)]
    names = [*depot.skills, *sorted(needed - {*depot.skills}, key=lambda name: (name != fold(name), name))]
    returning = [each for each in vehicles if "end" in each]
    pickups = [job for job in jobs if "pickup" in job]
    if pickups and len(returning) < len(vehicles):
        names.append(_RETURNS)
        for item in (*returning, *pickups):
            item["skills"] = [*item.get("skills", ()), _RETURNS]
    numbers = {name: number for number, name in enumerate(names, 1)}
    for item in (item for item in (*vehicles, *jobs) if "skills" in item):
        item["skills"] = sorted({numbers[name] for name in item["skills"]})
    return numbers


def _nights(depot: DepotFile, jobs: list[Json]) -> Hours | None:
    """Every night that a route can reach. The usual ones are left out where no rule asks about them."""
    rules = [kind.driving_rules or depot.driving_rules for kind in depot.vehicles]
    if not (depot.night or any(r == "eu-day" or getattr(r, "max_night_duty", None) for r in rules)):
        return None
    last = depot.shift[1]
    if last == NEVER:  # a route may then begin after everything else, and run into the next day
        parts: list[Vehicles | Docks | Crews] = [*depot.vehicles, *depot.docks, *depot.crews]
        windows = [window for part in parts if part.hours for window in part.hours.windows]
        windows += [window for job in jobs for window in job.get("time_windows", ())]
        times = chain(*windows, (job.get("release_time", 0) for job in jobs))
        last = max((time for time in times if time < NEVER), default=0) + 2 * DAY
    return (depot.night or _USUAL_NIGHT).until(last)


def _money_scale(depot: DepotFile) -> int | None:
    """Cents, or less if a rate needs it. None if the file gives no cost at all."""
    rates = [Decimal(repr(getattr(kind, key))) for kind in depot.vehicles for key in _COSTS]
    if not any(rates):
        log.warning("The depot file gives no costs, so the cost of a plan is its seconds of driving.")
        return None
    scale = scale_for(rates, (100, 1000, 10_000))
    if not all(is_whole(rate * scale) for rate in rates):
        log.warning(f"The depot file's costs are rounded to the nearest {1 / scale:g}.")
    return scale


class _Writer:
    """Writes the depot file's values in the units of the problem."""

    def __init__(self, depot: DepotFile, scales: list[int]) -> None:
        self.depot, self.scales, self.money_scale = depot, scales, _money_scale(depot)

    def write(self, value: Any, shift: tuple[int, int] | None = None) -> Any:
        """Any value or table. Hours are on the day on which they meet the `shift`."""
        match value:
            case Struct():
                keys = (_RENAMED.get(key, key) for key in value.__struct_encode_fields__)
                return without_gaps(**dict(zip(keys, self.write(astuple(value), shift), strict=True)))
            case Hours():
                return list(map(list, value.during(shift or self.depot.shift, self.depot.local)))
            case Amounts():
                figures = zip(value.in_order(self.depot.amounts), self.scales, strict=True)
                if isinstance(value, Rates):
                    return [int(r) if is_whole(r := rate / scale) else float(r) for rate, scale in figures]
                return [min(NEVER, math.floor(room * scale)) for room, scale in figures]  # as loads round up
            case list() | tuple():
                return [self.write(each, shift) for each in value]
        return int(value) if isinstance(value, Duration) else value

    def at_depot(self, group: Docks | Crews) -> Json:
        place = self._place(group.depot) if self.depot.depot[1:] else None
        return without_gaps(**self.write(group) | {"depot": None, "location": place})

    def docks(self, group: Docks, number: int) -> Json:
        """A type whose count is 0 today is left out. A group that takes no other is closed."""
        present = {kind.type for kind in self.depot.vehicles if kind.count}
        types = group.vehicle_types and [name for name in group.vehicle_types if name in present]
        today = {"vehicle_types": types, "count": 0 if types == [] else group.count}
        return without_gaps(**{"id": number} | self.at_depot(group) | today)

    def fleet(self) -> tuple[list[Json], dict[str, Json]]:
        """The vehicles, and what the router is asked for each profile. Kinds routed alike share one."""
        vehicles, profiles = [], dict[str, Json]()
        asked = [_routing(kind) for kind in self.depot.vehicles]
        for number, name, kind in self.depot.fleet():
            profile, routing = kind.profile or "car", _routing(kind)
            if profiles.setdefault(profile, routing) != routing:  # the name stays with the first that has it
                profile = f"{routing['mode']} {asked.index(routing) + 1}"
            profiles[profile] = routing
            vehicles.append({"id": number, "description": name} | self._vehicle(kind, profile))
        return vehicles, {name: routing for name, routing in profiles.items() if routing != {"mode": name}}

    def _vehicle(self, kind: Vehicles, profile: str) -> Json:
        shift = kind.hours.windows[0] if kind.hours else (0, NEVER)
        elsewhere = ("count", "depot", "description", "time_windows", *_COSTS, *_FOR_THE_ROUTER)
        keys = self.write(kind, shift) | dict.fromkeys(elsewhere)
        keys |= {
            "profile": kind.profile if profile == "car" else profile,
            "start": self._place(kind.start or kind.depot),
            "end": self._place(kind.end or kind.depot),
            "skills": list(map(fold, kind.skills or ())),
            "time_window": kind.hours and list(map(self.depot.local.elapsed, shift)),
            "costs": self._costs(kind),
            "breaks": [{"id": number} | pause for number, pause in enumerate(keys.get("breaks", ()), 1)],
        }
        return without_gaps(**keys)

    def _place(self, name: str | None) -> list[float | None] | None:
        sites = (site for site in self.depot.depot if not name or site.name == name)
        return None if name == ANYWHERE else next([site.longitude, site.latitude] for site in sites)

    def _costs(self, kind: Vehicles) -> dict[str, int] | None:
        if self.money_scale is None:
            return None
        costs = {
            to: round(Decimal(repr(getattr(kind, key))) * self.money_scale) for key, to in _COSTS.items()
        }
        return {key: cost for key, cost in costs.items() if cost or key == "per_hour"}  # its default is not 0


def _routing(kind: Vehicles) -> Json:
    """Millimetres become metres, and kilograms tonnes."""
    given = {key: getattr(kind, key) for key in _FOR_THE_ROUTER if getattr(kind, key)}
    sizes = {key: given[key] / 1000 for key in _SIZES if key in given}
    return without_gaps(mode=kind.profile or "truck", **given | sizes)
