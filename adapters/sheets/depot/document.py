"""A depot file and a sheet's jobs as a problem."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, count, starmap
from operator import itemgetter
from typing import Any, cast

from msgspec import Struct, to_builtins
from msgspec.structs import astuple

from dockvrp.errors import InputError
from dockvrp.wording import log

from ..notation import DAY, HOUR, NEVER, fold, is_whole
from .schema import ANYWHERE, Crews, DepotFile, Vehicles
from .values import Amounts, Daily, Hours, Rates

Json = dict[str, Any]

_USUAL_NIGHT = Daily([(0, 5 * HOUR)])
# A key of the depot file has the same name in a problem, but for these.
_RENAMED = {"hours": "time_windows", "name": "description", "duration": "service", "max_orders": "max_tasks"}
_COSTS = {
    "fixed_cost": "fixed",
    "cost_per_driving_hour": "per_hour",
    "cost_per_service_hour": "per_task_hour",
    "cost_per_km": "per_km",
    "cost_per_hour": "per_route_hour",
}
_MONEY = (*_COSTS, "per_hour", "outsourcing_cost")
_SIZES = ("height", "width", "length", "weight", "axle_load")
_FOR_THE_ROUTER = (*_SIZES, "axle_count", "top_speed", "hazmat")
_TOP_LEVEL = "loading unloading driving_rules max_avoidable_wait on_time variability lateness"
ASSIGNED = "Vehicle "  # with a name, the skill of just those vehicles. Other skills have no capitals.
_RETURNS = "ends at a depot, to bring collected goods back"


def scale_for(figures: Iterable[Decimal], scales: Sequence[int]) -> int:
    """The first scale that makes every figure whole, or else the last one at which they all fit."""
    distinct = set(figures)
    fitting = [scale for scale in scales if max(distinct, default=0) * scale <= NEVER] or [1]
    return next((s for s in fitting if all(is_whole(f * s) for f in distinct)), fitting[-1])


def without_gaps(**keys: Any) -> Json:
    """A JSON object without the keys that have no value, as `null` is never valid in a problem."""
    return {key: value for key, value in keys.items() if value not in (None, "", [])}


def write_problem(depot: DepotFile, amounts: list[Json], jobs: list[Json], skipped: list[Json]) -> Json:
    """The jobs have their skills by name, and their loads on the scales of the `amounts`."""
    writer = _Writer(depot, [amount["scale"] for amount in amounts], jobs)
    vehicles = list(starmap(writer.vehicle, depot.fleet()))
    docks, traffic = writer.docks(), writer.traffic()
    jobs = list(map(writer.job, jobs))
    skills = _number_skills(depot, vehicles, jobs)
    problem = without_gaps(
        units=without_gaps(
            money_scale=writer.money_scale,
            amounts=amounts,
            date=depot.date and depot.date.isoformat(),
            timezone=depot.date and depot.timezone,
            skills=[{"id": skills[_RETURNS], "name": _RETURNS}] if _RETURNS in skills else None,
        ),
        **{key: writer.write(getattr(depot, key)) for key in _TOP_LEVEL.split()},
        docks=docks,
        crews=[each for shift in depot.crews for each in writer.at_places(shift)],
        night=writer.nights(),
        traffic=traffic,
        routing={name: asked for name, asked in writer.routing.items() if asked != {"mode": name}} or None,
        vehicles=vehicles,
        strict_priority=any(job.get("priority") for job in jobs) or None,
        jobs=jobs,
        skipped_rows=skipped,
    )
    return cast(Json, to_builtins(problem, enc_hook=lambda unit: unit.real))  # a Duration becomes an int


def _number_skills(depot: DepotFile, vehicles: list[Json], jobs: list[Json]) -> dict[str, int]:
    """Replaces the names. A route that ends at an order would keep its pickups, so they need a skill too."""
    needed = {name for job in jobs for name in job.get("skills", ())}
    for name, ids in depot.vehicles_by_name().items():
        for number in ids if ASSIGNED + name in needed else ():
            vehicles[number - 1]["skills"] = [*vehicles[number - 1].get("skills", ()), ASSIGNED + name]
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

    def __init__(self, depot: DepotFile, scales: list[int], jobs: list[Json]) -> None:
        self.depot, self.scales, self.jobs, self.money_scale = depot, scales, jobs, _money_scale(depot)
        self.routing: dict[str, Json] = {}  # what the router is asked for each profile

    def write(self, value: Any, shift: tuple[int, int] | None = None) -> Any:
        """Any value or table. Hours are on the day on which they meet the `shift`."""
        match value:
            case Struct():
                keys = (_RENAMED.get(key, key) for key in value.__struct_encode_fields__)
                return self._priced(dict(zip(keys, self.write(astuple(value), shift), strict=True)))
            case Hours():
                return list(map(list, value.during(shift or self.depot.shift, self.depot.local)))
            case Amounts():
                figures = zip(value.in_order(self.depot.amounts), self.scales, strict=True)
                if isinstance(value, Rates):
                    return [int(r) if is_whole(r := rate / scale) else float(r) for rate, scale in figures]
                return [min(NEVER, math.floor(room * scale)) for room, scale in figures]  # as loads round up
            case list() | tuple():
                return [self.write(each, shift) for each in value]
        return value

    def _priced(self, keys: Json) -> Json:
        """With the money among the keys on the problem's scale."""
        for key in (key for key in _MONEY if keys.get(key) is not None):
            if keys[key] and not self.money_scale:
                raise InputError(f"`{key}` is money, but the vehicles have no costs. Give them some.")
            keys[key] = round(Decimal(repr(keys[key])) * (self.money_scale or 0))
        return without_gaps(**keys)

    def job(self, job: Json) -> Json:
        """A job from the sheet, with what the depot file says of all orders."""
        last = self.depot.orders.backhauls_last and "pickup" in job and not any(job["delivery"])
        own = self._priced({"max": job.pop("max_lateness", None), "per_hour": job.pop("lateness_cost", None)})
        if own:
            job["lateness"] = (self.write(self.depot.lateness) or {"max": 0, "per_hour": 0}) | own
        job.setdefault("stage", 1 if last else None)
        return self._priced(job | {"bays": None})

    def at_places(self, group: Crews) -> list[Json]:
        """A group at its depot, or at each place where its customer has an order that takes time."""
        places = [self._place(group.depot) if self.depot.depot[1:] else None]
        if group.customer:
            own = (job for job in self._stops() if fold(job.get("description", "")) == fold(group.customer))
            places = [list(place) for place in dict.fromkeys(tuple(job["location"]) for job in own)]
            if not places:
                log.warning(f'The depot file has doors or crews at "{group.customer}", which has no order.')
        keys = self.write(group) | {"depot": None, "customer": None}
        keys["goods"] = list(map(fold, keys.get("goods", ())))
        return [without_gaps(**keys, location=place) for place in places]

    def _stops(self) -> list[Json]:
        """The jobs that can need a door."""
        depots = [[site.longitude, site.latitude] for site in self.depot.depot]
        timed = (job for job in self.jobs if job.get("service") or job.get("setup"))
        return [job for job in timed if job["location"] not in depots]

    def docks(self) -> list[Json]:
        """The file's groups, and the sheet's bays at other places. Of rows that differ, the fewest count."""
        groups, present = list[Json](), {kind.type for kind in self.depot.vehicles if kind.count}
        spare = count(1 + max([len(self.depot.docks), *(group.id or 0 for group in self.depot.docks)]))
        for number, group in enumerate(self.depot.docks, 1):
            # A type whose count is 0 today is left out. A group that takes no other is closed.
            types = group.vehicle_types and [name for name in group.vehicle_types if name in present]
            today: Json = {"vehicle_types": types, "count": 0 if types == [] else group.count}
            for at, each in enumerate(self.at_places(group)):
                groups.append({"id": number} | each | today | ({"id": next(spare)} if at else {}))
        covered = {tuple(group.get("location", ())) for group in groups}
        for job in sorted((job for job in self._stops() if job.get("bays")), key=itemgetter("bays")):
            if (place := tuple(job["location"])) not in covered:
                covered.add(place)
                bays = {"count": job["bays"], "description": job.get("description"), "location": [*place]}
                groups.append({"id": next(spare), "changeover": self.depot.orders.changeover} | bays)
        return [without_gaps(**group) for group in groups]

    def vehicle(self, number: int, name: str, kind: Vehicles) -> Json:
        shift = kind.hours[0] if kind.hours else (0, NEVER)
        keys, profile = self.write(kind, shift), self._profile(kind, kind.profile)
        costs = {
            to: keys[key] for key, to in _COSTS.items() if keys[key] or to == "per_hour"
        }  # 0 is no default
        own = [job for job in self.jobs if job.get("vehicle") == number] if kind.locked else []
        steps = [{"type": "job", "id": job["id"]} for job in own]
        if kind.locked and not steps:
            log.warning(f'"{name}" is locked, but no order names it in a column of vehicles. It is not used.')
        for first, last in keys.get("departure", ())[:1] if steps else ():
            steps.insert(0, {"type": "start", "service_after": first, "service_before": last})
        keys |= {
            "description": name,
            "profile": kind.profile if profile == "car" else profile,
            "start": self._place(kind.start or kind.depot),
            "end": self._place(kind.end or kind.depot),
            "skills": list(map(fold, kind.skills or ())),
            "time_window": kind.hours and list(map(self.depot.local.elapsed, shift)),
            "costs": self.money_scale and without_gaps(**costs, overtime=keys.get("overtime")),
            "breaks": [{"id": at} | pause for at, pause in enumerate(keys.get("breaks", ()), 1)],
            "steps": steps,
        }
        elsewhere = ("count", "depot", "time_windows", "overtime", "departure")
        return without_gaps(id=number, **keys | dict.fromkeys((*elsewhere, *_COSTS, *_FOR_THE_ROUTER)))

    def _place(self, name: str | None) -> list[float | None] | None:
        sites = (site for site in self.depot.depot if not name or site.name == name)
        return None if name == ANYWHERE else next([site.longitude, site.latitude] for site in sites)

    def _profile(self, kind: Vehicles, mode: str | None) -> str:
        """A profile's name stays with the first kind that has it. Kinds that are routed alike share one."""
        name, asked = mode or "car", _routing(kind) | {"mode": mode or "truck"}
        if self.routing.setdefault(name, asked) != asked:
            name = f"{asked['mode']} {[*map(_routing, self.depot.vehicles)].index(_routing(kind)) + 1}"
        self.routing[name] = asked
        return name

    def traffic(self) -> list[Json]:
        """Each period on every day, and between them the vehicles' own times."""
        periods: dict[int, Json] = {}
        for period in self.depot.traffic:
            others = ((v, period.profiles.get(v.profile or "truck")) for v in self.depot.vehicles if v.count)
            profiles = {self._profile(v, v.profile): self._profile(v, other) for v, other in others if other}
            for start, end in self._every_day(period.hours):
                periods[start] = without_gaps(factor=period.factor, profiles=profiles or None)
                periods.setdefault(end, {})
        return [{"from": time} | periods[time] for time in sorted(periods)]

    def nights(self) -> Any:
        """The usual ones are left out where no rule asks about them."""
        rules = [kind.driving_rules or self.depot.driving_rules for kind in self.depot.vehicles]
        asked = any(each == "eu-day" or getattr(each, "max_night_duty", None) for each in rules)
        usual = _USUAL_NIGHT if asked else Daily()
        return self._every_day(usual if self.depot.night is None else self.depot.night)

    def _every_day(self, hours: Daily) -> Any:
        """The hours on each day that a route can reach."""
        depot, last = self.depot, self.depot.shift[1]
        if last == NEVER:  # a route may then begin after everything else, and run into the next day
            parts: list[Vehicles | Crews] = [*depot.vehicles, *depot.docks, *depot.crews]
            windows = [window for part in parts if part.hours for window in part.hours]
            windows += [window for job in self.jobs for window in job.get("time_windows", ())]
            times = chain(*windows, (job.get("release_time", 0) for job in self.jobs))
            last = max((time for time in times if time < NEVER), default=0) + 2 * DAY
        return self.write(hours.until(last), (0, NEVER))


def _routing(kind: Vehicles) -> Json:
    """Millimetres become metres, and kilograms tonnes."""
    given = {key: getattr(kind, key) for key in _FOR_THE_ROUTER if getattr(kind, key)}
    sizes = {key: given[key] / 1000 for key in _SIZES if key in given}
    return without_gaps(mode=kind.profile or "truck", **given | sizes)
