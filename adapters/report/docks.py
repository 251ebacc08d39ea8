"""How a plan uses the docks: who stands at which door, and how many against the doors and crews."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, zip_longest
from operator import sub
from typing import NamedTuple

from dockvrp.model import Window
from dockvrp.model.calendar import Calendar, Period

from .charts import Axis
from .day import Day
from .routes import DockStop

_IDLE_DOORS_SHOWN = 6  # a group may say 9,999 doors to mean "plenty"


class Bar(NamedTuple):
    """A booking in the door chart, or the wait for it."""

    start: int
    end: int
    stop: DockStop


class DoorRow(NamedTuple):
    """A row of the door chart. An `overflow` row holds what the docks have no room for."""

    name: str
    number: int | None  # of a depot's door
    bars: list[Bar]
    overflow: bool = False
    closed: tuple[Window, ...] = ()
    changeovers: tuple[Window, ...] = ()


class Occupancy:
    """Counts that hold from each of `times` until the next. `doors` and `crews` are empty if unlimited."""

    def __init__(
        self, title: str, stops: list[DockStop], doors: Calendar | None, crews: Calendar | None, span: Window
    ) -> None:
        demand = at_the_docks(stops)
        unloading = Calendar.of((at.operation.start, at.operation.end, 1) for at in stops if not at.loads)
        changes = {time for calendar in (demand, unloading, doors or (), crews or ()) for time, _ in calendar}
        times = sorted({*span, *(time for time in changes if span[0] < time < span[1])})
        self.title, self.times = title, times  # the only depot as a whole has no title
        self.demand, self.unloading = demand.at(times), unloading.at(times)  # the former with the queue
        self.doors, self.crews = ([] if limit is None else limit.at(times) for limit in (doors, crews))
        self.within = list(map(min, self.demand, self.doors or self.demand, self.crews or self.demand))
        excess = zip(times, times[1:], map(sub, self.demand, self.within), strict=False)
        self.overloads = [period for period in excess if period[2]]


class DockSchedule:
    """The door chart and the counts over time. By default its `axis` spans the day's bookings."""

    def __init__(self, day: Day, axis: Axis | None = None) -> None:
        self.axis = axis or dock_hours(day)
        self.rows = list(_door_rows(day, self.axis.span))
        self.counts = list(_occupancies(day, self.axis.span))
        self.peak = max((max(count.demand) for count in self.counts), default=0)  # at one depot
        self.depot_doors = sum(group.count for group in day.problem.docks if day.places.is_at_depot(group))
        self.without_door = sum(stop.lacks_door for stop in day.bookings)
        overloads = Calendar.of(each for count in self.counts for each in count.overloads)
        self.overloaded_time = sum(end - start for start, end, _ in overloads.periods)
        self.overloaded = bool(self.without_door or self.overloaded_time)


def dock_hours(*days: Day) -> Axis:
    return Axis(days[0], [_stay(stop)[:2] for day in days for stop in day.bookings])


def door_list(day: Day) -> list[DockStop]:
    """The depots' doors, each in order of time. Then those that find no door, and those that need none."""

    def position(stop: DockStop) -> tuple[int, ...]:
        dock, door, start = stop.operation.dock, stop.operation.door, stop.operation.start
        return (1, not stop.lacks_door, start) if dock is None or door is None else (0, dock, door, start)

    stops = [stop for route in day.routes for stop in route.dock_stops]
    stops += (
        stop for stop in day.bookings if stop.operation.task is not None and stop.place in day.places.depots
    )
    return sorted((stop for stop in stops if stop.operation.length or stop.cargo), key=position)


def at_the_docks(stops: Iterable[DockStop]) -> Calendar:
    """How many of them are at a door, or queue for one."""
    return Calendar.of(map(_stay, stops))


def _stay(stop: DockStop) -> Period:
    return stop.operation.start - stop.queued, stop.operation.end, 1


