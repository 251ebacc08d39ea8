"""A depot file as the keys of a problem: everything but the jobs."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..notation import NEVER, fold, is_whole
from .schema import ANYWHERE, Break, Crews, DepotFile, Docks, DrivingRules, Loading, Vehicles
from .values import Amounts, Distance, Duration, Hours

log = logging.getLogger("dockvrp")


def scale_for(figures: Iterable[Decimal], scales: Sequence[int]) -> int:
    """The first scale that makes every figure whole, or else the last one at which they all fit."""
    distinct = set(figures)
    fitting = [scale for scale in scales if max(distinct, default=0) * scale <= NEVER] or [1]
    return next((s for s in fitting if all(is_whole(f * s) for f in distinct)), fitting[-1])


def without_gaps(**keys: Any) -> dict[str, Any]:
    """A JSON object without the keys that have no value, as `null` is never valid in a problem."""
    given = ((key, value) for key, value in keys.items() if value not in (None, "", []))
    # JSON encoders do not know the subclasses of int.
    return {key: int(value) if isinstance(value, Duration | Distance) else value for key, value in given}


def in_order(depot: DepotFile, given: Amounts) -> list[Decimal]:
    """The figures in the order of the first capacity."""
    return [given.figures.get(key, given.figures.get(i, Decimal())) for i, key in enumerate(depot.amounts)]


def fleet(depot: DepotFile) -> Iterator[tuple[int, str, Vehicles]]:
    """Each vehicle's id, description and kind."""
    kinds = (kind for kind in depot.vehicles for _ in range(kind.count))
    for number, kind in enumerate(kinds, 1):
        numbered = f"{kind.name or kind.type or 'vehicle'} {number}"
        yield number, kind.name if kind.name and kind.count == 1 else numbered, kind


def vehicles_by_name(depot: DepotFile) -> dict[str, list[int]]:
    """The ids of the vehicles that each number, description, name or type stands for."""
    named = defaultdict(list)
    for number, description, kind in fleet(depot):
        for name in {fold(text) for text in (str(number), description, kind.name, kind.type) if text}:
            named[name].append(number)
    return dict(named)


def vehicle_skill(name: str) -> str:
    """The skill that ties an order to the vehicles of this name. Other skills have no capitals."""
    return f"Vehicle {name}"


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

    def document(self) -> dict[str, Any]:
        """The problem's top-level keys."""
        depot = self.depot
        return without_gaps(
            loading=self._loading(depot.loading),
            unloading=self._loading(depot.unloading),
            docks=[self._docks(group, number) for number, group in enumerate(depot.docks, 1)],
            crews=[without_gaps(count=shift.count, **self._when_and_where(shift)) for shift in depot.crews],
            driving_rules=_driving_rules(depot.driving_rules),
            max_avoidable_wait=depot.max_avoidable_wait,
            vehicles=self._fleet(),
        )

    def _docks(self, group: Docks, number: int) -> dict[str, Any]:
        """A type whose count is 0 today is left out. A group that takes no other is closed."""
        present = {kind.type for kind in self.depot.vehicles if kind.count}
        types = group.vehicle_types and [name for name in group.vehicle_types.names if name in present]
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
            "time_windows": _windows(group.hours, self.depot.shift),
            "location": self._place(group.depot) if len(self.depot.depot) > 1 else None,
        }

    def _fleet(self) -> list[dict[str, Any]]:
        vehicles = [
            {"id": number, "description": description, **self._vehicle(kind)}
            for number, description, kind in fleet(self.depot)
        ]
        for name, numbers in vehicles_by_name(self.depot).items():
            for number in numbers if vehicle_skill(name) in self.skills else ():
                vehicles[number - 1].setdefault("skills", []).append(self.skills[vehicle_skill(name)])
        return vehicles

    def _vehicle(self, kind: Vehicles) -> dict[str, Any]:
        shift = kind.hours.windows[0] if kind.hours else (0, NEVER)
        return without_gaps(
            type=kind.type,
            profile=kind.profile,
            start=self._place(kind.start or kind.depot),
            end=self._place(kind.end or kind.depot),
            capacity=self._room(kind.capacity),
            skills=kind.skills and sorted({self.skills[fold(name)] for name in kind.skills.names}),
            time_window=kind.hours and list(shift),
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
            time_windows=_windows(pause.hours, shift),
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

    def _loading(self, loading: Loading | None) -> dict[str, Any] | None:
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


def _windows(hours: Hours | None, shift: tuple[int, int]) -> list[list[int]] | None:
    return None if hours is None else [list(window) for window in hours.during(shift)]


def _driving_rules(rules: str | DrivingRules | None) -> str | dict[str, Any] | None:
    if not isinstance(rules, DrivingRules):
        return rules
    return without_gaps(
        max_driving=rules.max_driving,
        max_working=rules.max_working,
        **{"break": rules.break_time},
        split=rules.split and list(map(int, rules.split)),
        stops_count=rules.stops_count,
        max_daily_driving=rules.max_daily_driving,
        max_duty=rules.max_duty,
    )
