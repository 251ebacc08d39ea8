"""A depot file as the keys of a problem: everything but the jobs."""

import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any

from msgspec.structs import fields

from ..notation import DAY, HOUR, NEVER, fold, is_whole
from .schema import ANYWHERE, Break, Crews, DepotFile, Docks, DrivingRules, LoadingTable, Vehicles
from .values import Amounts, Duration, Hours, Night, Size

log = logging.getLogger("dockvrp")

_USUAL_NIGHT = Night([(0, 5 * HOUR)])


def scale_for(figures: Iterable[Decimal], scales: Sequence[int]) -> int:
    """The first scale that makes every figure whole, or else the last one at which they all fit."""
    distinct = set(figures)
    fitting = [scale for scale in scales if max(distinct, default=0) * scale <= NEVER] or [1]
    return next((s for s in fitting if all(is_whole(f * s) for f in distinct)), fitting[-1])


def without_gaps(**keys: Any) -> dict[str, Any]:
    """A JSON object without the keys that have no value, as `null` is never valid in a problem."""
    given = ((key, value) for key, value in keys.items() if value not in (None, "", []))
    # JSON encoders do not know the subclasses of int.
    return {key: int(value) if isinstance(value, Duration | Size) else value for key, value in given}


def in_order(depot: DepotFile, given: Amounts) -> list[Decimal]:
    """The figures in the order of the first capacity."""
    return [given.get(key, given.get(i, Decimal())) for i, key in enumerate(depot.amounts)]


def vehicle_skill(name: str) -> str:
    """The skill that ties an order to the vehicles of this name. Other skills have no capitals."""
    return f"Vehicle {name}"


def bring_pickups_home(problem: dict[str, Any]) -> None:
    """A route that ends at an order would keep what it collects. So pickups need a skill that it lacks."""
    vehicles, jobs = problem["vehicles"], problem["jobs"]
    returning = [each for each in vehicles if "end" in each]
    pickups = [job for job in jobs if "pickup" in job]
    if pickups and len(returning) < len(vehicles):
        skill = 1 + max((skill for item in (*vehicles, *jobs) for skill in item.get("skills", ())), default=0)
        for item in (*returning, *pickups):
            item["skills"] = [*item.get("skills", ()), skill]
        problem["units"]["skills"] = [{"id": skill, "name": "ends at a depot, to bring collected goods back"}]


def money_scale(depot: DepotFile) -> int | None:
    """Cents, or less if a rate needs it. None if the file gives no cost at all."""
    rates = [Decimal(repr(rate)) for kind in depot.vehicles for rate in kind.costs.values()]
    if not any(rates):
        log.warning("The depot file gives no costs, so the cost of a plan is its seconds of driving.")
        return None
    scale = scale_for(rates, (100, 1000, 10_000))
    if not all(is_whole(rate * scale) for rate in rates):
        log.warning(f"The depot file's costs are rounded to the nearest {1 / scale:g}.")
    return scale