def _door_rows(day: Day, span: Window) -> Iterator[DoorRow]:
    """The depots' doors, the other doors in use, the bookings that have none, and then the queue."""
    bars: dict[int | None, dict[int, list[Bar]]] = defaultdict(lambda: defaultdict(list))  # by dock and door
    for stop in day.bookings:
        at = stop.operation
        bars[None if at.door is None else at.dock][at.door or 0].append(Bar(at.start, at.end, stop))
    for dock, group in sorted(enumerate(day.problem.docks), key=lambda at: not day.places.is_at_depot(at[1])):
        used, is_store = bars[dock], not day.places.is_at_depot(group)
        idle = (door for door in range(1, group.count + 1) if door not in used)
        for door in sorted([*used, *islice(idle, 0 if is_store else _IDLE_DOORS_SHOWN)]):
            name = day.names.door(group.id, door) if is_store else day.names.dock(group.id)
            number, closed = None if is_store else door, _closed(day, dock, door, span)
            for lane, own in enumerate(_lanes(used[door]) or [[]]):
                yield DoorRow(name, number, own, lane > 0, closed, _changeovers(own, group.changeover))
    lacking = "No free door" if day.problem.docks else ""
    yield from (DoorRow(lacking, None, own, bool(lacking)) for own in _lanes(bars[None][0]))
    waits = (Bar(_stay(stop)[0], stop.operation.start, stop) for stop in day.bookings if stop.queued)
    yield from (DoorRow("In the queue", None, own, overflow=True) for own in _lanes(waits))


def _changeovers(bars: list[Bar], seconds: int) -> tuple[Window, ...]:
    """One follows each booking at a door, unless the same vehicle stays for the next."""
    pairs = zip_longest(bars if seconds else (), bars[1:] if seconds else ())
    leaving = (bar for bar, after in pairs if not after or after.stop.route is not bar.stop.route)
    return tuple((bar.end, bar.end + seconds) for bar in leaving)


def _lanes(bars: Iterable[Bar]) -> list[list[Bar]]:
    """The fewest rows in which no two bars overlap."""
    lanes: list[list[Bar]] = []
    for bar in sorted(bars, key=lambda bar: bar.start):
        if (lane := next((lane for lane in lanes if lane[-1].end <= bar.start), None)) is None:
            lanes.append(lane := [])
        lane.append(bar)
    return lanes


def _closed(day: Day, dock: int, door: int, span: Window) -> tuple[Window, ...]:
    one_door = replace(day.problem.docks[dock], count=1)
    hours = Calendar.when_open([one_door], span[0]).plus(closings(day, {dock}, door))
    shut = Calendar.of([(*span, 1), *((start, end, -1) for start, end, _ in hours.periods)])
    return tuple((start, end) for start, end, count in shut.periods if count > 0)


def closings(day: Day, docks: Iterable[int], only: int | None = None) -> Iterator[Period]:
    """The hours that doors lose in a replanning: from then on, or after what is under way at them."""
    if (replan := day.plan.replan) is None:
        return
    for dock, door in replan.closed:
        if dock in docks and only in (None, door):
            held = (s.operation for s in day.bookings if (s.operation.dock, s.operation.door) == (dock, door))
            time = max([replan.now, *(each.end for each in held if each.start < replan.now)])
            yield from ((max(a, time), b, -1) for a, b in day.problem.docks[dock].windows if time < b)


def _occupancies(day: Day, span: Window) -> Iterator[Occupancy]:
    """Each depot in use as a whole, then each set of its doors that some bookings are confined to."""
    problem = day.problem
    choices: dict[int | None, set[frozenset[int]]] = defaultdict(set)
    for vehicle in problem.vehicles:
        for use in vehicle.dock_uses:
            choices[vehicle.start].add(frozenset(day.places.admitting(vehicle, vehicle.start, use)))
    for number, (place, pools) in enumerate(choices.items(), 1):
        depot, everything = f"Depot {number}" if len(choices) > 1 else "", frozenset().union(*pools)
        if not (stops := [stop for stop in day.bookings if stop.place == place]):
            continue
        crews = Calendar.when_open(shifts, span[0]) if (shifts := day.places.crews.get(place)) else None
        yield Occupancy(depot, stops, _open_doors(day, everything, span), crews, span)
        for pool in sorted(pools - {everything, frozenset()}, key=sorted):
            names = " and ".join(day.names.dock(problem.docks[dock].id) for dock in sorted(pool))
            if confined := [stop for stop in stops if _groups_used(day, stop) <= pool]:
                title = f"{depot}: {names}" if depot else names
                yield Occupancy(title, confined, _open_doors(day, pool, span), None, span)


def _groups_used(day: Day, stop: DockStop) -> set[int]:
    dock, use = stop.operation.dock, stop.operation.use
    return set(day.places.admitting(stop.route.vehicle, stop.place, use)) if dock is None else {dock}


def _open_doors(day: Day, pool: frozenset[int], span: Window) -> Calendar | None:
    doors = Calendar.when_open((day.problem.docks[dock] for dock in pool), span[0])
    return doors.plus(closings(day, pool)) if pool else None
