"""Vehicles at the docks against the doors and crews that are there for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import sub

from dockvrp.model import DockUse, Problem, Vehicle, Window
from dockvrp.model.calendar import Calendar, Period

from .day import Day


@dataclass(frozen=True, slots=True, kw_only=True)
class Occupancy:
    """Counts that hold from each of `times` until the next. `doors` or `crews` is None if unlimited."""

    title: str  # empty for the only depot as a whole
    times: list[int]
    demand: list[int]  # vehicles that load, unload or queue
    unloading: list[int] | None
    doors: list[int] | None
    crews: list[int] | None

    @property
    def peak(self) -> int:
        return max(self.demand)

    @property
    def within_limits(self) -> list[int]:
        """The vehicles that have a door and a crew."""
        return list(map(min, self.demand, self.doors or self.demand, self.crews or self.demand))

    @property
    def overloads(self) -> list[Period]:
        periods = zip(self.times, self.times[1:], map(sub, self.demand, self.within_limits), strict=False)
        return [period for period in periods if period[2]]


def occupancies(day: Day, span: Window) -> list[Occupancy]:
    """Each depot in use as a whole, then each set of its doors that some bookings are confined to."""
    users: list[tuple[Vehicle, DockUse]] = [
        *((vehicle, "loading") for vehicle in day.problem.vehicles if vehicle.loading.takes_time),
        *((vehicle, "unloading") for vehicle in day.problem.vehicles if vehicle.unloading.takes_time),
        *((trip.route.vehicle, booking.use) for trip, booking in day.bookings),
    ]
    depots = list(dict.fromkeys(vehicle.start for vehicle, _ in users))
    found: list[Occupancy] = []
    for number, place in enumerate(depots, 1):
        here = [(vehicle, use) for vehicle, use in users if vehicle.start == place]
        found += _at_depot(day, here, f"Depot {number}" if len(depots) > 1 else "", span)
    return found


def overloaded_time(counts: Iterable[Occupancy]) -> int:
    """Seconds in which any limit is passed."""
    overloads = Calendar.of(each for count in counts for each in count.overloads)
    return sum(end - start for start, end, _ in overloads.periods)


def groups_for(problem: Problem, vehicle: Vehicle, use: DockUse) -> frozenset[int]:
    return frozenset(index for index, group in enumerate(problem.docks) if group.takes(vehicle, use))


def _at_depot(
    day: Day, users: list[tuple[Vehicle, DockUse]], depot: str, span: Window
) -> Iterator[Occupancy]:
    problem, local = day.problem, users[0][0]
    choices = {groups_for(problem, *user) for user in users}
    everything = frozenset().union(*choices)
    demands = [
        (
            groups_for(problem, trip.route.vehicle, booking.use) if booking.dock is None else {booking.dock},
            booking,
        )
        for trip, booking in day.bookings
        if trip.route.vehicle.start == local.start
    ]
    for pool in [everything, *sorted(choices - {everything, frozenset()}, key=sorted)]:
        whole = pool == everything
        bookings = [booking for groups, booking in demands if whole or groups <= pool]
        periods = [(each.start - each.queued, each.end, 1) for each in bookings]
        unloadings = [(each.start, each.end, 1) for each in bookings if each.use == "unloading"]
        if not periods:
            continue
        doors = Calendar.when_open((problem.docks[index] for index in pool), span[0]).periods
        doors += [
            (max(opens, time), closes, -1)
            for (dock, _), time in day.closed_doors.items()
            for opens, closes in problem.docks[dock].windows
            if dock in pool and time < closes
        ]
        shifts = [shift for shift in problem.crews if whole and shift.serves(local)]
        crews = Calendar.when_open(shifts, span[0]).periods
        instants = {time for period in periods + unloadings + doors + crews for time in period[:2]}
        times = sorted({time for time in instants if span[0] < time < span[1]} | set(span))
        names = "" if whole else " and ".join(day.dock_names[index] for index in sorted(pool))
        yield Occupancy(
            title=": ".join(filter(None, [depot, names])),
            times=times,
            demand=Calendar.of(periods).at(times),
            unloading=Calendar.of(unloadings).at(times) if unloadings else None,
            doors=Calendar.of(doors).at(times) if pool else None,
            crews=Calendar.of(crews).at(times) if shifts else None,
        )
