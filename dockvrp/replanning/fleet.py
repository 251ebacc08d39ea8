"""Each vehicle as it is for the rest of the day."""

from collections.abc import Sequence
from dataclasses import fields, replace

from ..model import ALWAYS, Break, Limits, Vehicle, Window
from ..problem_data import DayBegun, VehicleInUse
from ..timing.driving import longest_night_duty, replay
from .past import Past, end_after


def setting_out(vehicle: Vehicle, earliest: int) -> Vehicle:
    """An unused vehicle that starts no earlier, and so skips the breaks that have closed by then."""
    opens, closes = vehicle.window
    opens = min(max(opens, earliest), closes)
    return replace(vehicle, window=(opens, closes), breaks=_open_breaks(vehicle, opens))


def after_breaks(vehicle: Vehicle, now: int, count: int) -> int:
    """The first time at which so many more of its breaks have closed. `now` if it has fewer left."""
    closings = sorted(own.windows[-1][1] + 1 for own in _open_breaks(vehicle, now))
    return closings[count - 1] if 0 < count <= len(closings) else now


def held_up(vehicle: Vehicle, past: Past) -> Past:
    """A delay is time on duty and no rest. So a break that falls due in it is taken then, on top of it."""
    while not past.is_over and (rules := vehicle.driving_rules) and rules.max_working:
        here, over = past.here, _driver(vehicle, past).worked - rules.max_working
        if not 0 < over <= here.waiting:
            break
        rest = replace(here, kind="break", waiting=here.waiting - over, service=rules.break_time)
        route = replace(past.route, steps=(*past.steps, rest, *past.route.steps[past.cut :]))
        past = Past(route, past.cut + 1, replace(end_after(rest), waiting=over), rest.end)
    return past


def going_on(vehicle: Vehicle, past: Past, night: Sequence[Window], now: int) -> VehicleInUse | None:
    """The vehicle under all its limits. None if one is already broken when it can go on."""
    rules, start = vehicle.driving_rules, past.here.begin
    night_duty = longest_night_duty(rules, night, past.route.start)
    route_time = _least(vehicle.limits.route_time, rules.max_duty if rules else None, night_duty)
    travel_time = _least(vehicle.limits.travel_time, rules.max_daily_driving if rules else None)
    elapsed, rest = start - past.route.start, without_limits(vehicle, past, now)
    over = (
        (start, vehicle.window[1]),
        (elapsed, route_time),
        (past.here.duration, travel_time),
        (rest.begun.worked, rules.max_working if rules else None),
    )
    if any(limit is not None and used > limit for used, limit in over):
        return None
    limits = Limits(
        tasks=_less(vehicle.limits.tasks, len(past.so_far.tasks)),
        travel_time=_less(travel_time, past.here.duration + _rounds(vehicle) * past.cut),
        distance=_less(vehicle.limits.distance, past.here.distance),
        route_time=_less(route_time, elapsed),
    )
    trips = max(0, vehicle.max_trips - past.trips)
    return replace(rest, window=(start, vehicle.window[1]), limits=limits, max_trips=trips)


def without_limits(vehicle: Vehicle, past: Past, now: int) -> VehicleInUse:
    """The vehicle on its way home. It makes no more trips, and only its breaks bind it."""
    rules, here, costs = vehicle.driving_rules, past.here, vehicle.costs
    begun = replace(
        _driver(vehicle, past),
        load=here.load,
        unloading=vehicle.unloading.duration(here.load) if any(here.load) else 0,
        ready=min(max(now, here.begin, here.arrival + _rounds(vehicle)), ALWAYS[1]),
    )
    elapsed = here.begin - past.route.start
    overtime = tuple(replace(tier, after=max(0, tier.after - elapsed)) for tier in costs.overtime)
    return replace(
        VehicleInUse(**{item.name: getattr(vehicle, item.name) for item in fields(Vehicle)}, begun=begun),
        window=(min(here.begin, ALWAYS[1]), ALWAYS[1]),
        costs=replace(costs, fixed=0, overtime=overtime),
        limits=Limits(),
        driving_rules=rules and replace(rules, max_daily_driving=None, max_duty=None, max_night_duty=None),
        breaks=breaks_left(vehicle, past),
        max_trips=0,
    )


def with_late_breaks(vehicle: Vehicle, until: int) -> Vehicle:
    """Its own breaks whose windows close earlier may start until then."""
    breaks = (
        replace(own, windows=(*own.windows[:-1], (own.windows[-1][0], max(own.windows[-1][1], until))))
        for own in vehicle.breaks
    )
    return replace(vehicle, breaks=tuple(breaks))


def breaks_left(vehicle: Vehicle, past: Past) -> tuple[Break, ...]:
    """The vehicle's own that it has neither taken nor skipped."""
    taken = {
        vehicle.breaks[step.index] for step in past.steps if step.kind == "break" and step.index is not None
    }
    return tuple(own for own in _open_breaks(vehicle, past.route.start) if own not in taken)


def _open_breaks(vehicle: Vehicle, start: int) -> tuple[Break, ...]:
    return tuple(own for own in vehicle.breaks if own.windows[-1][1] >= start)


def _rounds(vehicle: Vehicle) -> bool:
    """Whether each reported time may hide a fraction of a second."""
    return vehicle.pace % 100 != 0


def _driver(vehicle: Vehicle, past: Past) -> DayBegun:
    """What counts towards the driving rules when the vehicle can go on.

    If the begun trips have passed a limit, a break is due on their return.
    """
    if (rules := vehicle.driving_rules) is None:
        return DayBegun()
    *_, counts = replay(rules, past.route.start, (*past.steps, replace(past.here, waiting=0)))
    delay, has_stood = past.here.waiting, counts.standing >= rules.break_time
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
