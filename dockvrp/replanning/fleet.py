"""Each vehicle as it is for the rest of the day."""

from collections.abc import Sequence
from dataclasses import fields, replace

from ..model import ALWAYS, Break, Limits, Vehicle, Window
from ..problem_data import DayBegun, VehicleInUse
from ..timing.driving import longest_night_duty, replay
from .past import Past


def setting_out(vehicle: Vehicle, earliest: int) -> Vehicle:
    """An unused vehicle that starts no earlier, and so skips the breaks that have closed by then."""
    opens, closes = vehicle.window
    opens = min(max(opens, earliest), closes)
    return replace(vehicle, window=(opens, closes), breaks=_open_breaks(vehicle, opens), steps=())


def after_breaks(vehicle: Vehicle, now: int, count: int) -> int:
    """The first time at which so many more of its breaks have closed. `now` if it has fewer left."""
    closings = sorted(own.windows[-1][1] + 1 for own in _open_breaks(vehicle, now))
    return closings[count - 1] if 0 < count <= len(closings) else now


def going_on(
    vehicle: Vehicle, past: Past, night: Sequence[Window], now: int, delay: int
) -> VehicleInUse | None:
    """The vehicle under all its limits. None if one is already broken when it is back.

    A delay is time on duty and no rest, unless a break would otherwise be missed.
    """
    free, back = past.here.arrival, max(past.here.arrival, past.returned + delay)
    has_overdue_break = any(own.windows[-1][1] < back for own in breaks_left(vehicle, past))
    return _in_use(vehicle, past, night, free if has_overdue_break else back, max(now, back))


def coming_home(vehicle: Vehicle, past: Past, now: int, delay: int) -> VehicleInUse:
    """A late vehicle that makes no more trips. No limit of time holds for it."""
    rules = vehicle.driving_rules and replace(vehicle.driving_rules, max_working=None, max_duty=None)
    unlimited = replace(
        vehicle, window=ALWAYS, limits=replace(vehicle.limits, route_time=None), driving_rules=rules
    )
    rest = _in_use(unlimited, past, (), past.here.arrival, max(now, past.returned + delay))
    assert rest is not None
    return replace(rest, max_trips=0)


def breaks_left(vehicle: Vehicle, past: Past) -> tuple[Break, ...]:
    """The vehicle's own that it has neither taken nor skipped."""
    taken = {
        vehicle.breaks[step.index] for step in past.steps if step.kind == "break" and step.index is not None
    }
    return tuple(own for own in _open_breaks(vehicle, past.route.start) if own not in taken)


def _open_breaks(vehicle: Vehicle, start: int) -> tuple[Break, ...]:
    return tuple(own for own in vehicle.breaks if own.windows[-1][1] >= start)


def _in_use(
    vehicle: Vehicle, past: Past, night: Sequence[Window], start: int, ready: int
) -> VehicleInUse | None:
    """None if a limit of time is already broken at `start`."""
    rules, limits, here = vehicle.driving_rules, vehicle.limits, past.here
    driver, elapsed = _driver(vehicle, past, start), start - past.route.start
    night_duty = longest_night_duty(rules, night, past.route.start)
    route_time = _least(limits.route_time, rules.max_duty if rules else None, night_duty)
    over = (
        (start, vehicle.window[1]),
        (elapsed, route_time),
        (driver.worked, rules.max_working if rules else None),
    )
    if any(limit is not None and used > limit for used, limit in over):
        return None
    rounds = vehicle.pace % 100 != 0  # then each reported time may hide a fraction of a second
    begun = replace(
        driver,
        load=here.load,
        unloading=vehicle.unloading.duration(here.load) if any(here.load) else 0,
        ready=min(max(ready, here.arrival + rounds), ALWAYS[1]),
    )
    travel_time = _least(limits.travel_time, rules.max_daily_driving if rules else None)
    limits = Limits(
        tasks=_less(limits.tasks, len(past.so_far.tasks)),
        travel_time=_less(travel_time, here.duration + rounds * past.cut),
        distance=_less(limits.distance, here.distance),
        route_time=_less(route_time, elapsed),
    )
    return replace(
        VehicleInUse(**{item.name: getattr(vehicle, item.name) for item in fields(Vehicle)}, begun=begun),
        window=(start, vehicle.window[1]),
        costs=replace(vehicle.costs, fixed=0),
        limits=limits,
        driving_rules=rules and replace(rules, max_daily_driving=None, max_duty=None, max_night_duty=None),
        breaks=breaks_left(vehicle, past),
        steps=(),
        max_trips=max(0, vehicle.max_trips - past.trips),
    )


def _driver(vehicle: Vehicle, past: Past, start: int) -> DayBegun:
    """What counts towards the driving rules at `start`. Any time since the vehicle was free is a delay.

    If the begun trips have passed a limit, a break is due on their return.
    """
    if (rules := vehicle.driving_rules) is None:
        return DayBegun()
    *_, counts = replay(rules, past.route.start, past.so_far.steps)
    delay, has_stood = start - past.here.arrival, counts.standing >= rules.break_time
    most_worked = (rules.max_working or ALWAYS[1]) + past.here.arrival - past.returned
    return DayBegun(
        driven=min(counts.driven, rules.max_driving),
        worked=min(counts.worked, most_worked) + delay,
        standing=counts.standing if has_stood or not delay else 0,
        first_part_taken=counts.first_part_taken,
    )


def _least(*limits: int | None) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)


def _less(limit: int | None, used: int) -> int | None:
    return None if limit is None else max(0, limit - used)