@dataclass(frozen=True, slots=True)
class DepotWriter:
    """Writes a depot with the scales and skill numbers that it shares with the orders."""

    depot: DepotFile
    scales: Sequence[int]
    money_scale: int | None
    skills: Mapping[str, int]

    def document(self, jobs: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """The problem's top-level keys, but for the jobs."""
        depot, profiles = self.depot, _profiles(self.depot)
        return without_gaps(
            loading=self._loading(depot.loading),
            unloading=self._loading(depot.unloading),
            docks=[self._docks(group, number) for number, group in enumerate(depot.docks, 1)],
            crews=[without_gaps(count=shift.count, **self._when_and_where(shift)) for shift in depot.crews],
            driving_rules=_driving_rules(depot.driving_rules),
            night=self._nights(jobs),
            max_avoidable_wait=depot.max_avoidable_wait,
            routing={name: routing for name, routing in profiles if routing != {"mode": name}} or None,
            vehicles=self._fleet([name for name, _ in profiles]),
        )

    def _nights(self, jobs: Sequence[Mapping[str, Any]]) -> list[list[int]] | None:
        """Every night that a route can reach. The usual ones are left out where no rule asks about them."""
        depot = self.depot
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
        return self._windows((depot.night or _USUAL_NIGHT).until(last), (0, NEVER))

    def _windows(self, hours: Hours | None, shift: tuple[int, int]) -> list[list[int]] | None:
        return None if hours is None else [list(window) for window in hours.during(shift, self.depot.local)]

    def _docks(self, group: Docks, number: int) -> dict[str, Any]:
        """A type whose count is 0 today is left out. A group that takes no other is closed."""
        present = {kind.type for kind in self.depot.vehicles if kind.count}
        types = group.vehicle_types and [name for name in group.vehicle_types if name in present]
        return without_gaps(
            id=number if group.id is None else group.id,
            count=0 if types == [] else group.count,
            description=group.name,
            vehicle_types=types,
            use=group.use,
            **self._when_and_where(group),
        )

    def _when_and_where(self, group: Docks | Crews) -> dict[str, Any]:
        return {
            "time_windows": self._windows(group.hours, self.depot.shift),
            "location": self._place(group.depot) if len(self.depot.depot) > 1 else None,
        }

    def _fleet(self, profiles: list[str]) -> list[dict[str, Any]]:
        vehicles = []
        for number, description, kind in self.depot.fleet():
            profile = profiles[self.depot.vehicles.index(kind)]
            vehicles.append({"id": number, "description": description, **self._vehicle(kind, profile)})
        for name, numbers in self.depot.vehicles_by_name().items():
            for number in numbers if vehicle_skill(name) in self.skills else ():
                vehicles[number - 1].setdefault("skills", []).append(self.skills[vehicle_skill(name)])
        return vehicles

    def _vehicle(self, kind: Vehicles, profile: str) -> dict[str, Any]:
        shift = kind.hours.windows[0] if kind.hours else (0, NEVER)
        return without_gaps(
            type=kind.type,
            profile=kind.profile if profile == "car" else profile,
            start=self._place(kind.start or kind.depot),
            end=self._place(kind.end or kind.depot),
            capacity=self._room(kind.capacity),
            skills=kind.skills and sorted({self.skills[fold(name)] for name in kind.skills}),
            time_window=kind.hours and list(map(self.depot.local.elapsed, shift)),
            costs=self._costs(kind),
            speed_factor=kind.speed_factor,
            max_tasks=kind.max_orders,
            max_distance=kind.max_distance,
            max_travel_time=kind.max_travel_time,
            max_route_time=kind.max_route_time,
            max_trips=kind.max_trips,
            loading=self._loading(kind.loading),
            unloading=self._loading(kind.unloading),
            driving_rules=_driving_rules(kind.driving_rules),
            breaks=[self._break(pause, number, shift) for number, pause in enumerate(kind.breaks, 1)],
        )

    def _break(self, pause: Break, number: int, shift: tuple[int, int]) -> dict[str, Any]:
        return without_gaps(
            id=number,
            description=pause.name,
            service=pause.duration,
            time_windows=self._windows(pause.hours, shift),
            max_load=self._room(pause.max_load),
        )

    def _place(self, name: str | None) -> list[float | None] | None:
        if name == ANYWHERE:
            return None
        site = next(site for site in self.depot.depot if not name or site.name == name)
        return [site.longitude, site.latitude]

    def _room(self, room: Amounts | None) -> list[int] | None:
        """Rounds down, while loads round up, so that no rounding overloads a vehicle."""
        if room is None:
            return None
        pairs = zip(in_order(self.depot, room), self.scales, strict=True)
        return [min(NEVER, math.floor(figure * scale)) for figure, scale in pairs]

    def _loading(self, loading: LoadingTable | None) -> dict[str, Any] | None:
        if loading is None:
            return None
        rates = in_order(self.depot, loading.per_unit) if loading.per_unit else []
        per_unit = [rate / scale for rate, scale in zip(rates, self.scales, strict=False)]
        return without_gaps(
            fixed=int(loading.fixed or 0), per_unit=[int(r) if is_whole(r) else float(r) for r in per_unit]
        )

    def _costs(self, kind: Vehicles) -> dict[str, int] | None:
        if self.money_scale is None:
            return None
        costs = {key: round(Decimal(repr(rate)) * self.money_scale) for key, rate in kind.costs.items()}
        return {key: cost for key, cost in costs.items() if cost or key == "per_hour"}  # its default is not 0


def _profiles(depot: DepotFile) -> list[tuple[str, dict[str, Any]]]:
    """For each kind, its profile in the problem and what the router is asked for. Equal kinds share one."""
    asked = [_routing(kind) for kind in depot.vehicles]
    names = [kind.profile or "car" for kind in depot.vehicles]
    profiles = []
    for name, routing in zip(names, asked, strict=True):
        # A name stays with the first kind that has it. A kind that is routed otherwise needs another.
        numbered = f"{routing['mode']} {asked.index(routing) + 1}"
        profiles.append((name if routing == asked[names.index(name)] else numbered, routing))
    return profiles


def _routing(kind: Vehicles) -> dict[str, Any]:
    """Millimetres become metres, and kilograms tonnes."""
    size = {key: getattr(kind, key) for key in ("height", "width", "length", "weight", "axle_load")}
    return without_gaps(
        mode=kind.profile or "truck",
        **{key: figure / 1000 for key, figure in size.items() if figure},
        axle_count=kind.axle_count,
        top_speed=kind.top_speed or None,
        hazmat=kind.hazmat,
    )


def _driving_rules(rules: str | DrivingRules | None) -> str | dict[str, Any] | None:
    if not isinstance(rules, DrivingRules):
        return rules
    keys = {key.encode_name: getattr(rules, key.name) for key in fields(rules)}
    return without_gaps(**keys | {"split": rules.split and list(map(int, rules.split))})
